//! What `plan inspection` stores of each line.

use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::numerics::uncertainty::{Method, Spread};
use crate::plan::inspection::planner::LinePlan;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Planned {
    pub plan: LinePlan,
    pub trials: Vec<Trial>,
}

/// One method's view of the monthly cost at the plan's interval.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Trial {
    pub method: Method,
    /// Or why the method cannot serve.
    pub spread: Result<Spread, String>,
    pub seconds: f64,
}
