//! The settings of `plan generation`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use serde::{Deserialize, Serialize};

use crate::plan::generation::monte_carlo::Sampling;
use crate::settings::{defaults, number, whole};

pub const LAST_WEEK: usize = 10_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Method {
    /// Anneals, then proves how close the schedule is to the best
    #[value(alias = "default", alias = "exact")]
    Auto,
    /// The published evolution strategy
    Es,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Evaluator {
    /// Exact, and the quicker
    Convolution,
    /// The published simulation, with its standard error
    MonteCarlo,
}

#[derive(Debug, Clone, Args, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Settings {
    /// The power system [default: the only one]
    #[arg(long, value_name = "SYSTEM")]
    pub system: Option<String>,
    /// Cost of a MWh not supplied
    #[arg(long, value_name = "MONEY", default_value_t = 1000.0, value_parser = number(0.0, 1e9))]
    pub lost_load_cost: f64,
    /// How to search
    #[arg(long, value_enum, default_value_t = Method::Auto)]
    pub method: Method,
    /// How a schedule is scored
    #[arg(long, value_enum, default_value_t = Evaluator::Convolution)]
    pub evaluate: Evaluator,
    /// Score this schedule instead of searching. Columns: unit, start_week
    #[arg(long, value_name = "FILE")]
    pub schedule: Option<PathBuf>,

    /// Crews available each week. A unit takes those in its `crew` column, or one [default: no
    /// limit]
    #[arg(long, value_name = "N", value_parser = whole(0u32, 1_000_000), help_heading = "Limits")]
    pub crews: Option<u32>,
    /// Weeks with another number of crews. Columns: week, crews
    #[arg(long, value_name = "FILE", help_heading = "Limits")]
    pub crews_by_week: Option<PathBuf>,
    /// Units of one plant that may be out together, or 0 for no limit
    #[arg(long, value_name = "N", default_value_t = 1)]
    #[arg(value_parser = whole(0usize, 5000), help_heading = "Limits")]
    pub plant_limit: usize,
    /// The least capacity to keep in service above each week's peak load
    #[arg(long, value_name = "MW", value_parser = number(0.0, 1e7), help_heading = "Limits")]
    pub reserve: Option<f64>,
    /// The same, as a percentage of the week's peak load
    #[arg(long, value_name = "PERCENT")]
    #[arg(value_parser = number(0.0, 1000.0), help_heading = "Limits")]
    pub reserve_percent: Option<f64>,
    /// The most hours of lost load to expect over the whole period
    #[arg(long, value_name = "HOURS", value_parser = number(0.0, 1e6), help_heading = "Limits")]
    pub max_lole: Option<f64>,
    /// Start a unit in a given week, as in U400-1:35 (repeatable)
    #[arg(long, value_name = "UNIT:WEEK", help_heading = "Limits")]
    pub fix: Vec<String>,
    /// Start weeks that are already agreed. Columns: unit, start_week
    #[arg(long, value_name = "FILE", help_heading = "Limits")]
    pub fixed: Option<PathBuf>,

    /// First week to study [default: 1]
    #[arg(long, value_name = "WEEK", value_parser = whole(1, LAST_WEEK), help_heading = "Season")]
    pub first_week: Option<usize>,
    /// Last week to study [default: the last of the load]
    #[arg(long, value_name = "WEEK", value_parser = whole(1, LAST_WEEK), help_heading = "Season")]
    pub last_week: Option<usize>,
    /// Maintain only this unit, or these with commas between (repeatable) [default: all]
    #[arg(long, value_name = "UNIT", help_heading = "Season")]
    pub unit: Vec<String>,

    /// Your own schedule, to compare each plan with. Columns: unit, start_week
    #[arg(long, value_name = "FILE", help_heading = "Baselines")]
    pub baseline: Option<PathBuf>,

    /// Work longest until the plan is proved this close to the best. With 0, seek a full proof
    #[arg(long, value_name = "FRACTION", default_value_t = 0.0001)]
    #[arg(value_parser = number(0.0, 1.0), help_heading = "Search")]
    pub gap: f64,
    /// Multiplies the work allowed for the search and for the bound
    #[arg(long, value_name = "FACTOR", default_value_t = 1.0)]
    #[arg(value_parser = number(0.01, 1000.0), help_heading = "Search")]
    pub effort: f64,
    /// Only search, without a lower bound
    #[arg(long, help_heading = "Search")]
    pub no_bound: bool,
    /// es: independent runs, whose ten best schedules are listed
    #[arg(long, value_name = "N", default_value_t = 1)]
    #[arg(value_parser = whole(1usize, 1000), help_heading = "Search")]
    pub repeats: usize,
    /// es: parents, and as many children [default: 100, or 50 for a season]
    #[arg(long, value_name = "N", value_parser = whole(1usize, 5000), help_heading = "Search")]
    pub population: Option<usize>,
    /// es: the most generations
    #[arg(long, value_name = "N", default_value_t = 200)]
    #[arg(value_parser = whole(1usize, 1_000_000), help_heading = "Search")]
    pub generations: usize,
    /// es: stop after this many generations without gain
    #[arg(long, value_name = "N", default_value_t = 25)]
    #[arg(value_parser = whole(1usize, 1_000_000), help_heading = "Search")]
    pub patience: usize,
    /// monte-carlo: sample until the standard error is under this share of the mean
    #[arg(long, value_name = "FRACTION", default_value_t = 0.05)]
    #[arg(value_parser = number(0.0001, 0.5), help_heading = "Search")]
    pub beta: f64,
    /// monte-carlo: the most samples for one schedule
    #[arg(long, value_name = "N", default_value_t = 20_000_000)]
    #[arg(value_parser = whole(5000u64, 100_000_000_000), help_heading = "Search")]
    pub max_samples: u64,
}

impl Default for Settings {
    fn default() -> Self {
        defaults()
    }
}

impl Settings {
    pub fn sampling(&self) -> Option<Sampling> {
        (self.evaluate == Evaluator::MonteCarlo)
            .then_some(Sampling { beta: self.beta, most_samples: self.max_samples })
    }
}
