//! The settings of `calibrate lines`, which `plan inspection` takes too.

use clap::Args;
use serde::{Deserialize, Serialize};

use crate::settings::number;

/// Which lines, and what to assume of them.
#[derive(Debug, Clone, Default, Args, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Selection {
    /// The line [default: every line]
    #[arg(long, value_name = "LINE")]
    pub line: Option<String>,
    /// For a line that has never failed: assume half a failure, with repairs this long
    #[arg(long, value_name = "HOURS", value_parser = number(0.001, 1e5), help_heading = "Record")]
    pub repair_hours: Option<f64>,
}
