//! The work of `calibrate degradation`, and the result that it stores.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Degradation;
use super::input::Input;
use crate::calibrate::degradation;
use crate::calibrate::degradation::{Multiplier, TypeFit};
use crate::error::Result;
use crate::model::rates::Parameter;
use crate::progress::Progress;
use crate::runs::{Case, Outcome};
use crate::studies::calibration::changes::Changes;
use crate::studies::calibration::records::Counts;
use crate::studies::calibration::{finished, gathered};
use crate::words::counted;

#[derive(Serialize, Deserialize)]
pub struct Summary {
    pub counts: Counts,
    pub fits: Vec<TypeFit>,
    pub changes: Changes,
}

pub fn compute(case: &Case<Degradation>, progress: &Progress) -> Result<Outcome<Summary, ()>> {
    let Input { counts, types, warnings } = &case.input;
    progress.say("fitting each type");
    let (fits, present_rates): (Vec<TypeFit>, Vec<_>) =
        types.par_iter().map(|kind| degradation::fit(kind, counts.window, progress)).unzip();
    let mut changes = Changes::default();
    for (kind, fit) in types.iter().zip(&fits) {
        fit.rate.inspect(|rate| {
            changes.add(Parameter::TypeRate, &kind.name, "", kind.rate, rate.value)
        });
        if let Some(rate) = fit.renewed_rate {
            changes.add(Parameter::TypeNewRate, &kind.name, "", kind.new_rate, rate.value);
        }
        for Multiplier { action, given, fitted, .. } in &fit.multipliers {
            fitted.inspect(|new| {
                changes.add(
                    Parameter::ActionMultiplier,
                    &kind.name,
                    action,
                    Some(*given),
                    new.value,
                )
            });
        }
    }
    for (asset, rate) in types.iter().flat_map(|kind| &kind.assets).zip(present_rates.concat()) {
        rate.inspect(|rate| {
            changes.add(Parameter::AssetRate, &asset.feeder, &asset.name, asset.rate, *rate)
        });
    }
    let fitted = fits.iter().filter(|fit| fit.rate.is_some()).count();
    let failures = counted(fits.iter().map(|fit| fit.failures).sum(), "failure");
    let message = format!("{fitted} of {} fitted, on {failures}", counted(fits.len(), "type"));
    let warnings =
        [warnings.clone(), gathered(fits.iter().map(|fit| (&fit.name, &fit.warnings)))].concat();
    finished(Summary { counts: counts.clone(), fits, changes }, message, warnings, progress)
}
