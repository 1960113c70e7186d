//! One uncertain input: normal or Student's t, perhaps kept above a floor.

use rand::Rng;
use rand_distr::{Distribution, StandardNormal, StudentT};
use statrs::distribution::{Continuous, ContinuousCDF, Normal, StudentsT};

use super::TAIL;

/// From this many observations on, their mean counts as normal.
const MANY_OBSERVATIONS: u64 = 30;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Uncertain {
    pub(super) centre: f64,
    scale: f64,
    /// `None` for the normal.
    student: Option<StudentsT>,
    /// Values below this are left out, and the rest share their chance.
    pub(super) floor: f64,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Moments {
    pub mean: f64,
    pub deviation: f64,
    pub skewness: f64,
    pub kurtosis: f64,
}

impl Uncertain {
    pub fn normal(mean: f64, deviation: f64) -> Self {
        Self { centre: mean, scale: deviation, student: None, floor: f64::NEG_INFINITY }
    }

    /// The true mean behind `count` observations with this mean and deviation. `None` for fewer
    /// than two.
    pub fn sample_mean(mean: f64, deviation: f64, count: u64) -> Option<Self> {
        let student = StudentsT::new(0.0, 1.0, count as f64 - 1.0).ok()?;
        let student = Some(student).filter(|_| count < MANY_OBSERVATIONS);
        Some(Self { student, ..Self::normal(mean, deviation / (count as f64).sqrt()) })
    }

    /// Kept above zero if its centre is.
    pub fn positive(self) -> Self {
        if self.centre > 0.0 { Self { floor: 1e-9 * self.centre, ..self } } else { self }
    }

    fn standard_floor(&self) -> f64 {
        (self.floor - self.centre) / self.scale
    }

    pub(super) fn chance_below_floor(&self) -> f64 {
        let floor = self.standard_floor();
        self.student.map_or_else(|| Normal::standard().cdf(floor), |student| student.cdf(floor))
    }

    /// Of the whole distribution, but no lower than the floor.
    pub(super) fn quantile(&self, chance: f64) -> f64 {
        let chance = chance.clamp(1e-15, 1.0 - 1e-15);
        let standard = self.student.map_or_else(
            || Normal::standard().inverse_cdf(chance),
            |student| student.inverse_cdf(chance),
        );
        (self.centre + self.scale * standard).max(self.floor)
    }

    pub(super) fn interval(&self) -> (f64, f64) {
        (self.quantile(TAIL), self.quantile(1.0 - TAIL))
    }

    pub(super) fn draw(&self, random: &mut impl Rng) -> f64 {
        let student = self.student.and_then(|student| StudentT::new(student.freedom()).ok());
        // The floor is below the centre, so most draws pass.
        loop {
            let standard: f64 = match student {
                Some(student) => student.sample(random),
                None => StandardNormal.sample(random),
            };
            let value = self.centre + self.scale * standard;
            if value >= self.floor || value.is_nan() {
                return value;
            }
        }
    }

    /// `None` if the tails are too heavy for a fourth moment.
    pub(super) fn moments(&self) -> Option<Moments> {
        let inverse_freedom = self.student.map_or(0.0, |student| 1.0 / student.freedom());
        if inverse_freedom >= 0.25 {
            return None;
        }
        let floor = self.standard_floor().max(-1e12);
        let height = self
            .student
            .map_or_else(|| Normal::standard().pdf(floor), |student| student.pdf(floor));
        let edge =
            (1.0 + floor * floor * inverse_freedom) * height / (1.0 - self.chance_below_floor());
        // Integrating by parts gives each moment above the floor from the one two orders lower.
        let moment = |order: i32, two_lower: f64| {
            (edge * floor.powi(order - 1) + f64::from(order - 1) * two_lower)
                / (1.0 - f64::from(order) * inverse_freedom)
        };
        let (first, second) = (moment(1, 0.0), moment(2, 1.0));
        let (third, fourth) = (moment(3, first), moment(4, second));
        let variance = second - first * first;
        Some(Moments {
            mean: self.centre + self.scale * first,
            deviation: self.scale * variance.sqrt(),
            skewness: (third - 3.0 * first * second + 2.0 * first.powi(3)) / variance.powf(1.5),
            kurtosis: (fourth - 4.0 * first * third + 6.0 * first * first * second
                - 3.0 * first.powi(4))
                / variance.powi(2),
        })
    }
}
