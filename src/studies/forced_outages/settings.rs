//! The settings of `calibrate generators`.

use chrono::NaiveDate;
use clap::Args;
use serde::{Deserialize, Serialize};

use crate::settings::date;

#[derive(Debug, Clone, Default, Args, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Settings {
    /// Only this system's units [default: all]
    #[arg(long, value_name = "SYSTEM")]
    pub system: Option<String>,
    /// First day of the history to use [default: that of the system's first outage]
    #[arg(long, value_name = "DATE", value_parser = date)]
    pub from: Option<NaiveDate>,
    /// Last day of the history to use [default: that on which its last outage ends]
    #[arg(long, value_name = "DATE", value_parser = date)]
    pub to: Option<NaiveDate>,
    // The other calibrations take it, so it is refused with a reason.
    #[arg(long, hide = true)]
    pub cause: Option<String>,
}
