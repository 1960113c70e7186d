//! A transmission line and its record.

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Line {
    pub name: String,
    /// The revenue of a month without outages.
    pub base_payment: f64,
    pub observed_years: f64,
    /// The interval that was kept during those years.
    pub inspection_days: f64,
    /// From finding a job that needs an outage to getting the outage.
    pub wait_hours: f64,
    pub prices: WorkPrices,
    pub failures: Durations,
    pub inspections: Durations,
    pub live_jobs: Durations,
    pub outage_jobs: Durations,
}

/// What one piece of work costs, penalties apart.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct WorkPrices {
    pub inspection: f64,
    pub live_job: f64,
    pub outage_job: f64,
}

impl Line {
    /// The record of one `kind` of `line_events`.
    pub fn events_mut(&mut self, kind: &str) -> Option<&mut Durations> {
        match kind {
            "failure" => Some(&mut self.failures),
            "inspection" => Some(&mut self.inspections),
            "live_maintenance" => Some(&mut self.live_jobs),
            "outage_maintenance" => Some(&mut self.outage_jobs),
            _ => None,
        }
    }
}

/// How many events of one kind there were, and how long they took.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Durations {
    pub count: u64,
    pub hours: f64,
    /// The sum of squared distances from the mean.
    squares: f64,
    has_totals: bool,
}

impl Durations {
    /// Adds `count` events that took `hours` together.
    pub fn add(&mut self, count: u64, hours: f64) {
        if count == 0 {
            return;
        }
        let mean_before = self.mean().unwrap_or(hours);
        self.count = self.count.saturating_add(count);
        self.hours += hours;
        self.has_totals |= count > 1;
        self.squares += (hours - mean_before) * (hours - self.hours / self.count as f64);
    }

    pub fn mean(&self) -> Option<f64> {
        (self.count > 0).then(|| self.hours / self.count as f64)
    }

    /// Totals hide the deviation, so with any of them it is that of an exponential time: the mean.
    pub fn deviation(&self) -> Option<f64> {
        if self.count < 2 {
            return None;
        }
        if self.has_totals {
            self.mean()
        } else {
            Some((self.squares.max(0.0) / (self.count - 1) as f64).sqrt())
        }
    }
}
