//! The work of `calibrate saifi`, and the result that it stores.

use serde::{Deserialize, Serialize};

use super::Saifi;
use super::input::Input;
use crate::calibrate::scaling;
use crate::calibrate::scaling::Scaling;
use crate::error::Result;
use crate::progress::Progress;
use crate::runs::{Case, Outcome};
use crate::studies::calibration::changes::Changes;
use crate::studies::calibration::records::Counts;
use crate::studies::calibration::{finished, gathered};
use crate::words::counted;

#[derive(Serialize, Deserialize)]
pub struct Summary {
    pub counts: Counts,
    pub feeders: Vec<Scaling>,
    pub changes: Changes,
}

pub fn compute(case: &Case<Saifi>, progress: &Progress) -> Result<Outcome<Summary, ()>> {
    let Input { counts, feeders, warnings } = &case.input;
    let mut summary =
        Summary { counts: counts.clone(), feeders: Vec::new(), changes: Changes::default() };
    for (rates, history) in feeders {
        let scaling = scaling::scale(rates, *history, counts.window.years());
        scaling.factor.inspect(|factor| summary.changes.scale(rates, factor.value));
        summary.feeders.push(scaling);
    }
    let scaled = summary.feeders.iter().filter(|feeder| feeder.factor.is_some()).count();
    let message = format!("{scaled} of {} scaled to the history", counted(feeders.len(), "feeder"));
    let own = gathered(summary.feeders.iter().map(|feeder| (&feeder.feeder, &feeder.warnings)));
    finished(summary, message, [warnings.clone(), own].concat(), progress)
}
