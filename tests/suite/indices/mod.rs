//! The indices.
