//! What approving a plan commits a utility to, in one form for every planner.

use std::ops::Range;

use chrono::NaiveDate;

#[derive(Debug, Clone)]
pub struct Commitment {
    /// The same for plans that compete for the same work, such as a feeder's and a portfolio's.
    pub planner: &'static str,
    /// The feeders, line or system that it covers.
    pub names: Vec<String>,
    /// From its start, or else from the day that it was made.
    pub days: Range<NaiveDate>,
    /// False if it was given no start, so that its dates are only assumed.
    pub has_start: bool,
    /// In the order of time, like the rows of the plan's schedule.
    pub jobs: Vec<CommittedJob>,
}

/// One job. Of the five names, each planner fills in those that it knows.
#[derive(Debug, Clone, Default)]
pub struct CommittedJob {
    pub feeder: Option<String>,
    pub equipment: Option<String>,
    pub line: Option<String>,
    pub system: Option<String>,
    pub unit: Option<String>,
    pub action: String,
    /// From 1: the plan's year, quarter or week, or the number of an inspection.
    pub period: usize,
    pub days: Range<NaiveDate>,
    /// From 1: the year of the plan in which it starts.
    pub year: usize,
    /// Its period in words, such as "2027 Q3" or "week 14".
    pub when: String,
    pub section: Option<String>,
    pub location: Option<String>,
    /// Kilometres, a count, or weeks.
    pub quantity: Option<f64>,
    /// Undiscounted.
    pub cost: Option<f64>,
}

impl CommittedJob {
    /// The feeder, line or system that it belongs to.
    pub fn owner(&self) -> &str {
        self.feeder
            .as_deref()
            .or(self.line.as_deref())
            .or(self.system.as_deref())
            .unwrap_or_default()
    }

    /// What the crew works on.
    pub fn item(&self) -> &str {
        self.equipment.as_deref().or(self.unit.as_deref()).unwrap_or(self.owner())
    }
}
