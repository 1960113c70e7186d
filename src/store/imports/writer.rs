//! Writing an import in short batches that stay hidden until one last commit.

use std::collections::BTreeSet;
use std::fs::File;
use std::time::Duration;

use rusqlite::{Transaction, params, params_from_iter};

use super::{Turn, columns, sign_of_life, table};
use crate::error::{Error, Result};
use crate::model::table::{Changes, Counts, Kind, Value};
use crate::progress::Progress;
use crate::store::{Store, now, user};

/// Rows in one transaction: a few tens of milliseconds of work.
const BATCH: usize = 10_000;
/// Rows in one statement, which spreads the cost of starting it.
const ROWS_AT_ONCE: usize = 50;
/// Longer than the interval at which a waiting writer tries again.
const PAUSE: Duration = Duration::from_millis(2);

pub struct ImportWriter<'a> {
    store: &'a Store,
    turn: &'a Turn,
    progress: &'a Progress,
    kinds: String,
    source: &'a str,
    /// Made at the first change, so that a repeated import leaves no trace.
    import: Option<(i64, File)>,
    rests_on: BTreeSet<i64>,
    is_network: bool,
}

impl<'a> ImportWriter<'a> {
    pub fn new(
        store: &'a Store,
        turn: &'a Turn,
        kinds: &[Kind],
        source: &'a str,
        progress: &'a Progress,
    ) -> Self {
        let kinds = kinds.iter().map(|kind| kind.name()).collect::<Vec<_>>().join(",");
        Self {
            store,
            turn,
            progress,
            kinds,
            source,
            import: None,
            rests_on: BTreeSet::new(),
            is_network: false,
        }
    }

    /// Marks its rows as traced, so that the next import of that network may take them away.
    pub fn of_a_network(mut self) -> Self {
        self.is_network = true;
        self
    }

    pub fn write(&mut self, kind: Kind, changes: &Changes) -> Result<()> {
        self.rests_on.extend(&changes.rests_on);
        for rows in changes.new_rows.chunks(BATCH) {
            self.batch(rows.len(), |transaction, import| insert(transaction, import, kind, rows))?;
        }
        for rows in changes.superseded.chunks(BATCH) {
            self.batch(rows.len(), |transaction, import| {
                let sql = format!("UPDATE {} SET replaced_by = ?1 WHERE row_id = ?2", table(kind));
                let mut update = transaction.prepare_cached(&sql)?;
                rows.iter().try_for_each(|row| Ok(update.execute([import, *row]).map(drop)?))
            })?;
        }
        Ok(())
    }

    fn batch(
        &mut self,
        size: usize,
        work: impl FnOnce(&Transaction, i64) -> Result<()>,
    ) -> Result<()> {
        if self.progress.stopped() {
            return Err(Error::failed("the import was stopped. Nothing was changed"));
        }
        let import = self.number()?;
        self.store.write_unsynced(|transaction| work(transaction, import))?;
        if size == BATCH {
            std::thread::sleep(PAUSE);
        }
        Ok(())
    }

    fn number(&mut self) -> Result<i64> {
        if let Some((import, _)) = self.import {
            return Ok(import);
        }
        let import = self.store.write_unsynced(|transaction| {
            let sql = "INSERT INTO imports (state, kinds, source, user, started_at, is_network)
                       VALUES ('writing', ?1, ?2, ?3, ?4, ?5)";
            transaction
                .execute(sql, params![self.kinds, self.source, user(), now(), self.is_network])?;
            let import = transaction.last_insert_rowid();
            Ok((import, self.store.locks().wait_for(&sign_of_life(import))?))
        })?;
        Ok(self.import.insert(import).0)
    }

    /// Shows everything that was written. Returns the import's number, if it changed anything.
    pub fn finish(mut self, counts: Counts) -> Result<Option<i64>> {
        let Some((import, _)) = self.import else { return Ok(None) };
        self.store.write(|transaction| {
            for earlier in &self.rests_on {
                transaction
                    .execute("INSERT INTO import_supports VALUES (?1, ?2)", [import, *earlier])?;
            }
            let sql = "UPDATE imports SET state = 'done', added = ?2, updated = ?3,
                           unchanged = ?4, removed = ?5, rejected = ?6
                       WHERE id = ?1";
            let Counts { added, updated, unchanged, removed, rejected } = counts;
            Ok(transaction.execute(sql, [import, added, updated, unchanged, removed, rejected])?)
        })?;
        self.import = None;
        self.store.locks().discard(&sign_of_life(import));
        Ok(Some(import))
    }
}

impl Drop for ImportWriter<'_> {
    fn drop(&mut self) {
        if self.import.is_some() {
            // If this fails too, as on a full disk, the next import sweeps the hidden rows.
            let _ = self.store.sweep(self.turn, self.progress);
        }
    }
}

fn insert(transaction: &Transaction, import: i64, kind: Kind, rows: &[Vec<Value>]) -> Result<()> {
    let whole = rows.len() - rows.len() % ROWS_AT_ONCE;
    for (rows, at_once) in [(&rows[..whole], ROWS_AT_ONCE), (&rows[whole..], 1)] {
        let values =
            vec![format!("({import}{})", ", ?".repeat(kind.fields().len())); at_once].join(", ");
        let sql = format!(
            "INSERT OR FAIL INTO {} (import_id, {}) VALUES {values}",
            table(kind),
            columns(kind)
        );
        let mut statement = transaction.prepare_cached(&sql)?;
        for rows in rows.chunks(at_once) {
            statement.execute(params_from_iter(rows.iter().flatten()))?;
        }
    }
    let last = transaction.last_insert_rowid();
    let sql =
        "INSERT INTO import_parts VALUES (?1, ?2, ?3, ?4) ON CONFLICT DO UPDATE SET last_row = ?4";
    transaction.execute(sql, params![import, kind.name(), last + 1 - rows.len() as i64, last])?;
    Ok(())
}

impl Store {
    /// Deletes the hidden rows of undone and interrupted imports, until done or stopped.
    pub fn sweep(&self, turn: &Turn, progress: &Progress) -> Result<()> {
        let sql = "SELECT import_id, first_row, last_row FROM import_parts
                   WHERE kind = ?1 AND import_id NOT IN finished_imports";
        for kind in &turn.kinds {
            let parts: Vec<(i64, i64, i64)> =
                self.rows(sql, [kind.name()], |row| Ok((row.get(0)?, row.get(1)?, row.get(2)?)))?;
            let delete = format!(
                "DELETE FROM {} WHERE row_id BETWEEN ?2 AND ?3 AND import_id = ?1",
                table(*kind)
            );
            for (import, first, last) in parts {
                progress.say(format!("clearing away the rows of import {import}"));
                for from in (first..=last).step_by(BATCH) {
                    if progress.stopped() {
                        return Ok(());
                    }
                    progress.advance((from - first) as usize, (last - first) as usize);
                    self.write_unsynced(|transaction| {
                        Ok(transaction.execute(&delete, [import, from, from + BATCH as i64 - 1])?)
                    })?;
                    std::thread::sleep(PAUSE);
                }
                let forget = "DELETE FROM import_parts WHERE import_id = ?1 AND kind = ?2";
                self.write_unsynced(|transaction| {
                    Ok(transaction.execute(forget, params![import, kind.name()])?)
                })?;
                self.locks().discard(&sign_of_life(import));
            }
        }
        Ok(())
    }
}
