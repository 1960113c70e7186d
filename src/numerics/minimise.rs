//! The least value, and the root, of a function of one variable.
