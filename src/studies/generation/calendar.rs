//! The units and weeks of a study, as its pages need them.

use std::ops::Range;

use chrono::{Datelike, Days, NaiveDate};
use serde::{Deserialize, Serialize};

use crate::plan::generation::Problem;

/// A timeline has at most this many characters, so that it fits 80 columns.
const WIDEST: usize = 53;

/// What the pages show of the input, without the hourly load.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Outline {
    pub first_week: usize,
    /// Each week's peak load.
    pub peaks: Vec<f64>,
    pub units: Vec<UnitOutline>,
}

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct UnitOutline {
    pub name: String,
    pub capacity_mw: f64,
    pub weeks: usize,
}

impl Outline {
    pub fn of(problem: &Problem) -> Self {
        let units = problem.system.units.iter().map(|unit| UnitOutline {
            name: unit.name.clone(),
            capacity_mw: unit.capacity_mw,
            weeks: unit.maintenance_weeks,
        });
        Self {
            first_week: problem.first_week,
            peaks: problem.peaks().collect(),
            units: units.collect(),
        }
    }
}

/// Here a week is its number, from 1, and an index counts from 0 in the period.
pub struct Calendar<'a> {
    pub outline: &'a Outline,
    /// The first day of week 1.
    start: Option<NaiveDate>,
}

impl<'a> Calendar<'a> {
    pub fn new(outline: &'a Outline, start: Option<NaiveDate>) -> Self {
        Self { outline, start }
    }

    pub fn first_day(&self, week: usize) -> Option<NaiveDate> {
        self.start?.checked_add_days(Days::new(7 * (week as u64 - 1)))
    }

    /// A column's heading, or none if there are no dates to put under it.
    pub fn if_dated(&self, title: &'static str) -> &'static str {
        if self.start.is_some() { title } else { "" }
    }

    /// Each maintained unit and its start, in order of time.
    pub fn in_order(&self, starts: &[Option<usize>]) -> Vec<(usize, usize)> {
        let mut jobs: Vec<_> =
            starts.iter().enumerate().filter_map(|(unit, start)| Some((unit, (*start)?))).collect();
        jobs.sort_by_key(|(_, start)| *start);
        jobs
    }

    pub fn indices(&self, unit: usize, start: usize) -> Range<usize> {
        let first = start - self.outline.first_week;
        first..first + self.outline.units[unit].weeks
    }

    pub fn megawatts_out(&self, starts: &[Option<usize>]) -> Vec<f64> {
        let mut out = vec![0.0; self.outline.peaks.len()];
        for (unit, start) in self.in_order(starts) {
            out[self.indices(unit, start)]
                .iter_mut()
                .for_each(|mw| *mw += self.outline.units[unit].capacity_mw);
        }
        out
    }

    /// The capacity in service, less the week's peak load.
    pub fn reserves(&self, starts: &[Option<usize>]) -> Vec<f64> {
        let installed: f64 = self.outline.units.iter().map(|unit| unit.capacity_mw).sum();
        self.megawatts_out(starts)
            .iter()
            .zip(&self.outline.peaks)
            .map(|(out, peak)| installed - out - peak)
            .collect()
    }

    pub fn weeks_a_character(&self) -> usize {
        self.outline.peaks.len().div_ceil(WIDEST).max(1)
    }

    /// Weekly values as the characters of a timeline: the mean of each one's weeks.
    pub fn squeezed(&self, values: &[f64]) -> Vec<f64> {
        values
            .chunks(self.weeks_a_character())
            .map(|weeks| weeks.iter().sum::<f64>() / weeks.len() as f64)
            .collect()
    }

    /// A timeline's heading: months where there are dates, and otherwise week numbers.
    pub fn ruler(&self) -> String {
        let (first, step) = (self.outline.first_week, self.weeks_a_character());
        let width = self.outline.peaks.len().div_ceil(step);
        let mut ruler = String::new();
        for place in 0..width {
            let week = first + place * step;
            let label = match self.first_day(week).filter(|_| step == 1) {
                Some(day) => (place == 0 || day.day() <= 7).then(|| day.format("%b").to_string()),
                None => (place == 0 || (week / step).is_multiple_of(5)).then(|| week.to_string()),
            };
            if let Some(label) = label
                .filter(|label| place == 0 || place > ruler.len() && place + label.len() <= width)
            {
                ruler = format!("{ruler:place$}{label}");
            }
        }
        ruler
    }
}
