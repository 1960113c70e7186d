//! A type's history as the regression needs it.
//!
//! A spell is an asset's service up to a renewal, or since one. Each has its own frailty, and a
//! period for each calendar year. A period's covariates say whether the spell began with a renewal,
//! and count the years of each action so far.

use chrono::{Datelike, NaiveDate};
use rustc_hash::FxHashMap;

use super::{AssetHistory, TypeHistory};
use crate::calibrate::Window;
use crate::numerics::fitting::frailty::{Cohort, Period, Unit};

/// The covariates: the starting rate, the rate after a renewal, then the actions in their order.
pub const RATE: usize = 0;
pub const RENEWED_RATE: usize = 1;
pub const FIRST_ACTION: usize = 2;

#[derive(PartialEq, Eq, Hash)]
struct Pattern {
    is_renewed: bool,
    days: Window,
    /// One for each calendar year.
    actions: Vec<usize>,
}

#[derive(Default)]
pub struct Spells {
    pub cohorts: Vec<Cohort>,
    /// The calendar year of each cohort's first period.
    pub first_years: Vec<i32>,
    /// For each asset that is in service at the window's end, its last spell's cohort and unit.
    pub present: Vec<Option<(usize, Unit)>>,
    /// The asset-years in which each action was taken.
    pub action_years: Vec<usize>,
    pub assets: usize,
    /// Asset-years with more than one job.
    pub crowded_years: usize,
    known: FxHashMap<Pattern, usize>,
}

fn calendar_year(year: i32) -> Window {
    let day = |month, day| NaiveDate::from_ymd_opt(year, month, day).unwrap_or_default();
    Window { from: day(1, 1), to: day(12, 31) }
}

impl Spells {
    pub fn of(history: &TypeHistory, window: Window) -> Self {
        let mut spells = Self { action_years: vec![0; history.actions.len()], ..Self::default() };
        for asset in &history.assets {
            let service = window.within(asset.installed, asset.retired);
            let renewals = asset
                .work
                .iter()
                .filter(|(day, action)| history.actions[*action].renews && service.holds(*day));
            let (mut first_day, mut is_renewed, mut last) = (service.from, false, None);
            // The day of a renewal belongs to the old asset, whose failure it often follows.
            for (last_day, renewal) in
                renewals.map(|(day, action)| (*day, Some(*action))).chain([(service.to, None)])
            {
                let days = Window { from: first_day, to: last_day };
                last = (days.days() > 0 && asset.quantity > 0.0)
                    .then(|| spells.add(history, asset, days, is_renewed));
                renewal.into_iter().for_each(|action| spells.action_years[action] += 1);
                (first_day, is_renewed) = (last_day.succ_opt().unwrap_or(last_day), true);
            }
            spells.assets += usize::from(service.days() > 0);
            spells.present.push(last.filter(|_| asset.serves_on(window.to)));
        }
        spells
    }

    fn add(
        &mut self,
        history: &TypeHistory,
        asset: &AssetHistory,
        days: Window,
        is_renewed: bool,
    ) -> (usize, Unit) {
        let first_year = days.from.year();
        let mut actions = Vec::new();
        for year in first_year..=days.to.year() {
            let jobs = asset.work.iter().filter(|(day, _)| day.year() == year && *day <= days.to);
            let jobs = jobs
                .map(|(_, action)| *action)
                .filter(|action| *action != 0 && !history.actions[*action].renews);
            self.crowded_years += usize::from(jobs.clone().count() > 1);
            let multiplier = |action: &usize| history.actions[*action].multiplier;
            let action = jobs
                .min_by(|left, right| multiplier(left).total_cmp(&multiplier(right)))
                .unwrap_or(0);
            self.action_years[action] += usize::from(!(is_renewed && year == first_year));
            actions.push(action);
        }
        let pattern = Pattern { is_renewed, days, actions };
        let cohort = self.known.get(&pattern).copied().unwrap_or_else(|| {
            let periods = pattern.periods(history.actions.len());
            self.cohorts.push(Cohort {
                events: vec![0.0; periods.len()],
                periods,
                units: Vec::new(),
            });
            self.first_years.push(first_year);
            self.known.insert(pattern, self.cohorts.len() - 1);
            self.cohorts.len() - 1
        });
        let mut unit = Unit { size: asset.quantity, events: 0 };
        for day in asset.failures.iter().filter(|day| days.holds(**day)) {
            self.cohorts[cohort].events[(day.year() - first_year) as usize] += 1.0;
            unit.events += 1;
        }
        self.cohorts[cohort].units.push(unit);
        (cohort, unit)
    }

    /// The failures in periods that this covariate bears on.
    pub fn failures_under(&self, covariate: usize) -> f64 {
        let periods =
            self.cohorts.iter().flat_map(|cohort| cohort.periods.iter().zip(&cohort.events));
        periods
            .filter(|(period, _)| period.covariates[covariate] > 0.0)
            .map(|(_, events)| events)
            .sum()
    }
}

impl Pattern {
    fn periods(&self, actions: usize) -> Vec<Period> {
        let mut covariates = vec![0.0; FIRST_ACTION + actions];
        covariates[if self.is_renewed { RENEWED_RATE } else { RATE }] = 1.0;
        let period = |(action, year): (&usize, i32)| {
            // A renewal is the action of its own year.
            if !(self.is_renewed && year == self.days.from.year()) {
                covariates[FIRST_ACTION + action] += 1.0;
            }
            let year = calendar_year(year);
            let watched = year.within(Some(self.days.from), Some(self.days.to));
            Period {
                exposure: watched.days() as f64 / year.days() as f64,
                covariates: covariates.clone(),
            }
        };
        self.actions.iter().zip(self.days.from.year()..).map(period).collect()
    }
}
