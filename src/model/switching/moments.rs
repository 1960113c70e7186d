//! The mean and the variance of a year's interruptions, were failures independent.

use super::{Harm, Reliability};
use crate::model::feeder::Feeder;

/// The two indices that limits are set on. It is also a place in any pair of their figures.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Index {
    Saifi,
    Saidi,
}

impl Index {
    pub const BOTH: [Self; 2] = [Self::Saifi, Self::Saidi];

    pub fn name(self) -> &'static str {
        ["SAIFI", "SAIDI"][self as usize]
    }
}

/// Of a year's customers interrupted, or customer hours.
#[derive(Debug, Clone, Copy, Default)]
pub struct Moments {
    pub mean: f64,
    pub variance: f64,
}

impl Moments {
    /// Adds to each index's moments the failures of one kind, so many a year.
    pub fn add(both: &mut [Self; 2], rate: f64, customers: f64, customer_hours: f64) {
        for (moments, size) in both.iter_mut().zip([customers, customer_hours]) {
            moments.mean += rate * size;
            moments.variance += rate * size * size;
        }
    }

    /// Those of a feeder's base rates, which together do the harm `base`. Each section's failure
    /// cuts off the customers `interrupted`, for the mean time of all.
    pub fn of_base_rates(feeder: &Feeder, interrupted: &[f64], base: Harm) -> [Self; 2] {
        let hours = if base.customers > 0.0 { base.customer_hours / base.customers } else { 0.0 };
        let mut both = [Self::default(); 2];
        for (rate, customers) in feeder.sections.base_rates.iter().zip(interrupted) {
            Self::add(&mut both, *rate, *customers, customers * hours);
        }
        both
    }

    /// The index of so many customers: its mean, and its variance over that mean.
    pub fn per_customer(self, customers: f64) -> (f64, f64) {
        let clustering = if self.mean > 0.0 { self.variance / self.mean } else { 0.0 };
        (self.mean / customers, clustering / customers)
    }
}

impl std::iter::Sum for Moments {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), |sum, part| Self {
            mean: sum.mean + part.mean,
            variance: sum.variance + part.variance,
        })
    }
}

impl Reliability<'_> {
    /// For each index, at one feeder's present rates.
    pub fn moments(&self, place: usize) -> [Moments; 2] {
        let (feeder, harm) = (&self.network.feeders[place], self.harm(place, None));
        let mut both = Moments::of_base_rates(feeder, &self.interrupted[place], harm.base);
        for (rate, harm) in feeder.assets.rates.iter().zip(harm.assets) {
            Moments::add(&mut both, *rate, harm.customers, harm.customer_hours);
        }
        both
    }
}
