//! Writing a linear model for another solver.

use super::Entry;

pub fn entries() -> Vec<Entry> {
    Vec::new()
}
