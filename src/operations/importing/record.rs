//! The list of imports, and taking one back.

use chrono::{DateTime, Local};
use clap::Args;

use super::outcome::{count_cells, count_columns};
use crate::error::Result;
use crate::model::table::Kind;
use crate::operations::{Context, Effect, Operation};
use crate::report::{Block, Column, Report, Table};
use crate::review::doubts_raised_by;
use crate::row;
use crate::settings::whole;
use crate::store::imports::{Import, ImportState};

#[derive(Args)]
pub struct List {}

impl Operation for List {
    const NAME: &'static str = "imports list";
    const EFFECT: Effect = Effect::Reads;
    const ABOUT: &'static str = "List what was imported, when and by whom";
    const EXAMPLES: &'static [&'static str] = &["gridkeep imports list"];

    fn run(self, context: &Context) -> Result<Report> {
        let row = |import: &Import| {
            let state = match import.state {
                ImportState::Writing => "writing",
                ImportState::Interrupted => "interrupted",
                ImportState::Done => "done",
                ImportState::Undone => "undone",
            };
            let when = DateTime::from_timestamp(import.started_at, 0)
                .unwrap_or_default()
                .with_timezone(&Local);
            let tables = import.kinds.iter().map(|kind| kind.name()).collect::<Vec<_>>().join(", ");
            let mut cells =
                row![import.id, state, when.format("%Y-%m-%d %H:%M").to_string(), &import.source];
            cells.extend(count_cells(import.counts));
            cells.extend(row![&import.user, tables, import.id]);
            cells
        };
        let mut columns: Vec<Column> = ["id", "state", "when", "source"].map(Column::text).into();
        columns.extend(count_columns());
        columns.extend([
            Column::text("user"),
            Column::text("tables"),
            Column { title: String::new(), ..Column::text("import") },
        ]);
        let rows = context.read()?.imports()?.iter().map(row).collect();
        Ok(Report::new("Imports")
            .with(Block::table("Imports", Table::new(columns, rows)).key("rows")))
    }
}

#[derive(Args)]
pub struct Undo {
    /// Its number in `imports list`
    #[arg(value_name = "ID", value_parser = whole(1, i64::MAX))]
    import: i64,
}

impl Operation for Undo {
    const NAME: &'static str = "imports undo";
    const ABOUT: &'static str = "Take an import back, and restore the rows that it changed";
    const EXAMPLES: &'static [&'static str] = &["gridkeep imports undo 3"];

    fn run(self, context: &Context) -> Result<Report> {
        let store = context.write_existing()?;
        let Import { id, source, kinds, counts, .. } =
            store.undo_import(self.import, &context.progress)?;
        let restored = counts.updated + counts.removed;
        let title = format!(
            "Undid import {id} of {source}. Rows removed: {}, restored: {restored}",
            counts.added
        );
        let mut report = Report::new(title)
            .with_json("import", id)
            .with_json("removed", counts.added)
            .with_json("restored", restored);
        report.warnings.extend(doubts_raised_by(&store, id)?);
        if kinds.contains(&Kind::Outages)
            && let Err(error) = store.keep_outage_summary(&context.progress)
        {
            report.warnings.push(format!(
                "it is undone, but the screens will open slowly until the next import: {error}"
            ));
        }
        Ok(report)
    }
}
