//! Imports: the rows they wrote, their record, and the column mappings they taught.
//!
//! `writer` adds rows in short batches that stay hidden until one last commit, and `undo` hides
//! them again. `finding` looks rows and names up by their values, and `networks` tells which
//! rows were traced.

mod finding;
mod networks;
mod undo;
mod writer;

use std::fs::File;
use std::time::Duration;

use rusqlite::types::{Assign, FromSql, FromSqlResult, ValueRef};
use rusqlite::{OptionalExtension, ToSql, params};
pub use writer::ImportWriter;

use super::Store;
use crate::error::{Error, Result};
use crate::model::table::{Counts, Kind, StoredRow, Value};
use crate::progress::Progress;

#[derive(Debug, Clone)]
pub struct Import {
    pub id: i64,
    pub state: ImportState,
    pub kinds: Vec<Kind>,
    pub source: String,
    pub user: String,
    pub started_at: i64,
    pub counts: Counts,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ImportState {
    Writing,
    /// Killed, stopped or out of space. None of its rows ever showed.
    Interrupted,
    Done,
    Undone,
}

/// The sole right to change some kinds of table, until it is dropped.
pub struct Turn {
    kinds: Vec<Kind>,
    _locks: Vec<File>,
}

fn table(kind: Kind) -> String {
    format!("{}_rows", kind.name().trim_end_matches('s'))
}

fn columns(kind: Kind) -> String {
    kind.fields().iter().map(|field| format!("\"{}\"", field.name)).collect::<Vec<_>>().join(", ")
}

fn selection(kind: Kind) -> String {
    format!("SELECT row_id, import_id, {} FROM {}", columns(kind), kind.name())
}

fn stored_row(kind: Kind, row: &rusqlite::Row) -> rusqlite::Result<StoredRow> {
    let values = (0..kind.fields().len())
        .map(|place| row.get(place + 2))
        .collect::<rusqlite::Result<_>>()?;
    Ok(StoredRow { row_id: row.get(0)?, import_id: row.get(1)?, values })
}

/// Held by a live import from the moment that it has a number.
fn sign_of_life(import: i64) -> String {
    format!("import-{import}")
}

impl Store {
    /// Waits for other imports into the same families of tables, and for no others.
    pub fn take_turn(&self, kinds: &[Kind], progress: &Progress) -> Result<Turn> {
        let mut families: Vec<&str> = kinds.iter().map(|kind| kind.family()).collect();
        families.sort_unstable();
        families.dedup();
        loop {
            // All or none, so that waiting for one family never holds up another.
            let tries =
                families.iter().map(|family| self.locks().try_take(&format!("importing-{family}")));
            if let Some(locks) = tries.collect::<Result<Option<Vec<File>>>>()? {
                let kinds = Kind::ALL
                    .into_iter()
                    .filter(|kind| families.contains(&kind.family()))
                    .collect();
                return Ok(Turn { kinds, _locks: locks });
            }
            if progress.stopped() {
                return Err(Error::failed(
                    "stopped while waiting for another import. Nothing was changed",
                ));
            }
            progress.say("waiting for another import of the same tables");
            std::thread::sleep(Duration::from_millis(20));
        }
    }

    /// The rows of these owners (see [`Kind::owner`]), or all rows.
    pub fn stored_rows(&self, kind: Kind, owners: Option<&[Value]>) -> Result<Vec<StoredRow>> {
        let Some(owners) = owners else {
            return self.rows(&format!("{} ORDER BY row_id", selection(kind)), [], |row| {
                stored_row(kind, row)
            });
        };
        let sql = format!(
            "{} WHERE \"{}\" IS ?1 ORDER BY row_id",
            selection(kind),
            kind.fields()[kind.owner()].name
        );
        let mut rows = Vec::new();
        for owner in owners {
            rows.extend(self.rows(&sql, [owner], |row| stored_row(kind, row))?);
        }
        Ok(rows)
    }

