//! What a method is asked, and what it answers.

use serde::{Deserialize, Serialize};

use super::{Schedule, Score};
use crate::model::status::Status;

/// A figure may pass its limit by this share of it, which is rounding error.
const ROUNDING: f64 = 1e-9;
/// In an hour.
pub const MINUTES: f64 = 60.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    LeastCost,
    /// The least SAIFI in the worst year, under a budget.
    LeastSaifi,
    /// The least sum of the years' SAIFI, under a budget.
    LeastInterruptions,
    /// The least sum of the years' SAIDI, in minutes, under a budget.
    LeastMinutes,
    /// The least cost at this many SAIFI limits.
    Front(usize),
}

impl Goal {
    /// What it makes least.
    pub fn value(self, score: &Score) -> f64 {
        match self {
            Self::LeastCost | Self::Front(_) => score.cost,
            Self::LeastSaifi => score.worst_saifi(),
            Self::LeastInterruptions => score.saifi.iter().sum(),
            Self::LeastMinutes => MINUTES * score.saidi.iter().sum::<f64>(),
        }
    }

    pub fn is_cost(self) -> bool {
        matches!(self, Self::LeastCost | Self::Front(_))
    }
}

/// Each list is empty, or has one value for each year. The `feeders` have one for each feeder,
/// and the two lists of areas one for each of the terms' areas.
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
    /// On the hours that the preventive work takes.
    pub crew_hours: Vec<f64>,
    /// On the mean of an area's feeders, in every year, like `area_saidi`.
    pub area_saifi: Vec<Option<f64>>,
    pub area_saidi: Vec<Option<f64>>,
}

/// One limited figure. Years, feeders and areas count from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", tag = "limit")]
pub enum Limit {
    Saifi { year: usize },
    Saidi { year: usize },
    YearlyBudget { year: usize },
    Budget,
    Feeder { feeder: usize, year: usize },
    CrewHours { year: usize },
    AreaSaifi { area: usize, year: usize },
    AreaSaidi { area: usize, year: usize },
}

impl Limit {
    pub fn figure(self, score: &Score) -> f64 {
        match self {
            Self::Saifi { year } => score.yearly(&score.saifi)[year],
            Self::Saidi { year } => score.yearly(&score.saidi)[year],
            Self::YearlyBudget { year } => score.yearly(&score.preventive)[year],
            Self::Budget => score.outlay,
            Self::Feeder { feeder, year } => score.feeders[feeder].saifi[year],
            Self::CrewHours { year } => score.yearly(&score.crew_hours)[year],
            Self::AreaSaifi { area, year } => score.areas[area].saifi[year],
            Self::AreaSaidi { area, year } => score.areas[area].saidi[year],
        }
    }

    /// Nothing if it is on the whole plan.
    pub fn year(self) -> Option<usize> {
        match self {
            Self::Budget => None,
            Self::Saifi { year }
            | Self::Saidi { year }
            | Self::YearlyBudget { year }
            | Self::CrewHours { year }
            | Self::Feeder { year, .. }
            | Self::AreaSaifi { year, .. }
            | Self::AreaSaidi { year, .. } => Some(year),
        }
    }

    /// Whether it is on money.
    pub fn is_budget(self) -> bool {
        matches!(self, Self::Budget | Self::YearlyBudget { .. })
    }

    /// Whether work uses it up. The other limits call for work.
    pub fn is_resource(self) -> bool {
        self.is_budget() || matches!(self, Self::CrewHours { .. })
    }

    /// Whether it is on one feeder or one area.
    pub fn is_local(self) -> bool {
        matches!(self, Self::Feeder { .. } | Self::AreaSaifi { .. } | Self::AreaSaidi { .. })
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

    /// These limits, with one budget for every year.
    pub fn with_yearly_budget(&self, budget: f64, years: usize) -> Self {
        Self { yearly_budget: vec![budget; years], ..self.clone() }
    }

    /// These limits over so many years. Those beyond the last have the last one's.
    pub fn over(&self, years: usize) -> Self {
        let mut limits = self.clone();
        let Self { saifi, saidi, yearly_budget, crew_hours, .. } = &mut limits;
        for values in [saifi, saidi, yearly_budget, crew_hours] {
            if let Some(&last) = values.last() {
                values.resize(years, last);
            }
        }
        limits
    }

    /// Whether money or crew hours are limited.
    pub fn has_budget(&self) -> bool {
        self.budget.is_some() || !self.yearly_budget.is_empty() || !self.crew_hours.is_empty()
    }

    pub fn has_area_limit(&self) -> bool {
        self.area_saifi.iter().chain(&self.area_saidi).any(Option::is_some)
    }

    /// Every limit, with its value.
    pub fn each(&self, years: usize) -> Vec<(Limit, f64)> {
        let by_year = |values: &[f64], limit: fn(usize) -> Limit| {
            (0..).map(limit).zip(values.iter().copied()).collect::<Vec<_>>()
        };
        let by_place = |values: &[Option<f64>], limit: fn(usize, usize) -> Limit| {
            let given = (0..).zip(values).filter_map(|(place, value)| Some((place, (*value)?)));
            let yearly = |(place, value)| (0..years).map(move |year| (limit(place, year), value));
            given.flat_map(yearly).collect::<Vec<_>>()
        };
        [
            by_year(&self.saifi, |year| Limit::Saifi { year }),
            by_year(&self.saidi, |year| Limit::Saidi { year }),
            by_year(&self.yearly_budget, |year| Limit::YearlyBudget { year }),
            self.budget.iter().map(|&value| (Limit::Budget, value)).collect(),
            by_year(&self.crew_hours, |year| Limit::CrewHours { year }),
            by_place(&self.area_saifi, |area, year| Limit::AreaSaifi { area, year }),
            by_place(&self.area_saidi, |area, year| Limit::AreaSaidi { area, year }),
            by_place(&self.feeders, |feeder, year| Limit::Feeder { feeder, year }),
        ]
        .concat()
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
    /// For a point of a budget front: the yearly budget that it was planned for.
    pub yearly_budget: Option<f64>,
    /// Proved: no plan within the limits has a lower [`Goal::value`].
    pub bound: Option<f64>,
    /// What one more unit of each limit is worth at the margin, in the goal's unit, if the method
    /// knows.
    pub prices: Vec<(Limit, f64)>,
}

impl Found {
    pub fn new(schedule: Schedule) -> Self {
        Self { schedule, saifi_limit: None, yearly_budget: None, bound: None, prices: Vec::new() }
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
