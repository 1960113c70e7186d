//! How far a total may fall from its mean, when events come in clusters and their rate drifts.
//!
//! A count is negative binomial, and a sum of sizes is gamma. Both are given by a mean and a
//! variance.

use serde::{Deserialize, Serialize};
use statrs::function::gamma::ln_gamma;

use super::Estimate;
use super::special::{gamma_quantile, ln_gamma_survival};
use crate::numerics::minimise::root;

/// Beyond this mean, a count is as good as continuous.
const LARGEST_SUMMED_MEAN: f64 = 1e5;

/// A wider gamma distribution puts nearly all its weight at zero, and so makes a total look safer
/// the less is known of it.
const LEAST_SHAPE: f64 = 0.25;

/// The variance of a total, for any mean.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Scatter {
    /// Variance over mean, at a known rate. It is 1 for a count of independent events.
    pub clustering: f64,
    /// The variance of the estimated rate, as a share of one year's own.
    pub estimation: f64,
    /// The standard deviation of the rate's own change, as a share of the rate.
    pub drift: f64,
}

impl Scatter {
    /// That of the expected total over so many years.
    fn variance_of_mean(self, mean: f64, years: f64) -> f64 {
        self.estimation * years * self.clustering * mean + (self.drift * mean).powi(2)
    }

    /// That of the total that really comes in so many years, of which `mean` is expected.
    pub fn variance(self, mean: f64, years: f64) -> f64 {
        self.clustering * mean + self.variance_of_mean(mean, years)
    }

    /// A year's expected total, with its interval.
    pub fn expected(self, mean: f64) -> Estimate {
        Estimate::gamma(mean, self.variance_of_mean(mean, 1.0))
    }

    /// The events of so many years, of which `mean` are expected.
    pub fn count(self, mean: f64, years: f64) -> NegativeBinomial {
        NegativeBinomial { mean, variance: self.variance(mean, years) }
    }

    /// A year's sum of sizes. Its variance is at least `independent` × `mean`, which is what
    /// independent events of the same sizes would give.
    pub fn sum(self, mean: f64, independent: f64) -> Gamma {
        let variance = self.variance(mean, 1.0).min(mean * mean / LEAST_SHAPE);
        Gamma { mean, variance: variance.max(independent * mean) }
    }

    /// The greatest mean, up to `limit`, at which a year's [`sum`](Self::sum) stays within `limit`
    /// with this confidence.
    pub fn mean_within(self, limit: f64, independent: f64, confidence: f64) -> f64 {
        let excess =
            |share: f64| self.sum(share * limit, independent).chance_over(limit) - 1.0 + confidence;
        limit * root(excess, 0.0, 1.0, 1e-12).unwrap_or(1.0)
    }
}

/// A count. It is Poisson if its variance is no more than its mean.
#[derive(Debug, Clone, Copy)]
pub struct NegativeBinomial {
    pub mean: f64,
    pub variance: f64,
}

impl NegativeBinomial {
    pub fn poisson(mean: f64) -> Self {
        Self { mean, variance: mean }
    }

    /// The variance of the Poisson mean that is mixed over, divided by that mean.
    fn excess(self) -> f64 {
        Some(self.variance / self.mean - 1.0).filter(|excess| *excess > 1e-6).unwrap_or(0.0)
    }

    fn chance_of(self, count: f64) -> f64 {
        let (mean, excess) = (self.mean, self.excess());
        let ln_numerator = if excess == 0.0 {
            count * mean.ln() - mean
        } else {
            let shape = mean / excess;
            ln_gamma(shape + count) - ln_gamma(shape) + count * excess.ln()
                - (shape + count) * excess.ln_1p()
        };
        (ln_numerator - ln_gamma(count + 1.0)).exp()
    }

    pub fn chance_of_none(self) -> f64 {
        if self.mean > 0.0 { self.chance_of(0.0).min(1.0) } else { 1.0 }
    }

    /// The 2.5% and 97.5% points. At least 95% of counts lie from one to the other.
    pub fn range(self) -> (u64, u64) {
        let Self { mean, variance } = self;
        if mean.is_nan() || mean <= 0.0 {
            return (0, 0);
        }
        if mean > LARGEST_SUMMED_MEAN {
            let smooth = Gamma { mean, variance: variance.max(mean) };
            return (smooth.quantile(0.025) as u64, smooth.quantile(0.975).ceil() as u64);
        }
        let excess = self.excess();
        // The lower tail is lighter than the normal's, so nothing of note lies before this.
        let mut count = (mean - 6.0 * variance.max(mean).sqrt()).max(0.0).floor();
        let mut chance = self.chance_of(count);
        let mut so_far = chance;
        let mut reach = |share: f64| {
            while so_far < share && chance > 0.0 {
                chance *= (mean + count * excess) / ((1.0 + excess) * (count + 1.0));
                count += 1.0;
                so_far += chance;
            }
            count as u64
        };
        (reach(0.025), reach(0.975))
    }

    /// Whether its [`range`](Self::range) holds this count.
    pub fn holds(self, count: usize) -> bool {
        let (low, high) = self.range();
        (low..=high).contains(&(count as u64))
    }
}

/// A sum of sizes. With no mean or no variance it is certain.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Gamma {
    pub mean: f64,
    pub variance: f64,
}

impl Gamma {
    fn shape_and_scale(self) -> Option<(f64, f64)> {
        let scale = self.variance / self.mean;
        Some((self.mean / scale, scale)).filter(|(shape, _)| *shape > 0.0 && *shape < 1e8)
    }

    /// The total that this share of years stays within.
    pub fn quantile(self, share: f64) -> f64 {
        self.shape_and_scale()
            .map_or(self.mean, |(shape, scale)| scale * gamma_quantile(shape, share))
    }

    pub fn chance_over(self, limit: f64) -> f64 {
        match self.shape_and_scale() {
            Some((shape, scale)) => ln_gamma_survival(shape, ln_gamma(shape), limit / scale).exp(),
            None => f64::from(self.mean > limit),
        }
    }
}
