//! A trial of the distribution methods on one case.

use crate::runs::Registration;

pub fn studies() -> Vec<Registration> {
    Vec::new()
}
