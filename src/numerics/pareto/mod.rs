//! Pareto sets.
