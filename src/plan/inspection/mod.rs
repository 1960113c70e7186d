//! How often to inspect a transmission line, and the same question for any chain of states.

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
