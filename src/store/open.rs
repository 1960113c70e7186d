//! Opening and creating the file, and refusing one that is not ours to touch.

use std::fs::{self, OpenOptions, Permissions};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt};
use std::path::{Path, PathBuf};

use rusqlite::{Connection, ErrorCode, OpenFlags};

use super::migrations::{APPLICATION_ID, MIGRATIONS, format_of};
use super::unlocked::{self, FileState};
use super::{Store, waiting};
use crate::error::{Error, Result};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Access {
    /// A file that does not exist reads as an empty database.
    Read,
    /// Creates the file if need be.
    Write,
}

impl Store {
    pub fn open(path: &Path, access: Access) -> Result<Self> {
        if path.is_dir() {
            return Err(Error::input(format!("{} is a folder", path.display()))
                .hint("Give --db the name of a file"));
        }
        if access == Access::Write && !path.exists() {
            create_file(path)?;
        }
        let (connection, unlocked) = match path.exists() {
            true => connect(path, access)?,
            false => (Connection::open_in_memory()?, None),
        };
        // Links are resolved, so that everyone finds the same locks.
        let path = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let store = Self { connection, path, access, unlocked };
        let format = store.identify()?;
        match access {
            Access::Write => store.prepare_to_write(format).map(|()| store),
            Access::Read if format < MIGRATIONS.len() => store.upgraded_in_memory(),
            Access::Read => Ok(store),
        }
    }

    /// Another connection to the same file, for another thread.
    pub fn reopen(&self) -> Result<Self> {
        Self::open(&self.path, self.access)
    }

    pub fn can_write(path: &Path) -> bool {
        let allowed = |path: &Path| rustix::fs::access(path, rustix::fs::Access::WRITE_OK).is_ok();
        !path.exists() || (allowed(path) && allowed(folder_of(path)))
    }

    /// The file's format, if it is ours and no newer than this program. Zero if it is empty.
    fn identify(&self) -> Result<usize> {
        let name = self.path.display();
        let sql = "SELECT (SELECT * FROM pragma_application_id),
                   (SELECT * FROM pragma_user_version), count(*) FROM sqlite_schema";
        let header = self.connection.query_row(sql, [], |row| {
            Ok((row.get::<_, i64>(0)?, row.get::<_, i64>(1)?, row.get::<_, i64>(2)?))
        });
        let not_a_database = || {
            Error::input(format!("{name} is damaged, or is not a database, and was left untouched"))
                .hint("Check --db, or restore a backup")
        };
        // SQLite takes a file of one byte for an empty database.
        if fs::metadata(&self.path).is_ok_and(|file| file.len() == 1) {
            return Err(not_a_database());
        }
        let (application, format, objects) =
            header.map_err(|error| match error.sqlite_error_code() {
                Some(ErrorCode::NotADatabase) => not_a_database(),
                Some(ErrorCode::DatabaseCorrupt) => {
                    Error::input(format!("{name} is damaged, and was left untouched"))
                        .hint("Restore a backup")
                }
                _ => error.into(),
            })?;
        if (application, format, objects) == (0, 0, 0) {
            return Ok(0);
        }
        if application != i64::from(APPLICATION_ID) {
            return Err(Error::input(format!(
                "{name} is another program's SQLite file, and was left untouched"
            ))
            .hint("Give --db another name"));
        }
        if !(0..=MIGRATIONS.len() as i64).contains(&format) {
            return Err(Error::input(format!(
                "{name} was written by a newer gridkeep (format {format}; this one reads up to \
                 {}), and was left untouched",
                MIGRATIONS.len()
            ))
            .hint("Upgrade gridkeep"));
        }
        Ok(format as usize)
    }

    fn prepare_to_write(&self, format: usize) -> Result<()> {
        unlocked::never_repeat();
        if format == 0 {
            // Changing the journal mode does not wait its turn, so two creators take turns here.
            let _turn = self.locks().wait_for("create")?;
            if format_of(&self.connection)? == 0 {
                // This can be chosen only while the file is empty.
                self.connection.pragma_update(None, "auto_vacuum", "incremental")?;
                self.use_rollback_journal(is_on_network_drive(&self.path))?;
                self.migrate(MIGRATIONS)?;
            }
        }
        self.migrate(MIGRATIONS)?;

        self.connection.pragma_update(None, "journal_size_limit", 64 << 20)?;
        Ok(self.connection.pragma_update(None, "foreign_keys", true)?)
    }

    /// A reader leaves an older file as it is, and works on a copy.
    fn upgraded_in_memory(self) -> Result<Self> {
        let format = format_of(&self.connection)?;
        let mut copy = Connection::open("")?;
        if format > 0 {
            rusqlite::backup::Backup::new(&self.connection, &mut copy)?.step(-1)?;
        }
        MIGRATIONS.iter().skip(format_of(&copy)?).try_for_each(|step| copy.execute_batch(step))?;
        copy.pragma_update(None, "query_only", true)?;
        Ok(Self { connection: copy, ..self })
    }

    pub fn journal_mode(&self) -> Result<String> {
        Ok(self.connection.pragma_query_value(None, "journal_mode", |row| row.get(0))?)
    }

    /// The write-ahead log lets people read during a write, but needs shared memory, which a
    /// network drive does not give.
    pub fn use_rollback_journal(&self, rollback: bool) -> Result<()> {
        Ok(self.connection.pragma_update(
            None,
            "journal_mode",
            if rollback { "delete" } else { "wal" },
        )?)
    }

