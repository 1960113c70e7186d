//! The models of a series of failures, and their forecasts.

use serde::{Deserialize, Serialize};

use crate::numerics::fitting::Distribution;
use crate::numerics::fitting::process::PowerLaw;
use crate::numerics::fitting::renewal::{self, Forecast};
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
        }
    }

    /// For `periods` periods of `length` years, after a window of `watched` years.
    pub fn forecast(self, watched: f64, length: f64, periods: usize) -> Vec<Forecast> {
        match self {
            Self::Renewal { gap, since_last } => {
                renewal::forecast(gap, since_last, length, periods)
            }
            Self::PowerLaw(law) => {
                let by = |period: usize| followed_trend(law, watched, period as f64 * length);
                (0..periods)
                    .map(|period| Forecast::poisson((by(period + 1) - by(period)).max(0.0)))
                    .collect()
            }
            Self::Shrunk(rate) => {
                vec![
                    Forecast {
                        expected: rate.rate * length,
                        chance_of_none: rate.chance_of_none(length)
                    };
                    periods
                ]
            }
        }
    }

    /// The failures expected by a time within the window, for drawing over those that happened.
    pub fn expected_by(self, time: f64) -> f64 {
        match self {
            Self::Renewal { gap, .. } => time / gap.mean(),
            Self::PowerLaw(law) => law.expected(0.0, time),
            Self::Shrunk(rate) => rate.rate * time,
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
