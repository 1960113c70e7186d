//! Which feeders to trim in which quarter (Souza, Biscaro and Mantovani).
//!
//! A `problem` gives each feeder a set of `quarters` to be trimmed in, and `evaluate` scores that
//! on three objectives. `sweep` is the default method, and `nsga2` is the published one. `front`
//! chooses which of their plans to keep.

pub mod baselines;
mod evaluate;
mod front;
pub mod nsga2;
mod problem;
mod quarters;
mod savings;
pub mod sweep;

pub use evaluate::{Breach, ENERGY, Objectives, TRIMMING, UNRELIABILITY};
pub use front::{Mark, Plan, marks, select};
pub use problem::{Feeder, Part, Problem, Rule};
pub use quarters::Quarters;
