//! Failure and degradation rates from history.
