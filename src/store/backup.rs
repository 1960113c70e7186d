//! A verified copy of the database, made while others go on writing.

use std::fs::{self, Permissions};
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::time::Duration;

use rusqlite::backup::Backup;
use rusqlite::{Connection, ErrorCode, OpenFlags};

use super::open::{folder_of, mode_for_new_file, with_suffix};
use super::{Store, unlocked};
use crate::drafts;
use crate::error::{Error, Result};

impl Store {
    /// Writes one state of the database to `target`, whole or not at all.
    pub fn back_up(&self, target: &Path) -> Result<()> {
        let refused = |error: io::Error| {
            Error::failed(format!("cannot write the backup {}: {error}", target.display()))
        };
        let draft = drafts::create_in(folder_of(target), 0o600).map_err(refused)?;
        let copied = self.copy_to(draft.path());
        // A disturbed read may fail in any way, so that is ruled out first.
        self.confirm_undisturbed().and(copied)?;
        verify(draft.path())?;
        let permissions = Permissions::from_mode(mode_for_new_file(target));
        draft.as_file().set_permissions(permissions).map_err(refused)?;
        refuse_if_in_use(target)?;
        // SQLite would replay another database's log into the copy.
        for suffix in ["-wal", "-shm", "-journal"] {
            match fs::remove_file(with_suffix(target, suffix)) {
                Err(error) if error.kind() != io::ErrorKind::NotFound => {
                    return Err(refused(error));
                }
                _ => {}
            }
        }
        drafts::publish(draft, target).map_err(refused)
    }

    fn copy_to(&self, draft: &Path) -> Result<()> {
        // On NFS, SQLite's locks would collide with the one that marks the draft as alive.
        let mut copy = Connection::open_with_flags_and_vfs(
            draft,
            OpenFlags::SQLITE_OPEN_READ_WRITE,
            "unix-none",
        )?;
        copy.pragma_update(None, "journal_mode", "off")?;
        let backup = Backup::new(&self.connection, &mut copy)?;
        Ok(backup.run_to_completion(i32::MAX, Duration::from_millis(5), None)?)
    }
}

fn verify(copy: &Path) -> Result<()> {
    let verdict: String =
        unlocked::open_private(copy)?.query_row("PRAGMA quick_check(1)", [], |row| row.get(0))?;
    match verdict.as_str() {
        "ok" => Ok(()),
        _ => Err(Error::damaged("the copy came out damaged, so no backup was written")),
    }
}

/// Also folds a leftover log into the file that is about to be replaced, so that it stays whole
/// if this command is killed.
fn refuse_if_in_use(target: &Path) -> Result<()> {
    let has_log = ["-wal", "-journal"].iter().any(|suffix| with_suffix(target, suffix).exists());
    if !has_log {
        return Ok(());
    }
    let take_alone = || {
        let connection = Connection::open_with_flags(target, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
        connection.busy_timeout(Duration::ZERO)?;
        connection.execute_batch("PRAGMA locking_mode = exclusive; BEGIN EXCLUSIVE; COMMIT")
    };
    match take_alone().err().and_then(|error| error.sqlite_error_code()) {
        Some(ErrorCode::DatabaseBusy) => {
            Err(Error::input(format!("{} is in use, and was left untouched", target.display()))
                .hint("Close it, or choose another name"))
        }
        _ => Ok(()),
    }
}
