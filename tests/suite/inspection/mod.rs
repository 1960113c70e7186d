//! Inspection intervals.
