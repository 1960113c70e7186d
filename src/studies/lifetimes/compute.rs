//! The work of `calibrate lifetimes`, and the result that it stores.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Lifetimes;
use super::input::Group;
use super::settings::Unit;
use crate::calibrate::lifetimes;
use crate::calibrate::lifetimes::{LifetimeFit, rate_and_ageing};
use crate::error::Result;
use crate::model::rates::Parameter;
use crate::progress::Progress;
use crate::runs::{Case, Outcome};
use crate::studies::calibration::changes::Changes;
use crate::studies::calibration::records::Counts;
use crate::studies::calibration::{finished, gathered};
use crate::words::counted;

/// No equipment is this many years old, so such ages are in another unit.
const OLDEST_CREDIBLE: f64 = 200.0;

#[derive(Serialize, Deserialize)]
pub struct Summary {
    pub unit: Unit,
    /// With ages from the outage history.
    pub counts: Option<Counts>,
    pub fits: Vec<LifetimeFit>,
    pub changes: Changes,
}

pub fn compute(case: &Case<Lifetimes>, progress: &Progress) -> Result<Outcome<Summary, ()>> {
    let Case { input, settings, .. } = case;
    progress.say("fitting six families");
    let fit =
        |group: &Group| lifetimes::fit(&group.name, &group.lifetimes, settings.family, progress);
    let mut fits: Vec<LifetimeFit> = input.groups.par_iter().map(fit).collect();
    let mut changes = Changes::default();
    for (group, fit) in input.groups.iter().zip(&mut fits) {
        rate_assets(group, fit, input.unit, settings.ageing_years, &mut changes);
    }
    let fitted = fits.iter().filter(|fit| fit.chosen.is_some()).count();
    let message = format!("{fitted} of {} fitted", counted(fits.len(), "group"));
    let warnings =
        [input.warnings.clone(), gathered(fits.iter().map(|fit| (&fit.group, &fit.warnings)))]
            .concat();
    finished(
        Summary { unit: input.unit, counts: input.counts.clone(), fits, changes },
        message,
        warnings,
        progress,
    )
}

/// Gives each asset of the group's type the rate and the ageing of its age.
fn rate_assets(
    group: &Group,
    fit: &mut LifetimeFit,
    unit: Unit,
    ageing_years: u32,
    changes: &mut Changes,
) {
    let Some(life) = fit.chosen.filter(|_| !group.assets.is_empty()) else { return };
    let oldest = fit.oldest / unit.in_a_year();
    if oldest > OLDEST_CREDIBLE {
        fit.warnings.push(format!(
            "An age of {oldest:.0} years is not credible, so no asset gets a rate. Check --unit."
        ));
        return;
    }
    let (mut undated, mut older) = (0, 0);
    for asset in &group.assets {
        let rated =
            asset.age.and_then(|age| rate_and_ageing(life, unit.in_a_year(), age, ageing_years));
        let Some((rate, ageing)) = rated else {
            undated += 1;
            continue;
        };
        older += usize::from(asset.age.is_some_and(|age| age > oldest));
        changes.add(
            Parameter::AssetRate,
            &asset.feeder,
            &asset.name,
            asset.rate,
            rate * asset.units,
        );
        changes.add(Parameter::AssetAgeing, &asset.feeder, &asset.name, asset.ageing, ageing);
    }
    // The type's rates are as sure as the hazard is at its assets' mean age.
    let ages = group.assets.iter().filter_map(|asset| asset.age);
    let mean_age = unit.in_a_year() * ages.clone().sum::<f64>() / ages.count() as f64;
    let distance = |(age, _): &&(f64, _)| (age - mean_age).abs();
    let nearest = fit.hazards.iter().min_by(|one, other| distance(one).total_cmp(&distance(other)));
    if let Some((_, hazard)) = nearest.filter(|_| undated < group.assets.len()) {
        changes.spread(Parameter::TypeSpread, &group.equipment_type, "", *hazard);
    }
    if undated > 0 {
        let assets = counted(undated, "asset");
        fit.warnings.push(format!(
            "No rate for {assets} without an `installed` date, or of an age that the fit rules \
             out."
        ));
    }
    if older > 0 {
        let assets = counted(older, "asset");
        fit.warnings.push(format!(
            "The fit extrapolates for {assets} older than {oldest:.0} years, the oldest age seen."
        ));
    }
}
