//! Scaling a feeder's rates until the SAIFI that they predict is that of its history.

use serde::{Deserialize, Serialize};

use super::FEW_FAILURES;
use super::incidents::Tally;
use crate::numerics::fitting::Estimate;
use crate::words::counted;

/// Beyond this factor either way, the history and the rates are unlikely to describe the same
/// thing.
const LARGE_FACTOR: f64 = 10.0;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct FeederRates {
    pub feeder: String,
    pub predicted_saifi: f64,
    /// Each section's base rate and each asset's rate, as they are in force.
    pub sections: Vec<(String, f64)>,
    pub assets: Vec<(String, f64)>,
}

/// A feeder's history over the window.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Interruptions {
    /// Those that it serves.
    pub customers: f64,
    pub failures: usize,
    /// The customers that each failure interrupted, where that is known.
    pub interrupted: Tally,
    /// The variance of their sum that the weekly totals show. Storms raise it.
    #[serde(default)]
    pub weekly_variance: f64,
    /// The `recorded_saifi` of the `feeders` table, for where the outages give none.
    #[serde(default)]
    pub stated_saifi: Option<f64>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Scaling {
    pub feeder: String,
    pub failures: usize,
    pub predicted_saifi: f64,
    /// A year, over the window.
    pub observed_saifi: Option<Estimate>,
    /// Whether that is the figure of the `feeders` table instead.
    #[serde(default)]
    pub is_stated: bool,
    /// None if the feeder keeps its rates.
    pub factor: Option<Estimate>,
    pub warnings: Vec<String>,
}

pub fn scale(feeder: &FeederRates, history: Interruptions, years: f64) -> Scaling {
    let Interruptions { customers, failures, interrupted, weekly_variance, stated_saifi } = history;
    let predicted_saifi = feeder.predicted_saifi;
    // The sum of a Poisson number of counts has the sum of their squares as its variance.
    let observed_saifi = (interrupted.sum > 0.0 && customers > 0.0).then(|| {
        let uncounted = failures as f64 / interrupted.count as f64;
        let variance = interrupted.squares.max(weekly_variance);
        let total = Estimate::gamma(interrupted.sum, variance);
        // Large interruptions are rare, so the upper bound allows for one that was not seen.
        let large = variance / interrupted.sum;
        let generous = Estimate::gamma(interrupted.sum + large, variance + large * large);
        let interval = total.low().zip(generous.high());
        Estimate { interval, ..total }.times(uncounted / customers / years)
    });
    let stated = stated_saifi.filter(|saifi| *saifi > 0.0 && observed_saifi.is_none());
    let observed_saifi = observed_saifi.or(stated.map(Estimate::given));
    let factor = observed_saifi
        .map(|saifi| saifi.times(1.0 / predicted_saifi))
        .filter(|by| by.value.is_finite());
    let mut warnings = Vec::new();
    match factor {
        None if failures == 0 && stated.is_none() => {
            warnings.push("It has no failure in the window, so it keeps its rates.".to_string())
        }
        None if observed_saifi.is_none() => warnings.push(
            "Its history gives no SAIFI, for want of customer counts, so it keeps its rates."
                .to_string(),
        ),
        None => warnings.push(
            "Its rates are all zero, so no factor can make them match its history.".to_string(),
        ),
        Some(factor) => {
            if stated.is_none() && failures < FEW_FAILURES {
                warnings
                    .push(format!("The factor rests on only {}.", counted(failures, "failure")));
            }
            if stated.is_none() && interrupted.count < failures {
                let uncounted = counted(failures - interrupted.count, "failure");
                warnings.push(format!(
                    "The mean customer count stands in for that of {uncounted} without one."
                ));
            }
            if !(1.0 / LARGE_FACTOR..=LARGE_FACTOR).contains(&factor.value) {
                warnings.push(
                    "History and rates differ more than tenfold. Check that the history is \
                     complete, and that the rates are failures a year."
                        .to_string(),
                );
            }
        }
    }
    Scaling {
        feeder: feeder.feeder.clone(),
        failures,
        predicted_saifi,
        observed_saifi,
        is_stated: stated.is_some(),
        factor,
        warnings,
    }
}
