//! The records of one table in one file.

use std::sync::Arc;

use clap::ValueEnum;

use super::advice::Adviser;
use super::cells::{CellReader, Refusal};
use super::layout::{Fault, Layout, Record};
use super::oddities::{self, Extremes};
use super::sheet::Rows;
use super::spelling::{brief, is_among, quoted, some_of};
use super::{Document, REJECT_COLUMNS, Row, Wanted, advice, numbers};
use crate::error::{Error, Result};
use crate::import::Options;
use crate::model::table::{Kind, Value};
use crate::progress::Progress;

const TOTALS: &[&str] =
    &["total", "totals", "grand total", "subtotal", "sum", "totais", "total geral", "soma"];

/// What reports and database shells print below a table.
fn is_footer(text: &str) -> bool {
    const OPENINGS: &[&str] = &[
        "generated ",
        "exported ",
        "printed ",
        "source:",
        "note:",
        "notes:",
        "page ",
        "end of ",
        "gerado ",
        "fonte:",
        "nota:",
        "```",
    ];
    const ENDINGS: &[&str] = &[" affected)", " rows)", " row)", " rows selected."];
    let text = text.to_lowercase();
    OPENINGS.iter().any(|words| text.starts_with(words))
        || ENDINGS.iter().any(|words| text.ends_with(words))
}

pub struct TableReader<'a> {
    pub layout: Arc<Layout>,
    rows: Rows,
    cells: CellReader<'a>,
    progress: &'a Progress,
    /// The columns that are read.
    used: Vec<usize>,
    last_width: usize,
    extremes: Extremes,
}

impl<'a> TableReader<'a> {
    pub fn open(
        document: &Document,
        wanted: &Wanted,
        options: &'a Options,
        progress: &'a Progress,
    ) -> Result<Self> {
        let names_sheet = options.sheet.is_none()
            && document.sheets.iter().filter(|sheet| sheet.name.is_some()).count() > 1;
        let (sheet, header) = document.choose(wanted, options, |sheet, header| {
            let sheet_name = sheet.name.as_deref().filter(|_| names_sheet);
            Adviser { header, wanted, options, rows: sheet.below(header.last_row()) }
                .fault(sheet_name)
        })?;
        let path = document.input.name.clone();
        let first_row = sheet.below(header.last_row()).first();
        let sources = header
            .names
            .iter()
            .position(|name| name == REJECT_COLUMNS[2])
            .zip(first_row)
            .map(|(column, row)| row.cell(column));
        let layout = Arc::new(Layout {
            file: match &sheet.name {
                Some(name) if document.sheets.len() > 1 => {
                    format!("{path}, sheet \"{}\"", brief(name))
                }
                _ => path.clone(),
            },
            path,
            sheet: sheet.name.clone(),
            delimiter: sheet.delimiter,
            kind: wanted.kind,
            fields: wanted.fields.to_vec(),
            sample: sheet.below(header.last_row()).to_vec(),
            rejected_from: sources
                .into_iter()
                .flat_map(|sources| sources.split(" | "))
                .map(str::to_string)
                .collect(),
            header,
        });
        // An amount that spans several rows is not each one's own, but a name or a date is.
        let labels = layout
            .fields
            .iter()
            .zip(&layout.header.columns)
            .filter(|(field, _)| !field.is_numeric());
        let origin = document
            .origin(sheet, &labels.flat_map(|(_, columns)| columns).copied().collect::<Vec<_>>())?;
        let used = layout
            .header
            .columns
            .iter()
            .enumerate()
            .filter(|(place, _)| Some(*place) != layout.header.spare);
        let (rows, used) =
            (origin.rows(), used.flat_map(|(_, columns)| columns).copied().collect());
        let mut cells = CellReader::new(layout.clone(), origin, options, progress);
        if let Some(row) = &layout.header.units_row {
            cells.notes.add("a row of units was read as part of the header", row.number);
        }
        Ok(Self {
            extremes: Extremes::new(&layout),
            cells,
            layout,
            rows,
            progress,
            used,
            last_width: 0,
        })
    }

