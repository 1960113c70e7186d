//! The settings of `calibrate degradation`.

use clap::Args;
use serde::{Deserialize, Serialize};

use crate::studies::calibration::records::Selection;

#[derive(Debug, Clone, Default, Args, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    /// Only this type of equipment; repeat it for more [default: all]
    #[arg(long = "type", value_name = "TYPE")]
    pub types: Vec<String>,
    #[command(flatten)]
    pub outages: Selection,
}
