//! The best interval, with proof, and the intervals that are nearly as good.

use serde::{Deserialize, Serialize};

use super::{LineModel, Objective};
use crate::numerics::minimise::{root, scanned_minimum};

/// Steps of a search that has no formula to go by.
const SCAN_STEPS: usize = 24;

/// In days, above zero.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Bounds {
    pub shortest: f64,
    pub longest: f64,
}

impl Bounds {
    /// `share` of the way from the shortest to the longest, in equal ratios.
    pub fn at(&self, share: f64) -> f64 {
        if share >= 1.0 {
            self.longest
        } else {
            self.shortest * (self.longest / self.shortest).powf(share)
        }
    }
}

/// Coefficients from the constant up.
type Quartic = [f64; 5];

/// The global optimum. Either objective is a ratio of two cubics in the rate of inspection, so it
/// turns only at the roots of a quartic. All of those are tried, and both bounds.
pub fn best_interval(model: &LineModel, objective: Objective, bounds: Bounds) -> f64 {
    let (inspection, failure) = (model.after_inspection(), model.after_failure());
    let (wear, finds) = (model.degradation_rate, 1.0 - model.outage_share);
    // With u jobs for each step of wear, a failure follows (3 + 3u + u²) / wear hours in service.
    let in_service = [3.0, 3.0, 1.0, 0.0].map(|term| term / wear);
    let inspections = [0.0, 3.0, 3.0, 1.0].map(|term| term / finds);
    let mut loss = inspections.map(|term| term * inspection.of(objective));
    let mut hours: [f64; 4] =
        std::array::from_fn(|power| in_service[power] + inspections[power] * inspection.hours);
    loss[0] += failure.of(objective);
    hours[0] += failure.hours;

    let mut slope: Quartic = [0.0; 5];
    for (above, loss) in loss.iter().enumerate() {
        for (below, hours) in hours.iter().enumerate().filter(|(below, _)| *below != above) {
            slope[above + below - 1] += (above as f64 - below as f64) * loss * hours;
        }
    }
    // This turns days into u, and u back into days.
    let convert = |value: f64| finds / (24.0 * wear * value);
    let turns = sign_changes(slope, 4, convert(bounds.longest), convert(bounds.shortest));
    let inside = turns.into_iter().map(|turn| convert(turn).clamp(bounds.shortest, bounds.longest));
    // Of equals, the longest interval is the least work.
    let tried = [bounds.longest, bounds.shortest].into_iter().chain(inside);
    let scored = tried.map(|days| (days, model.evaluate(days).of(objective)));
    scored.min_by(|left, right| left.1.total_cmp(&right.1)).map_or(bounds.longest, |(days, _)| days)
}

/// In rising order. Between two of its derivative's, a polynomial has one at most.
fn sign_changes(polynomial: Quartic, degree: usize, low: f64, high: f64) -> Vec<f64> {
    if degree == 0 {
        return Vec::new();
    }
    let derivative = std::array::from_fn(|power| {
        polynomial.get(power + 1).map_or(0.0, |c| c * (power + 1) as f64)
    });
    let ends = [vec![low], sign_changes(derivative, degree - 1, low, high), vec![high]].concat();
    let value = |at: f64| polynomial.iter().rfold(0.0, |sum, coefficient| sum * at + coefficient);
    ends.windows(2).filter_map(|ends| root(value, ends[0], ends[1], 0.0)).collect()
}

/// The best interval that a scan finds for any smooth `loss` of the days. Of equals, the longest.
pub(super) fn searched_interval(loss: impl Fn(f64) -> f64, bounds: Bounds) -> f64 {
    let found = scanned_minimum(|share| loss(bounds.at(share)), 0.0, 1.0, SCAN_STEPS, 1e-7);
    if loss(bounds.longest) <= found.value { bounds.longest } else { bounds.at(found.at) }
}

/// The unbroken range around `best`, within the bounds, whose loss is at most `slack` above it.
pub(super) fn nearly_as_good(
    loss: impl Fn(f64) -> f64,
    best: f64,
    slack: f64,
    bounds: Bounds,
) -> Bounds {
    let limit = loss(best) * (1.0 + slack);
    let excess = |days: f64| loss(days) - limit;
    let edge = |bound: f64| {
        let way = Bounds { shortest: best, longest: bound };
        let at = |step: usize| way.at(step as f64 / SCAN_STEPS as f64);
        let beyond = (1..=SCAN_STEPS).find(|step| excess(at(*step)) > 0.0);
        beyond.map_or(bound, |step| {
            root(excess, at(step - 1), at(step), 1e-9 * best).unwrap_or(at(step - 1))
        })
    };
    Bounds { shortest: edge(bounds.shortest), longest: edge(bounds.longest) }
}
