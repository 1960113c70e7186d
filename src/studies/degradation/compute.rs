//! The work of `calibrate degradation`, and the result that it stores.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Degradation;
use super::input::Input;
use crate::calibrate::degradation;
use crate::calibrate::degradation::{Multiplier, TypeFit, TypeHistory};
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
    for ((kind, fit), rates) in types.iter().zip(&fits).zip(present_rates) {
        change_type(kind, fit, &mut changes);
        for (asset, rate) in kind.assets.iter().zip(rates) {
            let Some(rate) = rate else { continue };
            changes.add(Parameter::AssetRate, &asset.feeder, &asset.name, asset.rate, rate);
            if let Some(variance) = fit.frailty_variance {
                // Its frailty is gamma, and each of its failures adds one to the shape.
                let failures = asset.failures.iter().filter(|day| counts.window.holds(**day));
                let spread =
                    (1.0 / variance.value + failures.count() as f64).recip().ln_1p().sqrt();
                changes.add(Parameter::AssetSpread, &asset.feeder, &asset.name, None, spread);
            }
        }
    }
    let fitted = fits.iter().filter(|fit| fit.rate.is_some()).count();
    let failures = counted(fits.iter().map(|fit| fit.failures).sum(), "failure");
    let message = format!("{fitted} of {} fitted, on {failures}", counted(fits.len(), "type"));
    let warnings =
        [warnings.clone(), gathered(fits.iter().map(|fit| (&fit.name, &fit.warnings)))].concat();
    finished(Summary { counts: counts.clone(), fits, changes }, message, warnings, progress)
}

fn change_type(kind: &TypeHistory, fit: &TypeFit, changes: &mut Changes) {
    if let Some(rate) = fit.rate {
        changes.add(Parameter::TypeRate, &kind.name, "", kind.rate, rate.value);
        changes.spread(Parameter::TypeSpread, &kind.name, "", rate);
    }
    if let Some(rate) = fit.renewed_rate {
        changes.add(Parameter::TypeNewRate, &kind.name, "", kind.new_rate, rate.value);
    }
    for Multiplier { action, given, fitted, .. } in &fit.multipliers {
        if let Some(new) = *fitted {
            changes.add(Parameter::ActionMultiplier, &kind.name, action, Some(*given), new.value);
            changes.spread(Parameter::MultiplierSpread, &kind.name, action, new);
        }
    }
}
