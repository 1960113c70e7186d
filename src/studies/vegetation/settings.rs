//! The settings of `plan vegetation`.

use std::path::PathBuf;

use chrono::NaiveDate;
use clap::{Args, ValueEnum};
use serde::{Deserialize, Serialize};

use crate::plan::vegetation::Quarters;
use crate::settings::{defaults, number, whole};

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Method {
    /// Solves a knapsack at many budgets, fills in between, and says how close each plan is to the
    /// best
    #[value(alias = "default", alias = "exact")]
    Knapsack,
    /// The published genetic algorithm
    Nsga2,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Risk {
    /// The chance of at least one fault in a quarter
    #[value(alias = "probability")]
    Chance,
    /// The number of faults expected, which tells bad feeders apart
    Expected,
}

#[derive(Debug, Clone, Args, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Settings {
    /// Quarters to plan
    #[arg(long, value_name = "QUARTERS", default_value_t = 4)]
    #[arg(value_parser = whole(1, Quarters::MOST))]
    pub periods: usize,
    /// The most that crews can trim in a quarter. A list, such as 120,80,80,120, repeats
    #[arg(long, value_name = "KM", default_value = "120", value_delimiter = ',')]
    #[arg(value_parser = number(0.0, 1e7))]
    pub km_limit: Vec<f64>,
    /// The most to spend on trimming, over the whole plan
    #[arg(long, value_name = "MONEY", value_parser = number(0.0, 1e15))]
    pub budget: Option<f64>,
    /// The share of a feeder's failures that trees cause, where it has no rate of its own
    /// [default: 0.2, if no feeder has one]
    #[arg(long, value_name = "FRACTION", value_parser = number(0.0, 1.0))]
    pub vegetation_share: Option<f64>,
    /// A fault interrupts only what the feeder's protection and switches leave off
    #[arg(long)]
    pub along_network: bool,
    /// Trim a feeder that is longer than a quarter's limit in equal parts
    #[arg(long)]
    pub split_long: bool,
    /// How a feeder's faults are counted
    #[arg(long, value_enum, default_value_t = Risk::Chance)]
    pub risk: Risk,
    /// Trees grow back in this long, so a feeder may be trimmed again [default: a trim lasts]
    #[arg(long, value_name = "QUARTERS", value_parser = number(1.0, 400.0))]
    pub regrowth: Option<f64>,
    /// How to search
    #[arg(long, value_enum, default_value_t = Method::Knapsack)]
    pub method: Method,

    /// Plan only this feeder (repeatable) [default: all]
    #[arg(long, value_name = "FEEDER", help_heading = "Feeders")]
    pub feeder: Vec<String>,
    /// Plan only this area's feeders (repeatable)
    #[arg(long, value_name = "AREA", help_heading = "Feeders")]
    pub area: Vec<String>,
    /// Trim this feeder (repeatable). Write F1:2 to trim it in quarter 2
    #[arg(long, value_name = "FEEDER", help_heading = "Feeders")]
    pub force_feeder: Vec<String>,
    /// Never trim this feeder (repeatable). Write F1:2 to keep it out of quarter 2 only
    #[arg(long, value_name = "FEEDER", help_heading = "Feeders")]
    pub forbid_feeder: Vec<String>,
    /// Trims that must be done. Columns: feeder, period (empty for any)
    #[arg(long, value_name = "FILE", help_heading = "Feeders")]
    pub force: Option<PathBuf>,
    /// Trims that must not be done. Columns: feeder, period (empty for all)
    #[arg(long, value_name = "FILE", help_heading = "Feeders")]
    pub forbid: Option<PathBuf>,

    /// Cost of a kWh not supplied to a home [default: 2.31]
    #[arg(long, value_name = "MONEY", value_parser = number(0.0, 1e9), help_heading = "Prices")]
    pub residential_price: Option<f64>,
    /// Cost of a kWh not supplied to a business [default: 2.00]
    #[arg(long, value_name = "MONEY", value_parser = number(0.0, 1e9), help_heading = "Prices")]
    pub commercial_price: Option<f64>,
    /// Cost of a kWh not supplied to a factory [default: 9.16]
    #[arg(long, value_name = "MONEY", value_parser = number(0.0, 1e9), help_heading = "Prices")]
    pub industrial_price: Option<f64>,
    /// Cost of trimming a km, for feeders that have none of their own [default: 1040]
    #[arg(long, value_name = "MONEY", value_parser = number(0.0, 1e13), help_heading = "Prices")]
    pub trim_cost_per_km: Option<f64>,
    /// Time to restore supply, for feeders that have none of their own [default: the others' mean,
    /// else 2]
    #[arg(long, value_name = "HOURS", value_parser = number(0.0, 1e4), help_heading = "Prices")]
    pub restore_hours: Option<f64>,
    /// Add up the customers' prices as the paper prints it, instead of taking their mean
    #[arg(long, help_heading = "Prices")]
    pub as_published: bool,

    /// Your own schedule, to compare each plan with. Columns: feeder, period
    #[arg(long, value_name = "FILE", help_heading = "Baselines")]
    pub schedule: Option<PathBuf>,
    /// Length of the fixed cycle that each plan is compared with
    #[arg(long, value_name = "YEARS", default_value_t = 4.0)]
    #[arg(value_parser = number(0.25, 50.0), help_heading = "Baselines")]
    pub cycle_years: f64,

    /// The most plans to return
    #[arg(long, value_name = "N", default_value_t = 200)]
    #[arg(value_parser = whole(5usize, 2000), help_heading = "Search")]
    pub points: usize,
    /// Stop improving a plan once it is proved this close to the best
    #[arg(long, value_name = "FRACTION", default_value_t = 0.0001)]
    #[arg(value_parser = number(0.0, 1.0), help_heading = "Search")]
    pub gap: f64,
    /// knapsack: how many times the usual work to spend before settling for a wider gap
    #[arg(long, value_name = "TIMES", default_value_t = 1.0)]
    #[arg(value_parser = number(0.0, 1e6), help_heading = "Search")]
    pub effort: f64,
    /// nsga2: plans in each generation
    #[arg(long, value_name = "N", default_value_t = 2000)]
    #[arg(value_parser = whole(4usize, 100_000), help_heading = "Search")]
    pub population: usize,
    /// nsga2: generations to breed
    #[arg(long, value_name = "N", default_value_t = 2000)]
    #[arg(value_parser = whole(1usize, 1_000_000), help_heading = "Search")]
    pub generations: usize,
    /// nsga2: the chance that two parents are crossed
    #[arg(long, value_name = "FRACTION", default_value_t = 0.9)]
    #[arg(value_parser = number(0.0, 1.0), help_heading = "Search")]
    pub crossover: f64,
    /// nsga2: the chance that each bit is flipped
    #[arg(long, value_name = "FRACTION", default_value_t = 0.04)]
    #[arg(value_parser = number(0.0, 1.0), help_heading = "Search")]
    pub mutation: f64,

    /// Stands in for `--start` where a date is needed. It is stored, so the run does not age.
    #[arg(skip = chrono::Local::now().date_naive())]
    pub planned_on: NaiveDate,
    /// A run stored in format 1 left out the feeders that have no demand, and must still load so.
    #[arg(skip)]
    #[serde(default = "in_format_1")]
    pub needs_demand: bool,
}

fn in_format_1() -> bool {
    true
}

impl Default for Settings {
    fn default() -> Self {
        defaults()
    }
}
