//! Generating units, and the hourly load that they serve.

use serde::{Deserialize, Serialize};

pub const HOURS_A_WEEK: usize = 168;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Unit {
    pub name: String,
    pub capacity_mw: f64,
    /// The chance that it is out in any hour in which it is not being maintained.
    pub forced_outage_rate: f64,
    pub cost_per_mwh: f64,
    /// Zero for a unit that needs no maintenance.
    pub maintenance_weeks: usize,
    pub plant: Option<String>,
    /// The crews that its maintenance takes. One if it is not given.
    pub crew: Option<u32>,
    /// The first week in which it may be out, from 1.
    pub earliest_week: Option<usize>,
    /// The last week in which it may be out.
    pub latest_week: Option<usize>,
    /// The unit that must be back before this one goes out.
    pub after: Option<String>,
}

/// Units and load on one bus.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct System {
    pub name: String,
    pub units: Vec<Unit>,
    /// Megawatts in each hour.
    pub load: Vec<f64>,
}

impl System {
    pub fn weeks(&self) -> usize {
        (self.load.len() / HOURS_A_WEEK).max(1)
    }

    /// The load of a week, counted from 0. Hours left over at the end join the last week.
    pub fn week(&self, week: usize) -> &[f64] {
        let end =
            if week + 1 == self.weeks() { self.load.len() } else { (week + 1) * HOURS_A_WEEK };
        &self.load[week * HOURS_A_WEEK..end]
    }

    pub fn installed_mw(&self) -> f64 {
        self.units.iter().map(|unit| unit.capacity_mw).sum()
    }

    pub fn position(&self, unit: &str) -> Option<usize> {
        self.units.iter().position(|other| other.name == unit)
    }
}

/// A forced outage, in seconds of the local clock from 1970.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ForcedOutage {
    pub unit: String,
    pub start: i64,
    pub end: i64,
}
