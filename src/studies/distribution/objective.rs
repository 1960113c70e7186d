//! What a plan makes least, as the user names it.

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use crate::plan::distribution::Goal;

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Objective {
    /// The SAIFI of the worst year
    WorstYear,
    /// The customers' interruptions in all the years
    Interruptions,
    /// The customers' minutes without supply in all the years
    Minutes,
    /// Work, repairs and priced interruptions, discounted to today
    Cost,
}

impl Objective {
    pub fn goal(self) -> Goal {
        match self {
            Self::WorstYear => Goal::LeastSaifi,
            Self::Interruptions => Goal::LeastInterruptions,
            Self::Minutes => Goal::LeastMinutes,
            Self::Cost => Goal::LeastCost,
        }
    }

    pub fn of(goal: Goal) -> Self {
        match goal {
            Goal::LeastSaifi => Self::WorstYear,
            Goal::LeastInterruptions => Self::Interruptions,
            Goal::LeastMinutes => Self::Minutes,
            Goal::LeastCost | Goal::Front(_) => Self::Cost,
        }
    }

    /// What its value is.
    pub fn words(self) -> &'static str {
        match self {
            Self::WorstYear => "worst-year SAIFI",
            Self::Interruptions => "interruptions a customer, all years",
            Self::Minutes => "minutes a customer, all years",
            Self::Cost => "cost",
        }
    }
}
