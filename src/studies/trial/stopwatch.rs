//! The clock of one attempt.

use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use rustix::time::{ClockId, clock_gettime};

/// Keeps the time of each plan that is better than all before it.
pub struct Stopwatch {
    started: Instant,
    cpu_at_start: f64,
    improvements: Mutex<Vec<(f64, f64)>>,
}

impl Stopwatch {
    pub fn start() -> Self {
        Self {
            started: Instant::now(),
            cpu_at_start: process_seconds(),
            improvements: Mutex::default(),
        }
    }

    pub fn seconds(&self) -> f64 {
        // Never zero, which a logarithmic axis could not show.
        self.started.elapsed().as_secs_f64().max(1e-6)
    }

    /// On all the threads.
    pub fn cpu_seconds(&self) -> f64 {
        process_seconds() - self.cpu_at_start
    }

    pub fn note(&self, value: f64) {
        let mut improvements = self.improvements.lock().unwrap_or_else(PoisonError::into_inner);
        if improvements.last().is_none_or(|(_, best)| value < *best) {
            improvements.push((self.seconds(), value));
        }
    }

    pub fn improvements(self) -> Vec<(f64, f64)> {
        self.improvements.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

fn process_seconds() -> f64 {
    let time = clock_gettime(ClockId::ProcessCPUTime);
    time.tv_sec as f64 + time.tv_nsec as f64 * 1e-9
}
