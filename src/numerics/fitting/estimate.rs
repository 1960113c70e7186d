//! A figure with its 95% interval.

use serde::{Deserialize, Serialize};

use super::special::gamma_quantile;

/// 95% of a normal distribution lies within this many standard deviations of its mean.
pub const Z95: f64 = 1.959_963_984_540_054;

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Estimate {
    pub value: f64,
    /// None where the data set no finite bounds, or the value was given and not fitted.
    pub interval: Option<(f64, f64)>,
}

impl Estimate {
    pub fn given(value: f64) -> Self {
        Self { value, interval: None }
    }

    pub fn between(value: f64, low: f64, high: f64) -> Self {
        Self { value, interval: (low.is_finite() && high.is_finite()).then_some((low, high)) }
    }

    /// With this standard error.
    pub fn normal(value: f64, error: f64) -> Self {
        Self::between(value, value - Z95 * error, value + Z95 * error)
    }

    /// A positive value whose logarithm has this standard error.
    pub fn lognormal(value: f64, log_error: f64) -> Self {
        Self::between(value, value * (-Z95 * log_error).exp(), value * (Z95 * log_error).exp())
    }

    /// The mean and central interval of the gamma distribution with this mean and variance.
    pub fn gamma(mean: f64, variance: f64) -> Self {
        let (shape, scale) = (mean * mean / variance, variance / mean);
        Self::between(
            mean,
            scale * gamma_quantile(shape, 0.025),
            scale * gamma_quantile(shape, 0.975),
        )
    }

    /// `factor` must not be negative.
    pub fn times(self, factor: f64) -> Self {
        let value = self.value * factor;
        self.interval.map_or(Self::given(value), |(low, high)| {
            Self::between(value, low * factor, high * factor)
        })
    }

    pub fn low(self) -> Option<f64> {
        self.interval.map(|(low, _)| low)
    }

    pub fn high(self) -> Option<f64> {
        self.interval.map(|(_, high)| high)
    }

    /// The standard error of its logarithm, as its interval implies.
    pub fn log_error(self) -> Option<f64> {
        let (low, high) = self.interval?;
        Some((high / low).ln() / (2.0 * Z95)).filter(|error| error.is_finite())
    }

    pub fn covers(self, value: f64) -> bool {
        self.interval.is_some_and(|(low, high)| (low..=high).contains(&value))
    }
}
