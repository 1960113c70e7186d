//! Bringing files in, and taking them back.

use super::Entry;

pub fn entries() -> Vec<Entry> {
    Vec::new()
}
