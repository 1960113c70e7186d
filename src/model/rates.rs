//! The values that an applied calibration hands to the planners.

use serde::{Deserialize, Serialize};

/// What a calibrated value is. Each says what its `owner` and `name` are.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Parameter {
    /// Feeder, equipment: failures a year of the whole asset.
    AssetRate,
    /// Feeder, equipment: this asset's own multiplier for `none`.
    AssetAgeing,
    /// Feeder, section: the section's base rate.
    SectionRate,
    /// Type, no name: failures a year for each unit of quantity.
    TypeRate,
    /// Type, no name: the same after a renewal.
    TypeNewRate,
    /// Type, action.
    ActionMultiplier,
    /// Feeder, coming quarter from "1": expected vegetation faults.
    VegetationFaults,
    /// Feeder, coming quarter from "1": the chance of at least one vegetation fault.
    VegetationChance,
    /// Feeder, no name: the calendar quarter that is its "1", as 4 × year + quarter − 1.
    VegetationFirstQuarter,
    /// Feeder, no name: mean hours to restore supply after a vegetation fault.
    VegetationRestoreHours,
    /// Feeder, no name: years of history behind its vegetation forecast.
    VegetationHistoryYears,
    /// System, unit.
    ForcedOutageRate,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct CalibratedValue {
    pub parameter: Parameter,
    pub owner: String,
    pub name: String,
    pub value: f64,
}

/// A value in force, and the calibration run that gave it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Applied {
    pub value: f64,
    pub run: i64,
    /// Greater for a later application.
    pub order: i64,
}
