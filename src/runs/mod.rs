//! Load, compute, save: a run's life from its settings to its stored result.

mod registration;
mod source;
pub mod studies;
mod study;

pub use registration::{Registration, register};
pub use source::Source;
pub use study::{Baseline, Case, Job, Measure, Outcome, PlanView, RunView, Stored, Study, figures, plans_table};
