//! Load, compute, save: a run's life from its settings to its stored result.

pub mod launch;
mod registration;
mod source;
mod study;
pub mod worker;

pub(crate) use registration::{OpenPlan, OpenRun};
pub use registration::{Registration, StoredSettings, is_calibration, register};
pub use source::Source;
pub use study::{
    Baseline, Case, Job, Measure, Outcome, PlanView, RunView, Stored, Study, figures, plans_table,
};
