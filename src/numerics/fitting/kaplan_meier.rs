//! The survival curve that the data show with no model (Kaplan and Meier), allowing for late entry.

use super::censored::Sample;
use super::{Estimate, Z95};

/// The share surviving after each age at failure. Intervals are Greenwood's, on the log-log scale.
/// It is for samples whose failures were all seen as they happened.
pub fn survival_curve(sample: &Sample) -> Vec<(f64, Estimate)> {
    let (mut entries, mut survivors) =
        (sample.entries.iter().peekable(), sample.survivors.iter().peekable());
    let mut at_risk = sample.units() - sample.late_entries();
    let (mut surviving, mut variance) = (1.0_f64, 0.0_f64);
    let mut curve = Vec::with_capacity(sample.failures.len());
    for (age, failures) in &sample.failures {
        while let Some((_, count)) = entries.next_if(|(entry, _)| entry < age) {
            at_risk += count;
        }
        while let Some((_, count)) = survivors.next_if(|(seen, _)| seen < age) {
            at_risk -= count;
        }
        // A unit that fails at its very entry was never counted as at risk.
        let exposed = at_risk.max(*failures);
        surviving *= 1.0 - failures / exposed;
        variance += failures / (exposed * (exposed - failures));
        at_risk -= failures;
        let reach = (Z95 * variance.sqrt() / -surviving.ln()).exp();
        curve.push((
            *age,
            Estimate::between(surviving, surviving.powf(reach), surviving.powf(1.0 / reach)),
        ));
    }
    curve
}
