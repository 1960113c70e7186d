//! Maximum likelihood for lifetimes that are right-censored and left-truncated.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::newton::{Curvature, Likelihood, maximise};
use super::{Distribution, Family, Fit};
use crate::numerics::minimise::root;

/// Long sums are split here, and not by thread, so that their rounding never changes.
const CHUNK: usize = 4096;

/// One unit, watched from `entry` until `age`. Both are finite, and 0 ≤ entry ≤ age.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Lifetime {
    pub age: f64,
    pub failed: bool,
    pub entry: f64,
}

/// Ages in rising order, each with the number of units at it.
type Tally = Vec<(f64, f64)>;

/// Lifetimes with ties merged. Registers hold whole years, so thousands of units make a few dozen
/// terms.
#[derive(Debug, Clone)]
pub struct Sample {
    pub(super) failures: Tally,
    pub(super) survivors: Tally,
    pub(super) entries: Tally,
}

fn tally(ages: impl Iterator<Item = f64>) -> Tally {
    // Numbers that are not negative sort as their bits do. Adding zero clears the sign of -0.
    let mut bits: Vec<u64> = ages.map(|age| (age + 0.0).to_bits()).collect();
    bits.sort_unstable();
    bits.chunk_by(|left, right| left == right)
        .map(|tied| (f64::from_bits(tied[0]), tied.len() as f64))
        .collect()
}

fn total(tally: &[(f64, f64)], term: impl Fn(f64) -> f64 + Sync) -> f64 {
    let sum =
        |chunk: &[(f64, f64)]| chunk.iter().map(|(age, count)| count * term(*age)).sum::<f64>();
    if tally.len() <= CHUNK {
        sum(tally)
    } else {
        tally.par_chunks(CHUNK).map(sum).collect::<Vec<_>>().iter().sum()
    }
}

/// The k at which a hazard proportional to exp(k u) is most likely: the Weibull shape when u is
/// the logarithm of age, and the Gompertz rate when it is age. The likelihood is concave in k, so
/// this is the one root of its slope.
///
/// `ends` holds each u ≤ 0 at which units leave (a positive count) or enter (a negative one).
/// Also gives Σ count × exp(k u), from which the scale follows.
pub(super) fn best_exponent(ends: &[(f64, f64)], mean_at_failure: f64) -> Option<(f64, f64)> {
    let sums = |exponent: f64| {
        ends.iter().fold((0.0, 0.0), |(mass, moment), (u, count)| {
            let term = count * (exponent * u).exp();
            (mass + term, moment + term * u)
        })
    };
    // Times k, which makes it nearly straight and so quick to solve.
    let slope = |exponent: f64| {
        let (mass, moment) = sums(exponent);
        1.0 + exponent * (mean_at_failure - moment / mass)
    };
    let (low, high) = if slope(1.0) > 0.0 {
        let high = (1..=10).map(|power| 4.0_f64.powi(power)).find(|high| slope(*high) < 0.0)?;
        (high / 4.0, high)
    } else {
        (1e-3, 1.0)
    };
    let exponent = root(slope, low, high, 1e-11 * high)?;
    Some((exponent, sums(exponent).0))
}

impl Sample {
    pub fn new(lifetimes: &[Lifetime]) -> Self {
        let ages = |failed: bool| {
            lifetimes.iter().filter(move |unit| unit.failed == failed).map(|unit| unit.age)
        };
        let entries = lifetimes.iter().map(|unit| unit.entry).filter(|entry| *entry > 0.0);
        Self { failures: tally(ages(true)), survivors: tally(ages(false)), entries: tally(entries) }
    }

    pub fn failures(&self) -> f64 {
        total(&self.failures, |_| 1.0)
    }

    pub fn units(&self) -> f64 {
        self.failures() + total(&self.survivors, |_| 1.0)
    }

    pub fn late_entries(&self) -> f64 {
        total(&self.entries, |_| 1.0)
    }

    /// The distinct ages at failure, the least first.
    pub fn failure_ages(&self) -> impl ExactSizeIterator<Item = f64> {
        self.failures.iter().map(|(age, _)| *age)
    }

    pub fn oldest(&self) -> f64 {
        self.failures
            .last()
            .into_iter()
            .chain(self.survivors.last())
            .fold(0.0, |oldest, (age, _)| age.max(oldest))
    }

    /// The time for which units were watched, in all.
    pub fn exposure(&self) -> f64 {
        let ages = total(&self.failures, |age| age) + total(&self.survivors, |age| age);
        Some(ages - total(&self.entries, |age| age))
            .filter(|exposure| *exposure > 1e-12 * ages)
            .unwrap_or(0.0)
    }

