//! The feeders, their sections and their equipment.

use super::Entry;

pub fn entries() -> Vec<Entry> {
    Vec::new()
}
