//! One row of the outage history, and the ways to choose rows.
//!
//! `period` cuts time into the spans that are reported on, `tally` adds outages up, and `summary`
//! keeps the totals of a long history. `search` and `order` filter and sort a listing.

mod order;
mod period;
mod search;
mod summary;
mod tally;

use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime};
pub use order::{Order, Ranking, SortKey};
pub use period::{Month, Period};
pub use search::Search;
pub use summary::{KnownFeeder, MOST_CAUSES, OutageSummary, Years};
pub use tally::{Rules, Tally};

use super::cause::CauseClass;

pub const SECONDS_A_DAY: i64 = 86_400;

/// IEEE 1366 calls an interruption of up to this many minutes momentary.
pub const LONGEST_MOMENTARY: f64 = 5.0;

/// Its text is borrowed from the reader, so that millions stream by without being copied.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Outage<'a> {
    pub id: Option<&'a str>,
    /// The local clock, in seconds from 1970-01-01 00:00.
    pub start: i64,
    /// Elapsed time. None while the outage is still open.
    pub minutes: Option<f64>,
    pub customers: Option<i64>,
    /// The file's own figure. See [`Self::customer_minutes`].
    pub stated_customer_minutes: Option<f64>,
    pub feeder: Option<&'a str>,
    pub equipment: Option<&'a str>,
    /// As the row has it. Without one, the row belongs to its feeder's area.
    pub area: Option<&'a str>,
    /// Customers served in its area that month.
    pub served: Option<i64>,
    /// As written.
    pub cause: Option<&'a str>,
    pub class: CauseClass,
    /// By the row's own `planned` column. See [`Self::is_planned`].
    pub is_marked_planned: bool,
    pub is_excluded: bool,
}

impl Outage<'_> {
    /// The local day on which it starts, which is the day that it belongs to.
    pub fn date(&self) -> NaiveDate {
        clock(self.start).date()
    }

    pub fn is_open(&self) -> bool {
        self.minutes.is_none()
    }

    pub fn is_momentary(&self) -> bool {
        self.minutes.is_some_and(|minutes| minutes <= LONGEST_MOMENTARY)
    }

    /// By its mark or by its cause.
    pub fn is_planned(&self) -> bool {
        self.class == CauseClass::Planned
    }

    /// What sets it apart from an ordinary outage, in a word or two.
    pub fn note(&self) -> Option<&'static str> {
        match self {
            _ if self.is_open() => Some("still open"),
            _ if self.is_excluded => Some("excluded"),
            _ if self.is_momentary() => Some("momentary"),
            _ => None,
        }
    }

    /// The file's own figure comes first, because supply comes back in stages. None while open.
    pub fn customer_minutes(&self) -> Option<f64> {
        let minutes = self.minutes?;
        self.stated_customer_minutes.or(self.customers.map(|customers| customers as f64 * minutes))
    }
}

/// Which outages to read. The default is all of them.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct OutageFilter {
    /// The first day, included.
    pub from: Option<NaiveDate>,
    /// The last day, included.
    pub to: Option<NaiveDate>,
    pub feeder: Option<String>,
    pub area: Option<String>,
    pub cause: Option<CauseClass>,
}

impl OutageFilter {
    /// Whether it chooses by nothing but the day.
    pub fn is_by_date_only(&self) -> bool {
        self.feeder.is_none() && self.area.is_none() && self.cause.is_none()
    }

    pub fn covers(&self, day: NaiveDate) -> bool {
        self.from.is_none_or(|from| from <= day) && self.to.is_none_or(|to| day <= to)
    }
}

/// Seconds of the local clock as a date and time.
pub fn clock(seconds: i64) -> NaiveDateTime {
    DateTime::from_timestamp(seconds, 0).unwrap_or_default().naive_utc()
}

/// The start of a day, in seconds of the local clock.
pub fn midnight(date: NaiveDate) -> i64 {
    date.and_time(NaiveTime::MIN).and_utc().timestamp()
}
