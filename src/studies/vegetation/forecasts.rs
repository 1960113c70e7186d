//! Each feeder's vegetation faults: from the applied calibration, else from its own columns.

use crate::calibrate::failures::QUARTERS;
use crate::calibrate::seasons::Quarter;
use chrono::NaiveDate;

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
    /// That of the plan's first quarter.
    start: Quarter,
    risk: AppliedValues,
    first_quarters: AppliedValues,
    restore_hours: AppliedValues,
    history_years: AppliedValues,
}

impl Forecasts {
    pub fn read(source: &Source, settings: &Settings, start: NaiveDate) -> Result<Self> {
        let parameter = match settings.risk {
            Risk::Chance => Parameter::VegetationChance,
            Risk::Expected => Parameter::VegetationFaults,
        };
        Ok(Self {
            kind: settings.risk,
            periods: settings.periods,
            start: Quarter::nearest(start),
            risk: source.store.applied(parameter)?,
            first_quarters: source.store.applied(Parameter::VegetationFirstQuarter)?,
            restore_hours: source.store.applied(Parameter::VegetationRestoreHours)?,
            history_years: source.store.applied(Parameter::VegetationHistoryYears)?,
        })
    }

    pub fn of(&self, feeder: &FeederRecord) -> Option<Forecast> {
        // A forecast of an earlier release has no calendar, and starts with the plan.
        let run = self.risk.get(&feeder.name, "1").map(|applied| applied.run);
        let first =
            self.first_quarters.get(&feeder.name, "").filter(|first| Some(first.run) == run);
        let first = first.map_or(self.start, |first| Quarter(first.value as i32));
        let quarters = (0..self.periods).map(|period| {
            let place = self.start.plus(period).place_among(first, QUARTERS);
            self.risk.get(&feeder.name, &(place + 1).to_string())
        });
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
