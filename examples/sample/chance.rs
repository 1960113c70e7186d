//! Seeded draws.

use std::ops::Range;

use chrono::{Duration, NaiveDate, NaiveDateTime};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::{Distribution, LogNormal, Poisson};

pub struct Chance(ChaCha8Rng);

impl Chance {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    pub fn happens(&mut self, chance: f64) -> bool {
        self.0.random_bool(chance)
    }

    pub fn between(&mut self, range: Range<f64>) -> f64 {
        self.0.random_range(range)
    }

    pub fn among(&mut self, range: Range<usize>) -> usize {
        self.0.random_range(range)
    }

    /// How many events there are, where `mean` are expected.
    pub fn count(&mut self, mean: f64) -> u32 {
        Poisson::new(mean).map_or(0, |counts| counts.sample(&mut self.0) as u32)
    }

    /// A lognormal value with this mean.
    pub fn around(&mut self, mean: f64, spread: f64) -> f64 {
        LogNormal::new(mean.ln() - spread * spread / 2.0, spread)
            .map_or(mean, |values| values.sample(&mut self.0))
    }

    /// Some minute of the `days` from `first`.
    pub fn moment(&mut self, first: NaiveDate, days: i64) -> NaiveDateTime {
        NaiveDateTime::from(first) + Duration::minutes(self.0.random_range(0..days * 1440))
    }
}

pub fn new_year(year: i32) -> NaiveDate {
    NaiveDate::from_yo_opt(year, 1).unwrap_or_default()
}
