//! How often to inspect a transmission line, and the same question for any chain of states.
//!
//! `calibration` turns a line's events into a model, whose `states` are scored by `evaluation`.
//! `optimum` finds the best interval, and `planner` sets it beside other policies. `equipment` does
//! the same for a chain that a user describes, such as those in `chains`.

pub mod calibration;
pub mod equipment;
mod evaluation;
mod optimum;
pub mod planner;
pub mod states;

pub use evaluation::{
    Evaluation, HOURS_A_MONTH, HOURS_A_YEAR, LineModel, MeanHours, Objective, Penalties,
};
pub use optimum::{Bounds, best_interval};
