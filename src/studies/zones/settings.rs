//! The settings of `calibrate zones`.

use clap::Args;
use serde::{Deserialize, Serialize};

use crate::studies::calibration::records::Selection;

#[derive(Debug, Clone, Default, Args, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    /// Only this feeder; repeat it for more [default: every feeder that has sections]
    #[arg(long, value_name = "FEEDER")]
    pub feeder: Vec<String>,
    #[command(flatten)]
    pub outages: Selection,
}
