//! Where a file keeps each field, and one row as it was read.

use std::borrow::Cow;

use super::header::is_unit;
use super::spelling::{brief, seconds_in, words};
use super::{Header, Row};
use crate::import::Problem;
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
                    _ if columns.last().is_some_and(|last| row.cell(*last).is_empty()) => {
                        return "".into();
                    }
                    _ => "-",
                };
                let parts =
                    columns.iter().map(|column| row.cell(*column)).filter(|part| !part.is_empty());
                parts.collect::<Vec<_>>().join(separator).into()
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

    /// Whether it only gives the units in which its columns are read anyway.
    pub fn states_units(&self, row: &Row) -> bool {
        self.fields
            .iter()
            .enumerate()
            .filter(|(place, _)| !self.header.columns[*place].is_empty())
            .all(|(place, field)| {
                let text = self.text(row, place);
                let unit = words(&text);
                match field.form {
                    _ if ["", "-", "$", "€", "£"].contains(&&*text) => true,
                    _ if unit.is_empty()
                        || unit.contains(&"utc".into())
                        || unit.contains(&"gmt".into()) =>
                    {
                        false
                    }
                    Form::Duration { unit_seconds, .. } => {
                        seconds_in(&unit.concat())
                            == self.header.unit_seconds(place).or(Some(unit_seconds))
                    }
                    Form::Number { most, .. } if most <= 1.0 => false,
                    _ => is_unit(&unit, field),
                }
            })
    }

    /// Cells beyond the header mean a line split wrongly. In a workbook they are only notes beside
    /// the table.
    pub fn is_too_wide(&self, row: &Row) -> bool {
        self.sheet.is_none()
            && (self.header.names.len()..row.width()).any(|column| !row.cell(column).is_empty())
    }
}