    /// False at the end of the file.
    pub fn read(&mut self, record: &mut Record) -> Result<bool> {
        loop {
            if self.progress.stopped() {
                return Err(Error::failed("the import was stopped. Nothing was changed"));
            }
            if !self.rows.read(&mut record.row)? {
                return Ok(false);
            }
            if record.row.number.is_multiple_of(4096) {
                self.progress.advance((self.rows.fraction() * 1000.0) as usize, 1000);
            }
            if record.row.number > self.layout.header.last_row() && self.is_data(&record.row) {
                break;
            }
        }
        let (layout, Record { row, values, faults }) = (&*self.layout, record);
        values.clear();
        faults.clear();
        let width = layout.header.names.len();
        if row.spans_lines
            && let Some(column) = oddities::swallowing_cell(layout, row)
        {
            return Err(Error::input(format!(
                "{}, row {}: the quote (\") that opens cell {} is closed only on a later line, so \
      the cell holds whole rows. Close or remove it",
                layout.file,
                row.number,
                column + 1
            )));
        }
        if layout.is_too_wide(row) {
            let reason = format!(
                "it has {} cells, and the header has {width}. Put quotes round any value that \
                 holds a {:?}",
                row.width(),
                char::from(layout.delimiter)
            );
            faults.push(Fault { place: None, reason });
        }
        let is_short = row.width() < width && layout.sheet.is_none();
        if std::mem::replace(&mut self.last_width, row.width()) >= width
            && is_short
            && self.rows.stopped_within_row()
        {
            let reason = "the file stops in the middle of this row. Export or copy it again, or \
                          complete the row";
            faults.push(Fault { place: None, reason: reason.into() });
        }
        for place in 0..layout.fields.len() {
            let value = match layout.header.spare == Some(place) {
                _ if !layout.header.has(place) => Ok(Value::Empty),
                false => self.cells.value(layout, row, place, values),
                true if !values[place - 1].is_empty() => Ok(Value::Empty),
                // With no end to go on, a formula gives zero or nonsense.
                true => match self.cells.value(layout, row, place, values) {
                    Err(Refusal::Value(_)) | Ok(Value::Number(0.0)) => Ok(Value::Empty),
                    other => other,
                },
            };
            values.push(match value {
                Ok(value) => value,
                Err(Refusal::Value(reason)) => {
                    faults.push(Fault { place: Some(place), reason });
                    Value::Empty
                }
                Err(Refusal::Doubt(reason)) => {
                    return Err(Error::input(
                        layout.problem(row, &Fault { place: Some(place), reason }).to_string(),
                    ));
                }
                Err(Refusal::File(error)) => return Err(error),
            });
        }
        if is_short && faults.is_empty() {
            self.note(
                "a row has fewer cells than the header, and the last ones were read as empty",
                row.number,
            );
        }
        Ok(true)
    }

    /// Not so an empty row, a rule, a comment, the header again, its units, or a total.
    fn is_data(&mut self, row: &Row) -> bool {
        let header = &self.layout.header;
        let is_rule = |cell: &str| cell.bytes().all(|byte| b"-=_+*: ".contains(&byte));
        if self.used.iter().all(|column| row.cell(*column) == header.names[*column]) {
            return false;
        }
        if self.used.iter().all(|column| is_rule(row.cell(*column))) {
            if !row.cells().take(header.names.len()).all(is_rule) {
                self.note(
                    "a row with nothing in the columns that are read was skipped",
                    row.number,
                );
            }
            return false;
        }

        let mut filled = row.filled();
        let first = filled.next().unwrap_or_default();
        let is_comment = first.starts_with("# ") && row.width() < header.names.len().max(2);
        if is_comment || (row.filled().nth(1).is_none() && is_footer(first)) {
            self.note("a comment or a footer was skipped", row.number);
            return false;
        }
        if is_among(first.trim_end_matches(':'), TOTALS)
            && filled.all(|cell| numbers::read(cell).is_some())
        {
            self.note("a row of totals was skipped", row.number);
            return false;
        }
        true
    }

    /// Takes note of a sound row as it will be stored, for [`Self::warnings`].
    pub fn weigh(&mut self, record: &Record) {
        self.extremes.see(&record.values, record.row.number);
    }

    /// Adds a remark on a row to the warnings.
    pub fn note(&mut self, note: &str, row: u64) {
        self.cells.notes.add(note, row);
    }

    /// What the user should know of how the file was read.
    pub fn warnings(&self) -> Vec<String> {
        let Layout { file, header, .. } = &*self.layout;
        let mut warnings = self.cells.notes.warnings(file);
        if let Some((page, word)) = self.rows.guessed_encoding().filter(|_| !header.is_aneel) {
            let word = brief(word);
            warnings.push(format!(
                "{file} is not UTF-8, and was read as {page}. If \"{word}\" is misspelt, give \
                 --encoding"
            ));
        }
        let unused = header.unused();
        if !header.omitted.is_empty() && !unused.is_empty() {
            warnings.push(format!(
                "{file} has no column for {}, so it only corrects stored rows. These columns \
       were not read: {}",
                header.omitted.join(", "),
                some_of(unused, 12)
            ));
        }
        let doubts = [
            self.extremes.warnings(&self.layout),
            advice::passed_over(&self.layout, self.cells.options),
        ];
        let doubts = self.cells.swaps.warning().into_iter().chain(doubts.concat());
        warnings.extend(doubts.map(|doubt| format!("{file}: {doubt}")));
        if self.layout.kind == Some(Kind::Lifetimes)
            && header.scales[Kind::Lifetimes.position("age")]
                .as_ref()
                .is_some_and(|scale| scale.factor != 1.0)
        {
            warnings.push(format!("{file}: the ages were converted to years, so `gridkeep calibrate lifetimes` needs no --unit"));
        }
        warnings
    }

    /// The flags with which a few of this file's rows would be read as they were here.
    pub fn settled_flags(&self) -> String {
        let ((order, mark), options) = (self.cells.settled, self.cells.options);
        let mut flags: Vec<String> =
            options.set.iter().map(|setting| format!(" --set {}", quoted(setting))).collect();
        flags.extend(options.unit.iter().map(|unit| format!(" --unit {}", quoted(unit))));
        flags.extend(
            order
                .and_then(|order| order.to_possible_value())
                .map(|order| format!(" --date-order {}", order.get_name())),
        );
        flags.extend(
            mark.and_then(|mark| mark.to_possible_value())
                .map(|mark| format!(" --decimal {}", mark.get_name())),
        );
        flags.extend(options.timezone.as_ref().map(|zone| format!(" --timezone {zone}")));
        flags.concat()
    }
}
