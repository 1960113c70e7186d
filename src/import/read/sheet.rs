//! Finds the table in a file: its delimiter or its sheet, and its header.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use encoding_rs::Encoding;

use super::decode::{Lines, wide_encoding};
use super::delimited::Delimited;
use super::spelling::{brief, folded, some_of};
use super::workbook::Workbook;
use super::{Header, Input, Row, Wanted};
use crate::error::{Error, Result};
use crate::import::Options;
use crate::import::limits::{DEEPEST_HEADER, LONGEST_ROW};

/// A file, with the first rows of each way to read it.
#[derive(Clone)]
pub struct Document {
    pub(super) input: Input,
    workbook: Option<Rc<RefCell<Workbook>>>,
    most_rows: usize,
    wide: Option<&'static Encoding>,
    encoding: Option<&'static Encoding>,
    pub sheets: Vec<Sheet>,
}

/// A sheet of a workbook, or a text file split at one delimiter.
#[derive(Clone)]
pub struct Sheet {
    pub name: Option<String>,
    pub delimiter: u8,
    is_visible: bool,
    pub first_rows: Vec<Row>,
    /// Why no more rows could be read.
    failure: Option<Error>,
}

impl Sheet {
    /// The first rows below this one.
    pub fn below(&self, row: u64) -> &[Row] {
        &self.first_rows[self.first_rows.partition_point(|other| other.number <= row)..]
    }
}

/// Where a sheet's rows come from, as often as they are wanted.
#[derive(Clone)]
pub enum Origin {
    Text {
        input: Input,
        wide: Option<&'static Encoding>,
        encoding: Option<&'static Encoding>,
        delimiter: u8,
    },
    Cells(Arc<Vec<Row>>),
}

pub enum Rows {
    Text { cells: Box<Delimited>, position: Arc<AtomicU64>, size: u64 },
    Cells { rows: Arc<Vec<Row>>, next: usize },
}

impl Origin {
    pub fn rows(&self) -> Rows {
        match self {
            Self::Cells(rows) => Rows::Cells { rows: rows.clone(), next: 0 },
            Self::Text { input, wide, encoding, delimiter } => {
                let position = Arc::new(AtomicU64::new(0));
                let lines = Lines::new(input.stream(position.clone()), *wide, *encoding);
                Rows::Text {
                    cells: Box::new(Delimited::new(input, lines, *delimiter)),
                    position,
                    size: input.size,
                }
            }
        }
    }
}

impl Rows {
    /// False at the end.
    pub fn read(&mut self, row: &mut Row) -> Result<bool> {
        match self {
            Self::Text { cells, .. } => cells.read(row),
            Self::Cells { rows, next } => {
                *next += 1;
                Ok(rows.get(*next - 1).map(|found| row.clone_from(found)).is_some())
            }
        }
    }

    /// The share that has been read.
    pub fn fraction(&self) -> f64 {
        match self {
            Self::Text { position, size, .. } => {
                position.load(Ordering::Relaxed) as f64 / (*size).max(1) as f64
            }
            Self::Cells { rows, next } => *next as f64 / rows.len().max(1) as f64,
        }
    }

    /// Whether the file stopped within the row that was last read, before any line end.
    pub fn stopped_within_row(&self) -> bool {
        matches!(self, Self::Text { cells, .. } if !cells.lines.was_ended)
    }

    pub fn guessed_encoding(&self) -> Option<&(&'static str, String)> {
        if let Self::Text { cells, .. } = self { cells.lines.guess.as_ref() } else { None }
    }
}

fn refuse_other_formats(input: &Input, start: &[u8]) -> Result<()> {
    let text = String::from_utf8_lossy(start)
        .trim_start_matches(['\u{feff}', ' ', '\r', '\n'])
        .to_lowercase();
    let starts = |marks: &[&str]| marks.iter().any(|mark| text.starts_with(mark));
    let format = if starts(&["%pdf"]) {
        "a PDF document"
    } else if starts(&["<?xml", "<html", "<!doctype", "<table"]) {
        "a web page or XML"
    } else if starts(&["{\"", "[{", "{\n", "[\n"]) {
        "JSON"
    } else if start.iter().filter(|byte| matches!(byte, 0..=8 | 14..=25)).count() * 16 > start.len()
    {
        "binary data"
    } else {
        return Ok(());
    };
    Err(Error::input(format!("{} is {format}, not a table", input.name))
        .hint("Save the table as CSV or XLSX"))
}

impl Document {
    pub fn open(input: &Input, options: &Options) -> Result<Self> {
        let start = input.first(1024)?;
        let wide = wide_encoding(&start);
        let mut document = Self {
            input: input.clone(),
            workbook: None,
            most_rows: usize::MAX,
            wide,
            encoding: options.encoding,
            sheets: Vec::new(),
        };
        if start.starts_with(b"PK\x03\x04") || start.starts_with(b"\xd0\xcf\x11\xe0") {
            let mut workbook = Workbook::open(input)?;
            for (name, is_visible) in workbook.sheets() {
                let first_rows = workbook.rows(&name, DEEPEST_HEADER)?;
                document.sheets.push(Sheet {
                    name: Some(name),
                    delimiter: b',',
                    is_visible,
                    first_rows,
                    failure: None,
                });
            }
            document.workbook = Some(Rc::new(RefCell::new(workbook)));
            return Ok(document);
        }
        if wide.is_none() {
            refuse_other_formats(input, &start)?;
        }
        for delimiter in *b",;\t|" {
            let mut sheet = Sheet {
                name: None,
                delimiter,
                is_visible: true,
                first_rows: Vec::new(),
                failure: None,
            };
            let (mut rows, mut row) = (document.origin(&sheet, &[])?.rows(), Row::default());
            let mut bytes = 0;
            while sheet.first_rows.len() < DEEPEST_HEADER
                && row.number < 100 * DEEPEST_HEADER as u64
                && bytes < LONGEST_ROW
            {
                bytes += row.bytes();
                match rows.read(&mut row) {
                    Ok(true) => sheet.first_rows.extend(row.filled().next().map(|_| row.clone())),
                    ended => {
                        sheet.failure = ended.err();
                        break;
                    }
                }
            }
            document.sheets.push(sheet);
        }
        Ok(document)
    }

