//! Distributions of the time to a failure.

use rand::{Rng, RngExt};
use rand_distr::{Exp1, Gamma, StandardNormal};
use serde::{Deserialize, Serialize};
use statrs::function::gamma::{gamma, ln_gamma};

use super::special::{ln_gamma_survival, ln_normal_density, ln_normal_survival};
use crate::numerics::minimise::root;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum Family {
    Exponential,
    Weibull,
    Gamma,
    Lognormal,
    Normal,
    Gompertz,
}

impl Family {
    pub const ALL: [Self; 6] = [
        Self::Exponential,
        Self::Weibull,
        Self::Gamma,
        Self::Lognormal,
        Self::Normal,
        Self::Gompertz,
    ];

    /// Its name in JSON.
    pub fn key(self) -> String {
        self.name().to_lowercase()
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Exponential => "exponential",
            Self::Weibull => "Weibull",
            Self::Gamma => "gamma",
            Self::Lognormal => "lognormal",
            Self::Normal => "normal",
            Self::Gompertz => "Gompertz",
        }
    }

    pub fn parameter_names(self) -> &'static [&'static str] {
        match self {
            Self::Exponential => &["rate"],
            Self::Weibull | Self::Gamma => &["shape", "scale"],
            Self::Lognormal => &["mu", "sigma"],
            Self::Normal => &["mean", "sd"],
            Self::Gompertz => &["shape", "rate"],
        }
    }

    /// Whether its density is written in the logarithm of time, and so has no value at zero.
    pub fn needs_positive_times(self) -> bool {
        matches!(self, Self::Weibull | Self::Gamma | Self::Lognormal)
    }

    /// Whether this parameter may be any number. The others are positive.
    pub(super) fn is_location(self, parameter: usize) -> bool {
        parameter == 0 && matches!(self, Self::Lognormal | Self::Normal)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(tag = "family", rename_all = "snake_case")]
pub enum Distribution {
    Exponential {
        rate: f64,
    },
    Weibull {
        shape: f64,
        scale: f64,
    },
    Gamma {
        shape: f64,
        scale: f64,
    },
    /// The mean and standard deviation of the logarithm.
    Lognormal {
        mu: f64,
        sigma: f64,
    },
    Normal {
        mean: f64,
        sd: f64,
    },
    /// The hazard is shape × rate × exp(rate × t).
    Gompertz {
        shape: f64,
        rate: f64,
    },
}

impl Distribution {
    pub fn family(self) -> Family {
        match self {
            Self::Exponential { .. } => Family::Exponential,
            Self::Weibull { .. } => Family::Weibull,
            Self::Gamma { .. } => Family::Gamma,
            Self::Lognormal { .. } => Family::Lognormal,
            Self::Normal { .. } => Family::Normal,
            Self::Gompertz { .. } => Family::Gompertz,
        }
    }

    /// In the order of [`Family::parameter_names`].
    pub fn parameters(self) -> Vec<f64> {
        match self {
            Self::Exponential { rate } => vec![rate],
            Self::Weibull { shape, scale } | Self::Gamma { shape, scale } => vec![shape, scale],
            Self::Lognormal { mu, sigma } => vec![mu, sigma],
            Self::Normal { mean, sd } => vec![mean, sd],
            Self::Gompertz { shape, rate } => vec![shape, rate],
        }
    }

    /// None if a parameter has overflowed or vanished.
    pub(super) fn checked(self) -> Option<Self> {
        let is_sound = |(index, value): (usize, f64)| {
            value.abs() < 1e290 && (value > 1e-290 || self.family().is_location(index))
        };
        self.parameters().into_iter().enumerate().all(is_sound).then_some(self)
    }

    /// What every evaluation of a gamma distribution needs, so that a loop can work it out once.
    fn constant(self) -> f64 {
        if let Self::Gamma { shape, .. } = self { ln_gamma(shape) } else { 0.0 }
    }

    /// The logarithm of the chance of lasting beyond a time.
    pub fn ln_survival(self) -> impl Fn(f64) -> f64 + Sync {
        let constant = self.constant();
        move |time| match self {
            Self::Exponential { rate } => -rate * time,
            Self::Weibull { shape, scale } => -(time / scale).powf(shape),
            Self::Gamma { shape, scale } => ln_gamma_survival(shape, constant, time / scale),
            Self::Lognormal { mu, sigma } => ln_normal_survival((time.ln() - mu) / sigma),
            Self::Normal { mean, sd } => ln_normal_survival((time - mean) / sd),
            Self::Gompertz { shape, rate } => -shape * (rate * time).exp_m1(),
        }
    }

