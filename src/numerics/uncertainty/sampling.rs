//! Monte Carlo, and the Latin hypercube of McKay, Beckman and Conover (1979).

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::{Density, Function, Spread, TAIL, Uncertain};
use crate::progress::Progress;

/// Fewer samples than this are not worth a second thread.
const BATCH: usize = 2048;

pub struct Samples {
    inputs: usize,
    /// One sample after another.
    points: Vec<f64>,
}

impl Samples {
    pub(super) fn monte_carlo(inputs: &[Uncertain], count: usize, seed: u64) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let draws =
            inputs.iter().cycle().take(count * inputs.len()).map(|input| input.draw(&mut random));
        Self { inputs: inputs.len(), points: draws.collect() }
    }

    /// Each input takes one value from each of `count` equally likely strata, in an order of its
    /// own.
    pub(super) fn latin_hypercube(
        inputs: &[Uncertain],
        count: usize,
        seed: u64,
        progress: &Progress,
    ) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut points = vec![0.0; count * inputs.len()];
        let mut strata: Vec<usize> = (0..count).collect();
        for (place, input) in inputs.iter().enumerate() {
            strata.shuffle(&mut random);
            let left_out = input.chance_below_floor();
            for (point, stratum) in points.chunks_mut(inputs.len()).zip(&strata) {
                point[place] = left_out
                    + (1.0 - left_out) * (*stratum as f64 + random.random::<f64>()) / count as f64;
            }
        }
        points
            .par_chunks_mut(inputs.len())
            .with_min_len(BATCH)
            .filter(|_| !progress.stopped())
            .for_each(|point| {
                point
                    .iter_mut()
                    .zip(inputs)
                    .for_each(|(value, input)| *value = input.quantile(*value));
            });
        Self { inputs: inputs.len(), points }
    }

    /// The function at each sample, in their order. Empty once stopped.
    pub fn values(&self, function: Function, progress: &Progress) -> Vec<f64> {
        if progress.stopped() {
            return Vec::new();
        }
        let value = |point| if progress.stopped() { f64::NAN } else { function(point) };
        self.points.par_chunks(self.inputs).with_min_len(BATCH).map(value).collect()
    }
}

pub(super) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

pub(super) fn spread(mut values: Vec<f64>) -> Spread {
    let mean = mean(&values);
    if !mean.is_finite() {
        return Spread {
            mean,
            deviation: None,
            low: mean,
            high: mean,
            density: Density::default(),
        };
    }
    values.sort_unstable_by(f64::total_cmp);
    let quantile = |chance: f64| {
        let rank = chance * (values.len() - 1) as f64;
        let (below, above) = (values[rank.floor() as usize], values[rank.ceil() as usize]);
        below + rank.fract() * (above - below)
    };
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    let deviation = (squares / (values.len() - 1) as f64).sqrt();
    // Silverman's rule of thumb.
    let quartiles = Some((quantile(0.75) - quantile(0.25)) / 1.34).filter(|width| *width > 0.0);
    let bandwidth =
        0.9 * deviation.min(quartiles.unwrap_or(deviation)) * (values.len() as f64).powf(-0.2);
    let (low, high) = (quantile(TAIL), quantile(1.0 - TAIL));
    // Stray samples far out in a heavy tail must not squeeze the rest into one bin.
    let from = quantile(0.0).max(low - 0.5 * (high - low));
    let to = quantile(1.0).min(high + 0.5 * (high - low));
    Spread {
        mean,
        deviation: Some(deviation),
        low,
        high,
        density: Density::of_samples(&values, from, to, bandwidth),
    }
}

impl From<Vec<f64>> for Spread {
    /// Of two samples or more.
    fn from(samples: Vec<f64>) -> Self {
        spread(samples)
    }
}
