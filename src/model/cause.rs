//! Classes of cause.
