//! What a method is asked, and what it answers.

use serde::{Deserialize, Serialize};

use super::{Schedule, Score};
use crate::model::status::Status;

/// A figure may pass its limit by this share of it, which is rounding error.
const ROUNDING: f64 = 1e-9;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    LeastCost,
    /// The least SAIFI in the worst year, under a budget.
    LeastSaifi,
    /// The least cost at this many SAIFI limits.
    Front(usize),
}

/// Each list is empty, or has one value for each year. The `feeders` have one for each feeder.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Limits {
    pub saifi: Vec<f64>,
    /// In hours.
    pub saidi: Vec<f64>,
    /// On preventive spending, undiscounted.
    pub yearly_budget: Vec<f64>,
    /// On the discounted cost of all work and repairs.
    pub budget: Option<f64>,
    /// On a feeder's own SAIFI, in every year.
    pub feeders: Vec<Option<f64>>,
}

/// One limited figure. Years and feeders count from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", tag = "limit")]
pub enum Limit {
    Saifi { year: usize },
    Saidi { year: usize },
    YearlyBudget { year: usize },
    Budget,
    Feeder { feeder: usize, year: usize },
}

impl Limit {
    pub fn figure(self, score: &Score) -> f64 {
        match self {
            Self::Saifi { year } => score.yearly(&score.saifi)[year],
            Self::Saidi { year } => score.yearly(&score.saidi)[year],
            Self::YearlyBudget { year } => score.yearly(&score.preventive)[year],
            Self::Budget => score.outlay,
            Self::Feeder { feeder, year } => score.feeders[feeder].saifi[year],
        }
    }

    pub fn is_budget(self) -> bool {
        matches!(self, Self::Budget | Self::YearlyBudget { .. })
    }

    pub fn is_met(self, value: f64, score: &Score) -> bool {
        self.figure(score) <= value * (1.0 + ROUNDING)
    }
}

impl Limits {
    /// These limits, with one SAIFI limit for every year.
    pub fn with_saifi(&self, limit: f64, years: usize) -> Self {
        Self { saifi: vec![limit; years], ..self.clone() }
    }

    pub fn has_budget(&self) -> bool {
        self.budget.is_some() || !self.yearly_budget.is_empty()
    }

    /// Every limit, with its value.
    pub fn each(&self, years: usize) -> Vec<(Limit, f64)> {
        let mut each = Vec::new();
        each.extend(
            self.saifi.iter().enumerate().map(|(year, &value)| (Limit::Saifi { year }, value)),
        );
        each.extend(
            self.saidi.iter().enumerate().map(|(year, &value)| (Limit::Saidi { year }, value)),
        );
        each.extend(
            self.yearly_budget
                .iter()
                .enumerate()
                .map(|(year, &value)| (Limit::YearlyBudget { year }, value)),
        );
        each.extend(self.budget.map(|value| (Limit::Budget, value)));
        for (feeder, value) in self.feeders.iter().enumerate() {
            each.extend(value.iter().flat_map(|&value| {
                (0..years).map(move |year| (Limit::Feeder { feeder, year }, value))
            }));
        }
        each
    }

    pub fn broken(&self, score: &Score) -> Vec<(Limit, f64)> {
        let mut each = self.each(score.yearly(&score.saifi).len());
        each.retain(|&(limit, value)| !limit.is_met(value, score));
        each
    }
}

/// One plan from a method. It is scored and checked again before it is stored.
#[derive(Debug, Clone)]
pub struct Found {
    pub schedule: Schedule,
    /// For a point of a front: the SAIFI limit that it was planned for.
    pub saifi_limit: Option<f64>,
    /// Proved: no plan within the limits costs less or, under [`Goal::LeastSaifi`], has a lower
    /// SAIFI.
    pub bound: Option<f64>,
    /// What one more unit of each limit is worth at the margin, in the goal's unit, if the method
    /// knows.
    pub prices: Vec<(Limit, f64)>,
}

impl Found {
    pub fn new(schedule: Schedule) -> Self {
        Self { schedule, saifi_limit: None, bound: None, prices: Vec::new() }
    }
}

#[derive(Debug, Clone)]
pub struct Solved {
    pub status: Status,
    /// One sentence on how it ended. It may be empty.
    pub message: String,
    pub warnings: Vec<String>,
    pub plans: Vec<Found>,
}
