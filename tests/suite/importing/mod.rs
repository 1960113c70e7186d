//! Importing tables: reading them, checking them, matching them with the store, and surviving
//! mishaps.

mod advice;
mod aneel;
mod any_bytes;
mod assets;
mod bad_rows;
mod copies;
mod corrections;
mod dates;
mod formats;
mod headers;
mod load;
mod markets;
mod meaning;
mod mishaps;
mod names;
mod numbers;
mod oddities;
mod published_files;
mod repeats;
mod schedules;
mod templates;
mod undo;
mod units;
mod workbooks;

use clap::{Args, Command, FromArgMatches};
use gridkeep::import::read::{Document, Input, Record, TableReader, Wanted};
use gridkeep::import::{Options, Records};
use gridkeep::model::outage::clock;
use gridkeep::model::table::{Form, Kind, Value};
use gridkeep::progress::Progress;
use rusqlite::types::ValueRef;

use crate::support::{Scratch, case};

/// A file's rows as `field=value` pairs, and the warnings.
#[derive(Debug)]
struct Reading {
    rows: Vec<String>,
    warnings: String,
}

/// Reads a table without a database. Fails with every problem, one on a line.
fn try_read(kind: Kind, bytes: impl AsRef<[u8]>, flags: &str) -> Result<Reading, String> {
    let command = Options::augment_args(Command::new("read").no_binary_name(true));
    let options =
        Options::from_arg_matches(&command.get_matches_from(shlex::split(flags).unwrap())).unwrap();
    let (progress, mut rows, mut problems) = (Progress::default(), Vec::new(), Vec::new());
    let mut read = || {
        let document = Document::open(&Input::bytes("file", bytes.as_ref().to_vec()), &options)?;
        let reader =
            TableReader::open(&document, &Wanted::table(kind, Vec::new()), &options, &progress)?;
        let (mut records, mut record) = (Records::new(reader, kind, &options), Record::default());
        while records.read(&mut record)? {
            let layout = &records.reader.layout;
            problems.extend(
                record.faults.iter().map(|fault| layout.problem(&record.row, fault).to_string()),
            );
            rows.push(in_words(kind, &record.values));
        }
        Ok::<_, gridkeep::error::Error>(records.reader.warnings().join("\n"))
    };
    let warnings = read().map_err(|error| error.to_string())?;
    if problems.is_empty() { Ok(Reading { rows, warnings }) } else { Err(problems.join("\n")) }
}

fn in_words(kind: Kind, values: &[Value]) -> String {
    let pairs = kind.fields().iter().zip(values).filter_map(|(field, value)| {
        let shown = match field.form {
            Form::Moment => clock(value.whole()?).to_string(),
            _ => value
                .text()
                .map(str::to_string)
                .or(value.number().map(|number| number.to_string()))?,
        };
        Some(format!("{}={shown}", field.name))
    });
    pairs.collect::<Vec<_>>().join(", ")
}

#[track_caller]
fn read(kind: Kind, bytes: impl AsRef<[u8]>, flags: &str) -> Vec<String> {
    try_read(kind, bytes, flags).unwrap().rows
}

#[track_caller]
fn refusal(kind: Kind, bytes: impl AsRef<[u8]>, flags: &str) -> String {
    try_read(kind, bytes, flags).unwrap_err()
}

/// The rows of a query, with `|` between their values.
fn query(scratch: &Scratch, sql: &str) -> Vec<String> {
    let connection = rusqlite::Connection::open(scratch.database()).unwrap();
    let mut statement = connection.prepare(sql).unwrap();
    let width = statement.column_count();
    let shown = |value: ValueRef| match value {
        ValueRef::Null => String::new(),
        ValueRef::Integer(whole) => whole.to_string(),
        ValueRef::Real(number) => number.to_string(),
        other => other.as_str().unwrap().to_string(),
    };
    let row = |row: &rusqlite::Row| {
        Ok((0..width).map(|at| shown(row.get_ref_unwrap(at))).collect::<Vec<_>>().join("|"))
    };
    statement.query_map([], row).unwrap().map(Result::unwrap).collect()
}

fn count(scratch: &Scratch, table: &str) -> usize {
    query(scratch, &format!("SELECT count(*) FROM {table}"))[0].parse().unwrap()
}

/// Every visible row of every table.
fn contents(scratch: &Scratch) -> Vec<String> {
    let table = |kind: Kind| {
        let columns: Vec<String> =
            kind.fields().iter().map(|field| format!("\"{}\"", field.name)).collect();
        query(scratch, &format!("SELECT '{0}', {1} FROM {0}", kind.name(), columns.join(", ")))
    };
    let mut rows = Kind::ALL.map(table).concat();
    rows.sort();
    rows
}

/// Rows added, updated, unchanged and rejected.
#[track_caller]
fn counts(scratch: &Scratch, line: &str) -> [i64; 4] {
    let report = scratch.json(line);
    ["added", "updated", "unchanged", "rejected"].map(|key| report[key].as_i64().unwrap())
}

/// Writes KIND.csv and imports it. `words` is the kind and any flags.
#[track_caller]
fn import(scratch: &Scratch, words: &str, content: &str) -> [i64; 4] {
    counts(scratch, &prepared(scratch, words, content))
}

/// The same for a file that must be refused, which returns the message.
#[track_caller]
fn refused(scratch: &Scratch, words: &str, content: &str) -> String {
    scratch.fails(2, &prepared(scratch, words, content))
}

/// And for one that must be taken with warnings.
#[track_caller]
fn warned(scratch: &Scratch, words: &str, content: &str) -> String {
    scratch.fails(0, &prepared(scratch, words, content))
}

fn prepared(scratch: &Scratch, words: &str, content: &str) -> String {
    let file = format!("{}.csv", words.split(' ').next().unwrap());
    scratch.write(&file, content);
    format!("import {words} {file}")
}

/// The command that imports a file of `tests/cases/faults`. `words` is the kind and any flags.
fn fault(words: &str, file: &str) -> String {
    format!("import {words} '{}'", case(&format!("faults/{file}")))
}

/// A new database with such a file imported, and the warnings.
#[track_caller]
fn with_fault(words: &str, file: &str) -> (Scratch, String) {
    let scratch = Scratch::new();
    let warnings = scratch.warnings(&fault(words, file));
    (scratch, warnings)
}

/// The values of one field, in the order of the file.
#[track_caller]
fn values(kind: Kind, field: &str, file: impl AsRef<[u8]>, flags: &str) -> Vec<String> {
    let prefix = format!("{field}=");
    let value = |row: &String| {
        row.split(", ").find_map(|pair| pair.strip_prefix(&prefix)).unwrap_or_default().to_string()
    };
    read(kind, file, flags).iter().map(value).collect()
}
