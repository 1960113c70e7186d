//! The models of a series of failures, and their forecasts.

use serde::{Deserialize, Serialize};

use super::credibility::Credible;
use super::{QUARTERS, first_quarter};
use crate::calibrate::Window;
use crate::numerics::fitting::Distribution;
use crate::numerics::fitting::process::PowerLaw;
use crate::numerics::fitting::renewal::{self, Forecast};
use crate::numerics::fitting::scatter::Scatter;
use crate::numerics::fitting::shrinkage::Shrunk;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Model {
    /// Independent times between failures. The last failure was `since_last` before the window's
    /// end.
    Renewal {
        gap: Distribution,
        since_last: f64,
    },
    PowerLaw(PowerLaw),
    /// A constant rate, drawn towards the peers'.
    Shrunk(Shrunk),
    Credibility(Credible),
}

impl Model {
    /// Its name in JSON.
    pub fn key(self) -> String {
        self.name().to_lowercase().replace(' ', "_")
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Renewal { gap, .. } => gap.family().name(),
            Self::PowerLaw(_) => "power law",
            Self::Shrunk(_) => "shrunk",
            Self::Credibility(_) => "credibility",
        }
    }

    /// For each of the [`QUARTERS`] after the window.
    pub fn quarters(self, watched: Window, scatter: Scatter) -> Vec<Forecast> {
        match self {
            Self::Renewal { gap, since_last } => renewal::forecast(gap, since_last, 0.25, QUARTERS),
            Self::PowerLaw(law) => {
                let by =
                    |quarter: usize| followed_trend(law, watched.years(), quarter as f64 / 4.0);
                (0..QUARTERS)
                    .map(|quarter| Forecast::poisson((by(quarter + 1) - by(quarter)).max(0.0)))
                    .collect()
            }
            Self::Shrunk(rate) => vec![steady_quarter(rate); QUARTERS],
            Self::Credibility(Credible { rate, seasons, .. }) => {
                let forecast = |ahead: usize| {
                    let share = seasons.0[first_quarter(watched).plus(ahead).season()];
                    let count = scatter.count(rate * share, share);
                    Forecast { expected: count.mean, chance_of_none: count.chance_of_none() }
                };
                (0..QUARTERS).map(forecast).collect()
            }
        }
    }

    /// The failures expected in the days that follow the window.
    pub fn expected_in(self, watched: Window, ahead: Window) -> f64 {
        match self {
            Self::Renewal { gap, since_last } => {
                renewal::forecast(gap, since_last, ahead.years(), 1)[0].expected
            }
            Self::PowerLaw(law) => followed_trend(law, watched.years(), ahead.years()).max(0.0),
            Self::Shrunk(shrunk) => shrunk.rate * ahead.years(),
            Self::Credibility(credible) => credible.rate * credible.seasons.share(ahead),
        }
    }

    /// The failures expected by a time within the window, for drawing over those that happened.
    pub fn expected_by(self, time: f64) -> f64 {
        match self {
            Self::Renewal { gap, .. } => time / gap.mean(),
            Self::PowerLaw(law) => law.expected(0.0, time),
            Self::Shrunk(rate) => rate.rate * time,
            Self::Credibility(credible) => {
                credible.rate * (time - credible.years_absent as f64).max(0.0)
            }
        }
    }
}

/// The failures expected in the years `ahead`. A trend is followed for as long again as it was
/// watched, and the rate is then held: a month's trend says nothing about a decade.
pub(super) fn followed_trend(law: PowerLaw, watched: f64, ahead: f64) -> f64 {
    let followed = ahead.min(watched);
    law.expected(watched, watched + followed)
        + (ahead - followed) * law.intensity(watched + followed)
}

pub(super) fn steady_quarter(shrunk: Shrunk) -> Forecast {
    Forecast { expected: shrunk.rate / 4.0, chance_of_none: shrunk.chance_of_none(0.25) }
}
