//! Layers as CSV files, each named after its layer.
//!
//! A program wrote these, so the header is the first row and every row is as wide. They do not go
//! through `import::read`, whose rows are too short for an area's outline.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek};
use std::path::{Path, PathBuf};

use encoding_rs::WINDOWS_1252;
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::layer::{Feature, LARGEST_ROW, Layer, Rows, Visit, Wanted, damaged, unreadable};
use super::shape::Shape;
use crate::error::Result;
use crate::import::limits::{LONGEST_ROW, MOST_COLUMNS};

struct Table {
    path: PathBuf,
    title: String,
    delimiter: u8,
    names: Vec<String>,
}

/// A stream that fails once `left` runs out, so that an unclosed quote cannot fill the memory.
struct Rationed<'a, R> {
    stream: R,
    left: &'a Cell<u64>,
}

impl<R: Read> Read for Rationed<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.stream.read(buffer)?;
        let too_long = || io::Error::other(format!("a row is over {} MB", LARGEST_ROW >> 20));
        self.left.set(self.left.get().checked_sub(count as u64).ok_or_else(too_long)?);
        Ok(count)
    }
}

/// A file's bytes, with gzip and UTF-16 undone.
fn unpacked(file: &File) -> io::Result<impl Read + '_> {
    let mut bytes = BufReader::new(file);
    let bytes: Box<dyn Read> = match bytes.fill_buf()? {
        [0x1f, 0x8b, ..] => Box::new(flate2::bufread::MultiGzDecoder::new(bytes)),
        _ => Box::new(bytes),
    };
    Ok(DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(bytes))
}

fn decoded(cell: &[u8]) -> std::borrow::Cow<'_, str> {
    match std::str::from_utf8(cell) {
        Ok(text) => text.into(),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(cell).0,
    }
}

pub fn layer(files: &[PathBuf], name: &str) -> Result<Option<Layer<'static>>> {
    let is_its = |path: &&PathBuf| {
        let file = path.file_name().unwrap_or_default().to_string_lossy();
        file.split('.').next().is_some_and(|stem| stem.eq_ignore_ascii_case(name)) && path.is_file()
    };
    let table = files.iter().find(is_its).map(|path| Table::open(path)).transpose()?;
    Ok(table.map(|table| Layer::new(table.title.clone(), table.names.clone(), table)))
}

impl Table {
    fn open(path: &Path) -> Result<Self> {
        let title = path.display().to_string();
        let file = File::open(path).map_err(|error| unreadable(&title, error))?;
        let mut start = Vec::new();
        unpacked(&file)
            .and_then(|text| text.take(LONGEST_ROW as u64).read_to_end(&mut start))
            .map_err(|error| damaged(&title, error))?;
        let header = start.split(|byte| b"\r\n".contains(byte)).next().unwrap_or_default();
        let uses = |mark: &u8| header.iter().filter(|byte| *byte == mark).count();
        let delimiter = b"|\t;,".iter().copied().max_by_key(uses).unwrap_or(b',');
        if header.is_empty() || uses(&delimiter) >= MOST_COLUMNS {
            return Err(damaged(&title, "it does not start with a header"));
        }
        let name = |cell| decoded(cell).trim_matches([' ', '"']).to_string();
        let names = header.split(|byte| *byte == delimiter).map(name).collect();
        Ok(Self { path: path.into(), title, delimiter, names })
    }
}

impl Rows for Table {
    fn each(&self, wanted: &Wanted, feature: &mut Feature, visit: &mut Visit) -> Result<()> {
        let column = |names: &[&str]| {
            let is_named = |own: &String| names.iter().any(|name| name.eq_ignore_ascii_case(own));
            self.names.iter().position(is_named).filter(|_| wanted.shape)
        };
        let geometry = column(&["WKT", "geometry", "geom", "the_geom", "Shape"]);
        let axes = column(&["X", "POINT_X"]).zip(column(&["Y", "POINT_Y"]));
        let places: Vec<usize> = (0..self.names.len()).filter(|&at| wanted.columns[at]).collect();

        let title = &self.title;
        let file = File::open(&self.path).map_err(|error| unreadable(title, error))?;
        let size = file.metadata().map_or(1, |facts| facts.len());
        let left = Cell::new(LARGEST_ROW);
        let stream = unpacked(&file).map_err(|error| damaged(title, error))?;
        let mut rows = csv::ReaderBuilder::new()
            .delimiter(self.delimiter)
            .flexible(true)
            .buffer_capacity(1 << 16)
            .from_reader(Rationed { stream, left: &left });
        let (mut row, mut number, mut share) = (csv::ByteRecord::new(), 1_u64, 0.0);
        while rows.read_byte_record(&mut row).map_err(|error| damaged(title, error))? {
            left.set(LARGEST_ROW);
            number += 1;
            // GDAL ends the header of a layer that has one column with a delimiter.
            let width = self.names.len() - usize::from(self.names.ends_with(&[String::new()]));
            if !(width..=self.names.len()).contains(&row.len()) {
                let how = format!("row {number} has {} cells, and the header {width}", row.len());
                return Err(damaged(title, how));
            }
            feature.start(number);
            places.iter().for_each(|&place| feature.set_text(place, &decoded(&row[place])));
            let line = geometry.and_then(|place| Shape::of_text(&decoded(&row[place])));
            feature.shape = line.or_else(|| {
                let coordinate = |at: usize| decoded(&row[at]).replace(',', ".").parse().ok();
                let point = [coordinate(axes?.0)?, coordinate(axes?.1)?];
                Shape::between(point, point)
            });
            if number.is_multiple_of(4096) {
                share = (&file).stream_position().unwrap_or(0) as f64 / size as f64;
            }
            visit(feature, share)?;
        }
        Ok(())
    }
}
