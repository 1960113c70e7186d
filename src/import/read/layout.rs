//! Where a file keeps each field, and one row as it was read.

use std::borrow::Cow;

use super::spelling::{brief, is_among, is_nothing, words};
use super::{Header, Row, Zone, dates};
use crate::import::{Options, Problem};
use crate::model::table::{Field, Form, Kind, Value};

/// Where each field stands in a file.
#[derive(Debug)]
pub struct Layout {
    /// With the sheet, if the file has several.
    pub file: String,
    pub path: String,
    pub sheet: Option<String>,
    pub delimiter: u8,
    /// None for a list that a planner takes.
    pub kind: Option<Kind>,
    pub fields: Vec<Field>,
    /// The first rows below the header.
    pub sample: Vec<Row>,
    pub header: Header,
    /// For a file of rejected rows, the sources of the imports that took the rest.
    pub rejected_from: Vec<String>,
}

/// What is wrong with a row, and in which field.
#[derive(Debug, Clone)]
pub struct Fault {
    pub place: Option<usize>,
    pub reason: String,
}

/// A row and its values, one for each field. A value that has a fault is empty.
#[derive(Debug, Clone, Default)]
pub struct Record {
    pub row: Row,
    pub values: Vec<Value>,
    pub faults: Vec<Fault>,
}

impl Record {
    pub fn is_sound(&self, place: usize) -> bool {
        self.faults.iter().all(|fault| fault.place != Some(place))
    }

    pub fn refuse(&mut self, place: usize, reason: impl Into<String>) {
        self.faults.push(Fault { place: Some(place), reason: reason.into() });
    }
}

impl Layout {
    /// A field as the row writes it.
    pub fn text<'a>(&'a self, row: &'a Row, place: usize) -> Cow<'a, str> {
        match &self.header.columns[place][..] {
            [] => self.header.constants[place].as_deref().unwrap_or_default().into(),
            [column] => row.cell(*column).into(),
            columns => {
                let separator = match self.fields[place].name {
                    "start" | "end" | "date" => " ",
                    "cause" | "description" | "location" => " - ",
                    // A substation alone does not name a feeder.
                    _ if columns.last().is_some_and(|last| is_nothing(row.cell(*last))) => {
                        return "".into();
                    }
                    _ => "-",
                };
                let parts =
                    columns.iter().map(|column| row.cell(*column)).filter(|part| !is_nothing(part));
                let mut joined = String::with_capacity(32);
                for part in parts {
                    joined.extend([if joined.is_empty() { "" } else { separator }, part]);
                }
                joined.into()
            }
        }
    }

    pub fn problem(&self, row: &Row, fault: &Fault) -> Problem {
        let title = |place: usize| Some(self.header.title(place)).filter(|title| !title.is_empty());
        Problem {
            file: self.file.clone(),
            row: row.number,
            column: fault
                .place
                .map(|place| brief(&title(place).unwrap_or(self.fields[place].name.into()))),
            value: fault.place.map(|place| brief(&self.text(row, place))),
            reason: fault.reason.clone(),
        }
    }

    /// The zone that the user gives, else the one that a heading such as "Time (CET/CEST)" names.
    pub fn zone(&self, options: &Options) -> Option<Zone> {
        options.timezone.clone().or_else(|| {
            let place = self.fields.iter().position(|field| field.form == Form::Moment)?;
            Zone::named(dates::prevailing_zone(&words(&self.header.full_title(place)))?).ok()
        })
    }

    /// A time as a market writes it, without the end of its interval or a mark for summer time.
    pub fn stamp<'a>(&self, cell: &'a str) -> &'a str {
        if self.kind != Some(Kind::Load) {
            return cell;
        }
        without_summer_mark(start_of_interval(cell).unwrap_or(cell).trim_end())
    }

    /// Whether a field's time is written with both its ends.
    pub fn is_interval(&self, row: &Row, place: usize) -> bool {
        self.header.columns[place]
            .iter()
            .any(|column| start_of_interval(row.cell(*column)).is_some())
    }

    /// Cells beyond the header mean a line split wrongly. In a workbook they are only notes beside
    /// the table.
    pub fn is_too_wide(&self, row: &Row) -> bool {
        self.sheet.is_none()
            && (self.header.names.len()..row.width()).any(|column| !row.cell(column).is_empty())
    }
}

fn start_of_interval(cell: &str) -> Option<&str> {
    let is_time = |part: &str| part.len() <= 8 && part.contains(':');
    let halves = [" - ", " \u{2013} ", " to "].iter().find_map(|mark| cell.split_once(mark));
    let tight = || cell.split_once('-').filter(|(from, to)| is_time(from) && is_time(to));
    let iso = || cell.split_once('/').filter(|(from, _)| from.contains(':'));
    let is_begun = |(from, _): &(&str, &str)| from.contains(':') || from.len() <= 2;
    halves.filter(is_begun).or_else(tight).or_else(iso).map(|(from, _)| from)
}

/// Markets mark one of the two hours that share a time, as in `02:00 DST`, `2*` or `2A`.
fn without_summer_mark(cell: &str) -> &str {
    let bare = cell.trim_end_matches(|letter: char| !letter.is_ascii_digit());
    let mark = cell[bare.len()..].trim_matches([' ', '(', ')']);
    if is_among(mark, &["dst", "*", "a", "b", "x", "r"]) { bare } else { cell }
}
