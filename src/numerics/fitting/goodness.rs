//! The Kolmogorov–Smirnov test for a distribution fitted to the very sample that it is tested on.
//!
//! The printed tables do not hold then, so p-values come from a parametric bootstrap: draw from the
//! fit, fit again, and measure D. How D is distributed depends only on the family, the sample's
//! size and at most a shape, so samples that are alike in those share one set of resamples. That
//! bounds the work, however many samples there are and however large.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashMap;

use super::complete::{Method, estimate};
use super::{Distribution, Family};

/// Up to this size resamples have the sample's own size. Beyond it they have the nearest of
/// [`SIZES`].
const LARGEST_EXACT_SIZE: usize = 20;
const SIZES: [usize; 6] = [20, 30, 45, 70, 110, 200];

/// The greatest distance between the distribution and the sample, which is in rising order.
///
/// Both only rise, so the ends of a run of values bound the distance within it. Runs are halved until
/// none could hold a greater one, which evaluates the distribution at a small share of the values.
pub fn distance(distribution: Distribution, sorted: &[f64]) -> f64 {
    let (ln_survival, count) = (distribution.ln_survival(), sorted.len() as f64);
    let mut greatest = 0.0_f64;
    // Each run of ranks, with the distribution's value just below it and just above it.
    let mut runs = VecDeque::from([(0..sorted.len(), 0.0, 1.0)]);
    while let Some((ranks, below, above)) = runs.pop_front() {
        let most = f64::max(above - ranks.start as f64 / count, ranks.end as f64 / count - below);
        if ranks.is_empty() || most <= greatest {
            continue;
        }
        let middle = ranks.start.midpoint(ranks.end);
        let share = -ln_survival(sorted[middle]).exp_m1();
        let over = share - middle as f64 / count;
        greatest = greatest.max(over).max(1.0 / count - over);
        runs.extend([(ranks.start..middle, below, share), (middle + 1..ranks.end, share, above)]);
    }
    greatest
}

/// D on a scale where its distribution hardly changes with the size (Bol'shev's correction).
fn standardised(distance: f64, size: usize) -> f64 {
    (size as f64 * distance + 1.0 / 6.0) / (size as f64).sqrt()
}

/// What the distribution of D depends on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
struct Kind {
    family: Family,
    size: usize,
    /// The logarithm of the shape, in thirds.
    shape: i8,
}

impl Kind {
    fn of(distribution: Distribution, method: Method, size: usize) -> Self {
        let shape = match (distribution, method) {
            (Distribution::Gamma { shape, .. }, _)
            | (Distribution::Weibull { shape, .. }, Method::Moments) => shape,
            (Distribution::Lognormal { sigma, .. }, Method::Moments) => sigma,
            _ => 1.0,
        };
        let nearest = SIZES.into_iter().min_by_key(|other| other.abs_diff(size));
        let size = nearest.filter(|_| size > LARGEST_EXACT_SIZE).unwrap_or(size);
        Self {
            family: distribution.family(),
            size,
            shape: (3.0 * shape.ln()).round().clamp(-8.0, 9.0) as i8,
        }
    }

    fn distribution(self) -> Distribution {
        let shape = (f64::from(self.shape) / 3.0).exp();
        match self.family {
            Family::Exponential => Distribution::Exponential { rate: 1.0 },
            Family::Weibull => Distribution::Weibull { shape, scale: 1.0 },
            Family::Gamma => Distribution::Gamma { shape, scale: 1.0 },
            Family::Lognormal => Distribution::Lognormal { mu: 0.0, sigma: shape },
            Family::Normal => Distribution::Normal { mean: 0.0, sd: 1.0 },
            Family::Gompertz => Distribution::Gompertz { shape, rate: 1.0 },
        }
    }
}

type Resampled = Arc<OnceLock<Vec<f64>>>;

pub struct Bootstrap {
    method: Method,
    resamples: usize,
    seed: u64,
    known: Mutex<FxHashMap<Kind, Resampled>>,
}

impl Bootstrap {
    pub fn new(method: Method, resamples: usize, seed: u64) -> Self {
        Self { method, resamples, seed, known: Mutex::default() }
    }

    pub fn method(&self) -> Method {
        self.method
    }

    /// The chance of a D this large if the sample did come from the fitted family.
    pub fn p_value(&self, fitted: Distribution, size: usize, distance: f64) -> f64 {
        let kind = Kind::of(fitted, self.method, size);
        let shared = self
            .known
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .entry(kind)
            .or_default()
            .clone();
        let resampled = shared.get_or_init(|| self.resample(kind));
        let as_large =
            resampled.iter().filter(|other| **other >= standardised(distance, size)).count();
        (as_large + 1) as f64 / (resampled.len() + 1) as f64
    }

    /// Each kind has its own stream, so it does not matter which thread asks first.
    fn resample(&self, kind: Kind) -> Vec<f64> {
        let mut random = ChaCha8Rng::seed_from_u64(self.seed);
        random.set_stream(
            (kind.size as u64) << 16 | (kind.family as u64) << 8 | u64::from(kind.shape as u8),
        );
        let (truth, mut times) = (kind.distribution(), vec![0.0; kind.size]);
        let once = |_| {
            times.fill_with(|| truth.sample(&mut random));
            times.sort_unstable_by(f64::total_cmp);
            Some(standardised(
                distance(estimate(kind.family, self.method, &times)?, &times),
                kind.size,
            ))
        };
        (0..self.resamples).filter_map(once).collect()
    }
}
