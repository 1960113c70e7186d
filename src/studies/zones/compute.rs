//! The work of `calibrate zones`, and the result that it stores.

use serde::{Deserialize, Serialize};

use super::Zones;
use super::input::Input;
use crate::calibrate::zones::{self, FeederFit};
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
    pub feeders: Vec<FeederFit>,
    pub changes: Changes,
}

pub fn compute(case: &Case<Zones>, progress: &Progress) -> Result<Outcome<Summary, ()>> {
    let Input { counts, years, feeders, warnings } = &case.input;
    let fits: Vec<FeederFit> = feeders.iter().map(|feeder| zones::fit(feeder, years)).collect();
    let (mut changes, mut scaled) = (Changes::default(), 0);
    for (feeder, fit) in feeders.iter().zip(&fits) {
        fit.factor.inspect(|level| changes.level(&fit.feeder, *level, &case.settings.outages));
        for (zone, own) in feeder.zones.iter().zip(&fit.zones) {
            if let Some(factor) = own.factor {
                changes.scale(&zone.rates, factor.value);
                changes.add(Parameter::ZoneSpread, &fit.feeder, &zone.head, None, own.spread);
                scaled += 1;
            }
        }
    }
    let fitted = || fits.iter().filter(|fit| fit.factor.is_some());
    let message = format!(
        "{} of {} scaled, on {}",
        counted(scaled, "zone"),
        counted(fitted().count(), "feeder"),
        counted(fitted().map(|fit| fit.placed).sum(), "placed failure")
    );
    let own = gathered(fits.iter().map(|fit| (&fit.feeder, &fit.warnings)));
    let summary = Summary { counts: counts.clone(), feeders: fits, changes };
    finished(summary, message, [warnings.clone(), own].concat(), progress)
}
