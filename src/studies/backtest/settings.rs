//! The settings of `calibrate backtest`.

use clap::Args;
use serde::{Deserialize, Serialize};

use crate::settings::{defaults, whole};
use crate::studies::calibration::records::Selection;

#[derive(Debug, Clone, Args, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    #[command(flatten)]
    pub outages: Selection,
    /// Years of history behind the first forecast [default: 2, or 1 if there are only two]
    #[arg(long, value_name = "YEARS", value_parser = whole(1usize, 400), help_heading = "Fitting")]
    pub min_years: Option<usize>,
    /// Bootstrap samples behind each p-value of the paper's steps
    #[arg(long, value_name = "N", default_value_t = 199)]
    #[arg(value_parser = whole(99usize, 9999), help_heading = "Fitting")]
    pub resamples: usize,
}

impl Default for Settings {
    fn default() -> Self {
        defaults()
    }
}
