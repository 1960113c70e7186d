//! A generating unit's forced outage rate: its forced hours over its observed hours.
//!
//! The intervals take times to failure and to repair as exponential.

use std::ops::Range;

use serde::{Deserialize, Serialize};
use statrs::distribution::{Beta, ContinuousCDF};

use crate::numerics::fitting::Estimate;

const SECONDS_AN_HOUR: f64 = 3600.0;
/// The window is cut into this many parts, to show when a unit was out.
const PARTS: i64 = 48;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Availability {
    pub failures: usize,
    /// Rows that overlapped or touched an earlier one, and were joined to it.
    pub joined: usize,
    pub forced_hours: f64,
    pub observed_hours: f64,
    pub rate: Estimate,
    pub mttf_hours: Option<Estimate>,
    pub mttr_hours: Option<Estimate>,
    /// The share of each part of the window in which it was out.
    pub history: Vec<f64>,
}

/// `outages` and `window` are in seconds. Only what lies inside the window counts.
pub fn availability(
    outages: impl IntoIterator<Item = Range<i64>>,
    window: &Range<i64>,
) -> Availability {
    let mut spells: Vec<Range<i64>> = outages
        .into_iter()
        .map(|outage| common(&outage, window))
        .filter(|spell| !spell.is_empty())
        .collect();
    let rows = spells.len();
    spells.sort_by_key(|spell| spell.start);
    spells.dedup_by(|later, earlier| {
        let is_joined = later.start <= earlier.end;
        if is_joined {
            earlier.end = earlier.end.max(later.end);
        }
        is_joined
    });
    let hours = |span: &Range<i64>| (span.end - span.start).max(0) as f64 / SECONDS_AN_HOUR;
    let forced_in =
        |span: &Range<i64>| spells.iter().fold(0.0, |sum, spell| sum + hours(&common(spell, span)));
    let (failures, forced_hours, observed_hours) = (spells.len(), forced_in(window), hours(window));
    let edge = |part: i64| window.start + (window.end - window.start) * part / PARTS;
    let parts = (0..PARTS).map(|part| edge(part)..edge(part + 1));
    Availability {
        failures,
        joined: rows - failures,
        forced_hours,
        observed_hours,
        rate: rate((forced_hours / observed_hours).min(1.0), failures),
        mttf_hours: mean_time((observed_hours - forced_hours).max(0.0), failures),
        mttr_hours: mean_time(forced_hours, failures),
        history: parts.map(|part| forced_in(&part) / hours(&part)).collect(),
    }
}

fn common(one: &Range<i64>, other: &Range<i64>) -> Range<i64> {
    one.start.max(other.start)..one.end.min(other.end)
}

/// The estimated odds of being out, over the true odds, follow an F distribution.
fn rate(rate: f64, failures: usize) -> Estimate {
    let Ok(beta) = Beta::new(failures as f64, failures as f64) else {
        return Estimate::given(rate);
    };
    let tail = beta.inverse_cdf(0.025);
    let limit = |share: f64| rate * share / (rate * share + (1.0 - rate) * (1.0 - share));
    Estimate::between(rate, limit(tail), limit(1.0 - tail))
}

fn mean_time(total_hours: f64, failures: usize) -> Option<Estimate> {
    let count = (failures > 0).then_some(failures as f64)?;
    let (fewest, most) = Estimate::gamma(count, count).interval?;
    Some(Estimate::between(total_hours / count, total_hours / most, total_hours / fewest))
}
