//! A window cut into whole years and weeks, and the scatter that the weekly totals show.

use chrono::{Datelike, Days, Months, NaiveDate};
use serde::{Deserialize, Serialize};

use super::Window;
use crate::model::outage::{SECONDS_A_DAY, midnight};
use crate::numerics::fitting::scatter::Scatter;

/// The last takes the year's spare days.
pub const WEEKS: usize = 52;

/// Each year has this share of the next one's weight.
pub const MEMORY: f64 = 0.8;

/// How much a rate changes from year to year, as a share of itself.
pub const FEEDER_DRIFT: f64 = 0.2;
pub const SYSTEM_DRIFT: f64 = 0.1;

/// A history runs from its first outage to its last, so it lacks a few days of its first and last
/// years. A year that lacks no more than this is whole.
const SPARE_DAYS: Days = Days::new(7);

/// The whole years of a window, the earliest first. One of under a year is a single short year.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Years {
    /// The first day of each, and the day after the last.
    bounds: Vec<NaiveDate>,
    pub is_thin: bool,
}

/// What one year's weekly totals come to.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct YearTotal {
    pub sum: f64,
    /// That of the sum, were the weeks independent: their number times their sample variance.
    pub variance: f64,
}

impl Years {
    /// Counted back from the window's end. A remainder at its start is dropped.
    pub fn ending(window: Window) -> Self {
        let end = window.to + Days::new(1);
        Self::back_from(end, window)
            .unwrap_or_else(|| Self { bounds: vec![window.from, end], is_thin: true })
    }

    /// The calendar years that the window holds whole. None if there are none.
    pub fn of_calendar(window: Window) -> Option<Self> {
        let end = (window.to + Days::new(1) + SPARE_DAYS).with_ordinal(1)?;
        Self::back_from(end, window)
    }

    fn back_from(end: NaiveDate, window: Window) -> Option<Self> {
        let earlier = (0..).map_while(|years| end.checked_sub_months(Months::new(12 * years)));
        let mut bounds: Vec<_> =
            earlier.take_while(|first| *first + SPARE_DAYS >= window.from).collect();
        bounds.reverse();
        (bounds.len() > 1).then_some(Self { bounds, is_thin: false })
    }

    pub fn count(&self) -> usize {
        self.bounds.len() - 1
    }

    /// Only the latest so many, which must be one or more.
    pub fn latest(&self, count: usize) -> Self {
        Self { bounds: self.bounds[self.count().saturating_sub(count)..].to_vec(), ..*self }
    }

    /// Only the earliest so many, which must be from one to all.
    pub fn earliest(&self, count: usize) -> Self {
        Self { bounds: self.bounds[..=count].to_vec(), ..*self }
    }

    pub fn year(&self, place: usize) -> Window {
        Window { from: self.bounds[place], to: self.bounds[place + 1] - Days::new(1) }
    }

    pub fn span(&self) -> Window {
        Window { from: self.bounds[0], to: self.year(self.count() - 1).to }
    }

    /// Of each, in years.
    pub fn length(&self) -> f64 {
        if self.is_thin { self.span().years() } else { 1.0 }
    }

    /// 1 for the latest, and for each earlier one `memory` of the next.
    pub fn weights(&self, memory: f64) -> Vec<f64> {
        (0..self.count() as i32).rev().map(|age| memory.powi(age)).collect()
    }

    /// The variance of a weighted Poisson count, over its mean.
    pub fn noise(&self) -> f64 {
        let weights = self.weights(MEMORY);
        weights.iter().map(|weight| weight * weight).sum::<f64>() / weights.iter().sum::<f64>()
    }

    /// Its way of sorting events into weeks.
    pub fn weeks(&self) -> Weeks {
        let a_year = (self.year(0).days() as usize / 7).clamp(1, WEEKS);
        Weeks {
            starts: self.bounds.iter().copied().map(midnight).collect(),
            a_year: if self.is_thin { a_year } else { WEEKS },
        }
    }

    /// The totals of successive years, weighted by [`MEMORY`] and added up.
    pub fn weighted(totals: &[YearTotal]) -> YearTotal {
        totals.iter().fold(YearTotal::default(), |earlier, year| YearTotal {
            sum: MEMORY * earlier.sum + year.sum,
            variance: MEMORY * earlier.variance + year.variance,
        })
    }

    /// The scatter about a forecast that rests on these years.
    pub fn scatter(&self, clustering: f64, drift: f64) -> Scatter {
        let exposure = self.length() * self.weights(MEMORY).iter().sum::<f64>();
        Scatter { clustering, estimation: self.noise() / exposure, drift }
    }
}

/// The weeks of some [`Years`], numbered from the first year's first.
pub struct Weeks {
    starts: Vec<i64>,
    a_year: usize,
}

impl Weeks {
    pub fn count(&self) -> usize {
        self.a_year * (self.starts.len() - 1)
    }

    /// The year that holds a time, in seconds of the local clock.
    pub fn year_of(&self, time: i64) -> Option<usize> {
        let year = self.starts.partition_point(|start| *start <= time).checked_sub(1)?;
        (year + 1 < self.starts.len()).then_some(year)
    }

    /// The week that holds it.
    pub fn of(&self, time: i64) -> Option<usize> {
        let year = self.year_of(time)?;
        let week = ((time - self.starts[year]) / (7 * SECONDS_A_DAY)) as usize;
        Some(year * self.a_year + week.min(self.a_year - 1))
    }

    /// Each year's total of some events, each a time and a size. Those outside are left out.
    pub fn totals(&self, events: impl IntoIterator<Item = (i64, f64)>) -> Vec<YearTotal> {
        let mut weekly = vec![0.0; self.count()];
        for (time, size) in events {
            if let Some(week) = self.of(time) {
                weekly[week] += size;
            }
        }
        self.by_year(&weekly)
    }

    /// Each year's total, from each week's.
    pub fn by_year(&self, weekly: &[f64]) -> Vec<YearTotal> {
        let count = self.a_year as f64;
        let total = |weeks: &[f64]| {
            let sum: f64 = weeks.iter().sum();
            let squares: f64 = weeks.iter().map(|week| (week - sum / count).powi(2)).sum();
            YearTotal { sum, variance: count * squares / (count - 1.0).max(1.0) }
        };
        weekly.chunks(self.a_year).map(total).collect()
    }
}

impl YearTotal {
    /// Variance over mean. None if nothing happened.
    pub fn clustering(self) -> Option<f64> {
        (self.sum > 0.0).then(|| self.variance / self.sum)
    }

    /// Its own clustering averaged with its peers', since one feeder's may rest on a single storm.
    pub fn clustering_among(self, peers: f64) -> f64 {
        self.clustering().map_or(peers, |own| (own + peers) / 2.0)
    }
}
