//! Fits to a sample in which every time is known, such as the times between failures.

use serde::{Deserialize, Serialize};
use statrs::function::gamma::{digamma, ln_gamma};

use super::censored::best_exponent;
use super::{Distribution, Family, Fit};
use crate::numerics::minimise::root;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum Method {
    /// Maximum likelihood
    Likelihood,
    /// Match the mean and the variance
    Moments,
}

/// The families that this module fits.
pub const FAMILIES: [Family; 5] =
    [Family::Exponential, Family::Weibull, Family::Gamma, Family::Lognormal, Family::Normal];

/// Times that differ by less than this share are the same time, rounded differently.
const LEAST_VARIATION: f64 = 1e-9;

fn average(times: &[f64], term: impl Fn(f64) -> f64) -> f64 {
    times.iter().map(|time| term(*time)).sum::<f64>() / times.len() as f64
}

fn mean_and_variance(times: &[f64]) -> (f64, f64) {
    let mean = average(times, |time| time);
    (mean, average(times, |time| (time - mean).powi(2)))
}

/// The parameters alone. None if the family cannot be fitted, as when all times are equal.
pub fn estimate(family: Family, method: Method, times: &[f64]) -> Option<Distribution> {
    let (mean, variance) = mean_and_variance(times);
    if family != Family::Exponential && variance <= (LEAST_VARIATION * mean).powi(2) {
        return None;
    }
    match (method, family) {
        (Method::Likelihood, Family::Lognormal) => {
            let (mu, variance) =
                mean_and_variance(&times.iter().map(|time| time.ln()).collect::<Vec<_>>());
            Distribution::Lognormal { mu, sigma: variance.sqrt() }.checked()
        }
        (Method::Likelihood, Family::Gamma) => {
            let spread = -average(times, |time| (time / mean).ln());
            let slope = |ln_shape: f64| ln_shape - digamma(ln_shape.exp()) - spread;
            let shape = root(slope, -10.0, 14.0, 1e-11)?.exp();
            Distribution::Gamma { shape, scale: mean / shape }.checked()
        }
        (Method::Likelihood, Family::Weibull) => {
            let longest = times.iter().copied().fold(0.0, f64::max);
            let ends: Vec<_> = times.iter().map(|time| ((time / longest).ln(), 1.0)).collect();
            let count = times.len() as f64;
            let (shape, mass) =
                best_exponent(&ends, ends.iter().map(|(u, _)| u).sum::<f64>() / count)?;
            Distribution::Weibull { shape, scale: longest * (mass / count).powf(1.0 / shape) }
                .checked()
        }
        _ => with_moments(family, mean, variance),
    }
}

fn with_moments(family: Family, mean: f64, variance: f64) -> Option<Distribution> {
    let relative = variance / (mean * mean);
    match family {
        Family::Exponential => Distribution::Exponential { rate: 1.0 / mean },
        Family::Normal => Distribution::Normal { mean, sd: variance.sqrt() },
        Family::Gamma if relative > 1e-6 => {
            Distribution::Gamma { shape: 1.0 / relative, scale: mean * relative }
        }
        Family::Lognormal => Distribution::Lognormal {
            mu: mean.ln() - 0.5 * relative.ln_1p(),
            sigma: relative.ln_1p().sqrt(),
        },
        Family::Weibull => {
            let ln_moment = |order: f64, ln_shape: f64| ln_gamma(1.0 + order * (-ln_shape).exp());
            let excess = |ln_shape: f64| {
                ln_moment(2.0, ln_shape) - 2.0 * ln_moment(1.0, ln_shape) - relative.ln_1p()
            };
            let ln_shape = root(excess, -4.0, 10.0, 1e-12)?;
            Distribution::Weibull {
                shape: ln_shape.exp(),
                scale: mean * (-ln_moment(1.0, ln_shape)).exp(),
            }
        }
        Family::Gamma | Family::Gompertz => return None,
    }
    .checked()
}

/// The parameters with their errors.
pub fn fit(family: Family, method: Method, times: &[f64]) -> Option<Fit> {
    let distribution = estimate(family, method, times)?;
    let log_likelihood =
        |distribution: Distribution| times.iter().copied().map(distribution.ln_density()).sum();
    if method == Method::Likelihood || family == Family::Exponential {
        return Fit::at_maximum(distribution, log_likelihood);
    }
    // The errors of the sample's mean and variance follow from its third and fourth moments.
    let ((mean, variance), count) = (mean_and_variance(times), times.len() as f64);
    let moment = |order: i32| average(times, |time| (time - mean).powi(order));
    let mixed = moment(3) / count;
    let covariance =
        vec![vec![variance / count, mixed], vec![mixed, (moment(4) - variance * variance) / count]];
    let moved = |x: f64, y: f64| with_moments(family, mean + x, variance + y);
    Fit::new(distribution, log_likelihood(distribution), Some(covariance), moved)
}
