//! The settings of `calibrate failures`.

use chrono::NaiveDate;
use clap::{Args, ValueEnum};
use serde::{Deserialize, Serialize};

use crate::calibrate::failures::Choice;
use crate::numerics::fitting::complete::Method;
use crate::settings::{date, defaults, whole};
use crate::studies::calibration::records::Selection;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum By {
    Feeder,
    /// Type of equipment, from the outages that name an asset
    Type,
    /// The whole history as one
    All,
}

impl By {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Feeder => "feeder",
            Self::Type => "type",
            Self::All => "group",
        }
    }
}

#[derive(Debug, Clone, Args, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    /// What gets a model of its own
    #[arg(long, value_name = "GROUP", default_value = "feeder")]
    pub by: By,
    /// Only this feeder; repeat it for more [default: all]
    #[arg(long, value_name = "FEEDER")]
    pub feeder: Vec<String>,
    #[command(flatten)]
    pub outages: Selection,
    /// Fit before this day, and score the forecast from it on
    #[arg(long, value_name = "DATE", value_parser = date)]
    pub holdout: Option<NaiveDate>,
    /// Which model a group gets
    #[arg(long, value_name = "MODEL", default_value = "credibility", help_heading = "Fitting")]
    pub model: Choice,
    /// How distributions are fitted to the times between failures
    #[arg(long, value_name = "METHOD", default_value = "likelihood", help_heading = "Fitting")]
    pub method: Method,
    /// With fewer failures, a group is not tested, and gets no trend or distribution
    #[arg(long, value_name = "N", default_value_t = 10)]
    #[arg(value_parser = whole(4usize, 1_000_000), help_heading = "Fitting")]
    pub min_failures: usize,
    /// Bootstrap samples behind each p-value
    #[arg(long, value_name = "N", default_value_t = 999)]
    #[arg(value_parser = whole(99usize, 9999), help_heading = "Fitting")]
    pub resamples: usize,
}

impl Default for Settings {
    fn default() -> Self {
        defaults()
    }
}