    pub fn ln_density(self) -> impl Fn(f64) -> f64 + Sync {
        let constant = self.constant();
        move |time| match self {
            Self::Exponential { rate } => rate.ln() - rate * time,
            Self::Weibull { shape, scale } => {
                let ln_hazard_sum = shape * (time / scale).ln();
                (shape / time).ln() + ln_hazard_sum - ln_hazard_sum.exp()
            }
            Self::Gamma { shape, scale } => {
                shape * (time / scale).ln() - time / scale - time.ln() - constant
            }
            Self::Lognormal { mu, sigma } => {
                ln_normal_density((time.ln() - mu) / sigma) - (sigma * time).ln()
            }
            Self::Normal { mean, sd } => ln_normal_density((time - mean) / sd) - sd.ln(),
            Self::Gompertz { shape, rate } => {
                shape.ln() + rate.ln() + rate * time - shape * (rate * time).exp_m1()
            }
        }
    }

    pub fn survival(self, time: f64) -> f64 {
        self.ln_survival()(time).exp()
    }

    /// The failure rate of those that have lasted until `time`.
    pub fn hazard(self, time: f64) -> f64 {
        match self {
            Self::Exponential { rate } => rate,
            Self::Weibull { shape, scale } => shape / scale * (time / scale).powf(shape - 1.0),
            Self::Gompertz { shape, rate } => (shape.ln() + rate.ln() + rate * time).exp(),
            _ => (self.ln_density()(time) - self.ln_survival()(time)).exp(),
        }
    }

    /// The time by which this share has failed.
    pub fn quantile(self, share: f64) -> f64 {
        let hazard_sum = -(-share).ln_1p();
        let z =
            || root(|z| ln_normal_survival(z) + hazard_sum, -38.0, 38.0, 1e-13).unwrap_or(f64::NAN);
        match self {
            Self::Exponential { rate } => hazard_sum / rate,
            Self::Weibull { shape, scale } => scale * hazard_sum.powf(1.0 / shape),
            Self::Gamma { shape, scale } => scale * super::special::gamma_quantile(shape, share),
            Self::Lognormal { mu, sigma } => (mu + sigma * z()).exp(),
            Self::Normal { mean, sd } => mean + sd * z(),
            Self::Gompertz { shape, rate } => (hazard_sum / shape).ln_1p() / rate,
        }
    }

    pub fn mean(self) -> f64 {
        match self {
            Self::Exponential { rate } => 1.0 / rate,
            Self::Weibull { shape, scale } => scale * gamma(1.0 + 1.0 / shape),
            Self::Gamma { shape, scale } => shape * scale,
            Self::Lognormal { mu, sigma } => (mu + 0.5 * sigma * sigma).exp(),
            Self::Normal { mean, .. } => mean,
            Self::Gompertz { .. } => {
                const SLICES: u32 = 4000;
                let slice = |index| self.quantile((f64::from(index) + 0.5) / f64::from(SLICES));
                (0..SLICES).map(slice).sum::<f64>() / f64::from(SLICES)
            }
        }
    }

    pub fn sample(self, random: &mut impl Rng) -> f64 {
        match self {
            Self::Exponential { rate } => random.sample::<f64, _>(Exp1) / rate,
            Self::Weibull { shape, scale } => {
                scale * random.sample::<f64, _>(Exp1).powf(1.0 / shape)
            }
            Self::Gamma { shape, scale } => {
                Gamma::new(shape, scale).map_or(f64::NAN, |gamma| random.sample(gamma))
            }
            Self::Lognormal { mu, sigma } => {
                (mu + sigma * random.sample::<f64, _>(StandardNormal)).exp()
            }
            Self::Normal { mean, sd } => mean + sd * random.sample::<f64, _>(StandardNormal),
            Self::Gompertz { shape, rate } => {
                (random.sample::<f64, _>(Exp1) / shape).ln_1p() / rate
            }
        }
    }

    /// A neighbour, shifted along the time axis by about `shift` standard deviations, and with the
    /// logarithm of its spread changed by about `stretch`. Neither has a unit, so a search or a
    /// derivative along them is the same in seconds as in years.
    pub(super) fn moved(self, shift: f64, stretch: f64) -> Self {
        let factor = stretch.exp();
        match self {
            Self::Exponential { rate } => Self::Exponential { rate: rate * (-shift).exp() },
            Self::Weibull { shape, scale } => {
                Self::Weibull { shape: shape / factor, scale: scale * (shift / shape).exp() }
            }
            Self::Gamma { shape, scale } => {
                let spread = (1.0 / shape).max(1.0 / shape.sqrt());
                Self::Gamma {
                    shape: shape / factor,
                    scale: scale * factor * (shift * spread).exp(),
                }
            }
            Self::Lognormal { mu, sigma } => {
                Self::Lognormal { mu: mu + sigma * shift, sigma: sigma * factor }
            }
            Self::Normal { mean, sd } => Self::Normal { mean: mean + sd * shift, sd: sd * factor },
            Self::Gompertz { shape, rate } => {
                let characteristic_life = shape.recip().ln_1p() / rate;
                let rate = rate / factor;
                Self::Gompertz {
                    shape: (-shift).exp() / (rate * characteristic_life).exp_m1(),
                    rate,
                }
            }
        }
    }
}
