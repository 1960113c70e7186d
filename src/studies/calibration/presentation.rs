//! How estimates and fits read, on screen and in JSON.

use serde_json::{Value, json};

use crate::calibrate::Candidate;
use crate::numerics::fitting::{Distribution, Estimate};
use crate::report::{Block, Cell, Column, Fact, Figures, Format};

pub const RATE: Format = Format::Significant(3);
const PARAMETER: Format = Format::Significant(4);

/// Enough for a smooth curve in a terminal or a browser.
const CURVE_STEPS: u32 = 80;

/// "1.20 to 1.45".
pub fn interval(estimate: Option<Estimate>) -> Cell {
    let bounds = estimate.and_then(|estimate| estimate.interval);
    bounds.map(|(low, high)| format!("{} to {}", RATE.number(low), RATE.number(high))).into()
}

/// "140 to 410".
pub fn range(counts: Option<(u64, u64)>) -> Cell {
    let count = |count: u64| Format::Count.number(count as f64);
    counts.map(|(low, high)| format!("{} to {}", count(low), count(high))).into()
}

pub fn interval_column() -> Column {
    Column::new("", "95% interval", Format::Text)
}

pub fn value(estimate: Option<Estimate>) -> Option<f64> {
    estimate.map(|estimate| estimate.value)
}

/// "1.325 (95%: 1.200 to 1.450)".
pub fn fact(label: impl Into<String>, estimate: Estimate) -> Fact {
    let number = |value: f64| PARAMETER.number(value);
    let bounds =
        estimate.interval.map(|(low, high)| format!(" (95%: {} to {})", number(low), number(high)));
    Fact::text(label, number(estimate.value) + &bounds.unwrap_or_default())
}

pub fn named(candidate: &Candidate) -> impl Iterator<Item = (&str, Estimate)> + Clone {
    candidate
        .distribution
        .family()
        .parameter_names()
        .iter()
        .copied()
        .zip(candidate.parameters.iter().copied())
}

/// "shape 3.727, scale 81.15".
pub fn parameters_in_words(distribution: Distribution) -> String {
    let names = distribution.family().parameter_names().iter();
    let words = names
        .zip(distribution.parameters())
        .map(|(name, value)| format!("{name} {}", PARAMETER.number(value)));
    words.collect::<Vec<_>>().join(", ")
}

pub fn values_json<'a>(estimates: impl Iterator<Item = (&'a str, Estimate)>) -> Figures {
    estimates.map(|(name, estimate)| (name.to_string(), json!(estimate.value))).collect()
}

pub fn intervals_json<'a>(estimates: impl Iterator<Item = (&'a str, Estimate)>) -> Figures {
    estimates.map(|(name, estimate)| (name.to_string(), json!(estimate.interval))).collect()
}

pub fn bounds_json(estimate: Option<Estimate>) -> Value {
    json!(estimate.and_then(|estimate| estimate.interval))
}

pub fn candidate_json(candidate: &Candidate) -> Value {
    json!({
        "family": candidate.distribution.family().key(),
        "parameters": values_json(named(candidate)),
        "intervals": intervals_json(named(candidate)),
        "log_likelihood": candidate.log_likelihood,
        "aic": candidate.aic,
    })
}

pub fn curve(from: f64, to: f64, height: impl Fn(f64) -> f64) -> impl Iterator<Item = (f64, f64)> {
    let along = (0..=CURVE_STEPS)
        .map(move |step| from + (to - from) * f64::from(step) / f64::from(CURVE_STEPS));
    along.map(move |x| (x, height(x)))
}

/// One group's pages, for a run of that group alone. Plain text shows only the first `shown`.
pub fn inlined(pages: Vec<Block>, shown: usize) -> impl Iterator<Item = Block> {
    pages
        .into_iter()
        .enumerate()
        .map(move |(place, page)| if place < shown { page } else { page.detail() })
}
