//! Distribution feeders, alone or as a portfolio.

use crate::runs::Registration;

pub fn studies() -> Vec<Registration> {
    Vec::new()
}
