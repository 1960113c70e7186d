//! Continuous-time Markov chains: as numbers, and as a user describes them in a TOML file.
//!
//! `chain` solves a chain of numbers. `file` reads a user's TOML into a `description`, whose rates
//! are each a `formula` of its parameters.

mod chain;
mod description;
mod file;
mod formula;

pub use chain::{Chain, Flaw, Transition};
pub use description::{Calibration, Choice, Description, Solution, State};
pub use file::LONGEST_FILE;
