//! Calendar quarters, and the share of a year's failures that falls in each.

use std::fmt;

use chrono::{Datelike, Days, Months, NaiveDate};
use serde::{Deserialize, Serialize};

use super::{FEW_FAILURES, Window};

/// A calendar quarter, counted from the first of the year 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Quarter(pub i32);

impl Quarter {
    pub fn holding(day: NaiveDate) -> Self {
        Self(4 * day.year() + day.month0() as i32 / 3)
    }

    /// The one that has most of the three months from this day on.
    pub fn nearest(day: NaiveDate) -> Self {
        Self::holding(day + Days::new(45))
    }

    pub fn plus(self, quarters: usize) -> Self {
        Self(self.0 + quarters as i32)
    }

    /// From 0, for January to March.
    pub fn season(self) -> usize {
        self.0.rem_euclid(4) as usize
    }

    pub fn days(self) -> Window {
        let first = NaiveDate::from_ymd_opt(self.0.div_euclid(4), 3 * self.season() as u32 + 1, 1);
        let from = first.unwrap_or_default();
        Window { from, to: from + Months::new(3) - Days::new(1) }
    }

    /// Its place among `count` quarters from `first` on, which must be whole years. One that lies
    /// outside them takes that of the same season in the nearest year.
    pub fn place_among(self, first: Self, count: usize) -> usize {
        let ahead = self.0 - first.0;
        (4 * ahead.div_euclid(4).clamp(0, count as i32 / 4 - 1) + ahead.rem_euclid(4)) as usize
    }
}

impl fmt::Display for Quarter {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{} Q{}", self.0.div_euclid(4), self.season() + 1)
    }
}

/// Each calendar quarter's share of a year's failures.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Seasons(pub [f64; 4]);

impl Seasons {
    /// From the days of the failures of whole years.
    pub fn of(days: impl IntoIterator<Item = NaiveDate>) -> Self {
        // A few failures spread evenly, so that a handful of real ones rules out no season.
        let mut counts = [FEW_FAILURES as f64 / 4.0; 4];
        days.into_iter().for_each(|day| counts[Quarter::holding(day).season()] += 1.0);
        let all: f64 = counts.iter().sum();
        Self(counts.map(|count| count / all))
    }

    /// The failures of these days, in years' worth.
    pub fn share(self, window: Window) -> f64 {
        let share = |quarter: Quarter| {
            let whole = quarter.days();
            let inside = whole.within(Some(window.from), Some(window.to));
            self.0[quarter.season()] * inside.days() as f64 / whole.days() as f64
        };
        (Quarter::holding(window.from).0..=Quarter::holding(window.to).0)
            .map(Quarter)
            .map(share)
            .sum()
    }
}
