//! `edit`: changes stored rows in place, as an import that can be undone.

use std::collections::HashSet;

use clap::Args;

use super::job::{Handling, Job};
use crate::error::{Error, Result};
use crate::import::Options;
use crate::import::edit::{Assignments, assignments, written};
use crate::import::limits::MOST_EDITED;
use crate::import::read::spelling::{brief, some_of};
use crate::model::table::{Kind, NameColumn, Named, Role, StoredRow, Value};
use crate::operations::{Context, Operation};
use crate::report::{Block, Column, Report, Table};
use crate::row;
use crate::store::Store;
use crate::words::{counted, grouped};

/// Rows whose changes are listed.
const MOST_SHOWN: usize = 200;

#[derive(Args)]
pub struct Edit {
    /// The kind of table
    #[arg(value_name = "KIND", ignore_case = true)]
    kind: Kind,
    /// The rows to change: those that have all of these values
    #[arg(long = "where", id = "where", value_name = "FIELD=VALUE", required = true)]
    conditions: Vec<String>,
    /// The new value. Nothing after `=` empties the field
    #[arg(long, value_name = "FIELD=VALUE", required = true)]
    set: Vec<String>,
    /// Show what would happen, and change nothing
    #[arg(long)]
    dry_run: bool,
    /// Keep apart names that differ only in letter case
    #[arg(long)]
    exact_names: bool,
}

impl Operation for Edit {
    const NAME: &'static str = "edit";
    const ABOUT: &'static str = "Change stored rows in place, as an import that can be undone";
    const EXAMPLES: &'static [&'static str] = &[
        "gridkeep edit feeders --where feeder=Riverside --set saifi_limit=1.2",
        "gridkeep edit equipment --where feeder=F1 --where type=fuse --set repair_hours=2",
    ];

    fn run(self, context: &Context) -> Result<Report> {
        let kind = self.kind;
        let conditions = assignments(kind, "where", &self.conditions)?;
        let changes = assignments(kind, "set", &self.set)?;
        context.require_database()?;
        let source = format!(
            "edit of {} where {}: {}",
            kind.name(),
            self.conditions.join(", "),
            self.set.join(", ")
        );
        let handling = Handling {
            dry_run: self.dry_run,
            exact_names: self.exact_names,
            ..Handling::default()
        };
        let job =
            Job { context, source: &source, options: &Options::default(), handling: &handling };
        let mut listing = None;
        let mut report = job.amend(kind, |store, draft, names| {
            draft.edit(kind, self.chosen(store, &conditions)?, &changes, names)?;
            let pairs = draft.entries(kind).iter();
            let pairs: Vec<(&[Value], &[Value])> = pairs
                .filter_map(|entry| {
                    Some((&entry.corrects.as_ref()?.values[..], &entry.record.values[..]))
                })
                .collect();
            refuse_to_strand(store, kind, &pairs)?;
            listing = Some(changes_made(kind, &pairs));
            Ok(())
        })?;
        if report.failure.is_none() {
            report.blocks.extend(listing);
        }
        Ok(report)
    }
}

impl Edit {
    fn chosen(&self, store: &Store, conditions: &Assignments) -> Result<Vec<StoredRow>> {
        let (kind, asked) = (self.kind, brief(&self.conditions.join(" and ")));
        let mut rows = store.rows_where(kind, conditions, false, MOST_EDITED + 1)?;
        if rows.is_empty() && !self.exact_names {
            rows = store.rows_where(kind, conditions, true, MOST_EDITED + 1)?;
        }
        let is_like_first = |row: &StoredRow| {
            conditions.iter().all(|(place, _)| row.values[*place] == rows[0].values[*place])
        };
        let (message, hint) = match rows.len() {
            0 => (format!("no row of {} has {asked}", kind.name()), "Check each --where"),
            count if count > MOST_EDITED => (
                format!(
                    "more than the limit of {} rows have {asked}",
                    grouped(MOST_EDITED as f64, 0)
                ),
                "Add another --where",
            ),
            _ if !rows.iter().all(is_like_first) => (
                format!("several spellings of {asked} are stored"),
                "Give --where in the letter case of the one that you mean",
            ),
            _ => return Ok(rows),
        };
        Err(Error::input(message).hint(hint).setting("where"))
    }
}

/// Refuses a new name for something that other rows know by its old one.
fn refuse_to_strand(store: &Store, kind: Kind, pairs: &[(&[Value], &[Value])]) -> Result<()> {
    let key = kind.key();
    let renamed = || pairs.iter().filter(|(old, new)| key.iter().any(|p| old[*p] != new[*p]));
    let refusal = |message: String| {
        Err(Error::input(message)
            .hint("Import the tables again with the new name, and --replace")
            .setting("set"))
    };
    if matches!(kind, Kind::Load | Kind::Actions) && renamed().next().is_some() {
        let fields: Vec<&str> = key.iter().map(|place| kind.fields()[*place].name).collect();
        return refusal(format!(
            "the {} of {} cannot be edited",
            fields.join(" and "),
            kind.name()
        ));
    }
    // A feeder, an area or a system exists as long as any table names it.
    let is_own = |column: &NameColumn| {
        column.role == Role::Defines
            && !matches!(column.named, Named::Feeder | Named::Area | Named::System)
    };
    let Some(own) = NameColumn::of(kind).into_iter().find(is_own) else { return Ok(()) };
    let name = |column: &NameColumn, values: &[Value]| {
        (column.within.map(|place| values[place].clone()), values[column.place].clone())
    };
    let lost: HashSet<_> = renamed().map(|(old, _)| name(&own, old)).collect();
    let names: Vec<&Value> = lost.iter().map(|(_, name)| name).collect();
    let refers = |other: &NameColumn| other.named == own.named && other.role == Role::Refers;
    for other in NameColumn::all().filter(|other| !lost.is_empty() && refers(other)) {
        let mut rows = store.rows_with_any(other.kind, other.place, &names)?;
        rows.retain(|row| lost.contains(&name(&other, &row.values)));
        if let Some(row) = rows.first() {
            return refusal(format!(
                "{} {} is named in {} of {}, so it cannot be renamed or moved alone",
                own.named.noun(),
                brief(row.values[other.place].text().unwrap_or_default()),
                counted(rows.len(), "row"),
                other.kind.name()
            ));
        }
    }
    Ok(())
}

fn changes_made(kind: Kind, pairs: &[(&[Value], &[Value])]) -> Block {
    let fields = kind.fields();
    let key = Some(kind.key()).filter(|key| !key.is_empty()).unwrap_or(vec![0, 1]);
    let mut rows = Vec::new();
    for (old, new) in pairs.iter().filter(|(old, new)| old != new).take(MOST_SHOWN) {
        let cell = |values: &[Value], place: usize| written(&fields[place], &values[place]);
        let name =
            some_of(key.iter().map(|place| cell(old, *place)).filter(|part| !part.is_empty()), 4);
        let changed = (0..fields.len()).filter(|place| old[*place] != new[*place]);
        rows.extend(
            changed
                .map(|place| row![&name, fields[place].name, cell(old, place), cell(new, place)]),
        );
    }
    let table = Table::new(["row", "field", "was", "now"].map(Column::text).into(), rows);
    let block = Block::table("Changes", table).key("changes");
    if pairs.len() > MOST_SHOWN {
        block.caption(format!("Those of the first {MOST_SHOWN} rows"))
    } else {
        block
    }
}
