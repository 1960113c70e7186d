//! A plan's yearly SAIFI, were its failures independent Poisson events. On a small feeder that is far
//! too lumpy for any smooth distribution.

use std::collections::BTreeMap;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::{Distribution, Poisson};
use rayon::prelude::*;

use crate::plan::distribution::{Problem, Schedule};

const MOST_SAMPLES: f64 = 20_000.0;
const FEWEST_SAMPLES: f64 = 1000.0;
/// The draws for all the years together, which set the number of samples on a large network.
const DRAWS: f64 = 1e7;

/// One year's SAIFI in each simulated future, from the lowest.
#[derive(Debug, Clone, PartialEq)]
pub struct Sample(Vec<f64>);

impl Sample {
    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn quantile(&self, share: f64) -> f64 {
        self.0[((share * self.0.len() as f64) as usize).min(self.0.len() - 1)]
    }

    pub fn chance_over(&self, limit: f64) -> f64 {
        1.0 - self.0.partition_point(|saifi| *saifi <= limit * (1.0 + 1e-12)) as f64
            / self.0.len() as f64
    }
}

/// One sample for each year.
pub fn simulate(problem: &Problem, schedule: &Schedule, seed: u64) -> Vec<Sample> {
    let sizes = failures_by_size(problem, schedule);
    let draws: f64 = sizes.values().flatten().map(|failures| failures.min(1.0)).sum();
    let samples = (DRAWS / draws.max(1.0)).clamp(FEWEST_SAMPLES, MOST_SAMPLES) as usize;
    let year = |year: usize| {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        random.set_stream(year as u64);
        let mut interruptions = vec![0.0; samples];
        for (&customers, failures) in &sizes {
            add_failures(&mut interruptions, customers as f64, failures[year], &mut random);
        }
        interruptions.sort_unstable_by(f64::total_cmp);
        Sample(
            interruptions
                .into_iter()
                .map(|interruptions| interruptions / problem.customers)
                .collect(),
        )
    };
    (0..problem.years()).into_par_iter().map(year).collect()
}

/// For each number of customers that a failure can interrupt: the failures expected in each year.
fn failures_by_size(problem: &Problem, schedule: &Schedule) -> BTreeMap<u64, Vec<f64>> {
    let mut sizes = BTreeMap::new();
    for (place, feeder) in problem.network.feeders.iter().enumerate() {
        let mut sections: Vec<Vec<f64>> =
            feeder.sections.base_rates.iter().map(|rate| vec![*rate; problem.years()]).collect();
        for (asset, &section) in problem.assets_of(place).zip(&feeder.assets.sections) {
            for (period, rate) in problem.rates(asset, schedule.of(asset)).enumerate() {
                sections[section as usize][problem.year_of(period)] +=
                    rate * problem.period_length();
            }
        }
        for (customers, failures) in problem.interrupted[place].iter().copied().zip(sections) {
            let sums = sizes.entry(customers as u64).or_insert_with(|| vec![0.0; problem.years()]);
            sums.iter_mut().zip(failures).for_each(|(sum, failures)| *sum += failures);
        }
    }
    sizes
}

fn add_failures(interruptions: &mut [f64], customers: f64, expected: f64, random: &mut ChaCha8Rng) {
    // No distribution exists for a mean of zero, or for one so vast that its spread is nothing
    // beside it.
    let mut count = |mean: f64| Poisson::new(mean).map_or(mean, |poisson| poisson.sample(random));
    if expected >= 1.0 {
        interruptions.iter_mut().for_each(|sum| *sum += customers * count(expected));
    } else {
        // Rare failures are counted over all the samples at once, and then dealt out among them.
        for _ in 0..count(expected * interruptions.len() as f64) as usize {
            interruptions[random.random_range(0..interruptions.len())] += customers;
        }
    }
}
