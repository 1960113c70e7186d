//! The work of `calibrate lines`, and the result that it stores.

use super::Wear;
use super::input::fit;
use crate::error::Result;
use crate::model::status::Status;
use crate::plan::inspection::calibration::Calibrated;
use crate::runs::{Case, Outcome};

pub fn compute(case: &Case<Wear>) -> Result<Outcome<Vec<Calibrated>, ()>> {
    let (summary, warnings) = fit(&case.input, &case.settings)?;
    let message =
        "`plan inspection` makes this fit itself, so there is nothing to apply".to_string();
    Ok(Outcome { status: Status::Done, message, warnings, summary, plans: Vec::new() })
}
