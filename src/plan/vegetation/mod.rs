//! Which feeders to trim in which quarter.
