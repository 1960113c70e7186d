//! What an import did, or why it did nothing, as a report.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::rejected::RejectsFile;
use crate::error::Error;
use crate::import::Problems;
use crate::import::read::Layout;
use crate::model::table::{Counts, Kind};
use crate::report::{Block, Cell, Column, Format, Report, Table};
use crate::row;
use crate::words::counted;

/// Skipped rows that a successful import spells out among its warnings.
const MOST_TOLD: usize = 20;

#[derive(Default)]
pub(super) struct Outcome {
    pub source: String,
    pub is_dry_run: bool,
    /// Set if nothing was imported: what to do, beyond what each problem says.
    /// Its message is added from the problems.
    pub refusal: Option<Error>,
    pub import: Option<i64>,
    pub counts: BTreeMap<Kind, Counts>,
    pub layouts: Vec<(Kind, Arc<Layout>)>,
    pub problems: Problems,
    pub warnings: Vec<String>,
    pub rejects_files: BTreeMap<Kind, RejectsFile>,
}

const COUNTS: [&str; 5] = ["added", "updated", "unchanged", "removed", "rejected"];

fn figures(counts: Counts) -> [i64; 5] {
    [counts.added, counts.updated, counts.unchanged, counts.removed, counts.rejected]
}

pub(super) fn count_columns() -> [Column; 5] {
    COUNTS.map(|name| Column::new(name, name, Format::Count))
}

pub(super) fn count_cells(counts: Counts) -> [Cell; 5] {
    figures(counts).map(Cell::from)
}

impl Outcome {
    pub fn total(&self) -> Counts {
        let mut total = Counts::default();
        self.counts.values().for_each(|counts| total += *counts);
        total
    }

    pub fn report(mut self) -> Report {
        let source = &self.source;
        let mut report = Report::new(match self.import {
            _ if self.refusal.is_some() => format!("Nothing was imported from {source}"),
            _ if self.is_dry_run => format!("Dry run of {source}: nothing was changed"),
            Some(import) => format!("Import {import}: {source}"),
            None => format!("Nothing new in {source}"),
        });
        report.json.extend(
            COUNTS.map(String::from).into_iter().zip(figures(self.total()).map(Into::into)),
        );
        let first_file = self.rejects_files.values().next().map(|file| file.path.clone());
        report = report
            .with_json("import", self.import)
            .with_json("dry_run", self.is_dry_run)
            .with_json("rejects_file", first_file);
        if let Some(refusal) = self.refusal.take() {
            let mut message = match self.problems.count {
                1 => self.problems.to_string(),
                count => format!(
                    "{}, so nothing was imported:\n{}",
                    counted(count, "problem"),
                    self.problems
                ),
            };
            message.truncate(message.trim_end().len());
            message.extend(refusal.hint.as_ref().map(|_| '\n'));
            report.failure = Some(Error { message, ..refusal });
        } else {
            report.blocks.push(self.tables());
            let told = if self.is_dry_run { usize::MAX } else { MOST_TOLD };
            self.warnings.extend(
                self.problems
                    .listed
                    .iter()
                    .take(told)
                    .map(|problem| format!("left out: {problem}")),
            );
        }
        if !self.problems.is_empty() {
            report.blocks.push(self.problems().detail());
        }
        if !self.layouts.is_empty() {
            let columns = self.columns();
            report.blocks.push(if self.is_dry_run { columns } else { columns.detail() });
        }
        for (kind, file) in &self.rejects_files {
            let rows = counted(self.counts[kind].rejected as usize, "bad row");
            self.warnings.push(format!(
                "wrote {rows} to {}, with the reasons. Mend that file, then run: {}",
                file.path, file.command
            ));
        }
        report.warnings = self.warnings;
        report
    }

    fn tables(&self) -> Block {
        let columns = [Column::text("table")].into_iter().chain(count_columns()).collect();
        let row = |(kind, counts): (&Kind, &Counts)| {
            [kind.name().into()].into_iter().chain(count_cells(*counts)).collect()
        };
        let from_files = self.counts.iter().filter(|(kind, _)| {
            self.layouts.is_empty() || self.layouts.iter().any(|(read, _)| read == *kind)
        });
        Block::table("Rows", Table::new(columns, from_files.map(row).collect())).key("tables")
    }

    fn problems(&self) -> Block {
        let rows = self.problems.listed.iter().map(|problem| {
            let number = (problem.row > 0).then_some(problem.row as i64);
            row![
                number,
                problem.column.clone(),
                problem.value.clone(),
                &problem.reason,
                &problem.file
            ]
        });
        let columns = ["row", "column", "value", "problem", "file"].map(Column::text).into();
        Block::table("Problems", Table::new(columns, rows.collect())).key("problems")
    }

    fn columns(&self) -> Block {
        let mut rows = Vec::new();
        for (kind, layout) in &self.layouts {
            let read = layout
                .fields
                .iter()
                .enumerate()
                .filter(|(place, _)| !layout.header.columns[*place].is_empty());
            rows.extend(read.map(|(place, field)| {
                let scale =
                    layout.header.scales[place].as_ref().filter(|scale| scale.clock.is_none());
                let factor = scale.map(|scale| scale.factor).filter(|factor| *factor != 1.0);
                row![kind.name(), field.name, layout.header.title(place), factor]
            }));
            rows.extend(
                layout
                    .header
                    .unused()
                    .into_iter()
                    .map(|column| row![kind.name(), Cell::Empty, column, Cell::Empty]),
            );
        }
        let mut columns: Vec<Column> = ["table", "field", "column"].map(Column::text).into();
        let converts = rows.iter().any(|row| row[3].number().is_some());
        columns.push(Column::new(
            "factor",
            if converts { "times" } else { "" },
            Format::Significant(6),
        ));
        Block::table("Columns", Table::new(columns, rows))
            .caption("A column with no field is not read. To read it, give --map field=Column")
            .key("columns")
    }
}
