//! The attribute tables of an Esri file geodatabase, as the GDAL project's FGDB-Spec describes
//! them.
//!
//! A table is two files. `.gdbtable` has its `fields` and its rows, and `.gdbtablx` has the offset
//! of each row that is not deleted. The first table is a catalogue, whose row numbers name the
//! files of the others.

mod fields;

use std::io::{self, BufReader, Read};

use super::bytes::Bytes;
use super::files::{CATALOGUE, Files};
use super::layer::{
    Feature, LARGEST_ROW, Layer, MOST_ROWS, Rows, Visit, Wanted, damaged, too_many_rows,
};
use crate::error::{Error, Result};
use crate::progress::Progress;
use fields::{Fields, Unreadable};

const MOST_TABLES: usize = 100_000;
const HEADER: u64 = 40;
/// The offsets are kept in blocks of this many.
const BLOCK: u64 = 1024;

pub struct Geodatabase {
    files: Files,
    name: String,
    /// Each table's name and number.
    tables: Vec<(String, u64)>,
}

struct Table<'a> {
    files: &'a Files,
    /// The name of its files, without their endings.
    stem: String,
    title: String,
    rows: u64,
    fields: Fields,
}

/// A file that is read from its start onwards.
struct Onwards<'a> {
    stream: BufReader<&'a mut dyn Read>,
    position: u64,
    size: u64,
    title: &'a str,
    buffer: Vec<u8>,
}

impl Geodatabase {
    pub fn open(files: Files, name: &str) -> Result<Self> {
        let mut database = Self { files, name: name.into(), tables: Vec::new() };
        let mut catalogue = database.table(CATALOGUE.into(), "GDB_SystemCatalog")?;
        let (column, mut tables) = (catalogue.require(&["Name"])?, Vec::new());
        catalogue.each(&Progress::default(), |row| {
            tables.push((row.code(column)?.into_owned(), row.number));
            match tables.len() {
                ..=MOST_TABLES => Ok(()),
                _ => Err(Error::input(format!(
                    "{name} has more than the limit of {MOST_TABLES} tables"
                ))),
            }
        })?;
        database.tables = tables;
        Ok(database)
    }

    pub fn layer(&self, name: &str) -> Result<Option<Layer<'_>>> {
        let found = self.tables.iter().find(|(own, _)| own.eq_ignore_ascii_case(name));
        found.map(|(name, number)| self.table(format!("a{number:08x}"), name)).transpose()
    }

    fn table(&self, stem: String, name: &str) -> Result<Layer<'_>> {
        let title = format!("{}, layer {name}", self.name);
        let unsupported = |feature: &str| {
            Error::input(format!("{title} uses {feature}, which gridkeep does not read")).hint(format!(
                "Convert it with GDAL, and import the result: ogr2ogr -f GPKG converted.gpkg '{}'",
                self.name
            ))
        };
        let file = format!("{stem}.gdbtable");
        if self.files.has(&format!("{file}.cdf"))? || self.files.has(&format!("{stem}.cdf"))? {
            return Err(unsupported("Esri's compression"));
        }
        let (rows, fields) = self.files.read(&file, &title, |stream, size| {
            let mut file = Onwards::new(stream, size, &title);
            let header = |mut bytes: Bytes| {
                let (version, rows) = (bytes.u32()?, bytes.u32()?);
                bytes.take(16)?;
                Some((version, rows, bytes.u64()?, bytes.u64()?))
            };
            let (rows, offset) = match header(Bytes(file.at(0, HEADER)?)) {
                Some((3, _, stated, _)) if stated > size => {
                    return Err(damaged(&title, format!("it has {size} of its {stated} bytes")));
                }
                Some((3, rows, _, offset)) => (u64::from(rows), offset),
                Some((4, ..)) => return Err(unsupported("64-bit row numbers")),
                _ => return Err(damaged(&title, "it does not start as a table does")),
            };
            match Fields::read(file.record(offset)?) {
                Ok(fields) => Ok((rows, fields)),
                Err(Unreadable::Feature(feature)) => Err(unsupported(&feature)),
                Err(Unreadable::Damaged) => Err(damaged(&title, "its fields cannot be read")),
            }
        })?;
        if rows > MOST_ROWS {
            return Err(too_many_rows(&title));
        }
        let names = fields.names();
        Ok(Layer::new(
            title.clone(),
            names,
            Table { files: &self.files, stem, title, rows, fields },
        ))
    }
}

