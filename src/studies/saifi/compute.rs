//! The work of `calibrate saifi`, and the result that it stores.

use serde::{Deserialize, Serialize};

use super::Saifi;
use super::input::Input;
use crate::calibrate::repairs::{self, RepairScaling};
use crate::calibrate::scaling;
use crate::calibrate::scaling::Scaling;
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
    pub counts: Option<Counts>,
    pub feeders: Vec<Scaling>,
    /// One for each feeder, with `--saidi`.
    #[serde(default)]
    pub repairs: Vec<RepairScaling>,
    pub changes: Changes,
}

pub fn compute(case: &Case<Saifi>, progress: &Progress) -> Result<Outcome<Summary, ()>> {
    let Input { counts, feeders, repairs, warnings } = &case.input;
    let mut summary = Summary {
        counts: counts.clone(),
        feeders: Vec::new(),
        repairs: Vec::new(),
        changes: Changes::default(),
    };
    let years = counts.as_ref().map_or(1.0, |counts| counts.window.years());
    for (place, (rates, history)) in feeders.iter().enumerate() {
        let mut scaling = scaling::scale(rates, *history, years);
        if let Some(factor) = scaling.factor {
            summary.changes.scale(rates, factor.value);
            summary.changes.level(&rates.feeder, factor, &case.settings.outages);
        }
        if let Some((network, recorded)) = repairs.as_ref().filter(|_| !progress.stopped()) {
            let feeder = &network.feeders[place];
            let rate_factor = scaling.factor.map_or(1.0, |factor| factor.value);
            let repair = repairs::scale(feeder, &network.types, rate_factor, recorded[place]);
            for (asset, name) in feeder.assets.names.iter().enumerate() {
                let old = feeder.assets.hours_to_repair(asset, &network.types);
                if let Some(new) = old.zip(repair.factor).map(|(old, factor)| old * factor) {
                    summary.changes.add(Parameter::AssetRepairHours, &feeder.name, name, old, new);
                }
            }
            if let Some((hours, factor)) = repair.base_hours.zip(repair.factor) {
                let old = repair.predicted_saidi.and(Some(hours));
                summary.changes.add(
                    Parameter::BaseRepairHours,
                    &feeder.name,
                    "",
                    old,
                    hours * factor,
                );
            }
            scaling.warnings.extend(repair.warning.clone());
            summary.repairs.push(repair);
        }
        summary.feeders.push(scaling);
    }
    let scaled = summary.feeders.iter().filter(|feeder| feeder.factor.is_some()).count();
    let message = format!("{scaled} of {} scaled to the history", counted(feeders.len(), "feeder"));
    let own = gathered(summary.feeders.iter().map(|feeder| (&feeder.feeder, &feeder.warnings)));
    finished(summary, message, [warnings.clone(), own].concat(), progress)
}
