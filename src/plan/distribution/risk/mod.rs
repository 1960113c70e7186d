//! How far a real year may fall from what a plan expects.
//!
//! A year's SAIFI or SAIDI is gamma, with the [`Scatters`] of the utility's own outages. Without a
//! history, failures are independent, and the SAIFI of the whole comes from `simulation`.
//! `confidence` tightens limits until real years keep them. `draws` doubts the rates themselves, and
//! plans again on others that might be the true ones.

pub mod confidence;
pub mod draws;
mod simulation;

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use self::simulation::Sample;
use super::{Limit, Limits, Problem, Schedule};
use crate::model::switching::{Index, Moments};
use crate::numerics::fitting::scatter::{Gamma, Scatter};

/// Whose index is meant. Areas and feeders count from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Whole,
    Area(usize),
    Feeder(usize),
}

/// One index of one part in one year.
#[derive(Debug, Clone, Copy)]
pub struct Figure {
    pub part: Part,
    pub index: Index,
    pub year: usize,
}

impl Figure {
    /// Nothing for a limit on money or crew hours, which chance has no part in.
    pub fn limited_by(limit: Limit) -> Option<Self> {
        let (part, index) = match limit {
            Limit::Saifi { .. } => (Part::Whole, Index::Saifi),
            Limit::Saidi { .. } => (Part::Whole, Index::Saidi),
            Limit::Feeder { feeder, .. } => (Part::Feeder(feeder), Index::Saifi),
            Limit::AreaSaifi { area, .. } => (Part::Area(area), Index::Saifi),
            Limit::AreaSaidi { area, .. } => (Part::Area(area), Index::Saidi),
            Limit::YearlyBudget { .. } | Limit::Budget | Limit::CrewHours { .. } => return None,
        };
        Some(Self { part, index, year: limit.year()? })
    }
}

impl Limits {
    /// Every limit on SAIFI or SAIDI, with its figure and its value.
    pub fn on_indices(&self, years: usize) -> Vec<(Limit, Figure, f64)> {
        let on_index = |(limit, value)| Some((limit, Figure::limited_by(limit)?, value));
        self.each(years).into_iter().filter_map(on_index).collect()
    }

    /// The value of one of those. All the years of a feeder or an area share one.
    fn on_index(&mut self, limit: Limit) -> Option<&mut f64> {
        match limit {
            Limit::Saifi { year } => self.saifi.get_mut(year),
            Limit::Saidi { year } => self.saidi.get_mut(year),
            Limit::Feeder { feeder, .. } => self.feeders.get_mut(feeder)?.as_mut(),
            Limit::AreaSaifi { area, .. } => self.area_saifi.get_mut(area)?.as_mut(),
            Limit::AreaSaidi { area, .. } => self.area_saidi.get_mut(area)?.as_mut(),
            Limit::YearlyBudget { .. } | Limit::Budget | Limit::CrewHours { .. } => None,
        }
    }

    /// The same, to read. It is infinite if there is no such limit.
    pub fn value_of(&self, limit: Limit) -> f64 {
        let value = match limit {
            Limit::Saifi { year } => self.saifi.get(year),
            Limit::Saidi { year } => self.saidi.get(year),
            Limit::Feeder { feeder, .. } => self.feeders.get(feeder).and_then(Option::as_ref),
            Limit::AreaSaifi { area, .. } => self.area_saifi.get(area).and_then(Option::as_ref),
            Limit::AreaSaidi { area, .. } => self.area_saidi.get(area).and_then(Option::as_ref),
            Limit::YearlyBudget { .. } | Limit::Budget | Limit::CrewHours { .. } => None,
        };
        value.copied().unwrap_or(f64::INFINITY)
    }

    /// Moves one of those down to `value`, if it is above it.
    pub fn lower_to(&mut self, limit: Limit, value: f64) {
        self.on_index(limit).into_iter().for_each(|own| *own = own.min(value));
    }

    /// Moves one of those up to `value`, if it is below it.
    fn raise_to(&mut self, limit: Limit, value: f64) {
        self.on_index(limit).into_iter().for_each(|own| *own = own.max(value));
    }
}

/// For each index, how real years scatter, where the outages show it.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Scatters {
    pub whole: [Option<Scatter>; 2],
    pub areas: Vec<[Option<Scatter>; 2]>,
    pub feeders: Vec<[Option<Scatter>; 2]>,
}

impl Scatters {
    pub fn of(&self, part: Part, index: Index) -> Option<Scatter> {
        let both = match part {
            Part::Whole => &self.whole,
            Part::Area(area) => self.areas.get(area)?,
            Part::Feeder(feeder) => self.feeders.get(feeder)?,
        };
        both[index as usize]
    }
}

