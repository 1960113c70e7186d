//! Months, and runs of whole days.

use std::fmt;

use chrono::{Datelike, NaiveDate};
use serde::{Deserialize, Serialize};

/// Months since January of year 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Month(pub i32);

impl Month {
    pub fn of(date: NaiveDate) -> Self {
        Self(date.year() * 12 + date.month0() as i32)
    }

    pub fn year(self) -> i32 {
        self.0.div_euclid(12)
    }

    pub fn period(self) -> Period {
        Period::of_months(self, 1)
    }

    fn first_day(self) -> NaiveDate {
        NaiveDate::from_ymd_opt(self.year(), self.0.rem_euclid(12) as u32 + 1, 1)
            .unwrap_or_default()
    }
}

impl fmt::Display for Month {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{:04}-{:02}", self.year(), self.0.rem_euclid(12) + 1)
    }
}

/// Both days are included.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Period {
    pub first: NaiveDate,
    pub last: NaiveDate,
}

impl Period {
    pub fn of_years(first: i32, count: i32) -> Self {
        Self::of_months(Month(first * 12), count * 12)
    }

    pub fn of_months(first: Month, count: i32) -> Self {
        Self {
            first: first.first_day(),
            last: Month(first.0 + count).first_day().pred_opt().unwrap_or_default(),
        }
    }

    /// The part that lies within `other`.
    pub fn within(self, other: Self) -> Self {
        Self { first: self.first.max(other.first), last: self.last.min(other.last) }
    }

    pub fn months(self) -> impl Iterator<Item = Month> {
        (Month::of(self.first).0..=Month::of(self.last).0).map(Month)
    }

    pub fn minutes(self) -> f64 {
        ((self.last - self.first).num_days() + 1) as f64 * 24.0 * 60.0
    }
}

impl fmt::Display for Period {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{} to {}", self.first, self.last)
    }
}
