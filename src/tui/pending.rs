//! Work done off the drawing thread, so that keys are always answered.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};

use crate::error::{Error, Result};

thread_local! {
    /// Each piece of unfinished work holds a clone.
    static UNDER_WAY: Arc<()> = Arc::new(());
    static STARTED: Cell<u64> = const { Cell::new(0) };
}

/// Whether anything that this thread started is still being worked on.
pub fn is_any_under_way() -> bool {
    UNDER_WAY.with(|token| Arc::strong_count(token) > 1)
}

pub fn started_so_far() -> u64 {
    STARTED.get()
}

pub struct Pending<T>(Option<Receiver<Result<T>>>);

impl<T> Default for Pending<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T: Send + 'static> Pending<T> {
    pub fn start(work: impl FnOnce() -> Result<T> + Send + 'static) -> Self {
        let (sender, receiver) = mpsc::channel();
        let token = UNDER_WAY.with(Arc::clone);
        STARTED.set(STARTED.get() + 1);
        std::thread::spawn(move || {
            let result = catch_unwind(AssertUnwindSafe(work));
            let _ =
                sender.send(result.unwrap_or_else(|panic| Err(Error::from_panic(panic.as_ref()))));
            drop(token);
        });
        Self(Some(receiver))
    }

    pub fn is_idle(&self) -> bool {
        self.0.is_none()
    }

    /// The result, once.
    pub fn take(&mut self) -> Option<Result<T>> {
        let result = self.0.as_ref()?.try_recv().ok()?;
        self.0 = None;
        Some(result)
    }
}
