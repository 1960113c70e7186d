//! The settings of `calibrate lifetimes`.

use clap::{Args, ValueEnum};
use serde::{Deserialize, Serialize};

use crate::calibrate::DAYS_A_YEAR;
use crate::numerics::fitting::Family;
use crate::settings::{defaults, whole};
use crate::studies::calibration::records::Selection;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum Data {
    /// The imported table of lifetimes
    Lifetimes,
    /// Each asset's age at the first outage that names it, from its `installed` date
    Outages,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum Unit {
    Years,
    Months,
    Days,
    Hours,
}

impl Unit {
    pub fn name(self) -> &'static str {
        ["years", "months", "days", "hours"][self as usize]
    }

    pub fn in_a_year(self) -> f64 {
        [1.0, 12.0, DAYS_A_YEAR, 24.0 * DAYS_A_YEAR][self as usize]
    }
}

#[derive(Debug, Clone, Args, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    /// Where the ages come from
    #[arg(long, value_name = "TABLE", default_value = "lifetimes")]
    pub data: Data,
    /// Only this group, or type of equipment [default: all]
    #[arg(long, value_name = "GROUP")]
    pub group: Option<String>,
    /// The type of equipment that the fit is for, where the lifetimes name none
    #[arg(long = "type", value_name = "TYPE")]
    pub equipment_type: Option<String>,
    /// Use this family [default: the one of least AIC]
    #[arg(long, value_name = "FAMILY", ignore_case = true)]
    pub family: Option<Family>,
    /// The unit of the ages in the table of lifetimes
    #[arg(long, value_name = "UNIT", default_value = "years")]
    pub unit: Unit,
    #[command(flatten)]
    pub outages: Selection,
    /// An asset's yearly ageing is the mean over this many coming years
    #[arg(long, value_name = "YEARS", default_value_t = 5)]
    #[arg(value_parser = whole(1u32, 50), help_heading = "Applying")]
    pub ageing_years: u32,
}

impl Default for Settings {
    fn default() -> Self {
        defaults()
    }
}
