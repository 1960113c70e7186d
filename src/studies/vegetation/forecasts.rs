//! Each feeder's vegetation faults: from the applied calibration, else from its own columns.

use super::settings::{Risk, Settings};
use crate::error::Result;
use crate::model::rates::Parameter;
use crate::runs::Source;
use crate::store::applied::AppliedValues;
use crate::store::vegetation::FeederRecord;

pub struct Forecast {
    /// For each quarter of the plan.
    pub risk: Vec<f64>,
    pub is_calibrated: bool,
    pub restore_hours: Option<f64>,
    pub history_years: Option<f64>,
    /// The runs that gave any of this.
    pub calibrations: Vec<i64>,
}

pub struct Forecasts {
    kind: Risk,
    periods: usize,
    risk: AppliedValues,
    restore_hours: AppliedValues,
    history_years: AppliedValues,
}

impl Forecasts {
    pub fn read(source: &Source, settings: &Settings) -> Result<Self> {
        let parameter = match settings.risk {
            Risk::Chance => Parameter::VegetationChance,
            Risk::Expected => Parameter::VegetationFaults,
        };
        Ok(Self {
            kind: settings.risk,
            periods: settings.periods,
            risk: source.store.applied(parameter)?,
            restore_hours: source.store.applied(Parameter::VegetationRestoreHours)?,
            history_years: source.store.applied(Parameter::VegetationHistoryYears)?,
        })
    }

    pub fn of(&self, feeder: &FeederRecord) -> Option<Forecast> {
        let quarters =
            (1..=self.periods).map(|quarter| self.risk.get(&feeder.name, &quarter.to_string()));
        let calibrated: Option<Vec<_>> = quarters.collect();
        let risk = match (&calibrated, self.kind) {
            (Some(quarters), _) => quarters.iter().map(|applied| applied.value).collect(),
            (None, Risk::Chance) => vec![-(-feeder.vegetation_rate? / 4.0).exp_m1(); self.periods],
            (None, Risk::Expected) => vec![feeder.vegetation_rate? / 4.0; self.periods],
        };
        let hours = self.restore_hours.get(&feeder.name, "");
        Some(Forecast {
            risk,
            is_calibrated: calibrated.is_some(),
            restore_hours: hours.map(|applied| applied.value).or(feeder.restore_hours),
            history_years: self.history_years.get(&feeder.name, "").map(|applied| applied.value),
            calibrations: calibrated
                .iter()
                .flatten()
                .take(1)
                .chain(&hours)
                .map(|applied| applied.run)
                .collect(),
        })
    }
}
