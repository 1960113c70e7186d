//! Scoring forecasts on failures that the fit never saw.

use serde::{Deserialize, Serialize};

use super::{FailureFit, Series};
use crate::calibrate::Window;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Holdout {
    /// The model's, then each group's own mean, then everyone's mean.
    pub scores: [Score; 3],
    /// In the order of the fits.
    pub groups: Vec<Trial>,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Trial {
    pub actual: usize,
    /// In the order of [`Holdout::scores`].
    pub forecasts: [f64; 3],
    /// The model's 95% range.
    #[serde(default)]
    pub range: Option<(u64, u64)>,
}

/// Errors in failures for each group.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Score {
    pub total: f64,
    pub mean_absolute_error: f64,
    pub root_mean_square_error: f64,
    /// The mean Poisson deviance. None if a group failed where the forecast was zero.
    pub deviance: Option<f64>,
}

impl Holdout {
    /// The share of the groups whose count fell in the model's range.
    pub fn coverage(&self) -> Option<f64> {
        let held = |trial: &Trial| {
            let (low, high) = trial.range?;
            Some(f64::from((low..=high).contains(&(trial.actual as u64))))
        };
        Some(self.groups.iter().map(held).sum::<Option<f64>>()? / self.groups.len() as f64)
    }
}

/// `fits` rest on `before`, in the `watched` window. `actual` is each fit's count in the days
/// `ahead`, which follow it.
pub fn score(
    before: &[Series],
    fits: &[FailureFit],
    actual: &[usize],
    watched: Window,
    ahead: Window,
) -> Holdout {
    let everyone = even_share(before);
    let trial = |(fit, actual): (&FailureFit, &usize)| {
        let [own, shared] = [fit.events as f64, everyone(fit.size)]
            .map(|events| events * ahead.years() / watched.years());
        let model = fit.model.expected_in(watched, ahead);
        Trial {
            actual: *actual,
            forecasts: [model, own, shared],
            range: fit.scatter.map(|scatter| scatter.count(model, ahead.years()).range()),
        }
    };
    let groups: Vec<Trial> = fits.iter().zip(actual).map(trial).collect();
    let score = |forecast: usize| {
        Score::of(groups.iter().map(|trial| (trial.actual, trial.forecasts[forecast])))
    };
    Holdout { scores: [0, 1, 2].map(score), groups }
}

/// A group's even share of everyone's failures: by its size, if every group has one.
pub(super) fn even_share(series: &[Series]) -> impl Fn(Option<f64>) -> f64 {
    let is_sized = series.iter().all(|one| one.size.is_some());
    let size = move |size: Option<f64>| size.filter(|_| is_sized).unwrap_or(1.0);
    let events: usize = series.iter().map(|one| one.times.len()).sum();
    let each = events as f64 / series.iter().map(|one| size(one.size)).sum::<f64>();
    move |own| each * size(own)
}

impl Score {
    /// From each count that came, with its forecast.
    pub fn of(pairs: impl Iterator<Item = (usize, f64)> + Clone) -> Self {
        let sum = |term: fn(f64, f64) -> f64| {
            pairs.clone().map(|(actual, expected)| term(actual as f64, expected)).sum::<f64>()
        };
        let count = pairs.clone().count().max(1) as f64;
        let deviance = sum(|actual, expected| {
            2.0 * (expected - actual
                + if actual > 0.0 { actual * (actual / expected).ln() } else { 0.0 })
        });
        Self {
            total: sum(|_, expected| expected),
            mean_absolute_error: sum(|actual, expected| (actual - expected).abs()) / count,
            root_mean_square_error: (sum(|actual, expected| (actual - expected).powi(2)) / count)
                .sqrt(),
            deviance: deviance.is_finite().then_some(deviance / count),
        }
    }
}
