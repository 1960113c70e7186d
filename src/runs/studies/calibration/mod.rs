//! The calibrations.

use crate::runs::Registration;

pub fn studies() -> Vec<Registration> {
    Vec::new()
}