/// The real years that one schedule may bring.
pub struct Risk<'a> {
    problem: &'a Problem<'a>,
    schedule: Schedule,
    scatters: &'a Scatters,
    seed: u64,
    /// For each feeder and year: those of each index, were failures independent.
    moments: Vec<Vec<[Moments; 2]>>,
    simulated: OnceLock<Vec<Sample>>,
}

/// What one figure may really come to.
#[derive(Clone, Copy)]
pub struct Spread<'a> {
    pub mean: f64,
    /// All zero without a history.
    scatter: Scatter,
    /// Its variance over its mean, were failures independent.
    independent: f64,
    sample: Option<&'a Sample>,
}

impl<'a> Risk<'a> {
    pub fn new(
        problem: &'a Problem<'a>,
        schedule: &Schedule,
        scatters: &'a Scatters,
        seed: u64,
    ) -> Self {
        let of_feeder = |(place, feeder): (usize, _)| {
            let base =
                Moments::of_base_rates(feeder, &problem.interrupted[place], problem.base[place]);
            let mut years = vec![base; problem.years()];
            for asset in problem.assets_of(place) {
                let own = &problem.assets[asset];
                for (period, rate) in problem.rates(asset, schedule.of(asset)).enumerate() {
                    let (both, failures) =
                        (&mut years[problem.year_of(period)], rate * problem.period_length());
                    Moments::add(both, failures, own.interrupted, own.customer_hours);
                }
            }
            years
        };
        let moments = problem.network.feeders.iter().enumerate().map(of_feeder).collect();
        Self {
            problem,
            schedule: schedule.clone(),
            scatters,
            seed,
            moments,
            simulated: OnceLock::new(),
        }
    }

    pub fn of(&self, Figure { part, index, year }: Figure) -> Spread<'_> {
        let problem = self.problem;
        let own = |feeder: usize| self.moments[feeder][year][index as usize];
        let (moments, customers): (Moments, f64) = match part {
            Part::Whole => ((0..self.moments.len()).map(own).sum(), problem.customers),
            Part::Area(area) => {
                let feeders = problem.terms.areas[area].feeders.iter().copied();
                (feeders.map(own).sum(), problem.area_customers[area])
            }
            Part::Feeder(feeder) => (own(feeder), problem.feeder_customers[feeder]),
        };
        let ((mean, independent), scatter) =
            (moments.per_customer(customers), self.scatters.of(part, index));
        let simulate = || simulation::simulate(problem, &self.schedule, self.seed);
        let is_simulated = scatter.is_none() && (part, index) == (Part::Whole, Index::Saifi);
        let sample = is_simulated.then(|| &self.simulated.get_or_init(simulate)[year]);
        Spread { mean, scatter: scatter.unwrap_or_default(), independent, sample }
    }

    /// The limit that a real year is likeliest to pass, and that chance.
    pub fn likeliest_breach(&self, limits: &Limits) -> Option<(Limit, f64)> {
        let chance = |(limit, figure, value)| (limit, self.of(figure).chance_over(value));
        let chances = limits.on_indices(self.problem.years()).into_iter().map(chance);
        chances.max_by(|one, other| one.1.total_cmp(&other.1))
    }

    /// The highest, among the years, of the level that this share of real years stays within.
    pub fn worst_quantile(&self, part: Part, index: Index, share: f64) -> f64 {
        let years = 0..self.problem.years();
        years.map(|year| self.of(Figure { part, index, year }).quantile(share)).fold(0.0, f64::max)
    }
}

impl Spread<'_> {
    /// The years simulated, if it comes from a simulation.
    pub fn samples(self) -> Option<usize> {
        self.sample.map(Sample::count)
    }

    /// The level that this share of years stays within.
    pub fn quantile(self, share: f64) -> f64 {
        self.sample
            .map_or_else(|| self.about(self.mean).quantile(share), |sample| sample.quantile(share))
    }

    pub fn chance_over(self, limit: f64) -> f64 {
        self.sample.map_or_else(
            || self.about(self.mean).chance_over(limit),
            |sample| sample.chance_over(limit),
        )
    }

    /// The same kind of failures, about any mean.
    fn about(self, mean: f64) -> Gamma {
        self.scatter.sum(mean, self.independent)
    }

    /// The greatest mean at which they pass `limit` with no more than this chance.
    fn mean_within(self, limit: f64, chance: f64) -> f64 {
        self.scatter.mean_within(limit, self.independent, 1.0 - chance)
    }
}
