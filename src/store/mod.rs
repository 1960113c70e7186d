//! All the SQL. One SQLite file, no server.

pub mod applied;
pub mod causes;
mod check;
pub mod comparisons;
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
pub mod vegetation;

use std::path::{Path, PathBuf};

pub use migrations::MIGRATIONS;
pub use open::Access;
pub use packing::Packed;
use rusqlite::{Connection, ErrorCode, OptionalExtension, Transaction, TransactionBehavior};

use crate::error::{Error, Result};

/// One connection. Each thread opens its own.
pub struct Store {
    connection: Connection,
    path: PathBuf,
    access: Access,
}

impl Store {
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Runs `work` in one transaction. Everyone else's writes wait for it, so keep it short.
    fn write<T>(&self, work: impl FnOnce(&Transaction) -> Result<T>) -> Result<T> {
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
        let rows = statement.query_map(parameters, read)?;
        Ok(rows.collect::<rusqlite::Result<_>>()?)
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

const DAMAGED: &str =
    "the database is damaged, and was left untouched. Run `gridkeep check`, and restore a backup";

/// SQLite reports damage when it reaches it, without saying in which file.
pub fn naming_damage(error: Error, database: &Path) -> Error {
    match error.to_string() == DAMAGED {
        true => Error::input(DAMAGED.replacen("the database", &database.to_string_lossy(), 1)),
        false => error,
    }
}

impl From<rusqlite::Error> for Error {
    fn from(error: rusqlite::Error) -> Self {
        match error.sqlite_error_code() {
            Some(ErrorCode::DiskFull) => Self::failed(
                "the disk is full, so this work was not saved. The database is whole: free some \
                 space and try again",
            ),
            Some(ErrorCode::SystemIoFailure) => Self::failed(
                "the disk refused a read or a write (it may be full, or over quota), so this work \
                 was not saved. The database is whole: free some space and try again",
            ),
            Some(ErrorCode::ReadOnly) => Self::input(
                "the database is read-only for you. Ask its owner for write permission on it and \
                 its folder",
            ),
            Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase) => Self::input(DAMAGED),
            Some(
                ErrorCode::DatabaseBusy
                | ErrorCode::DatabaseLocked
                | ErrorCode::FileLockingProtocolFailed,
            ) => Self::failed(
                "another program has kept the database to itself for too long. Close it and try \
                 again. On a network drive, run `gridkeep config journal rollback` first",
            ),
            _ => Self::failed(format!("the database refused: {error}")),
        }
    }
}
