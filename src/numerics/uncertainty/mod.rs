//! How the uncertainty of a function's inputs carries over to its value, by five methods.
//!
//! `input` describes what is uncertain. `sampling`, `point_estimate` and `fuzzy` each carry it
//! through the function, and `density` draws the result.

mod density;
mod fuzzy;
mod input;
mod point_estimate;
mod sampling;

pub use density::Density;
pub use input::Uncertain;
pub use sampling::Samples;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::progress::Progress;

/// Every interval leaves this chance on each side.
const TAIL: f64 = 0.025;

/// A function of the inputs, in their order.
pub type Function<'a> = &'a (dyn Fn(&[f64]) -> f64 + Sync);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    MonteCarlo,
    LatinHypercube,
    Fuzzy,
    TwoPoint,
    ThreePoint,
}

impl Method {
    pub const ALL: [Self; 5] =
        [Self::MonteCarlo, Self::LatinHypercube, Self::Fuzzy, Self::TwoPoint, Self::ThreePoint];

    pub fn name(self) -> &'static str {
        match self {
            Self::MonteCarlo => "monte-carlo",
            Self::LatinHypercube => "latin-hypercube",
            Self::Fuzzy => "fuzzy",
            Self::TwoPoint => "two-point",
            Self::ThreePoint => "three-point",
        }
    }

    pub fn is_point_estimate(self) -> bool {
        matches!(self, Self::TwoPoint | Self::ThreePoint)
    }
}

/// What is known of an uncertain value.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Spread {
    pub mean: f64,
    /// A fuzzy number has none.
    pub deviation: Option<f64>,
    /// The 95% interval.
    pub low: f64,
    pub high: f64,
    pub density: Density,
}

impl Spread {
    /// The width of the interval over the mean.
    pub fn dispersion(&self) -> Option<f64> {
        Some((self.high - self.low) / self.mean.abs()).filter(|ratio| ratio.is_finite())
    }

    /// How many joint deviations lie between two means.
    pub fn safety_margin(&self, other: &Self) -> Option<f64> {
        Some((self.mean - other.mean).abs() / self.deviation?.hypot(other.deviation?))
            .filter(|ratio| ratio.is_finite())
    }
}

/// One method, prepared for given inputs. Every function is tried on the same points, so that the
/// mean is smooth in whatever else the function depends on, and can be minimised.
///
/// Results mean nothing once `progress` has stopped.
pub struct Propagation<'a> {
    design: Design,
    progress: &'a Progress,
}

enum Design {
    Sampling(Samples),
    Fuzzy(fuzzy::Triangles),
    Points(point_estimate::Scheme),
}

impl<'a> Propagation<'a> {
    /// Only the sampling methods use `samples` and `seed`.
    pub fn new(
        method: Method,
        inputs: &[Uncertain],
        samples: usize,
        seed: u64,
        progress: &'a Progress,
    ) -> Result<Self> {
        if inputs.is_empty() || samples < 2 {
            return Err(Error::input(
                "uncertainty needs an uncertain input, and two samples or more",
            ));
        }
        let design = match method {
            Method::MonteCarlo => Design::Sampling(Samples::monte_carlo(inputs, samples, seed)),
            Method::LatinHypercube => {
                Design::Sampling(Samples::latin_hypercube(inputs, samples, seed, progress))
            }
            Method::Fuzzy => Design::Fuzzy(fuzzy::Triangles::new(inputs)?),
            Method::TwoPoint | Method::ThreePoint => {
                Design::Points(point_estimate::Scheme::new(inputs, method == Method::ThreePoint)?)
            }
        };
        Ok(Self { design, progress })
    }

    pub fn mean(&self, function: Function) -> f64 {
        match &self.design {
            Design::Sampling(samples) => sampling::mean(&samples.values(function, self.progress)),
            _ => self.spread(function).mean,
        }
    }

    pub fn spread(&self, function: Function) -> Spread {
        let until_stopped =
            |point: &[f64]| if self.progress.stopped() { f64::NAN } else { function(point) };
        match &self.design {
            Design::Sampling(samples) => sampling::spread(samples.values(function, self.progress)),
            Design::Fuzzy(triangles) => triangles.spread(&until_stopped),
            Design::Points(scheme) => scheme.spread(&until_stopped),
        }
    }

    /// The points of a sampling method.
    pub fn samples(&self) -> Option<&Samples> {
        if let Design::Sampling(samples) = &self.design { Some(samples) } else { None }
    }
}