impl<'a> Onwards<'a> {
    fn new(stream: &'a mut dyn Read, size: u64, title: &'a str) -> Self {
        let stream = BufReader::with_capacity(1 << 16, stream);
        Self { stream, position: 0, size, title, buffer: Vec::new() }
    }

    /// These bytes, which must lie within the file and after all that has been read.
    fn at(&mut self, offset: u64, count: u64) -> Result<&[u8]> {
        if offset < self.position || offset > self.size || count > self.size - offset {
            return Err(damaged(self.title, format!("nothing can be read at byte {offset}")));
        }
        if count > LARGEST_ROW {
            let limit = LARGEST_ROW >> 20;
            return Err(damaged(
                self.title,
                format!("a row is larger than the limit of {limit} MB"),
            ));
        }
        self.skip(offset - self.position)?;
        self.buffer.resize(count as usize, 0);
        self.stream.read_exact(&mut self.buffer).map_err(|error| damaged(self.title, error))?;
        self.position = offset + count;
        Ok(&self.buffer)
    }

    /// The bytes that follow their number at `offset`.
    fn record(&mut self, offset: u64) -> Result<&[u8]> {
        let count = Bytes(self.at(offset, 4)?).u32().unwrap_or_default();
        self.at(offset + 4, count.into())
    }

    fn skip(&mut self, count: u64) -> Result<()> {
        if count > 0 {
            io::copy(&mut (&mut self.stream).take(count), &mut io::sink())
                .map_err(|error| damaged(self.title, error))?;
        }
        Ok(())
    }

    /// Reads to the end, where a zip tests its checksum.
    fn finish(mut self) -> Result<()> {
        self.skip(u64::MAX)
    }
}

impl Table<'_> {
    /// Each row's offset and number, in the order of the file.
    fn offsets(&self) -> Result<Vec<(u64, u32)>> {
        let title = &self.title;
        self.files.read(&format!("{}.gdbtablx", self.stem), title, |stream, size| {
            let mut file = Onwards::new(stream, size, title);
            let mut header = Bytes(file.at(0, 16)?);
            let [version, blocks, highest, width] =
                [(); 4].map(|()| u64::from(header.u32().unwrap_or_default()));
            // Blocks without rows may be left out, but then the catalogue's numbers would be wrong.
            let is_sparse = blocks < highest.div_ceil(BLOCK);
            if version != 3 || !(4..=6).contains(&width) || (is_sparse && self.stem == CATALOGUE) {
                return Err(damaged(title, "its index cannot be read"));
            }
            let (mut offsets, mut number) = (Vec::new(), 0_u32);
            for block in 0..blocks {
                for offset in
                    file.at(16 + block * BLOCK * width, BLOCK * width)?.chunks(width as usize)
                {
                    let offset =
                        offset.iter().rev().fold(0, |sum, &byte| sum << 8 | u64::from(byte));
                    number = number.saturating_add(1);
                    if offset != 0 && u64::from(number) <= highest {
                        offsets.push((offset, number));
                    }
                }
                if offsets.len() as u64 > self.rows {
                    break;
                }
            }
            if offsets.len() as u64 != self.rows {
                return Err(damaged(
                    title,
                    format!("its index does not list its {} rows", self.rows),
                ));
            }
            offsets.sort_unstable();
            file.finish().map(|()| offsets)
        })
    }
}

impl Rows for Table<'_> {
    fn each(&self, wanted: &Wanted, feature: &mut Feature, visit: &mut Visit) -> Result<()> {
        let offsets = self.offsets()?;
        self.files.read(&format!("{}.gdbtable", self.stem), &self.title, |stream, size| {
            let mut file = Onwards::new(stream, size, &self.title);
            for (offset, number) in offsets {
                feature.start(number.into());
                if self.fields.fill(file.record(offset)?, wanted, feature).is_none() {
                    return Err(damaged(&self.title, format!("row {number} cannot be read")));
                }
                visit(feature, offset as f64 / size as f64)?;
            }
            file.finish()
        })
    }
}
