//! Load, compute, save: a run's life from its settings to its stored result.
//!
//! `study` is the trait that every planner and calibration implements, and `registration` erases
//! its types. `launch` reads a study's input through a `source`, stores it, and starts a `worker`,
//! which computes and saves the result. `fingerprint` later tells whether that input still holds.
//! Nothing here names a study.

mod fingerprint;
pub mod launch;
mod registration;
mod source;
mod study;
pub mod worker;

pub(crate) use registration::{OpenPlan, OpenRun};
pub use registration::{Registration, StoredSettings, register};
pub use source::Source;
pub use study::{
    Baseline, Case, Job, Measure, Outcome, PlanView, RunView, Stored, Study, StudyKind, Trend,
    figures, read_figures,
};
