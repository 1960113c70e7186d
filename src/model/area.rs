//! The areas whose indices a regulator limits: in Brazil, the conjuntos.

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Area {
    /// As the tables name it.
    pub area: String,
    /// What people call it, where `area` is a code.
    pub name: Option<String>,
    pub saifi_limit: Option<f64>,
    /// In hours.
    pub saidi_limit: Option<f64>,
    /// Positions among the feeders that are planned. There is at least one, and no feeder is in two
    /// areas.
    pub feeders: Vec<usize>,
}
