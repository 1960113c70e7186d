//! The feeders, the limits, and how trimming changes a feeder's exposure to faults.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::Quarters;

/// Lengths that add up to the limit on paper must fit, whatever their sum rounds to.
const ROUNDING: f64 = 1e-10;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Problem {
    /// In order of name. One that is trimmed in parts stands once for each.
    pub feeders: Vec<Feeder>,
    /// One for each quarter of the horizon.
    pub km_limits: Vec<f64>,
    /// The most that all the trimming may cost.
    pub budget: Option<f64>,
    /// Quarters from a trim until exposure is 1 again. Without it a trim lasts, and is done once.
    pub regrowth: Option<f64>,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Feeder {
    pub name: String,
    pub part: Option<Part>,
    pub length_km: f64,
    /// Of trimming it once, whole.
    pub trim_cost: f64,
    /// Of the energy that one fault leaves unsupplied.
    pub fault_cost: f64,
    /// Its part of all the customers.
    pub customer_share: f64,
    /// For each quarter at full exposure: the chance of a fault, or the faults expected.
    pub risk: Vec<f64>,
    /// Quarters from its last trim to the start, if that is known.
    pub age: Option<f64>,
    pub rule: Rule,
}

/// One of the equal lengths into which a long feeder is cut.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Part {
    /// From 1.
    pub number: usize,
    pub of: usize,
}

impl Feeder {
    /// Its name, with its part if it is one.
    pub fn title(&self) -> String {
        match self.part {
            Some(Part { number, of }) => format!("{} ({number} of {of})", self.name),
            None => self.name.clone(),
        }
    }

    /// Each part has its share of the length and of the faults, and a fault does the same harm.
    pub fn in_parts(&self, of: usize) -> impl Iterator<Item = Self> {
        (1..=of).map(move |number| Self {
            part: (of > 1).then_some(Part { number, of }),
            length_km: self.length_km / of as f64,
            trim_cost: self.trim_cost / of as f64,
            risk: self.risk.iter().map(|risk| risk / of as f64).collect(),
            ..self.clone()
        })
    }
}

/// What the user has decided by hand.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Rule {
    pub forced: Quarters,
    pub forbidden: Quarters,
    /// It must be trimmed, in whichever quarter.
    pub is_due: bool,
}

impl Rule {
    pub fn permits(&self, trims: Quarters) -> bool {
        self.forced.except(trims).is_empty()
            && self.forbidden.shared(trims).is_empty()
            && !(self.is_due && trims.is_empty())
    }
}

impl Problem {
    pub fn periods(&self) -> usize {
        self.km_limits.len()
    }

    /// The place of a feeder, or of each of its parts. Empty if it is not planned.
    pub fn positions(&self, name: &str) -> Range<usize> {
        self.feeders.partition_point(|feeder| feeder.name.as_str() < name)
            ..self.feeders.partition_point(|feeder| feeder.name.as_str() <= name)
    }

    /// Each feeder once, by its first part.
    pub fn whole_feeders(&self) -> impl Iterator<Item = &Feeder> {
        self.feeders.iter().filter(|feeder| feeder.part.is_none_or(|part| part.number == 1))
    }

    /// A quarter's limit, with room for rounding.
    pub fn km_room(&self, quarter: usize) -> f64 {
        with_room(self.km_limits[quarter])
    }

    /// The budget, with room for rounding.
    pub fn money_room(&self) -> f64 {
        self.budget.map_or(f64::INFINITY, with_room)
    }

    /// The quarters whose limit the feeder fits.
    pub fn fitting(&self, feeder: &Feeder) -> Quarters {
        (0..self.periods()).filter(|quarter| feeder.length_km <= self.km_room(*quarter)).collect()
    }

    /// The quarters in which the feeder may be trimmed.
    pub fn open(&self, feeder: &Feeder) -> Quarters {
        self.fitting(feeder).except(feeder.rule.forbidden)
    }

    /// The share of its risk that a feeder runs in `quarter`. A trim falls in the middle of its
    /// quarter, which therefore keeps half the exposure that it would have had.
    pub fn exposure(&self, feeder: &Feeder, trims: Quarters, quarter: usize) -> f64 {
        let grown = match (trims.before(quarter), self.regrowth) {
            (Some(_), None) => 0.0,
            (None, None) => 1.0,
            (Some(last), Some(regrowth)) => ((quarter - last) as f64 / regrowth).min(1.0),
            (None, Some(regrowth)) => {
                feeder.age.map_or(1.0, |age| ((age + quarter as f64 + 0.5) / regrowth).min(1.0))
            }
        };
        if trims.has(quarter) { grown / 2.0 } else { grown }
    }

    /// Exposure times risk, over the horizon.
    pub fn faults(&self, feeder: &Feeder, trims: Quarters) -> f64 {
        feeder
            .risk
            .iter()
            .enumerate()
            .map(|(quarter, risk)| risk * self.exposure(feeder, trims, quarter))
            .sum()
    }
}

pub(super) fn with_room(limit: f64) -> f64 {
    limit * (1.0 + ROUNDING)
}
