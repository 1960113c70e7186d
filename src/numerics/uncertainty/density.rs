//! A probability density, as straight lines between points.

use serde::{Deserialize, Serialize};

/// Steps between the points of a smooth density.
const STEPS: usize = 100;

/// Values in rising order, each with its density. Empty for a value that is certain.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Density(pub Vec<(f64, f64)>);

fn grid(from: f64, to: f64, steps: usize) -> impl Iterator<Item = f64> {
    (0..=steps).map(move |step| from + (to - from) * step as f64 / steps as f64)
}

fn area(pair: &[(f64, f64)]) -> f64 {
    0.5 * (pair[1].0 - pair[0].0) * (pair[0].1 + pair[1].1)
}

impl Density {
    /// The shape of `points`, scaled to enclose `chance`.
    pub(super) fn enclosing(chance: f64, points: Vec<(f64, f64)>) -> Self {
        let scale = chance / points.windows(2).map(area).sum::<f64>();
        let scaled = points.into_iter().map(|(value, height)| (value, height * scale));
        if scale.is_finite() { Self(scaled.collect()) } else { Self::default() }
    }

    /// A Gaussian kernel estimate from the samples between `from` and `to`, binned first.
    pub(super) fn of_samples(samples: &[f64], from: f64, to: f64, bandwidth: f64) -> Self {
        let step = (to - from) / STEPS as f64;
        if step <= 0.0 {
            return Self::default();
        }
        let mut bins = [0.0; STEPS + 1];
        for sample in samples.iter().filter(|sample| (from..=to).contains(*sample)) {
            bins[STEPS.min(((sample - from) / step).round() as usize)] += 1.0;
        }
        let kernel: Vec<f64> = (0..=STEPS)
            .map(|bins| (-0.5 * (bins as f64 * step / bandwidth).powi(2)).exp())
            .collect();
        let height = |at: usize| {
            bins.iter().enumerate().map(|(bin, count)| count * kernel[at.abs_diff(bin)]).sum()
        };
        let points = grid(from, to, STEPS).zip((0..=STEPS).map(height)).collect();
        Self::enclosing(bins.iter().sum::<f64>() / samples.len() as f64, points)
    }

    /// The Gram–Charlier A series. It dips below zero unless the shape is near normal, so skewness
    /// and excess kurtosis are held to where it can serve, and what still dips is cut off.
    pub(super) fn gram_charlier(
        mean: f64,
        deviation: f64,
        skewness: f64,
        excess_kurtosis: f64,
    ) -> Self {
        let (skewness, excess_kurtosis) =
            (skewness.clamp(-1.05, 1.05), excess_kurtosis.clamp(-1.0, 4.0));
        let point = |z: f64| {
            let (third, fourth) = (z.powi(3) - 3.0 * z, z.powi(4) - 6.0 * z * z + 3.0);
            let series = 1.0 + skewness / 6.0 * third + excess_kurtosis / 24.0 * fourth;
            (mean + deviation * z, series.max(0.0) * (-0.5 * z * z).exp())
        };
        Self::enclosing(1.0, grid(-5.0, 5.0, STEPS).map(point).collect())
    }

    pub(super) fn quantile(&self, mut chance: f64) -> Option<f64> {
        self.0.windows(2).find_map(|pair| {
            let share = chance / area(pair);
            chance -= area(pair);
            (chance <= 0.0).then(|| pair[0].0 + share * (pair[1].0 - pair[0].0))
        })
    }

    pub fn at(&self, value: f64) -> f64 {
        let next = self.0.partition_point(|(other, _)| *other <= value);
        match (self.0.get(next.wrapping_sub(1)), self.0.get(next)) {
            (Some(left), Some(right)) => {
                left.1 + (right.1 - left.1) * (value - left.0) / (right.0 - left.0)
            }
            _ => 0.0,
        }
    }

    /// The area under both: 1 if they are the same, 0 if they share no value.
    pub fn overlap(&self, other: &Self) -> Option<f64> {
        const SLICES: usize = 2000;
        let from = self.0.first()?.0.max(other.0.first()?.0);
        let to = self.0.last()?.0.min(other.0.last()?.0);
        let width = (to - from).max(0.0) / SLICES as f64;
        let heights = grid(from + 0.5 * width, to - 0.5 * width, SLICES - 1)
            .map(|at| self.at(at).min(other.at(at)));
        Some((heights.sum::<f64>() * width).min(1.0))
    }
}
