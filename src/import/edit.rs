//! Changes to stored rows that are typed rather than read from a file.

use std::sync::Arc;

use super::corrections::{complete_outage, price};
use super::draft::{Draft, Entry};
use super::read::spelling::{brief, some_of};
use super::read::{Document, Input, Layout, Record, Row, TableReader, Wanted};
use super::{Names, Options, rules};
use crate::error::{Error, Result};
use crate::model::outage::clock;
use crate::model::table::{Field, Form, Kind, NameColumn, StoredRow, Value};
use crate::progress::Progress;

/// Values by the places of their fields.
pub type Assignments = Vec<(usize, Value)>;

/// Reads `field=value` as an import would read that cell. `flag` is the setting that gave them.
pub fn assignments(kind: Kind, flag: &str, typed: &[String]) -> Result<Assignments> {
    let wanted = Wanted::table(kind, Vec::new());
    let mut values = Assignments::new();
    for text in typed {
        let refused = |reason: String| {
            Error::input(format!("--{flag} \"{}\": {reason}", brief(text))).setting(flag)
        };
        let parts = text.split_once('=');
        let Some((place, value)) =
            parts.and_then(|(field, value)| Some((wanted.place(field)?, value)))
        else {
            let fields = some_of(kind.fields().iter().map(|field| field.name), 40);
            return Err(refused("it does not start with a field and \"=\"".into())
                .hint(format!("The fields of {} are: {fields}", kind.name())));
        };
        if values.iter().any(|(other, _)| *other == place) {
            return Err(refused(format!("{} is given twice", kind.fields()[place].name))
                .hint("Give each field once"));
        }
        // The heading may carry a unit, as `hours=2` does for an outage's minutes.
        let heading = parts.map_or("", |(heading, _)| heading);
        let record = read_cell(kind.fields()[place], heading, value)
            .map_err(|_| refused("it can be read in two ways".into()).hint(PLAIN_FORMS))?;
        if let Some(fault) = record.faults.first() {
            return Err(refused(fault.reason.clone()));
        }
        values.push(match &record.values[0] {
            Value::Moment { local, .. } => (place, Value::Whole(*local)),
            other => (place, other.clone()),
        });
    }
    Ok(values)
}

const PLAIN_FORMS: &str = "Write a number as 1234.5, and a date as 2024-01-31";

fn read_cell(field: Field, heading: &str, value: &str) -> Result<Record> {
    let quoted = |cell: &str| format!("\"{}\"", cell.replace('"', "\"\""));
    // The second column keeps an empty value from making an empty row.
    let text = format!("{},edited\n{},yes\n", quoted(heading), quoted(value));
    let (options, progress) = (Options::default(), Progress::default());
    let document = Document::open(&Input::bytes("", text.into_bytes()), &options)?;
    let fields = [field, Field::text("edited")];
    let mut reader = TableReader::open(&document, &Wanted::list(&fields), &options, &progress)?;
    let mut record = Record::default();
    reader.read(&mut record)?.then_some(record).ok_or_else(|| Error::input("it has no value"))
}

/// A stored value as a file would write it.
pub fn written(field: &Field, value: &Value) -> String {
    match (field.form, value) {
        (Form::Moment, Value::Whole(local)) => clock(*local).to_string(),
        (_, Value::Text(text)) => text.clone(),
        _ => value.number().map(|number| number.to_string()).unwrap_or_default(),
    }
}

/// That of a file with every column, so that problems are told as an import's are.
fn whole_layout(kind: Kind) -> Result<Arc<Layout>> {
    let (options, progress) = (Options::default(), Progress::default());
    let header = kind.fields().iter().map(|field| field.name).collect::<Vec<_>>().join(",");
    let document = Document::open(&Input::bytes(kind.name(), header.into_bytes()), &options)?;
    Ok(TableReader::open(&document, &Wanted::table(kind, Vec::new()), &options, &progress)?.layout)
}

impl Draft {
    /// Adds these stored rows, with the changes made.
    pub fn edit(
        &mut self,
        kind: Kind,
        rows: Vec<StoredRow>,
        changes: &Assignments,
        names: &mut Names,
    ) -> Result<()> {
        let layout = whole_layout(kind)?;
        let given: Vec<usize> = changes.iter().map(|(place, _)| *place).collect();
        let mut name_columns = NameColumn::of(kind);
        name_columns.retain(|column| given.contains(&column.place));
        for old in rows {
            let mut record = Record { values: old.values.clone(), ..Record::default() };
            if matches!(kind, Kind::Types | Kind::Actions) && given.contains(&price(kind)) {
                record.values[kind.position("built_in")] = Value::Empty;
            }
            changes.iter().for_each(|(place, value)| record.values[*place] = value.clone());
            for column in &name_columns {
                names.settle(column, &mut record.values)?;
            }
            match kind {
                Kind::Outages => complete_outage(&mut record, &old.values, &given),
                _ => rules::agree(kind, &mut record),
            }
            let cells = kind.fields().iter().zip(&record.values);
            record.row = Row::of(cells.map(|(field, value)| written(field, value)));
            let mut entry = Entry::new(layout.clone(), record);
            entry.corrects = Some(old);
            self.entries.entry(kind).or_default().push(entry);
        }
        Ok(())
    }
}
