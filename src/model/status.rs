//! Where a run stands, and how good its result is known to be.

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    Queued,
    Running,
    /// Proved: no plan is better.
    Optimal,
    /// A valid bound puts every plan within the gap that was asked for.
    WithinGap,
    /// Feasible, with no proof that it is within the gap.
    BestFound,
    /// Finished work that optimises nothing, such as a calibration or a scored schedule.
    Done,
    Infeasible,
    Cancelled,
    Failed,
    /// The worker died.
    Interrupted,
}

impl Status {
    pub const ALL: [Self; 10] = [
        Self::Queued,
        Self::Running,
        Self::Optimal,
        Self::WithinGap,
        Self::BestFound,
        Self::Done,
        Self::Infeasible,
        Self::Cancelled,
        Self::Failed,
        Self::Interrupted,
    ];

    /// Its name in the database and in JSON.
    pub fn key(self) -> &'static str {
        match self {
            Self::Queued => "queued",
            Self::Running => "running",
            Self::Optimal => "optimal",
            Self::WithinGap => "within_gap",
            Self::BestFound => "best_found",
            Self::Done => "done",
            Self::Infeasible => "infeasible",
            Self::Cancelled => "cancelled",
            Self::Failed => "failed",
            Self::Interrupted => "interrupted",
        }
    }

    pub fn words(self) -> String {
        self.key().replace('_', " ")
    }

    pub fn is_active(self) -> bool {
        matches!(self, Self::Queued | Self::Running)
    }
}
