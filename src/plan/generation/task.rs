//! One unit's maintenance, as the methods see it.

/// One unit's maintenance. Methods work on a start for each task, counted from 0 in the period.
#[derive(Debug, Clone, Copy)]
pub(super) struct Task {
    pub unit: usize,
    pub kind: usize,
    pub weeks: usize,
}
