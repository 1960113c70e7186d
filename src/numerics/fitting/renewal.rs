//! Forecasts of a renewal process, in which every event starts the same wait afresh.

use serde::{Deserialize, Serialize};

use super::Distribution;
use crate::numerics::vectors::dot;

/// The whole horizon is cut into at least this many steps.
const STEPS: usize = 640;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Forecast {
    pub expected: f64,
    pub chance_of_none: f64,
}

impl Forecast {
    pub fn poisson(expected: f64) -> Self {
        Self { expected, chance_of_none: (-expected).exp() }
    }
}

/// The forecast for each of `periods` coming periods, when the last event was `age` ago.
///
/// An event occurs by time t exactly if there is a last one, so with S the survival of a gap and M
/// the expected count, ∫ S(t − u) dM(u) = 1 − S(age + t) / S(age). This is solved step by step for
/// an M that is straight within each step. S is averaged over the step, so the result holds even
/// when gaps are far shorter than steps. The same integral over one period is its chance of an
/// event.
pub fn forecast(gap: Distribution, age: f64, period: f64, periods: usize) -> Vec<Forecast> {
    let steps_a_period = STEPS.div_ceil(periods.max(1));
    let (step, steps) = (period / steps_a_period as f64, steps_a_period * periods);
    let ln_survival = gap.ln_survival();
    let survival = |time: f64| ln_survival(time).exp();
    // The latest step first, so that each convolution is a plain dot product.
    let mean_survival: Vec<f64> = (0..steps)
        .rev()
        .map(|index| mean_over(&survival, index as f64 * step, (index + 1) as f64 * step))
        .collect();
    let lasted = ln_survival(age);
    let mut counts: Vec<f64> = Vec::with_capacity(steps);
    for index in 0..steps {
        let any = -(ln_survival(age + (index + 1) as f64 * step) - lasted).exp_m1();
        counts.push(
            (any - dot(&counts, &mean_survival[steps - 1 - index..])) / mean_survival[steps - 1],
        );
    }
    let of_period = |counts: &[f64]| Forecast {
        expected: counts.iter().sum::<f64>().max(0.0),
        chance_of_none: (1.0 - dot(counts, &mean_survival[steps - steps_a_period..]))
            .clamp(0.0, 1.0),
    };
    counts.chunks(steps_a_period).map(of_period).collect()
}

/// The mean of a falling function, by Simpson's rule on pieces over which it falls only a little.
fn mean_over(falling: &impl Fn(f64) -> f64, from: f64, to: f64) -> f64 {
    fn piece(falling: &impl Fn(f64) -> f64, from: (f64, f64), to: (f64, f64), splits: u32) -> f64 {
        if from.1 < 1e-13 {
            return 0.0;
        }
        let time = 0.5 * (from.0 + to.0);
        let middle = (time, falling(time));
        if splits > 0 && from.1 - to.1 > 0.05 * from.1 {
            0.5 * (piece(falling, from, middle, splits - 1)
                + piece(falling, middle, to, splits - 1))
        } else {
            (from.1 + 4.0 * middle.1 + to.1) / 6.0
        }
    }
    piece(falling, (from, falling(from)), (to, falling(to)), 30)
}
