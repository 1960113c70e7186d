//! The inspection interval of transmission lines.

use crate::runs::Registration;

pub fn studies() -> Vec<Registration> {
    Vec::new()
}