    /// The first outages from `start` on, in order: about `count`, and never only some of those
    /// that start together.
    pub fn stored_outages_from(&self, start: i64, count: usize) -> Result<Vec<StoredRow>> {
        let sql = format!("{} WHERE start >= ?1 ORDER BY start, row_id", selection(Kind::Outages));
        let mut statement = self.connection.prepare_cached(&sql)?;
        let place = Kind::Outages.position("start");
        let mut page: Vec<StoredRow> = Vec::new();
        for row in statement.query_map([start], |row| stored_row(Kind::Outages, row))? {
            let row = row?;
            if page.len() >= count
                && page.last().is_some_and(|last| last.values[place] != row.values[place])
            {
                break;
            }
            page.push(row);
        }
        Ok(page)
    }

    /// Oldest first.
    pub fn imports(&self) -> Result<Vec<Import>> {
        let sql = "SELECT id, state, kinds, source, user, started_at, added, updated, unchanged,
                       removed, rejected
                   FROM imports ORDER BY id";
        self.rows(sql, [], |row| {
            let id = row.get(0)?;
            let state = match row.get_ref(1)?.as_str()? {
                "done" => ImportState::Done,
                "undone" => ImportState::Undone,
                _ if self.locks().is_held(&sign_of_life(id)) => ImportState::Writing,
                _ => ImportState::Interrupted,
            };
            let counts = Counts {
                added: row.get(6)?,
                updated: row.get(7)?,
                unchanged: row.get(8)?,
                removed: row.get(9)?,
                rejected: row.get(10)?,
            };
            let kinds = row.get_ref(2)?.as_str()?.split(',').filter_map(Kind::named).collect();
            Ok(Import {
                id,
                state,
                kinds,
                source: row.get(3)?,
                user: row.get(4)?,
                started_at: row.get(5)?,
                counts,
            })
        })
    }

    /// The latest import of this source that left rows out.
    pub fn import_that_rejected(&self, source: &str) -> Result<Option<i64>> {
        let sql = "SELECT id FROM imports WHERE state = 'done' AND rejected > 0 AND source = ?1
                   ORDER BY id DESC";
        Ok(self.connection.query_row(sql, [source], |row| row.get(0)).optional()?)
    }

    /// Each remembered header of this kind, with its `--map` choices.
    pub fn mappings(&self, kind: Kind) -> Result<Vec<(String, Vec<String>)>> {
        let sql = "SELECT header, mapping FROM column_mappings WHERE kind = ?1";
        let rows =
            self.rows(sql, [kind.name()], |row| Ok((row.get(0)?, row.get::<_, String>(1)?)))?;
        rows.into_iter()
            .map(|(header, mapping)| Ok((header, serde_json::from_str(&mapping)?)))
            .collect()
    }

    pub fn remember_mapping(&self, kind: Kind, header: &str, choices: &[String]) -> Result<()> {
        let sql = "INSERT OR REPLACE INTO column_mappings VALUES (?1, ?2, ?3)";
        let mapping = serde_json::to_string(choices)?;
        self.write(|transaction| {
            Ok(transaction.execute(sql, params![kind.name(), header, mapping]).map(drop)?)
        })
    }
}

impl ToSql for Value {
    fn to_sql(&self, assign: Assign) -> rusqlite::Result<()> {
        let value = match self {
            Self::Empty => ValueRef::Null,
            Self::Whole(whole) | Self::Moment { local: whole, .. } => ValueRef::Integer(*whole),
            Self::Number(number) => ValueRef::Real(*number),
            Self::Text(text) => ValueRef::Text(text.as_bytes()),
        };
        value.to_sql(assign)
    }
}

impl FromSql for Value {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        Ok(match value {
            ValueRef::Null => Self::Empty,
            ValueRef::Integer(whole) => Self::Whole(whole),
            ValueRef::Real(number) => Self::Number(number),
            other => Self::Text(other.as_str()?.to_string()),
        })
    }
}
