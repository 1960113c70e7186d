//! Generator maintenance.

use crate::runs::Registration;

pub fn studies() -> Vec<Registration> {
    Vec::new()
}
