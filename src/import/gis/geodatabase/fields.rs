//! The fields of a geodatabase's table, and their values in a row.

use crate::import::gis::bytes::{Bytes, wide_text};
use crate::import::gis::layer::{Cell, Feature, Wanted};
use crate::import::gis::shape::{Grid, Shape};

const IS_UTF8: u32 = 1 << 8;
const HAS_M: u32 = 1 << 30;
const HAS_Z: u32 = 1 << 31;
const MAY_BE_NULL: u8 = 1;
const HAS_DEFAULT: u8 = 4;

pub struct Fields {
    fields: Vec<Field>,
    /// The bytes at the start of a row that say which of its values are null.
    null_bytes: usize,
    is_utf8: bool,
}

struct Field {
    name: String,
    form: Form,
    may_be_null: bool,
}

#[derive(Clone, Copy)]
enum Form {
    Int16,
    Int32,
    Int64,
    Float32,
    Float64,
    /// Days, in this many bytes. The last two of ten are the zone.
    Date(usize),
    Text,
    Geometry(Grid),
    /// Bytes that are not read: so many, or else as many as they say.
    Other(Option<usize>),
}

pub enum Unreadable {
    Damaged,
    /// Something of the format that is not read here, in words.
    Feature(String),
}

impl Fields {
    /// From the part of a table that describes them.
    pub fn read(section: &[u8]) -> Result<Self, Unreadable> {
        let mut bytes = Bytes(section);
        let mut start = || Some((bytes.u32()?, bytes.u32()?, bytes.u16()?));
        let (_version, flags, count) = start().ok_or(Unreadable::Damaged)?;
        let mut fields = Vec::new();
        for _ in 0..count {
            let mut word = || bytes.u8().and_then(|letters| bytes.take(2 * usize::from(letters)));
            let (name, _alias) = word().zip(word()).ok_or(Unreadable::Damaged)?;
            let (name, kind) = (wide_text(name), bytes.u8().ok_or(Unreadable::Damaged)?);
            if kind == 9 || kind > 16 {
                let what = if kind == 9 { "a raster".into() } else { format!("type {kind}") };
                return Err(Unreadable::Feature(format!("{what} in its field {name}")));
            }
            let (form, traits) = form(kind, flags, &mut bytes).ok_or(Unreadable::Damaged)?;
            fields.push(Field { name, form, may_be_null: traits & MAY_BE_NULL != 0 });
        }
        // Only a row's number takes none of its bytes. With many such, rows would cost no space.
        if fields.iter().filter(|field| matches!(field.form, Form::Other(Some(0)))).count() > 1 {
            return Err(Unreadable::Damaged);
        }
        let null_bytes = fields.iter().filter(|field| field.may_be_null).count().div_ceil(8);
        Ok(Self { fields, null_bytes, is_utf8: flags & IS_UTF8 != 0 })
    }

    pub fn names(&self) -> Vec<String> {
        self.fields.iter().map(|field| field.name.clone()).collect()
    }

    /// Reads a row into `feature`. Nothing if it is shorter than its values.
    pub fn fill(&self, row: &[u8], wanted: &Wanted, feature: &mut Feature) -> Option<()> {
        let mut bytes = Bytes(row);
        let (nulls, mut nullable) = (bytes.take(self.null_bytes)?, 0);
        for (place, field) in self.fields.iter().enumerate() {
            let is_null = field.may_be_null && nulls[nullable / 8] >> (nullable % 8) & 1 == 1;
            nullable += usize::from(field.may_be_null);
            feature.cells[place] = match field.form {
                _ if is_null => Cell::Empty,
                Form::Int16 => Cell::Number(i16::from_le_bytes(bytes.array()?).into()),
                Form::Int32 => Cell::Number(i32::from_le_bytes(bytes.array()?).into()),
                Form::Float32 => Cell::Number(f32::from_le_bytes(bytes.array()?).into()),
                Form::Float64 => Cell::Number(bytes.f64()?),
                Form::Date(size) => Cell::Days(Bytes(bytes.take(size)?).f64()?),
                Form::Int64 => {
                    // As text, since a code of many digits does not fit in a float.
                    feature.set_text(place, &i64::from_le_bytes(bytes.array()?).to_string());
                    continue;
                }
                Form::Text => {
                    let text = bytes.counted()?;
                    match (wanted.columns[place], self.is_utf8) {
                        (false, _) => {}
                        (_, true) => feature.set_text(place, &String::from_utf8_lossy(text)),
                        (_, false) => feature.set_text(place, &wide_text(text)),
                    }
                    continue;
                }
                Form::Geometry(grid) => {
                    let blob = bytes.counted()?;
                    feature.shape =
                        wanted.shape.then(|| Shape::of_geodatabase(blob, grid)).flatten();
                    Cell::Empty
                }
                Form::Other(Some(size)) => bytes.take(size).map(|_| Cell::Empty)?,
                Form::Other(None) => bytes.counted().map(|_| Cell::Empty)?,
            };
        }
        Some(())
    }
}

/// Reads the rest of a field's description, and gives its form and its flags.
fn form(kind: u8, table_flags: u32, bytes: &mut Bytes) -> Option<(Form, u8)> {
    // Its width, which only text gives in more than one byte.
    bytes.take(if kind == 4 { 4 } else { 1 })?;
    let traits = bytes.u8()?;
    let form = match kind {
        // A row's number is not stored in it.
        6 => return Some((Form::Other(Some(0)), 0)),
        7 => return Some((Form::Geometry(grid(table_flags, bytes)?), traits)),
        8 | 12 => return Some((Form::Other(None), traits)),
        10 | 11 => return Some((Form::Other(Some(16)), traits)),
        0 => Form::Int16,
        1 => Form::Int32,
        2 => Form::Float32,
        3 => Form::Float64,
        4 => Form::Text,
        13 => Form::Int64,
        16 => Form::Date(10),
        _ => Form::Date(8),
    };
    let default = if kind == 4 { bytes.unsigned()? } else { bytes.u8()?.into() };
    if traits & HAS_DEFAULT != 0 {
        bytes.take(default.try_into().ok()?)?;
    }
    Some((form, traits))
}

fn grid(table_flags: u32, bytes: &mut Bytes) -> Option<Grid> {
    let projection = bytes.u16()?;
    bytes.take(projection.into())?;
    let scaled_axes = (bytes.u8()? & 0b110).count_ones() as usize;
    let grid = Grid { origin: [bytes.f64()?, bytes.f64()?], scale: bytes.f64()? };
    // Each further axis has an origin, a scale and a tolerance, and a range if the layer uses it.
    let used_axes = (table_flags & (HAS_M | HAS_Z)).count_ones() as usize;
    let (tolerance, bounding_box) = (1, 4);
    bytes.take(8 * (3 * scaled_axes + tolerance + bounding_box + 2 * used_axes) + 1)?;
    let index_levels = bytes.u32()? as usize;
    bytes.take(index_levels.checked_mul(8)?)?;
    Some(grid)
}
