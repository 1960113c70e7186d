//! The handle through which long work reports its progress and learns that it should stop.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The convergence curve is thinned to stay within this many values.
const LONGEST_TRACE: usize = 120;

#[derive(Debug, Default)]
pub struct Progress {
    stop: Arc<AtomicBool>,
    state: Mutex<Reading>,
    /// Set while the message has been announced and not yet passed on.
    is_news: AtomicBool,
}

#[derive(Debug, Default, Clone, PartialEq)]
pub struct Reading {
    /// From 0 to 1.
    pub fraction: f64,
    pub message: String,
    pub trace: Vec<f64>,
}

impl Progress {
    /// True after a cancel or at the time limit. Return what has been found so far within a
    /// fraction of a second. Cheap enough for inner loops.
    pub fn stopped(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }

    pub fn stop(&self) {
        self.stop.store(true, Ordering::Relaxed);
    }

    /// A handle that stops with this one, for side work whose own progress would only confuse.
    pub fn unwatched(&self) -> Self {
        Self { stop: self.stop.clone(), ..Self::default() }
    }

    pub fn advance(&self, done: usize, total: usize) {
        self.state().fraction = (done as f64 / total.max(1) as f64).min(1.0);
    }

    pub fn say(&self, message: impl Into<String>) {
        self.state().message = message.into();
    }

    /// Says something that the user must hear even where no bar is drawn, such as why nothing
    /// moves.
    pub fn announce(&self, message: &str) {
        self.say(message);
        self.is_news.store(true, Ordering::Relaxed);
    }

    /// True once after each announcement.
    pub fn take_news(&self) -> bool {
        self.is_news.swap(false, Ordering::Relaxed)
    }

    /// Adds to the convergence curve: the best cost so far, or the gap.
    pub fn trace(&self, value: f64) {
        if !value.is_finite() {
            return;
        }
        let trace = &mut self.state().trace;
        if trace.len() >= LONGEST_TRACE {
            *trace = trace.iter().copied().step_by(2).collect();
        }
        trace.push(value);
    }

    pub fn read(&self) -> Reading {
        self.state().clone()
    }

    fn state(&self) -> MutexGuard<'_, Reading> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