    /// The same file, as if it ended after this many rows.
    pub fn cut_to(&self, most_rows: usize) -> Self {
        Self { most_rows, ..self.clone() }
    }

    /// In the columns of `labels`, a merged cell holds for every row that it spans.
    pub(super) fn origin(&self, sheet: &Sheet, labels: &[usize]) -> Result<Origin> {
        let origin = match (&self.workbook, &sheet.name) {
            (Some(workbook), Some(name)) => {
                let mut rows = workbook.borrow_mut().rows(name, self.most_rows)?;
                workbook.borrow_mut().fill_merged(name, labels, &mut rows)?;
                Origin::Cells(Arc::new(rows))
            }
            _ => Origin::Text {
                input: self.input.clone(),
                wide: self.wide,
                encoding: self.encoding,
                delimiter: sheet.delimiter,
            },
        };
        if self.most_rows == usize::MAX {
            return Ok(origin);
        }
        let (mut rows, mut row, mut first) = (origin.rows(), Row::default(), Vec::new());
        while first.len() < self.most_rows && rows.read(&mut row)? {
            first.push(row.clone());
        }
        Ok(Origin::Cells(Arc::new(first)))
    }

    /// The sheets that hold anything, each with its header, and the likeliest first.
    pub fn ranked(&self, wanted: &Wanted, options: &Options) -> Result<Vec<(&Sheet, Header)>> {
        let mut sheets: Vec<&Sheet> = self.sheets.iter().collect();
        if let (Some(name), Some(_)) = (&options.sheet, &self.workbook) {
            let exact = sheets.iter().any(|sheet| sheet.name.as_ref() == Some(name));
            let is_named =
                |other: &str| if exact { other == name } else { folded(other) == folded(name) };
            sheets.retain(|sheet| sheet.name.as_deref().is_some_and(is_named));
            if sheets.is_empty() {
                let (file, all) = (&self.input.name, quoted_names(self.sheets.iter()));
                return Err(Error::input(format!("{file} has no sheet \"{}\"", brief(name)))
                    .hint(format!("Give --sheet one of: {all}"))
                    .setting("sheet"));
            }
        }
        let headers = sheets
            .iter()
            .filter_map(|sheet| Some((*sheet, Header::find(&sheet.first_rows, wanted, options)?)));
        let mut ranked: Vec<_> = headers.collect();
        ranked.sort_by_key(|(sheet, header)| {
            // A plan's own workbook keeps its jobs on the sheet "Work".
            let title = if wanted.kind.is_some() { wanted.name } else { "work" };
            let is_named = sheet.name.as_ref().is_some_and(|name| folded(name) == folded(title));
            std::cmp::Reverse((
                header.is_complete(),
                sheet.is_visible,
                is_named,
                header.omitted.is_empty(),
                header.score(),
                header.names.len(),
            ))
        });
        if ranked.is_empty() {
            let failure = sheets.iter().find_map(|sheet| sheet.failure.clone());
            let empty = format!(
                "{} is empty. It needs a header row and the rows below it",
                self.input.name
            );
            return Err(failure.unwrap_or(Error::input(empty)));
        }
        Ok(ranked)
    }

    /// The one sheet that has the wanted columns. `fault` says what is wrong with a header, if anything.
    pub(super) fn choose(
        &self,
        wanted: &Wanted,
        options: &Options,
        fault: impl Fn(&Sheet, &Header) -> Option<String>,
    ) -> Result<(&Sheet, Header)> {
        let mut ranked = self.ranked(wanted, options)?;
        let (sheet, mut header) = ranked.remove(0);
        let file = &self.input.name;
        ranked.retain(|(other, _)| other.name.is_some() && other.is_visible);
        header.refine(sheet.below(header.row), wanted);
        if let Some(fault) = fault(sheet, &header) {
            let place = sheet
                .name
                .as_ref()
                .map_or(String::new(), |name| format!(", sheet \"{}\"", brief(name)));
            let others = quoted_names(ranked.iter().map(|(other, _)| *other));
            let others = if others.is_empty() {
                others
            } else {
                format!("\nOr choose another sheet with --sheet: {others}")
            };
            let message = format!("{file}{place}, row {}: {fault}{others}", header.row);
            return Err(sheet
                .failure
                .clone()
                .filter(|_| header.score() == 0)
                .unwrap_or(Error::input(message)));
        }
        ranked.retain(|(_, other)| {
            other.is_complete() && (other.omitted.is_empty() || !header.omitted.is_empty())
        });
        if !ranked.is_empty()
            && wanted.kind.is_some()
            && sheet.name.as_ref().is_some_and(|name| folded(name) != folded(wanted.name))
        {
            let all =
                quoted_names([sheet].into_iter().chain(ranked.iter().map(|(other, _)| *other)));
            return Err(Error::input(format!("{file} has several sheets of {}", wanted.name))
                .hint(format!("Give --sheet one of: {all}"))
                .setting("sheet"));
        }

        Ok((sheet, header))
    }
}

fn quoted_names<'a>(sheets: impl Iterator<Item = &'a Sheet>) -> String {
    some_of(sheets.filter_map(|sheet| Some(format!("\"{}\"", sheet.name.as_ref()?))), 40)
}
