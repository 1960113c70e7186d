//! The days for which the history is taken to be complete.

use std::fmt;

use chrono::NaiveDate;
use serde::{Deserialize, Serialize};

pub const DAYS_A_YEAR: f64 = 365.25;

/// Both days are included.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Window {
    pub from: NaiveDate,
    pub to: NaiveDate,
}

impl Window {
    /// Zero if it ends before it begins.
    pub fn days(self) -> i64 {
        ((self.to - self.from).num_days() + 1).max(0)
    }

    pub fn years(self) -> f64 {
        self.days() as f64 / DAYS_A_YEAR
    }

    pub fn holds(self, date: NaiveDate) -> bool {
        (self.from..=self.to).contains(&date)
    }

    /// The part from `first` to `last`, where those are given.
    pub fn within(self, first: Option<NaiveDate>, last: Option<NaiveDate>) -> Self {
        Self {
            from: first.map_or(self.from, |day| day.max(self.from)),
            to: last.map_or(self.to, |day| day.min(self.to)),
        }
    }

    /// The part before a day.
    pub fn before(self, day: NaiveDate) -> Self {
        self.within(None, day.pred_opt())
    }
}

impl fmt::Display for Window {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{} to {}", self.from, self.to)
    }
}
