//! File locks beside the database. The kernel frees one when its holder dies, so a held lock is
//! a sign of life.

use std::fs::{self, File, OpenOptions, Permissions, TryLockError};
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::PathBuf;

use super::Store;
use crate::error::{Error, Result};

pub struct Locks {
    folder: PathBuf,
    database: PathBuf,
}

impl Store {
    pub fn locks(&self) -> Locks {
        Locks { folder: self.beside("-locks"), database: self.path.clone() }
    }
}

impl Locks {
    /// Holds the lock until the file is dropped, or returns nothing if someone else has it.
    pub fn try_take(&self, name: &str) -> Result<Option<File>> {
        let file = self.file(name).map_err(|error| self.refusal(&error))?;
        match file.try_lock() {
            Ok(()) => Ok(Some(file)),
            Err(TryLockError::WouldBlock) => Ok(None),
            Err(TryLockError::Error(error)) => Err(self.refusal(&error)),
        }
    }

    pub fn wait_for(&self, name: &str) -> Result<File> {
        self.file(name)
            .and_then(|file| file.lock().map(|()| file))
            .map_err(|error| self.refusal(&error))
    }

    /// Needs no write permission. A lock that cannot be examined counts as held.
    pub fn is_held(&self, name: &str) -> bool {
        match File::open(self.folder.join(name)) {
            Ok(file) => file.try_lock_shared().is_err(),
            Err(error) => error.kind() != io::ErrorKind::NotFound,
        }
    }

    /// Only for a name that will never be locked again.
    pub fn discard(&self, name: &str) {
        let _ = fs::remove_file(self.folder.join(name));
    }

    fn file(&self, name: &str) -> io::Result<File> {
        // Whoever may use the database may use its locks. Only an owner can set a mode, so these
        // fail harmlessly for everyone else.
        let database = fs::metadata(&self.database)?;
        let mode = database.mode() & 0o666;
        let share = |path: &PathBuf, mode: u32| {
            let _ = std::os::unix::fs::chown(path, None, Some(database.gid()));
            let _ = fs::set_permissions(path, Permissions::from_mode(mode));
        };
        fs::create_dir_all(&self.folder)?;
        share(&self.folder, mode | (mode & 0o444) >> 2);
        let path = self.folder.join(name);
        let file = OpenOptions::new()
            .append(true)
            .create(true)
            .open(&path)
            .or_else(|error| File::open(&path).map_err(|_| error))?;
        share(&path, mode);
        Ok(file)
    }

    fn refusal(&self, error: &io::Error) -> Error {
        Error::failed(format!(
            "cannot take a lock in {}: {error}. Nothing was changed. That folder needs free space \
             and the database's permissions",
            self.folder.display()
        ))
    }
}
