//! The flags of `plan inspection` and `calibrate lines`.

use std::path::PathBuf;

use clap::builder::PossibleValue;
use clap::{Args, ValueEnum};
use serde::{Deserialize, Serialize};

use crate::numerics::uncertainty::Method;
use crate::plan::inspection::planner::Request;
use crate::plan::inspection::{Bounds, Objective, Penalties};
use crate::settings::{defaults, number, whole};
use crate::studies::line_wear::settings::Selection;

pub const MOST_SAMPLES: usize = 500_000;

impl ValueEnum for Objective {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Cost, Self::Unavailability]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name()))
    }
}

impl ValueEnum for Method {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name()))
    }
}

#[derive(Debug, Clone, Args, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Settings {
    #[command(flatten)]
    #[serde(flatten)]
    pub selection: Selection,
    /// What to make least
    #[arg(long, value_enum, default_value_t = Objective::Cost)]
    pub objective: Objective,
    /// The shortest interval allowed
    #[arg(long, value_name = "DAYS", default_value_t = 30.0, value_parser = number(0.01, 1e5))]
    pub min_days: f64,
    /// The longest interval allowed
    #[arg(long, value_name = "DAYS", default_value_t = 365.0, value_parser = number(0.01, 1e5))]
    pub max_days: f64,
    /// Score this interval instead of seeking the best
    #[arg(long, value_name = "DAYS", value_parser = number(0.01, 1e5))]
    pub at_days: Option<f64>,
    /// Your own intervals, to compare the plan with: columns line and interval_days
    #[arg(long, value_name = "FILE")]
    pub schedule: Option<PathBuf>,
    /// Allow for the uncertainty of the mean times, and choose the interval that is best on
    /// average
    #[arg(long, value_name = "METHOD", value_enum)]
    pub uncertainty: Option<Method>,
    /// Samples for monte-carlo and latin-hypercube
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = whole(2, MOST_SAMPLES))]
    pub samples: usize,
    /// The cost of one inspection [default: the line's own, or none]
    #[arg(long, value_name = "MONEY", value_parser = number(0.0, 1e15), help_heading = "Costs")]
    pub inspection_cost: Option<f64>,
    /// The cost of one job on the live line [default: the line's own, or none]
    #[arg(long, value_name = "MONEY", value_parser = number(0.0, 1e15), help_heading = "Costs")]
    pub live_cost: Option<f64>,
    /// The cost of one job that needs an outage, without its penalty [default: the line's own, or
    /// none]
    #[arg(long, value_name = "MONEY", value_parser = number(0.0, 1e15), help_heading = "Costs")]
    pub outage_cost: Option<f64>,
    /// Kp: a minute of planned outage costs this many minutes of base payment
    #[arg(long, alias = "kp", value_name = "FACTOR", default_value_t = 10.0)]
    #[arg(value_parser = number(0.0, 1e6))]
    #[arg(help_heading = "Penalties")]
    pub planned_factor: f64,
    /// Ko: a minute of forced outage costs this many minutes of base payment
    #[arg(long, alias = "ko", value_name = "FACTOR", default_value_t = 150.0)]
    #[arg(value_parser = number(0.0, 1e6))]
    #[arg(help_heading = "Penalties")]
    pub forced_factor: f64,
    /// After this long, a forced outage is charged at the planned factor
    #[arg(long, value_name = "MINUTES", default_value_t = 300.0, value_parser = number(0.0, 1e7))]
    #[arg(help_heading = "Penalties")]
    pub forced_minutes: f64,
    /// Keep the published study's slip of units, which understates the forced penalty. For
    /// comparison only
    #[arg(long, help_heading = "Penalties")]
    pub as_published: bool,
}

impl Default for Settings {
    fn default() -> Self {
        defaults()
    }
}

impl Settings {
    pub fn penalties(&self) -> Penalties {
        let Self { planned_factor, forced_factor, forced_minutes, as_published, .. } = *self;
        Penalties { planned_factor, forced_factor, forced_minutes, as_published }
    }

    pub fn request(&self, seed: u64) -> Request {
        Request {
            objective: self.objective,
            bounds: Bounds { shortest: self.min_days, longest: self.max_days },
            at_days: self.at_days,
            method: self.uncertainty,
            samples: self.samples,
            seed,
        }
    }
}
