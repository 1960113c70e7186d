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
    /// Unknown for a plan that was given no start.
    pub days: Option<Range<NaiveDate>>,
    /// Undiscounted.
    pub cost: Option<f64>,
}
