//! The rows that were left out, as a file that can be mended and imported.

use std::io::{self, Seek};
use std::sync::Arc;

use tempfile::SpooledTempFile;

use super::Problem;
use super::read::{Layout, REJECT_COLUMNS, Row, numbers};

const KEPT_IN_MEMORY: usize = 8 << 20;

pub struct Rejects {
    layout: Arc<Layout>,
    /// The imports that took the other rows, by their sources.
    sources: String,
    out: csv::Writer<SpooledTempFile>,
    pub count: usize,
}

/// Keeps a spreadsheet from running a cell as a formula. The reader takes the apostrophe off again.
fn guarded(cell: &str) -> String {
    let is_formula =
        cell.len() > 1 && cell.starts_with(['=', '+', '-', '@']) && numbers::read(cell).is_none();
    if is_formula { format!("'{cell}") } else { cell.to_string() }
}

impl Rejects {
    pub fn new(layout: Arc<Layout>, source: &str) -> Self {
        let sources = layout
            .rejected_from
            .iter()
            .map(String::as_str)
            .chain([source])
            .collect::<Vec<_>>()
            .join(" | ");
        let mut builder = csv::WriterBuilder::new();
        let out = builder
            .delimiter(layout.delimiter)
            .flexible(true)
            .from_writer(SpooledTempFile::new(KEPT_IN_MEMORY));
        Self { layout, sources, out, count: 0 }
    }

    pub fn add(&mut self, row: &Row, problems: &[Problem]) -> io::Result<()> {
        let names = &self.layout.header.names;
        let is_own = |column: &usize| {
            !names.get(*column).is_some_and(|name| REJECT_COLUMNS.contains(&name.as_str()))
        };
        if self.count == 0 {
            let own = (0..names.len()).filter(is_own).map(|column| names[column].as_str());
            self.out.write_record(own.chain(REJECT_COLUMNS))?;
            if let Some(units) = &self.layout.header.units_row {
                let own = (0..names.len()).filter(is_own).map(|column| guarded(units.cell(column)));
                self.out.write_record(own.chain(REJECT_COLUMNS.map(|_| String::new())))?;
            }
        }
        self.count += 1;
        // A row that was split wrongly keeps every cell, so that it lines up once it is mended.
        let width = if self.layout.is_too_wide(row) { row.width() } else { names.len() };
        let cells = (0..width).filter(is_own).map(|column| guarded(row.cell(column)));
        let reasons = problems.iter().map(Problem::within_row).collect::<Vec<_>>().join(". ");
        Ok(self.out.write_record(cells.chain([
            row.number.to_string(),
            reasons,
            guarded(&self.sources),
        ]))?)
    }

    /// The file, to be read from its start.
    pub fn content(self) -> io::Result<SpooledTempFile> {
        let mut content = self.out.into_inner().map_err(|error| error.into_error())?;
        content.rewind()?;
        Ok(content)
    }
}
