//! The lists that planners take: jobs, crews, schedules.

use std::sync::Arc;

use chrono::NaiveDate;

use super::read::numbers::{self, Number};
use super::read::spelling::folded;
use super::read::{Document, Fault, Input, Layout, Record, TableReader, Wanted};
use super::{Options, Problems};
use crate::error::{Error, Result};
use crate::model::table::{Field, Named, Value};
use crate::progress::Progress;

/// A checked row. Its values are asked for by the names of the wanted fields.
#[derive(Debug, Clone)]
pub struct ListRow {
    layout: Arc<Layout>,
    record: Record,
}

/// Reads a list in any form that `import` reads, and fails with every problem in it.
pub fn read_list(name: &str, bytes: &[u8], fields: &[Field]) -> Result<Vec<ListRow>> {
    let (input, mut rows) = (Input::bytes(name, bytes.to_vec()), Vec::new());
    each_row((&input, &Options::default()), fields, &Progress::default(), |row| {
        rows.push(row.clone());
        Ok(())
    })?;
    Ok(rows)
}

/// The same for a list too long to hold. `visit` gets each sound row, and may refuse it with a field
/// and a reason. Gives the warnings.
pub fn each_row(
    (input, options): (&Input, &Options),
    fields: &[Field],
    progress: &Progress,
    mut visit: impl FnMut(&ListRow) -> Result<(), (&'static str, String)>,
) -> Result<Vec<String>> {
    let document = Document::open(input, options)?;
    let mut reader = TableReader::open(&document, &Wanted::list(fields), options, progress)?;
    let mut row = ListRow { layout: reader.layout.clone(), record: Record::default() };
    let mut problems = Problems::default();
    while reader.read(&mut row.record)? {
        if row.record.faults.is_empty()
            && let Err((field, reason)) = visit(&row)
        {
            row.record.faults.push(Fault { place: Some(row.place(field)), reason });
        }
        let Record { row: cells, faults, .. } = &row.record;
        faults.iter().for_each(|fault| problems.add(row.layout.problem(cells, fault)));
    }
    if problems.is_empty() {
        Ok(reader.warnings())
    } else {
        Err(Error::input(problems.to_string()))
    }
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

    /// A period from 1, given by its number or, as in a plan's workbook, by its name. `names` gives
    /// those of each of the `count` periods, from 0.
    pub fn period(
        &self,
        field: &str,
        count: usize,
        names: impl Fn(usize) -> [String; 2],
    ) -> Result<Option<i64>, String> {
        let Some(text) = self.text(field) else { return Ok(None) };
        let named = || {
            (0..count).find(|period| names(*period).iter().any(|name| folded(name) == folded(text)))
        };
        match numbers::read(text) {
      Some(Number::Sure(number, _)) if number.fract() == 0.0 && number.abs() < 1000.0 => Ok(Some(number as i64)),
      _ => named().map(|period| Some(period as i64 + 1)).ok_or_else(|| format!(
         "the plan has no such period. Give a number from 1 to {count}, or a name such as \"{}\". Dates need the --start that they were planned with", names(0)[0])),
   }
    }

    /// Gives each name the known spelling that `meant` finds for it, if any. That takes the sort of
    /// name, the row's own name for what it lies within, and the name.
    pub fn respell(
        &mut self,
        mut meant: impl FnMut(Named, Option<&str>, &str) -> Result<Option<String>>,
    ) -> Result<()> {
        let place =
            |named: Named| self.layout.fields.iter().position(|field| field.name == named.noun());
        for named in
            [Named::Feeder, Named::Type, Named::Line, Named::Equipment, Named::Action, Named::Unit]
        {
            let text = |named: Named| self.record.values[place(named)?].text();
            if let Some((place, name)) = place(named).zip(text(named))
                && let Some(known) = meant(named, named.within().and_then(text), name)?
            {
                self.record.values[place] = Value::Text(known);
            }
        }
        Ok(())
    }

    /// One line that names the file, row, column and value, and then gives `reason`.
    pub fn problem(&self, field: &str, reason: impl Into<String>) -> String {
        let fault = Fault { place: Some(self.place(field)), reason: reason.into() };
        self.layout.problem(&self.record.row, &fault).to_string()
    }
}
