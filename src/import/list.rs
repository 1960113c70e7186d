//! The lists that planners take: jobs, crews, schedules.

use std::sync::Arc;

use chrono::NaiveDate;

use super::read::{Document, Fault, Input, Layout, Record, TableReader, Wanted};
use super::{Options, Problems};
use crate::error::{Error, Result};
use crate::model::table::{Field, Value};
use crate::progress::Progress;

/// A checked row. Its values are asked for by the names of the wanted fields.
#[derive(Debug, Clone)]
pub struct ListRow {
    layout: Arc<Layout>,
    record: Record,
}

/// Reads a list in any form that `import` reads, and fails with every problem in it.
pub fn read_list(name: &str, bytes: &[u8], fields: &[Field]) -> Result<Vec<ListRow>> {
    let (options, progress) = (Options::default(), Progress::default());
    let document = Document::open(&Input::bytes(name, bytes.to_vec()), &options)?;
    let mut reader = TableReader::open(&document, &Wanted::list(fields), &options, &progress)?;
    let (mut rows, mut problems, mut record) = (Vec::new(), Problems::default(), Record::default());
    while reader.read(&mut record)? {
        record
            .faults
            .iter()
            .for_each(|fault| problems.add(reader.layout.problem(&record.row, fault)));
        rows.push(ListRow { layout: reader.layout.clone(), record: record.clone() });
    }
    if problems.is_empty() { Ok(rows) } else { Err(Error::input(problems.to_string())) }
}

impl ListRow {
    fn place(&self, field: &str) -> usize {
        self.layout
            .fields
            .iter()
            .position(|other| other.name == field)
            .expect("the field was asked for")
    }

    fn value(&self, field: &str) -> &Value {
        &self.record.values[self.place(field)]
    }

    /// As an editor numbers it.
    pub fn row(&self) -> u64 {
        self.record.row.number
    }

    pub fn text(&self, field: &str) -> Option<&str> {
        self.value(field).text()
    }

    pub fn number(&self, field: &str) -> Option<f64> {
        self.value(field).number()
    }

    pub fn whole(&self, field: &str) -> Option<i64> {
        self.value(field).whole()
    }

    pub fn flag(&self, field: &str) -> Option<bool> {
        self.whole(field).map(|flag| flag != 0)
    }

    pub fn date(&self, field: &str) -> Option<NaiveDate> {
        self.text(field)?.parse().ok()
    }

    /// One line that names the file, row, column and value, and then gives `reason`.
    pub fn problem(&self, field: &str, reason: impl Into<String>) -> String {
        let fault = Fault { place: Some(self.place(field)), reason: reason.into() };
        self.layout.problem(&self.record.row, &fault).to_string()
    }
}
