//! What `calibrate lines` reads, and keeps with its run.

use super::settings::Selection;
use crate::error::Result;
use crate::plan::inspection::calibration::Calibrated;
use crate::runs::Source;
use crate::studies::inspection::input::Lines;
use crate::studies::inspection::settings::Settings;

/// Penalties have no bearing on the fit, so the usual ones serve.
pub fn fit(lines: &Lines, selection: &Selection) -> Result<(Vec<Calibrated>, Vec<String>)> {
    lines.calibrate(Settings::default().penalties(), selection)
}

pub fn load(source: &Source, selection: &Selection) -> Result<Lines> {
    let lines = Lines::load(source.store, selection)?;
    fit(&lines, selection)?;
    Ok(lines)
}
