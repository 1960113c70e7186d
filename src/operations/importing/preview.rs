//! A quick look at the start of a file, for the import dialog.

use std::path::Path;

use crate::error::{Error, Result};
use crate::import::read::{Document, Input, Record, TableReader, Wanted};
use crate::import::{Options, Problem, Records};
use crate::model::table::Kind;
use crate::operations::Context;

const ROWS_SHOWN: usize = 20;
const ROWS_READ: usize = 5000;
const MOST_PROBLEMS: usize = 50;

#[derive(Debug, Clone)]
pub struct Preview {
    /// The one asked for, else the likeliest.
    pub kind: Kind,
    /// Empty unless it is a workbook.
    pub sheets: Vec<String>,
    /// The one that is shown.
    pub sheet: Option<String>,
    pub columns: Vec<String>,
    /// The first rows below the header, with one cell for each column.
    pub rows: Vec<Vec<String>>,
    pub fields: Vec<FieldMatch>,
    /// Those of the header, else those that the first rows have by themselves. A dry run finds the
    /// rest.
    pub problems: Vec<Problem>,
    pub warnings: Vec<String>,
}

#[derive(Debug, Clone)]
pub struct FieldMatch {
    pub name: &'static str,
    pub about: &'static str,
    /// The file cannot be read without it.
    pub required: bool,
    /// As `--map` would name it.
    pub column: Option<String>,
}

/// Fails only if the file is no table at all.
pub fn preview(
    context: &Context,
    path: &Path,
    kind: Option<Kind>,
    options: &Options,
) -> Result<Preview> {
    let (store, document) = (context.read()?, Document::open(&Input::file(path)?, options)?);
    let mut candidates = Vec::new();
    for candidate in Kind::ALL.into_iter().filter(|other| kind.is_none_or(|kind| kind == *other)) {
        let wanted = Wanted::table(candidate, store.mappings(candidate)?)
            .or_corrections(store.has_rows(candidate)?);
        let (sheet, header) = document.ranked(&wanted, options)?.remove(0);
        // Every column that is found speaks for a kind, and every one that is missing against it.
        let fit = header.score() as i64 - (header.missing.len() + header.omitted.len()) as i64;
        let likelihood = (
            header.is_complete() && Kind::of_file(path) == Some(candidate),
            fit,
            header.is_complete(),
            candidate == Kind::Outages,
        );
        candidates.push((likelihood, candidate, wanted, sheet, header));
    }
    let best = candidates.into_iter().max_by_key(|(likelihood, ..)| *likelihood);
    let (_, kind, wanted, sheet, header) =
        best.ok_or_else(|| Error::failed("there is no kind of table"))?;
    let below = sheet.first_rows.iter().filter(|row| row.number > header.row).take(ROWS_SHOWN);
    let fields = kind.fields().iter().enumerate().map(|(place, field)| FieldMatch {
        name: field.name,
        about: field.about,
        required: (field.required && !header.omitted.contains(&field.name))
            || header.missing.contains(&field.name),
        column: Some(header.title(place)).filter(|title| !title.is_empty()),
    });
    let mut preview = Preview {
        kind,
        sheets: document.sheets.iter().filter_map(|sheet| sheet.name.clone()).collect(),
        sheet: sheet.name.clone(),
        columns: header.names.clone(),
        rows: below
            .map(|row| (0..header.names.len()).map(|column| row.cell(column).to_string()).collect())
            .collect(),
        fields: fields.collect(),
        problems: Vec::new(),
        warnings: Vec::new(),
    };
    let mut read = || {
        let reader =
            TableReader::open(&document.cut_to(ROWS_READ), &wanted, options, &context.progress)?;
        let (mut records, mut record) = (Records::new(reader, kind, options), Record::default());
        while preview.problems.len() < MOST_PROBLEMS && records.read(&mut record)? {
            preview.problems.extend(
                record.faults.iter().map(|fault| records.reader.layout.problem(&record.row, fault)),
            );
        }
        Ok::<_, Error>(records.reader.warnings())
    };
    match read() {
        Ok(warnings) => preview.warnings = warnings,
        Err(error) => {
            preview.problems.push(Problem { reason: error.to_string(), ..Problem::default() })
        }
    }
    Ok(preview)
}
