//! How far a year's customers interrupted, or customer hours, swing about their mean.
//!
//! The method is that of counts, on weekly sums. [`Backtest`] checks it on past years.

use serde::{Deserialize, Serialize};

use super::years::{FEEDER_DRIFT, MEMORY, SYSTEM_DRIFT, YearTotal, Years};
use crate::numerics::fitting::scatter::{Gamma, Scatter};
use crate::numerics::vectors::dot;

/// A year in which a greater share of the outages have no customer count shows no true total.
const MOST_UNCOUNTED: f64 = 0.25;

/// The first year from which on the records give nearly every outage its size. `years` has each
/// one's outages, and those among them that lack it.
pub fn first_counted_year(years: &[(usize, usize)]) -> usize {
    let is_patchy =
        |(all, lacking): &(usize, usize)| *lacking as f64 > MOST_UNCOUNTED * *all as f64;
    years.iter().rposition(is_patchy).map_or(0, |last| last + 1)
}

/// The drift of a sum of feeders, which have these parts in it. The system's drift is common to
/// all, and the rest of each one's is its own.
pub fn drift_of_sum(parts: impl Iterator<Item = f64> + Clone) -> f64 {
    let concentration =
        parts.clone().map(|part| part * part).sum::<f64>() / parts.sum::<f64>().powi(2);
    let own = FEEDER_DRIFT.powi(2) - SYSTEM_DRIFT.powi(2);
    (SYSTEM_DRIFT.powi(2) + own * if concentration.is_nan() { 1.0 } else { concentration }).sqrt()
}

/// The clustering of some feeders taken together, for each unit of size. Each has its weighted
/// total and its size, which is 1 for all if sizes are unknown.
pub fn clustering_of_peers(peers: impl Iterator<Item = (YearTotal, f64)>) -> f64 {
    let (variance, sum) = peers.fold((0.0, 0.0), |(variance, sum), (total, size)| {
        (variance + total.variance, sum + total.sum * size)
    });
    if sum > 0.0 { variance / sum } else { 0.0 }
}

/// One group's sizes, year by year.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Sizes {
    pub totals: Vec<YearTotal>,
    /// The sum of the squares of each year's sizes: its variance, were failures independent.
    pub squares: Vec<f64>,
    /// Each year's failures.
    pub counts: Vec<f64>,
}

/// How often real years fell where they were said to.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub struct Hits {
    /// From the 5% point to the 95% point.
    pub within: usize,
    /// Over the level that one year in ten should pass.
    pub over: usize,
}

#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub struct Backtest {
    pub trials: usize,
    pub own_scatter: Hits,
    pub poisson: Hits,
}

impl Sizes {
    /// From each failure's start and size.
    pub fn of(years: &Years, failures: impl Iterator<Item = (i64, f64)> + Clone) -> Self {
        let weeks = years.weeks();
        let sums = |term: fn(f64) -> f64| {
            let totals = weeks.totals(failures.clone().map(|(start, size)| (start, term(size))));
            totals.iter().map(|year| year.sum).collect()
        };
        Self {
            squares: sums(|size| size * size),
            counts: sums(|_| 1.0),
            totals: weeks.totals(failures),
        }
    }

    fn before(&self, year: usize) -> YearTotal {
        Years::weighted(&self.totals[..year])
    }
}

impl Backtest {
    /// Scores each year from `first` on, about the weighted mean of the years before it: first for
    /// the groups, then for their sum, whose sizes are those of `system`.
    pub fn run(groups: &[Sizes], system: &Sizes, years: &Years, first: usize) -> [Self; 2] {
        let [mut of_groups, mut of_system] = [Self::default(); 2];
        for year in first..years.count() {
            let past = years.earliest(year);
            let totals = groups.iter().map(|group| group.before(year));
            let peers = clustering_of_peers(totals.clone().map(|total| (total, 1.0)));
            for group in groups {
                let clustering = group.before(year).clustering_among(peers);
                of_groups.add(group, &past, past.scatter(clustering, FEEDER_DRIFT));
            }
            let clustering = system.before(year).clustering().unwrap_or(0.0);
            let drift = if groups.len() > 1 {
                drift_of_sum(totals.map(|total| total.sum))
            } else {
                SYSTEM_DRIFT
            };
            of_system.add(system, &past, past.scatter(clustering, drift));
        }
        [of_groups, of_system]
    }

    /// Scores the year after `past`, unless nothing happened before it.
    fn add(&mut self, sizes: &Sizes, past: &Years, scatter: Scatter) {
        let (year, weights) = (past.count(), past.weights(MEMORY));
        let sum = sizes.before(year).sum;
        if sum > 0.0 {
            let exposure: f64 = weights.iter().sum();
            let (mean, independent) = (sum / exposure, dot(&weights, &sizes.squares) / sum);
            let chance_of_none = (-dot(&weights, &sizes.counts) / exposure).exp();
            let actual = sizes.totals[year].sum;
            self.trials += 1;
            self.own_scatter.add(scatter.sum(mean, independent), chance_of_none, actual);
            self.poisson.add(Gamma { mean, variance: independent * mean }, chance_of_none, actual);
        }
    }
}

impl Hits {
    /// A gamma is never zero, but a year is, with `chance_of_none`. Where that is 5% or more, zero
    /// is the 5% point.
    fn add(&mut self, forecast: Gamma, chance_of_none: f64, actual: f64) {
        let chance = forecast.chance_over(actual);
        self.within += usize::from(chance >= 0.05 && (1.0 - chance).max(chance_of_none) >= 0.05);
        self.over += usize::from(chance < 0.1);
    }
}
