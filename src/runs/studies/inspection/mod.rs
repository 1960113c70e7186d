//! The inspection interval of transmission lines.

mod calibrating;
mod cautions;
mod charts;
mod loading;
mod own_schedule;
mod pages;
mod planning;
pub mod settings;

use crate::runs::{Registration, register};

pub fn studies() -> Vec<Registration> {
    vec![register::<planning::Inspection>(), register::<calibrating::Wear>()]
}
