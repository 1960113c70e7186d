//! Which feeders to trim in which quarter (Souza, Biscaro and Mantovani).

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
pub use problem::{Feeder, Problem, Rule};
pub use quarters::Quarters;
