//! Waiting for the one write lock, in sight of the user who asked.

use std::cell::RefCell;
use std::sync::Arc;
use std::time::Duration;

use crate::progress::Progress;

/// Attempts are a millisecond apart. A shorter wait is not worth a word.
const WORTH_TELLING: i32 = 300;
const MOST_ATTEMPTS: i32 = 600_000;

thread_local! {
    // SQLite's busy handler takes no argument of ours, but runs on the thread that waits.
    static WATCHER: RefCell<Option<Arc<Progress>>> = const { RefCell::new(None) };
}

/// While `work` runs, any wait for the database shows in `progress`, and ends when that is stopped.
pub fn watched_by<T>(progress: &Arc<Progress>, work: impl FnOnce() -> T) -> T {
    let before = WATCHER.replace(Some(progress.clone()));
    let value = work();
    WATCHER.set(before);
    value
}

pub(super) fn was_stopped() -> bool {
    WATCHER.with_borrow(|watcher| watcher.as_ref().is_some_and(|progress| progress.stopped()))
}

/// Polls often, so as to slip between the batches of a long import, for up to ten minutes.
pub(super) fn wait_a_moment(attempts: i32) -> bool {
    if attempts == WORTH_TELLING
        && let Some(progress) = WATCHER.with_borrow(Clone::clone)
    {
        progress.announce("waiting for another program to finish writing to the database");
    }
    std::thread::sleep(Duration::from_millis(1));
    attempts < MOST_ATTEMPTS && !was_stopped()
}
