//! Opening, creating and copying the file, and refusing one that is not ours to touch.

use std::fs::{self, OpenOptions, Permissions};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::time::Duration;

use rusqlite::{Connection, ErrorCode, OpenFlags};

use super::Store;
use super::migrations::{APPLICATION_ID, MIGRATIONS, format_of};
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
            return Err(Error::input(format!(
                "{} is a folder. Give --db the name of a file",
                path.display()
            )));
        }
        if access == Access::Write && !path.exists() {
            create_file(path)?;
        }
        let connection =
            if path.exists() { connect(path, access)? } else { Connection::open_in_memory()? };
        // Links resolved, so that everyone finds the same locks.
        let store = Self {
            connection,
            path: fs::canonicalize(path).unwrap_or_else(|_| path.into()),
            access,
        };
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
        let sql = "SELECT (SELECT * FROM pragma_application_id), (SELECT * FROM \
                   pragma_user_version), count(*) FROM sqlite_schema";
        let header = self.connection.query_row(sql, [], |row| {
            Ok((row.get::<_, i64>(0)?, row.get::<_, i64>(1)?, row.get::<_, i64>(2)?))
        });
        let not_a_database = || {
            Error::input(format!(
                "{name} is damaged, or is not a database, and was left untouched. Check --db, or \
                 restore a backup"
            ))
        };
        // SQLite takes a file of one byte for an empty database.
        if fs::metadata(&self.path).is_ok_and(|file| file.len() == 1) {
            return Err(not_a_database());
        }
        let (application, format, objects) =
            header.map_err(|error| match error.sqlite_error_code() {
                Some(ErrorCode::NotADatabase) => not_a_database(),
                Some(ErrorCode::DatabaseCorrupt) => Error::input(format!(
                    "{name} is damaged, and was left untouched. Restore a backup"
                )),
                _ => error.into(),
            })?;
        if (application, format, objects) == (0, 0, 0) {
            return Ok(0);
        }
        if application != i64::from(APPLICATION_ID) {
            return Err(Error::input(format!(
                "{name} is another program's SQLite file, and was left untouched. Give --db \
                 another name"
            )));
        }
        if !(0..=MIGRATIONS.len() as i64).contains(&format) {
            return Err(Error::input(format!(
                "{name} was written by a newer gridkeep (format {format}; this one reads up to \
                 {}), and was left untouched. Upgrade gridkeep",
                MIGRATIONS.len()
            )));
        }
        Ok(format as usize)
    }

    fn prepare_to_write(&self, format: usize) -> Result<()> {
        if format == 0 {
            // Changing the journal mode does not wait its turn, so two creators take turns here.
            let _turn = self.locks().wait_for("create")?;
            if format_of(&self.connection)? == 0 {
                self.use_rollback_journal(is_on_network_drive(&self.path))?;
                self.migrate(MIGRATIONS)?;
            }
        }
        self.migrate(MIGRATIONS)?;
        if self.journal_mode()? == "wal" {
            // A power cut may lose the last commits, but cannot damage the file.
            self.connection.pragma_update(None, "synchronous", "NORMAL")?;
        }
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

    /// A consistent copy, made while others go on writing. It appears whole or not at all.
    pub fn back_up(&self, target: &Path) -> Result<()> {
        let refused = |error: std::io::Error| {
            Error::failed(format!("cannot write the backup {}: {error}", target.display()))
        };
        let draft = tempfile::Builder::new()
            .prefix(".gridkeep-backup-")
            .tempfile_in(folder_of(target))
            .map_err(refused)?;
        let mut copy = Connection::open(draft.path())?;
        copy.pragma_update(None, "journal_mode", "off")?;
        rusqlite::backup::Backup::new(&self.connection, &mut copy)?.run_to_completion(
            i32::MAX,
            Duration::from_millis(5),
            None,
        )?;
        drop(copy);
        draft
            .as_file()
            .set_permissions(Permissions::from_mode(mode_for_new_file(target)))
            .map_err(refused)?;
        draft.as_file().sync_all().map_err(refused)?;
        draft.persist(target).map(drop).map_err(|error| refused(error.error))
    }

    /// The database's path with `suffix` added.
    pub(super) fn beside(&self, suffix: &str) -> PathBuf {
        with_suffix(&self.path, suffix)
    }
}

fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Private, except in a folder that is set up for a group to share (setgid and group-writable).
fn mode_for_new_file(path: &Path) -> u32 {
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
        Err(error) if !path.exists() => Err(Error::input(format!(
            "cannot create {}: {error}. Give --db another place",
            path.display()
        ))),
        _ => Ok(()),
    }
}

fn connect(path: &Path, access: Access) -> Result<Connection> {
    let name = path.display();
    let writable = Store::can_write(path);
    if access == Access::Write && !writable {
        return Err(Error::input(format!(
            "{name} is read-only for you, so nothing was changed. Ask its owner for write \
             permission on it and its folder"
        )));
    }
    let path = fs::canonicalize(path)
        .map_err(|error| Error::input(format!("cannot open {name}: {error}")))?;
    let open = |flags: OpenFlags, is_idle: bool| {
        let escaped =
            path.to_string_lossy().replace('%', "%25").replace('?', "%3f").replace('#', "%23");
        let flags = flags | OpenFlags::SQLITE_OPEN_URI | OpenFlags::SQLITE_OPEN_NO_MUTEX;
        let connection = match is_idle {
            true => Connection::open_with_flags(format!("file:{escaped}?immutable=1"), flags),
            false => Connection::open_with_flags(&path, flags),
        };
        let mut connection = connection.map_err(|_| {
            Error::input(format!("cannot open {name}. Ask its owner for permission to read it"))
        })?;
        connection.busy_handler(Some(wait_a_moment))?;
        Ok::<_, Error>(connection)
    };
    let logs = || {
        ["-wal", "-journal"]
            .into_iter()
            .filter_map(|suffix| with_suffix(&path, suffix).metadata().ok())
    };
    let mut connection = match writable {
        // Readers too: only a connection that may write tidies the log away when it closes last.
        true => open(OpenFlags::SQLITE_OPEN_READ_WRITE, false)?,
        // With no log there is no writer. A reader must not make one: its owner could not write to
        // it.
        false => open(OpenFlags::SQLITE_OPEN_READ_ONLY, logs().next().is_none())?,
    };
    // A full disk must not keep anyone from reading, or from making a backup elsewhere.
    if access == Access::Read && lacks_room_for_log(&connection) && logs().all(|log| log.len() == 0)
    {
        connection = open(OpenFlags::SQLITE_OPEN_READ_ONLY, true)?;
    }
    connection.set_prepared_statement_cache_capacity(64);
    if access == Access::Read {
        connection.pragma_update(None, "query_only", true)?;
    }
    Ok(connection)
}

fn lacks_room_for_log(connection: &Connection) -> bool {
    let refusal = connection.pragma_query_value(None, "schema_version", |_| Ok(())).err();
    matches!(
        refusal.and_then(|error| error.sqlite_error_code()),
        Some(ErrorCode::DiskFull | ErrorCode::SystemIoFailure)
    )
}

/// Polls often, so as to slip between the batches of a long import, for up to ten minutes.
fn wait_a_moment(attempts: i32) -> bool {
    std::thread::sleep(Duration::from_millis(1));
    attempts < 600_000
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
