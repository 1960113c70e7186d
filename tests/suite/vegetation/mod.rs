//! Trimming plans.
