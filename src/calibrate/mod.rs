//! Failure rates, lifetimes and ageing, estimated from a utility's history.
//!
//! `incidents` first merges the stages of an outage into failures, within a `window` of days.
//! `failures` forecasts how many a feeder will have, `lifetimes` fits how long assets last,
//! and `degradation` fits how rates grow and what work does for them. `scaling` matches a feeder's
//! rates to its recorded SAIFI, `repairs` its repair times to its SAIDI, and `zones` its rates to
//! where its failures were. `record` sets the recorded indices beside the predicted. `years` and
//! `seasons` cut a window up, and `swings` says how far a real year falls from the mean. The
//! statistics themselves are in `numerics::fitting`.

pub mod degradation;
pub mod failures;
pub mod generators;
pub mod incidents;
pub mod lifetimes;
pub mod record;
pub mod repairs;
pub mod scaling;
pub mod seasons;
pub mod swings;
mod window;
pub mod years;
pub mod zones;

use serde::{Deserialize, Serialize};
pub use window::{DAYS_A_YEAR, Window};

use crate::numerics::fitting::{Distribution, Estimate, Fit};

/// With fewer failures than this, a fit rests on too little to be trusted by itself.
pub const FEW_FAILURES: usize = 10;

/// A feeder with no failure on record, where this many were to be expected, is not being recorded.
pub const SUSPICIOUS_SILENCE: f64 = 7.0;

/// One family's fit, as it is stored.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Candidate {
    pub distribution: Distribution,
    /// In the order of the family's parameter names.
    pub parameters: Vec<Estimate>,
    pub log_likelihood: f64,
    pub aic: f64,
}

impl From<&Fit> for Candidate {
    fn from(fit: &Fit) -> Self {
        Self {
            distribution: fit.distribution,
            parameters: fit.parameters(),
            log_likelihood: fit.log_likelihood,
            aic: fit.aic(),
        }
    }
}

/// At most `most` positions among `count`, evenly spread, with the first and the last.
pub fn spread(count: usize, most: usize) -> impl Iterator<Item = usize> {
    let kept = count.min(most);
    (0..kept).map(move |index| index * (count - 1) / (kept - 1).max(1))
}
