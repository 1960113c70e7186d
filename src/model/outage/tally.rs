//! Which outages count, and their running totals.

use std::ops::AddAssign;

use serde::{Deserialize, Serialize};

use super::Outage;

/// PRODIST counts an interruption from this many minutes.
const SHORTEST_UNDER_PRODIST: f64 = 3.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Rules {
    /// Every row
    All,
    /// Longer than 5 minutes, shown with and without major event days
    Ieee1366,
    /// 3 minutes or longer and not excluded, shown as FEC and DEC
    Prodist,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Tally {
    /// Those that count under the rules, open ones included.
    pub outages: u64,
    pub customers: f64,
    pub customer_minutes: f64,
    #[serde(skip_serializing_if = "is_zero")]
    pub open: u64,
    #[serde(skip_serializing_if = "is_zero")]
    pub open_customers: f64,
    /// Outages whose row does not say how many customers it interrupted.
    #[serde(skip_serializing_if = "is_zero")]
    pub without_customers: u64,
    /// Closed outages whose customer minutes cannot be told.
    #[serde(skip_serializing_if = "is_zero")]
    pub without_minutes: u64,
    /// Those too short to count.
    #[serde(skip_serializing_if = "is_zero")]
    pub momentary: u64,
    #[serde(skip_serializing_if = "is_zero")]
    pub momentary_customers: f64,
    #[serde(skip_serializing_if = "is_zero")]
    pub excluded: u64,
}

/// Most are, and leaving them out halves the time that a kept summary takes to read.
fn is_zero<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl Tally {
    pub fn of(outage: &Outage, rules: Rules) -> Self {
        let customers = outage.customers.unwrap_or(0) as f64;
        let is_too_short = match rules {
            Rules::All => false,
            Rules::Ieee1366 => outage.is_momentary(),
            Rules::Prodist => {
                outage.minutes.is_some_and(|minutes| minutes < SHORTEST_UNDER_PRODIST)
            }
        };
        if rules == Rules::Prodist && outage.is_excluded {
            return Self { excluded: 1, ..Self::default() };
        }
        if is_too_short {
            return Self { momentary: 1, momentary_customers: customers, ..Self::default() };
        }
        let customer_minutes = outage.customer_minutes();
        Self {
            outages: 1,
            customers,
            customer_minutes: customer_minutes.unwrap_or(0.0),
            open: outage.is_open().into(),
            open_customers: if outage.is_open() { customers } else { 0.0 },
            without_customers: outage.customers.is_none().into(),
            without_minutes: (!outage.is_open() && customer_minutes.is_none()).into(),
            ..Self::default()
        }
    }

    /// Whether they count or not.
    pub fn rows(&self) -> u64 {
        self.outages + self.momentary + self.excluded
    }

    /// None if there were outages and none says.
    pub fn known_customers(&self) -> Option<f64> {
        (self.outages == 0 || self.without_customers < self.outages).then_some(self.customers)
    }

    pub fn known_customer_minutes(&self) -> Option<f64> {
        let closed = self.outages - self.open;
        let is_known = if closed == 0 {
            self.known_customers().is_some()
        } else {
            self.without_minutes < closed
        };
        is_known.then_some(self.customer_minutes)
    }
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.outages += other.outages;
        self.customers += other.customers;
        self.customer_minutes += other.customer_minutes;
        self.open += other.open;
        self.open_customers += other.open_customers;
        self.without_customers += other.without_customers;
        self.without_minutes += other.without_minutes;
        self.momentary += other.momentary;
        self.momentary_customers += other.momentary_customers;
        self.excluded += other.excluded;
    }
}

impl<'a> std::iter::Sum<&'a Tally> for Tally {
    fn sum<I: Iterator<Item = &'a Tally>>(tallies: I) -> Self {
        let mut total = Self::default();
        tallies.for_each(|tally| total += *tally);
        total
    }
}
