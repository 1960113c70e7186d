//! What a plan assumes, beside the feeders themselves.

use serde::{Deserialize, Serialize};

use crate::model::area::Area;
use crate::model::switching::Momentary;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Terms {
    pub years: usize,
    pub periods_per_year: usize,
    /// A year.
    pub interest: f64,
    /// Work takes no rate below this multiple of today's. Renewal may.
    pub rate_floor: Option<f64>,
    /// Ageing takes no rate above this multiple of today's.
    pub rate_cap: Option<f64>,
    pub multipliers: Vec<YearlyMultiplier>,
    pub rules: Vec<Rule>,
    /// Of a kWh not supplied, in the sections that have no price of their own.
    #[serde(default)]
    pub interruption_cost: Option<f64>,
    /// The usual rules, if there are none.
    #[serde(default)]
    pub momentary: Option<Momentary>,
    /// Those of the `areas` table that hold any of the feeders, in a portfolio.
    #[serde(default)]
    pub areas: Vec<Area>,
}

/// An action's multiplier in one year, in place of its usual one. All positions count from 0.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct YearlyMultiplier {
    pub kind: usize,
    pub action: usize,
    pub year: usize,
    pub multiplier: f64,
}

/// A job forced or forbidden by hand. All positions count from 0.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Rule {
    /// Among the assets of all the feeders, in their order.
    pub asset: usize,
    /// Every period, if there is none.
    pub period: Option<usize>,
    /// Any work, if there is none.
    pub action: Option<usize>,
    pub is_forced: bool,
}

impl Terms {
    /// Whole years, and nothing added to the plain model.
    pub fn yearly(years: usize, interest: f64) -> Self {
        Self {
            years,
            periods_per_year: 1,
            interest,
            rate_floor: None,
            rate_cap: None,
            multipliers: Vec::new(),
            rules: Vec::new(),
            interruption_cost: None,
            momentary: None,
            areas: Vec::new(),
        }
    }

    /// The same terms over so many more years.
    pub fn longer(&self, years: usize) -> Self {
        Self { years: self.years + years, ..self.clone() }
    }

    pub fn periods(&self) -> usize {
        self.years * self.periods_per_year
    }
}

impl Rule {
    pub fn allows(&self, period: usize, action: usize) -> bool {
        let is_named = self.action.map_or(action != 0, |named| named == action);
        self.period.is_some_and(|named| named != period) || is_named == self.is_forced
    }
}
