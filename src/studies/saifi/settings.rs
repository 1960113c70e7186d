//! The settings of `calibrate saifi`.

use clap::Args;
use serde::{Deserialize, Serialize};

use crate::studies::calibration::records::Selection;

#[derive(Debug, Clone, Default, Args, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    /// Only this feeder; repeat it for more [default: every feeder that has sections]
    #[arg(long, value_name = "FEEDER")]
    pub feeder: Vec<String>,
    /// Also scale repair times, until they predict the SAIDI on record
    #[arg(long)]
    pub saidi: bool,
    #[command(flatten)]
    pub outages: Selection,
}