    /// What to tell the user if the file's journal mode does not suit its drive.
    pub fn drive_warning(&self) -> Result<Option<String>> {
        let unsuited = is_on_network_drive(&self.path) && self.journal_mode()? == "wal";
        Ok(unsuited.then(|| {
            "the database is on a network drive, where its write-ahead log is unsafe. Run \
             `gridkeep config journal rollback`"
                .into()
        }))
    }

    /// The files that make up the database at `path`, whether or not they exist now.
    pub fn files_of(path: &Path) -> Vec<PathBuf> {
        let path = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        ["", "-wal", "-shm", "-journal"].map(|suffix| with_suffix(&path, suffix)).into()
    }

    /// The database's path with `suffix` added.
    pub(super) fn beside(&self, suffix: &str) -> PathBuf {
        with_suffix(&self.path, suffix)
    }
}

pub(super) fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Private, except in a folder that is set up for a group to share (setgid and group-writable).
pub(super) fn mode_for_new_file(path: &Path) -> u32 {
    let shared = fs::metadata(folder_of(path)).is_ok_and(|folder| folder.mode() & 0o2020 == 0o2020);
    if shared { 0o660 } else { 0o600 }
}

fn create_file(path: &Path) -> Result<()> {
    let create = || {
        fs::create_dir_all(folder_of(path))?;
        let mode = mode_for_new_file(path);
        OpenOptions::new()
            .write(true)
            .create_new(true)
            .mode(mode)
            .open(path)?
            .set_permissions(Permissions::from_mode(mode))
    };
    match create() {
        Err(error) if !path.exists() => {
            Err(Error::input(format!("cannot create {}: {error}", path.display()))
                .hint("Give --db another place"))
        }
        _ => Ok(()),
    }
}

/// Also gives the state of the file, if it had to be opened without locks.
fn connect(path: &Path, access: Access) -> Result<(Connection, Option<FileState>)> {
    let name = path.display();
    let writable = Store::can_write(path);
    if access == Access::Write && !writable {
        return Err(Error::input(format!("{name} is read-only for you, so nothing was changed"))
            .hint("Ask its owner for write permission on it and its folder"));
    }
    let path = fs::canonicalize(path)
        .map_err(|error| Error::input(format!("cannot open {name}: {error}")))?;
    let prepare = |opened: rusqlite::Result<Connection>| {
        let mut connection = opened.map_err(|_| {
            Error::input(format!("cannot open {name}"))
                .hint("Ask its owner for permission to read it")
        })?;
        connection.busy_handler(Some(waiting::wait_a_moment))?;
        Ok::<_, Error>(connection)
    };
    let open = |flags: OpenFlags| {
        prepare(Connection::open_with_flags(&path, flags | OpenFlags::SQLITE_OPEN_NO_MUTEX))
    };
    let open_unlocked = |state| Ok::<_, Error>((prepare(unlocked::open(&path))?, Some(state)));
    // The state is taken before the logs are looked for, so that no write can fall between the two.
    let state = FileState::of(&path);
    let logs = || {
        ["-wal", "-journal"]
            .into_iter()
            .filter_map(|suffix| with_suffix(&path, suffix).metadata().ok())
    };
    let (connection, unlocked) = if writable {
        // Readers too: only a connection that may write tidies the log away when it closes last.
        let connection = open(OpenFlags::SQLITE_OPEN_READ_WRITE)?;
        // A full disk must not keep anyone from reading, or from making a backup elsewhere.
        let is_stuck = access == Access::Read && lacks_room_for_log(&connection);
        if is_stuck && logs().all(|log| log.len() == 0) {
            open_unlocked(state)?
        } else {
            (connection, None)
        }
    } else if unlocked::finds_a_log(|| logs().next().is_some()) {
        let connection = open(OpenFlags::SQLITE_OPEN_READ_ONLY)?;
        // Once it has read, the connection keeps the log in place. Until then the log may go.
        match refusal_to_read(&connection) {
            Some(
                ErrorCode::ReadOnly | ErrorCode::CannotOpen | ErrorCode::FileLockingProtocolFailed,
            ) => return Err(unlocked::disturbed()),
            _ => (connection, None),
        }
    } else {
        // A reader must not make a log: the database's owner could not write to it.
        open_unlocked(state)?
    };
    connection.set_prepared_statement_cache_capacity(64);
    if access == Access::Read {
        connection.pragma_update(None, "query_only", true)?;
    }
    Ok((connection, unlocked))
}

fn refusal_to_read(connection: &Connection) -> Option<ErrorCode> {
    connection.pragma_query_value(None, "schema_version", |_| Ok(())).err()?.sqlite_error_code()
}

fn lacks_room_for_log(connection: &Connection) -> bool {
    matches!(refusal_to_read(connection), Some(ErrorCode::DiskFull | ErrorCode::SystemIoFailure))
}

#[cfg(target_os = "linux")]
fn is_on_network_drive(path: &Path) -> bool {
    const NFS_AND_SMB: [u32; 4] = [0x6969, 0x517b, 0xff53_4d42, 0xfe53_4d42];
    rustix::fs::statfs(folder_of(path))
        .is_ok_and(|drive| NFS_AND_SMB.contains(&(drive.f_type as u32)))
}

#[cfg(not(target_os = "linux"))]
fn is_on_network_drive(_path: &Path) -> bool {
    false
}
