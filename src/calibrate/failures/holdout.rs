//! Scoring forecasts on failures that the fit never saw.

use serde::{Deserialize, Serialize};

use super::{FailureFit, Series};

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

/// `fits` rest on `before`, watched for `watched` years. `actual` is each fit's count in the
/// `ahead` years that followed.
pub fn score(
    before: &[Series],
    fits: &[FailureFit],
    actual: &[usize],
    watched: f64,
    ahead: f64,
) -> Holdout {
    let is_sized = before.iter().all(|one| one.size.is_some());
    let size = |size: Option<f64>| size.filter(|_| is_sized).unwrap_or(1.0);
    let events: usize = before.iter().map(|one| one.times.len()).sum();
    let everyone = events as f64 / before.iter().map(|one| size(one.size)).sum::<f64>();
    let trial = |(fit, actual): (&FailureFit, &usize)| {
        let [own, shared] =
            [fit.events as f64, everyone * size(fit.size)].map(|events| events * ahead / watched);
        Trial {
            actual: *actual,
            forecasts: [fit.model.forecast(watched, ahead, 1)[0].expected, own, shared],
        }
    };
    let groups: Vec<Trial> = fits.iter().zip(actual).map(trial).collect();
    Holdout { scores: [0, 1, 2].map(|forecast| Score::of(&groups, forecast)), groups }
}

impl Score {
    fn of(trials: &[Trial], forecast: usize) -> Self {
        let sum = |term: fn(f64, f64) -> f64| {
            trials
                .iter()
                .map(|trial| term(trial.actual as f64, trial.forecasts[forecast]))
                .sum::<f64>()
        };
        let count = trials.len().max(1) as f64;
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
