//! What `calibrate failures` stores of its result.

use serde::{Deserialize, Serialize};

use super::settings::By;
use crate::calibrate::Window;
use crate::calibrate::failures::FailureFit;
use crate::calibrate::failures::holdout::Holdout;
use crate::numerics::fitting::scatter::Scatter;
use crate::studies::calibration::changes::Changes;
use crate::studies::calibration::records::Counts;

#[derive(Serialize, Deserialize)]
pub struct Summary {
    pub by: By,
    pub counts: Counts,
    /// The window, up to any holdout. Forecasts start on the next day.
    pub fitted: Window,
    pub fits: Vec<FailureFit>,
    pub holdout: Option<Holdout>,
    /// How the sum of several groups scatters about the sum of their forecasts.
    #[serde(default)]
    pub system: Option<Scatter>,
    pub changes: Changes,
    /// The fits that the vegetation planner gets, by their place, each with the yearly faults that
    /// it replaces.
    pub vegetation: Vec<(usize, Option<f64>)>,
}
