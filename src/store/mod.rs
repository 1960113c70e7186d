//! All the SQL. One SQLite file, no server.
//!
//! A `Store` is one connection, and each file here adds the queries of one subject to it. `open`
//! and `migrations` look after the file. `imports` writes the users' tables, and `runs`, `plans`
//! and `approvals` keep results. `locks`, `waiting` and `unlocked` let many people share it. The
//! tables are described in `schema.sql`, and in the later formats beside this file.

pub mod applied;
pub mod approvals;
mod areas;
pub mod assets;
mod backup;
pub mod causes;
mod check;
pub mod comparisons;
pub mod doubts;
pub mod feeders;
pub mod generators;
pub mod history;
pub mod imports;
pub mod lines;
pub mod locks;
mod migrations;
pub mod names;
mod open;
pub mod outages;
mod packing;
pub mod plans;
pub mod runs;
mod space;
pub mod unlocked;
pub mod vegetation;
pub mod waiting;

use std::path::{Path, PathBuf};

pub use migrations::MIGRATIONS;
pub use open::Access;
pub use packing::Packed;
use rusqlite::{Connection, ErrorCode, OptionalExtension, Transaction, TransactionBehavior};

use crate::error::{Error, ErrorKind, Result};

/// One connection. Each thread opens its own.
pub struct Store {
    connection: Connection,
    path: PathBuf,
    access: Access,
    /// Set if SQLite cannot lock the file for this reader: how the file stood when it was opened.
    unlocked: Option<unlocked::FileState>,
}

impl Store {
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Runs `work` in one transaction, which is on the disk by the time that this returns. Everyone
    /// else's writes wait for it, so keep it short.
    fn write<T>(&self, work: impl FnOnce(&Transaction) -> Result<T>) -> Result<T> {
        self.commit("FULL", work)
    }

    /// Like [`Self::write`], for what a power cut may lose, such as progress or hidden rows. The
    /// file stays whole, and the next synced commit carries these with it.
    fn write_unsynced<T>(&self, work: impl FnOnce(&Transaction) -> Result<T>) -> Result<T> {
        // Only the write-ahead log stays whole without syncing each commit.
        self.commit(if self.journal_mode()? == "wal" { "NORMAL" } else { "FULL" }, work)
    }

    fn commit<T>(&self, sync: &str, work: impl FnOnce(&Transaction) -> Result<T>) -> Result<T> {
        self.connection.pragma_update(None, "synchronous", sync)?;
        let transaction =
            Transaction::new_unchecked(&self.connection, TransactionBehavior::Immediate)?;
        let value = work(&transaction)?;
        transaction.commit()?;
        Ok(value)
    }

    /// Runs `work` on one unchanging view of the database. It holds up no writer.
    pub fn consistently<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        if !self.connection.is_autocommit() {
            return work();
        }
        let _view = self.connection.unchecked_transaction()?;
        work()
    }

    /// Every row of a query.
    fn rows<T>(
        &self,
        sql: &str,
        parameters: impl rusqlite::Params,
        read: impl FnMut(&rusqlite::Row) -> rusqlite::Result<T>,
    ) -> Result<Vec<T>> {
        let mut statement = self.connection.prepare_cached(sql)?;
        let rows = statement.query_map(parameters, read).and_then(Iterator::collect);
        self.confirm_undisturbed()?;
        Ok(rows?)
    }

    pub fn preference(&self, name: &str) -> Result<Option<String>> {
        let sql = "SELECT value FROM preferences WHERE name = ?1";
        Ok(self.connection.query_row(sql, [name], |row| row.get(0)).optional()?)
    }

    pub fn set_preference(&self, name: &str, value: &str) -> Result<()> {
        let sql = "INSERT OR REPLACE INTO preferences VALUES (?1, ?2)";
        self.write(|transaction| Ok(transaction.execute(sql, [name, value]).map(drop)?))
    }
}

/// Unix seconds, for every `*_at` column.
pub fn now() -> i64 {
    chrono::Utc::now().timestamp()
}

/// The login name that goes on imports, runs and approvals.
pub fn user() -> String {
    whoami::username().unwrap_or_else(|_| format!("uid {}", rustix::process::getuid().as_raw()))
}

impl From<rusqlite::Error> for Error {
    fn from(error: rusqlite::Error) -> Self {
        match error.sqlite_error_code() {
            Some(ErrorCode::DatabaseBusy) if waiting::was_stopped() => Self::new(
                ErrorKind::Stopped,
                "stopped while waiting for another program's write. Nothing was changed",
            ),
            Some(ErrorCode::DiskFull) => Self::failed(
                "the disk is full, so this work was not saved. The database is whole: free some \
                 space and try again",
            ),
            Some(ErrorCode::SystemIoFailure) => Self::failed(
                "the disk refused a read or a write (it may be full, or over quota), so this work \
                 was not saved. The database is whole: free some space and try again",
            ),
            Some(ErrorCode::ReadOnly) => Self::input("the database is read-only for you")
                .hint("Ask its owner for write permission on it and its folder"),
            Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase) => {
                Self::damaged("the database is damaged, and was left untouched")
            }
            Some(
                ErrorCode::DatabaseBusy
                | ErrorCode::DatabaseLocked
                | ErrorCode::FileLockingProtocolFailed,
            ) => Self::failed("another program has kept the database to itself for too long").hint(
                "Close it and try again. On a network drive, run `gridkeep config journal \
                 rollback` first",
            ),
            _ => Self::failed(format!("the database refused: {error}")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_commits_that_may_be_lost_go_unsynced() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::open(&folder.path().join("test.db"), Access::Write).unwrap();
        let level = |transaction: &Transaction| {
            Ok(transaction.pragma_query_value(None, "synchronous", |row| row.get::<_, i64>(0))?)
        };
        let (normal, full) = (1, 2);
        assert_eq!(store.write_unsynced(level), Ok(normal));
        assert_eq!(store.write(level), Ok(full));
    }
}
