//! A feeder that can be planned, and one that lacks the records for it.

use serde::{Deserialize, Serialize};

use super::forecasts::Forecast;
use crate::store::vegetation::FeederRecord;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct LeftOut {
    pub feeder: String,
    /// Columns of the `feeders` table.
    pub lacks: Vec<String>,
}

/// A feeder with all that cannot be assumed.
pub struct Known {
    pub record: FeederRecord,
    pub length_km: f64,
    pub forecast: Forecast,
    /// Its rate is a share of all its failures.
    pub is_from_share: bool,
}
