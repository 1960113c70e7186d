//! Reading a database that SQLite cannot lock.
//!
//! SQLite's locks live beside its log. A user who may not write, or whose disk is full, cannot make
//! that log, and so reads the bare file. Such a read is sound only if nobody wrote to the file
//! meanwhile, which its size and times tell. Otherwise the work is done again.

use std::cell::Cell;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::time::{Duration, Instant};

use rusqlite::{Connection, OpenFlags};

use super::Store;
use crate::error::{Error, ErrorKind, Result};

const ATTEMPTS: usize = 20;
/// How long a second attempt looks out for a writer's log, through which it can lock.
const WAIT_FOR_LOG: Duration = Duration::from_millis(200);

thread_local! {
    /// How many connections this thread has opened without locks.
    static OPENED: Cell<usize> = const { Cell::new(0) };
    /// How many times its work has had an effect, such as opening the database to write.
    static EFFECTS: Cell<usize> = const { Cell::new(0) };
    static IS_TRYING_AGAIN: Cell<bool> = const { Cell::new(false) };
}

/// What any write to a file changes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct FileState(Option<(u64, u64, i64, i64)>);

impl FileState {
    pub fn of(path: &Path) -> Self {
        let file = path.metadata().ok();
        Self(file.map(|file| (file.ino(), file.len(), file.ctime(), file.ctime_nsec())))
    }
}

/// Opens the bare file, as if it could not change.
pub(super) fn open(path: &Path) -> rusqlite::Result<Connection> {
    OPENED.set(OPENED.get() + 1);
    open_private(path)
}

/// The same for a file that nobody else knows of, and that truly cannot change.
pub(super) fn open_private(path: &Path) -> rusqlite::Result<Connection> {
    let escaped =
        path.to_string_lossy().replace('%', "%25").replace('?', "%3f").replace('#', "%23");
    let flags = OpenFlags::SQLITE_OPEN_READ_ONLY
        | OpenFlags::SQLITE_OPEN_URI
        | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    Connection::open_with_flags(format!("file:{escaped}?immutable=1"), flags)
}

/// Says that the work in hand has had its effect, and must not be done again.
pub fn never_repeat() {
    EFFECTS.set(EFFECTS.get() + 1);
}

/// Whether there is a log. A reader who was just disturbed waits a moment for the next one.
pub(super) fn finds_a_log(has_log: impl Fn() -> bool) -> bool {
    let (started, waits) = (Instant::now(), IS_TRYING_AGAIN.take());
    while !has_log() {
        if !waits || started.elapsed() > WAIT_FOR_LOG {
            return false;
        }
        std::thread::sleep(Duration::from_micros(500));
    }
    true
}

pub(super) fn disturbed() -> Error {
    Error::new(
        ErrorKind::Disturbed,
        "others kept writing to the database while it was read, and you cannot lock it",
    )
    .hint("Try again, or ask its owner for write permission on it and its folder")
}

/// Does `read` once, and fails if it may have seen the file half changed.
pub fn read_once<T>(database: &Path, read: impl FnOnce() -> Result<T>) -> Result<T> {
    let (state, opened, effects) = (FileState::of(database), OPENED.get(), EFFECTS.get());
    let result = read();

    let was_unlocked = OPENED.get() != opened && EFFECTS.get() == effects;
    if was_unlocked && FileState::of(database) != state { Err(disturbed()) } else { result }
}

/// Does `read` until it has seen one state of the database.
pub fn read_steadily<T>(database: &Path, mut read: impl FnMut() -> Result<T>) -> Result<T> {
    for attempt in 0..ATTEMPTS {
        IS_TRYING_AGAIN.set(attempt > 0);
        match read_once(database, &mut read) {
            Err(error) if error.kind == ErrorKind::Disturbed => {}
            result => return result,
        }
    }
    Err(disturbed())
}

impl Store {
    /// Fails if this connection holds no lock, and the file has changed since it was opened.
    pub(super) fn confirm_undisturbed(&self) -> Result<()> {
        match self.unlocked {
            Some(state) if state != FileState::of(&self.path) => Err(disturbed()),
            _ => Ok(()),
        }
    }
}
