//! The calibrations.
