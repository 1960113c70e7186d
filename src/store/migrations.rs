//! The format's history. Append a step for each change, and never edit a released one.

use rusqlite::Connection;

use super::Store;
use crate::error::{Error, Result};

/// Step `n` takes a database from format `n` to format `n + 1`.
pub const MIGRATIONS: &[&str] = &[include_str!("../../schema.sql"), include_str!("format-2.sql")];

/// "GrKp", in the file's header.
pub(super) const APPLICATION_ID: u32 = 0x4772_4b70;

pub(super) fn format_of(connection: &Connection) -> Result<usize> {
    Ok(connection.pragma_query_value(None, "user_version", |row| row.get::<_, u32>(0))? as usize)
}

impl Store {
    /// Brings the file up to date in one transaction, after a backup.
    pub fn migrate(&self, steps: &[&str]) -> Result<()> {
        if format_of(&self.connection)? >= steps.len() {
            return Ok(());
        }
        // Two people must not both make the backup, since the second would copy the upgraded file.
        let _turn = self.locks().wait_for("upgrade")?;
        let found = format_of(&self.connection)?;
        if found >= steps.len() {
            return Ok(());
        }
        let backup = if found > 0 {
            self.back_up(&self.beside(&format!(".format-{found}.backup")))
        } else {
            Ok(())
        };
        let upgrade = backup.and_then(|()| {
            self.write(|transaction| {
                for step in &steps[found..] {
                    transaction.execute_batch(step)?;
                }
                transaction.pragma_update(None, "application_id", APPLICATION_ID)?;
                Ok(transaction.pragma_update(None, "user_version", steps.len() as u32)?)
            })
        });
        upgrade.map_err(|error| match found {
            0 => error,
            _ => Error::failed(format!(
                "{} was not upgraded and is still in format {found}: {error}",
                self.path.display()
            )),
        })
    }
}
