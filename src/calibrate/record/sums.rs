//! One feeder's outages, added up by year and by week.
//!
//! The sums are whole numbers, so that they do not depend on the order in which rows are read.

use crate::calibrate::Window;
use crate::calibrate::years::{Weeks, Years};
use crate::model::outage::Outage;
use crate::model::switching::Index;

/// An older year would have under a ninth of the latest one's weight.
const RECENT_YEARS: usize = 10;

/// For each index, how many of the units that are summed make one of its own: customers, and
/// customer seconds.
const UNITS: [f64; 2] = [1.0, 3600.0];

/// The years and weeks of a history.
pub struct Calendar {
    pub(super) window: Window,
    /// Counted back from the window's end.
    pub(super) recent: Years,
    pub(super) calendar_years: Option<Years>,
    recent_weeks: Weeks,
    calendar_weeks: Option<Weeks>,
}

impl Calendar {
    pub fn new(window: Window) -> Self {
        let (recent, calendar_years) =
            (Years::ending(window).latest(RECENT_YEARS), Years::of_calendar(window));
        Self {
            window,
            recent_weeks: recent.weeks(),
            calendar_weeks: calendar_years.as_ref().map(Years::weeks),
            recent,
            calendar_years,
        }
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Totals {
    outages: usize,
    /// For each index: the outages whose size is known, and the sum of those sizes.
    sized: [usize; 2],
    sums: [u64; 2],
}

impl Totals {
    pub fn plus(self, other: Self) -> Self {
        Self {
            outages: self.outages + other.outages,
            sized: [0, 1].map(|index| self.sized[index] + other.sized[index]),
            sums: [0, 1].map(|index| self.sums[index].saturating_add(other.sums[index])),
        }
    }

    /// Customers interrupted, or customer hours. The mean stands in for sizes that are not known.
    /// None if none is.
    pub fn size(self, index: Index) -> Option<f64> {
        let (sized, sum) = (self.sized[index as usize], self.sums[index as usize] as f64);
        let whole = if sized > 0 { self.outages as f64 / sized as f64 } else { 0.0 };
        (sized > 0 || self.outages == 0).then_some(sum * whole / UNITS[index as usize])
    }

    /// Its outages, and those among them of unknown size.
    pub fn lacking(self, index: Index) -> (usize, usize) {
        (self.outages, self.outages - self.sized[index as usize])
    }
}

pub struct Sums {
    /// The customers that it serves, which is above zero.
    pub(super) served: f64,
    pub(super) all: Totals,
    pub(super) recent_years: Vec<Totals>,
    pub(super) calendar_years: Vec<Totals>,
    /// Over the recent years.
    weeks: Vec<[u64; 2]>,
}

impl Sums {
    pub fn new(served: f64, calendar: &Calendar) -> Self {
        let calendar_years = calendar.calendar_years.as_ref().map_or(0, Years::count);
        Self {
            served,
            all: Totals::default(),
            recent_years: vec![Totals::default(); calendar.recent.count()],
            calendar_years: vec![Totals::default(); calendar_years],
            weeks: vec![[0; 2]; calendar.recent_weeks.count()],
        }
    }

    pub fn add(&mut self, outage: &Outage, calendar: &Calendar) {
        let sizes = [
            outage.customers.map(|customers| customers.max(0) as u64),
            outage.customer_minutes().map(|minutes| (minutes * 60.0).round() as u64),
        ];
        let own = Totals {
            outages: 1,
            sized: sizes.map(|size| size.is_some().into()),
            sums: sizes.map(Option::unwrap_or_default),
        };
        self.all = self.all.plus(own);
        let (recent, start) = (&calendar.recent_weeks, outage.start);
        if let Some((year, week)) = recent.year_of(start).zip(recent.of(start)) {
            self.recent_years[year] = self.recent_years[year].plus(own);
            self.weeks[week] =
                [0, 1].map(|index| self.weeks[week][index].saturating_add(own.sums[index]));
        }
        if let Some(year) = calendar.calendar_weeks.as_ref().and_then(|weeks| weeks.year_of(start))
        {
            self.calendar_years[year] = self.calendar_years[year].plus(own);
        }
    }

    pub(super) fn weekly(&self, index: Index) -> impl DoubleEndedIterator<Item = f64> {
        self.weeks.iter().map(move |week| week[index as usize] as f64 / UNITS[index as usize])
    }
}
