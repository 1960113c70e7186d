//! The problem as a mixed-integer linear model, in two forms with the same optimum.

mod big_m;
mod frame;
mod model;
mod sequences;
pub(super) mod solver;

pub use big_m::{BigM, big_m_binaries};
pub use frame::goal_value;
pub use model::{Column, Model, Row, Sense, Terms};
pub use sequences::sequence_model;
