//! The outage history and its indices.

use super::Entry;

pub fn entries() -> Vec<Entry> {
    Vec::new()
}
