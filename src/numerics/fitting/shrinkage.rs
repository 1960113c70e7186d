//! Rates from small counts, each drawn towards its peers' by the gamma–Poisson model.
//!
//! The peers' rates are taken to be gamma distributed. That distribution's shape is averaged over,
//! and not fixed at its best value, so that intervals stay honest when there are few peers.

use serde::{Deserialize, Serialize};
use statrs::function::gamma::ln_gamma;

use super::Estimate;
use crate::numerics::minimise::root;

/// Events, and the exposure (above zero) in which they were counted.
#[derive(Debug, Clone, Copy)]
pub struct Count {
    pub events: f64,
    pub exposure: f64,
}

/// One possible distribution of the peers' rates.
#[derive(Debug, Clone)]
struct Candidate {
    shape: f64,
    mean: f64,
    /// The variance of the logarithm of `mean`.
    mean_variance: f64,
    weight: f64,
}

#[derive(Debug, Clone)]
pub struct Peers(Vec<Candidate>);

/// What is believed of one rate after its own count.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Shrunk {
    pub rate: f64,
    pub variance: f64,
    /// The weight that the peers have in it, from 0 to 1.
    pub borrowed: f64,
}

impl Peers {
    /// `counts` must not be empty.
    pub fn fit(counts: &[Count]) -> Self {
        let exposure: f64 = counts.iter().map(|count| count.exposure).sum();
        let events: f64 = counts.iter().map(|count| count.events).sum();
        if events == 0.0 {
            // Jeffreys's half an event, shared by all.
            return Self(vec![Candidate {
                shape: 1e9,
                mean: 0.5 / exposure,
                mean_variance: 2.0,
                weight: 1.0,
            }]);
        }
        let shapes = (-40..=90).map(|tenths| (f64::from(tenths) / 10.0).exp());
        let mut candidates: Vec<Candidate> =
            shapes.map(|shape| candidate(counts, shape, events / exposure)).collect();
        let best = candidates.iter().map(|candidate| candidate.weight).fold(f64::MIN, f64::max);
        candidates.retain(|candidate| candidate.weight > best - 20.0);
        let sum: f64 = candidates.iter().map(|candidate| (candidate.weight - best).exp()).sum();
        candidates
            .iter_mut()
            .for_each(|candidate| candidate.weight = (candidate.weight - best).exp() / sum);
        Self(candidates)
    }

    pub fn shrink(&self, own: Count) -> Shrunk {
        let (mut rate, mut square, mut borrowed) = (0.0, 0.0, 0.0);
        for Candidate { shape, mean, mean_variance, weight } in &self.0 {
            let exposure = shape / mean + own.exposure;
            let (expected, share) = ((shape + own.events) / exposure, shape / mean / exposure);
            rate += weight * expected;
            square += weight
                * (expected / exposure
                    + expected * expected * (1.0 + share * share * mean_variance));
            borrowed += weight * share;
        }
        Shrunk { rate, variance: square - rate * rate, borrowed }
    }
}

/// The likeliest mean at this shape. Its `weight` is a logarithm, not yet normalised.
fn candidate(counts: &[Count], shape: f64, pooled: f64) -> Candidate {
    let sum = |term: &dyn Fn(&Count) -> f64| counts.iter().map(term).sum::<f64>();
    let slope = |ln_ratio: f64| {
        let mean = pooled * ln_ratio.exp();
        sum(&|count| (count.events - mean * count.exposure) / (shape + mean * count.exposure))
    };
    let mean = pooled * root(slope, -20.0, 20.0, 1e-9).unwrap_or(0.0).exp();
    let mean_variance = 1.0 / sum(&|count| 1.0 / (1.0 / shape + 1.0 / (mean * count.exposure)));
    let ln_gamma_of_shape = ln_gamma(shape);
    let log_likelihood = sum(&|count| {
        let ratio = mean * count.exposure / shape;
        ln_gamma(shape + count.events) - ln_gamma_of_shape + count.events * ratio.ln()
            - (shape + count.events) * ratio.ln_1p()
    });
    // Beforehand, a peer with three events expected is as likely to borrow any share as any other.
    let ln_prior = shape.ln() - 2.0 * (shape + 3.0).ln();
    Candidate {
        shape,
        mean,
        mean_variance,
        weight: log_likelihood + ln_prior + 0.5 * mean_variance.ln(),
    }
}

impl Shrunk {
    /// The events expected in a further exposure.
    pub fn expected(self, exposure: f64) -> Estimate {
        Estimate::gamma(self.rate, self.variance).times(exposure)
    }

    /// Negative binomial, since the rate itself is uncertain.
    pub fn chance_of_none(self, exposure: f64) -> f64 {
        let scale = self.variance / self.rate;
        (-self.rate / scale * (scale * exposure).ln_1p()).exp()
    }
}
