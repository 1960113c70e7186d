//! Propagating uncertain inputs through a function.
