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
    /// Feeder, equipment: the hours that it takes to repair.
    AssetRepairHours,
    /// Feeder, no name: the same for a failure of one of its base rates.
    BaseRepairHours,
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
    /// Feeder, no name: the standard error of the logarithm of the level of all its rates.
    FeederSpread,
    /// Feeder, first section of a protected zone: the same for the zone, within its feeder.
    ZoneSpread,
    /// Feeder, equipment: the same for one asset, within its type.
    AssetSpread,
    /// Type, no name: the same for the level of all its assets.
    TypeSpread,
    /// Type, action: the same for its multiplier.
    MultiplierSpread,
    /// Feeder, no name: 1 if its rates leave out major event days, else 0.
    WithoutMajorEvents,
    /// Feeder, no name: the same for the outages that are marked as excluded.
    WithoutExcluded,
}

impl Parameter {
    /// Whether it only describes other values: how sure they are, or what they rest on.
    pub fn is_descriptive(self) -> bool {
        use Parameter::*;
        matches!(
            self,
            FeederSpread
                | ZoneSpread
                | AssetSpread
                | TypeSpread
                | MultiplierSpread
                | WithoutMajorEvents
                | WithoutExcluded
        )
    }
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
