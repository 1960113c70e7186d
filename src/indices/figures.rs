//! The indices themselves.

use crate::model::outage::{Period, Tally};

/// Each is None where the history cannot tell it. Durations are in minutes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Indices {
    pub saifi: Option<f64>,
    pub saidi: Option<f64>,
    pub caidi: Option<f64>,
    pub asai: Option<f64>,
    pub maifi: Option<f64>,
}

impl Indices {
    pub fn new(tally: &Tally, served: Option<f64>, period: Period) -> Self {
        let per_customer = |total: Option<f64>| Some(total? / served?);
        let saidi = per_customer(tally.known_customer_minutes());
        // Customers still without supply would pull the mean down as if theirs had lasted no time.
        let restored = tally.customers - tally.open_customers;
        Self {
            saifi: per_customer(tally.known_customers()),
            saidi,
            caidi: tally
                .known_customer_minutes()
                .filter(|_| restored > 0.0)
                .map(|minutes| minutes / restored),
            asai: saidi.map(|saidi| 1.0 - saidi / period.minutes()),
            maifi: per_customer(tally.known_customers().map(|_| tally.momentary_customers)),
        }
    }
}
