//! A fitted distribution, and intervals for whatever is worked out from it.

use super::newton::{Curvature, Matrix, cholesky, inverse};
use super::{Distribution, Estimate};

/// The part of a standard error over which slopes are measured.
const NUDGE: f64 = 1e-3;

#[derive(Debug, Clone)]
pub struct Fit {
    pub distribution: Distribution,
    pub log_likelihood: f64,
    /// For each independent direction of error, the distributions a nudge to either side. Empty
    /// when the data do not show the size of the error.
    nudged: Vec<[Distribution; 2]>,
}

impl Fit {
    /// `moved` gives the distribution at an offset along the two axes of `covariance`.
    pub(super) fn new(
        distribution: Distribution,
        log_likelihood: f64,
        covariance: Option<Matrix>,
        moved: impl Fn(f64, f64) -> Option<Distribution>,
    ) -> Option<Self> {
        let lower = covariance.as_ref().and_then(cholesky).unwrap_or_default();
        let entry = |row: usize, column: usize| {
            NUDGE * lower.get(row).and_then(|row| row.get(column)).unwrap_or(&0.0)
        };
        let pair = |column: usize| {
            let (x, y) = (entry(0, column), entry(1, column));
            Some([moved(x, y)?, moved(-x, -y)?])
        };
        let nudged = (0..lower.len()).map(pair).collect::<Option<_>>().unwrap_or_default();
        log_likelihood.is_finite().then_some(Self {
            distribution: distribution.checked()?,
            log_likelihood,
            nudged,
        })
    }

    /// At the maximum of a likelihood, whose curvature gives the errors.
    pub(super) fn at_maximum(
        distribution: Distribution,
        log_likelihood: impl Fn(Distribution) -> f64,
    ) -> Option<Self> {
        let axes = distribution.parameters().len();
        let summit = Curvature::measured(axes, |x, y| log_likelihood(distribution.moved(x, y)));
        Self::new(distribution, summit.value, inverse(&summit.information), |x, y| {
            distribution.moved(x, y).checked()
        })
    }

    pub fn aic(&self) -> f64 {
        2.0 * (self.distribution.parameters().len() as f64 - self.log_likelihood)
    }

    /// In the order of the family's parameter names.
    pub fn parameters(&self) -> Vec<Estimate> {
        let estimate = |(index, value): (usize, f64)| {
            let parameter = |distribution: Distribution| distribution.parameters()[index];
            if self.distribution.family().is_location(index) {
                Estimate::normal(value, self.error(parameter))
            } else {
                Estimate::lognormal(value, self.error(|distribution| parameter(distribution).ln()))
            }
        };
        self.distribution.parameters().into_iter().enumerate().map(estimate).collect()
    }

    /// A positive figure, such as a hazard or a median. None if it overflows.
    pub fn estimate(&self, figure: impl Fn(Distribution) -> f64) -> Option<Estimate> {
        let value = Some(figure(self.distribution)).filter(|value| value.is_finite())?;
        Some(Estimate::lognormal(value, self.error(|distribution| figure(distribution).ln())))
    }

    /// The standard error of a figure, by the delta method. NaN if unknown.
    fn error(&self, figure: impl Fn(Distribution) -> f64) -> f64 {
        let slopes = self
            .nudged
            .iter()
            .map(|[ahead, behind]| (figure(*ahead) - figure(*behind)) / (2.0 * NUDGE));
        slopes.reduce(f64::hypot).map_or(f64::NAN, f64::abs)
    }
}
