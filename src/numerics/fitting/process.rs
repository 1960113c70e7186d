//! A series of events watched from time 0 to a fixed end: tests of trend and independence, and the
//! power-law process. Times are in rising order, above zero and at most the end.

use serde::{Deserialize, Serialize};

use super::special::gamma_quantile;
use super::{Estimate, Z95};

/// Laplace's U: standard normal under a constant rate, and positive when events come ever faster.
pub fn laplace(times: &[f64], end: f64) -> Option<f64> {
    let count = times.len() as f64;
    let mean = times.iter().sum::<f64>() / count;
    Some((mean - end / 2.0) / (end / (12.0 * count).sqrt())).filter(|u| u.is_finite())
}

/// The correlation of each gap with the next. None with under three gaps, or if all are equal.
pub fn lag_one_correlation(gaps: &[f64]) -> Option<f64> {
    let mean = gaps.iter().sum::<f64>() / gaps.len() as f64;
    let squares: f64 = gaps.iter().map(|gap| (gap - mean).powi(2)).sum();
    let products: f64 = gaps.windows(2).map(|pair| (pair[0] - mean) * (pair[1] - mean)).sum();
    (gaps.len() >= 3 && squares > 1e-18 * mean * mean * gaps.len() as f64)
        .then(|| products / squares)
}

/// At 5%, against the mean and variance that the correlation has among independent gaps.
pub fn is_correlated(correlation: f64, gaps: usize) -> bool {
    let count = gaps as f64;
    (correlation + 1.0 / count).abs() > Z95 * (count - 2.0) / (count * (count - 1.0).sqrt())
}

/// Λ(t) = λ t^β events are expected by time t.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct PowerLaw {
    pub beta: f64,
    events: f64,
    end: f64,
}

impl PowerLaw {
    /// By maximum likelihood. None if there is no event before the end, or λ is out of range.
    pub fn fit(times: &[f64], end: f64) -> Option<Self> {
        let events = times.len() as f64;
        let beta = events / times.iter().map(|time| (end / time).ln()).sum::<f64>();
        (beta > 0.0 && (beta * end.ln()).abs() < 600.0).then_some(Self { beta, events, end })
    }

    /// The interval is exact: n β / β̂ has a gamma distribution of shape n.
    pub fn beta(self) -> Estimate {
        let bound = |share: f64| self.beta * gamma_quantile(self.events, share) / self.events;
        Estimate::between(self.beta, bound(0.025), bound(0.975))
    }

    pub fn lambda(self) -> Estimate {
        self.estimate(|law| law.expected(0.0, 1.0))
    }

    pub fn expected(self, from: f64, to: f64) -> f64 {
        self.events * ((to / self.end).powf(self.beta) - (from / self.end).powf(self.beta))
    }

    /// The rate of events at a time.
    pub fn intensity(self, time: f64) -> f64 {
        self.events * self.beta / self.end * (time / self.end).powf(self.beta - 1.0)
    }

    /// A figure proportional to λ, by the delta method: ln n and ln β are independent, each of
    /// variance 1/n.
    pub fn estimate(self, figure: impl Fn(Self) -> f64) -> Estimate {
        const NUDGE: f64 = 1e-5;
        let nudged = |by: f64| figure(Self { beta: self.beta * by.exp(), ..self }).ln();
        let slope = (nudged(NUDGE) - nudged(-NUDGE)) / (2.0 * NUDGE);
        Estimate::lognormal(figure(self), slope.hypot(1.0) / self.events.sqrt())
    }
}
