//! A transmission line and its record.