    pub fn log_likelihood(&self, distribution: Distribution) -> f64 {
        let ln_survival = distribution.ln_survival();
        total(&self.failures, distribution.ln_density()) + total(&self.survivors, &ln_survival)
            - total(&self.entries, &ln_survival)
    }

    /// None when the family's likelihood has no maximum on these data.
    pub fn fit(&self, family: Family, is_stopped: &dyn Fn() -> bool) -> Option<Fit> {
        if family.needs_positive_times() && self.failure_ages().next()? <= 0.0 {
            return None;
        }
        let best = match family {
            Family::Exponential => {
                Distribution::Exponential { rate: self.failures() / self.exposure() }
            }
            Family::Weibull => self.weibull()?,
            Family::Gompertz => self.gompertz()?,
            Family::Gamma | Family::Lognormal | Family::Normal => {
                self.starts(family)
                    .into_iter()
                    .find_map(|start| maximise(self, start, is_stopped))?
                    .0
            }
        };
        Fit::at_maximum(best.checked()?, |distribution| self.log_likelihood(distribution))
    }

    /// Every age at which units leave or enter, on another scale, for [`best_exponent`].
    fn ends(&self, scaled: impl Fn(f64) -> f64) -> Tally {
        let entering = self.entries.iter().map(|(age, count)| (*age, -count));
        let ends = self.failures.iter().chain(&self.survivors).copied().chain(entering);
        ends.map(|(age, count)| (scaled(age), count)).filter(|(u, _)| u.is_finite()).collect()
    }

    fn weibull(&self) -> Option<Distribution> {
        let (oldest, failures) = (self.oldest(), self.failures());
        let scaled = |age: f64| (age / oldest).ln();
        let (shape, mass) =
            best_exponent(&self.ends(scaled), total(&self.failures, scaled) / failures)?;
        Distribution::Weibull { shape, scale: oldest * (mass / failures).powf(1.0 / shape) }
            .checked()
    }

    fn gompertz(&self) -> Option<Distribution> {
        let (oldest, failures) = (self.oldest(), self.failures());
        let scaled = |age: f64| age / oldest - 1.0;
        let mut ends = self.ends(scaled);
        ends.push((-1.0, self.late_entries() - self.units()));
        let (growth, mass) = best_exponent(&ends, total(&self.failures, scaled) / failures)?;
        Some(Distribution::Gompertz {
            shape: failures / mass * (-growth).exp(),
            rate: growth / oldest,
        })
    }

    /// Guesses from the Weibull fit, from the failures alone and from the oldest age, the likeliest
    /// first.
    fn starts(&self, family: Family) -> Vec<Distribution> {
        let mean = total(&self.failures, |age| age) / self.failures();
        let variation =
            (total(&self.failures, |age| (age / mean - 1.0).powi(2)) / self.failures()).sqrt();
        let mut guesses =
            vec![(mean, variation), (self.oldest(), 0.5), (self.exposure() / self.failures(), 1.0)];
        if let Some(Distribution::Weibull { shape, scale }) = self.weibull() {
            guesses.extend([
                (scale, 1.0 / shape),
                (scale, 1.0 / shape.sqrt()),
                (scale, 2.0 / shape),
            ]);
        }
        let start = |(centre, variation): (f64, f64)| {
            let guess = match family {
                Family::Gamma => Distribution::Gamma {
                    shape: variation.powi(-2),
                    scale: centre * variation.powi(2),
                },
                Family::Lognormal => Distribution::Lognormal { mu: centre.ln(), sigma: variation },
                _ => Distribution::Normal { mean: centre, sd: centre * variation },
            };
            Some((self.value(&guess), guess)).filter(|(value, _)| value.is_finite())
        };
        let mut starts: Vec<_> = guesses.into_iter().filter_map(start).collect();
        starts.sort_by(|left, right| right.0.total_cmp(&left.0));
        starts.into_iter().take(2).map(|(_, guess)| guess).collect()
    }
}

impl Likelihood for Sample {
    type Point = Distribution;

    fn value(&self, at: &Distribution) -> f64 {
        match at.checked() {
            // Beyond this the density is a difference of huge numbers, and the normal fits as well.
            Some(Distribution::Gamma { shape, .. }) if shape > 1e6 => f64::NAN,
            sound => sound.map_or(f64::NAN, |distribution| self.log_likelihood(distribution)),
        }
    }

    fn curvature(&self, at: &Distribution) -> Curvature {
        Curvature::measured(2, |x, y| self.value(&at.moved(x, y)))
    }

    fn moved(&self, from: &Distribution, step: &[f64]) -> Distribution {
        from.moved(step[0], step[1])
    }
}
