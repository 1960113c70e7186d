//! Non-sequential Monte Carlo simulation: sample an hour and each unit's state, and dispatch.

use rand::RngExt;
use rand_distr::{Distribution, Exp1};
use serde::{Deserialize, Serialize};

use super::evaluate::Score;
use super::problem::Problem;
use super::{Random, stream};
use crate::progress::Progress;

/// Samples dispatched together, one unit at a time.
const BATCH: usize = 500;
/// The coefficient of variation is itself an estimate, and is not trusted on fewer samples.
const FEWEST_SAMPLES: u64 = 5000;

#[derive(Debug, Clone, Copy)]
pub struct Sampling {
    /// Stop once the standard errors of the cost and of EENS are both under this share of their
    /// means.
    pub beta: f64,
    pub most_samples: u64,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Estimate {
    pub mean: Score,
    pub standard_error: Score,
    pub samples: u64,
    /// False if it ran out of samples or was stopped before it reached β.
    pub converged: bool,
}

#[derive(Default, Clone, Copy)]
struct Moments {
    sum: f64,
    squares: f64,
}

impl Moments {
    fn add(&mut self, value: f64) {
        self.sum += value;
        self.squares += value * value;
    }

    fn standard_error(self, samples: f64) -> f64 {
        ((self.squares / samples - (self.sum / samples).powi(2)).max(0.0) / (samples - 1.0)).sqrt()
    }
}

pub fn estimate(
    problem: &Problem,
    schedule: &[Option<usize>],
    sampling: Sampling,
    seed: u64,
    progress: &Progress,
) -> Estimate {
    let mut sampler = Sampler::new(problem, schedule, stream(seed, u64::MAX));
    let hours = sampler.hours.len() as f64;
    let mut moments = [Moments::default(); 4];
    let mut samples = 0;
    loop {
        let (unserved, production) = sampler.batch();
        for (unserved, production) in unserved.into_iter().zip(production) {
            let unserved = if unserved > 1e-7 { unserved } else { 0.0 };
            moments[0].add(production + problem.lost_load_cost * unserved);
            moments[1].add(production);
            if unserved > 0.0 {
                moments[2].add(unserved);
                moments[3].add(1.0);
            }
        }
        samples += BATCH as u64;
        let score = |[cost, production_cost, eens_mwh, lole_hours]: [f64; 4]| Score {
            cost,
            production_cost,
            eens_mwh,
            lole_hours,
        };
        let mean = score(moments.map(|moments| hours * moments.sum / samples as f64));
        let standard_error =
            score(moments.map(|moments| hours * moments.standard_error(samples as f64)));
        let converged = samples >= FEWEST_SAMPLES
            && standard_error.eens_mwh < sampling.beta * mean.eens_mwh
            && standard_error.cost <= sampling.beta * mean.cost.abs();
        if converged || samples >= sampling.most_samples || progress.stopped() {
            return Estimate { mean, standard_error, samples, converged };
        }
    }
}

struct SampledUnit {
    capacity: f64,
    price: f64,
    /// An exponential draw times this, rounded down, is the number of samples until its next
    /// failure.
    spacing: f64,
    next_failure: usize,
    /// The weeks of its maintenance.
    out: (f64, f64),
}

impl SampledUnit {
    fn gap(&self, random: &mut Random) -> usize {
        let draw: f64 = Exp1.sample(random);
        (draw * self.spacing).min(1e15) as usize
    }
}

struct Sampler {
    /// Load, week.
    hours: Vec<(f64, f64)>,
    /// In merit order.
    units: Vec<SampledUnit>,
    random: Random,
}

impl Sampler {
    fn new(problem: &Problem, schedule: &[Option<usize>], mut random: Random) -> Self {
        let weeks = problem.weeks.iter().enumerate();
        let hours = weeks
            .flat_map(|(index, week)| week.hours.iter().map(move |hour| (hour.load, index as f64)))
            .collect();
        let mut order: Vec<usize> = (0..problem.system.units.len()).collect();
        order.sort_by_key(|unit| problem.kind_of_unit[*unit]);
        let sampled = |unit: usize| {
            let (kind, out) =
                (problem.kinds[problem.kind_of_unit[unit]], problem.weeks_out(schedule, unit));
            let mut unit = SampledUnit {
                capacity: kind.capacity,
                price: kind.price,
                spacing: 1.0 / (-kind.outage_rate).ln_1p().abs(),
                next_failure: 0,
                out: (out.start as f64, out.end as f64),
            };
            unit.next_failure = unit.gap(&mut random);
            unit
        };
        let units = order.into_iter().map(sampled).collect();
        Self { hours, units, random }
    }

    /// Each sample's unserved load and production cost.
    fn batch(&mut self) -> ([f64; BATCH], [f64; BATCH]) {
        let (mut unserved, mut weeks, mut production) = ([0.0; BATCH], [0.0; BATCH], [0.0; BATCH]);
        for sample in 0..BATCH {
            (unserved[sample], weeks[sample]) =
                self.hours[self.random.random_range(0..self.hours.len())];
        }
        for unit in &mut self.units {
            let mut offered = weeks.map(|week| {
                if (week >= unit.out.0) & (week < unit.out.1) { 0.0 } else { unit.capacity }
            });
            while unit.next_failure < BATCH {
                offered[unit.next_failure] = 0.0;
                unit.next_failure += 1 + unit.gap(&mut self.random);
            }
            unit.next_failure -= BATCH;
            for sample in 0..BATCH {
                let output = if offered[sample] < unserved[sample] {
                    offered[sample]
                } else {
                    unserved[sample]
                };
                unserved[sample] -= output;
                production[sample] += unit.price * output;
            }
        }
        (unserved, production)
    }
}
