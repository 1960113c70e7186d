//! Generated years of outages, in which storms bring many failures at once and rates wander.

use chrono::{Duration, NaiveDateTime};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rand_distr::{Distribution, Exp1, Gamma, Poisson};

use super::generated::day;

const STORMS_A_YEAR: f64 = 6.0;
/// Of all failures, on average.
const STORMS_SHARE: f64 = 0.4;

/// One year's weather, which every feeder shares.
pub struct Weather {
    /// Each storm's day, and the share of a year's failures that it brings.
    storms: Vec<(f64, f64)>,
    level: f64,
}

fn count(mean: f64, random: &mut ChaCha8Rng) -> usize {
    Poisson::new(mean).map_or(0.0, |poisson| poisson.sample(random)) as usize
}

/// A factor of mean 1.
pub fn wander(deviation: f64, random: &mut ChaCha8Rng) -> f64 {
    Gamma::new(deviation.powi(-2), deviation.powi(2)).unwrap().sample(random)
}

impl Weather {
    pub fn draw(random: &mut ChaCha8Rng) -> Self {
        let storms = count(STORMS_A_YEAR, random);
        let storm = |_| {
            let strength: f64 = Exp1.sample(random);
            (random.random_range(0.0..364.0), strength * STORMS_SHARE / STORMS_A_YEAR)
        };
        Self { storms: (0..storms).map(storm).collect(), level: wander(0.1, random) }
    }

    /// The days of the year on which something of this mean yearly rate fails.
    pub fn failures(&self, rate: f64, random: &mut ChaCha8Rng) -> Vec<f64> {
        let calm = count(rate * self.level * (1.0 - STORMS_SHARE), random);
        let mut days: Vec<f64> = (0..calm).map(|_| random.random_range(0.0..365.0)).collect();
        for (start, share) in &self.storms {
            let struck = count(rate * self.level * share, random);
            days.extend((0..struck).map(|_| start + random.random::<f64>()));
        }
        days
    }
}

/// So many days into a year.
pub fn moment(year: i32, days: f64) -> NaiveDateTime {
    NaiveDateTime::from(day(year, 1, 1)) + Duration::seconds((days * 86400.0) as i64)
}
