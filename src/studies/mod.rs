//! The planners and calibrations, each joined to the store and to reports.
//!
//! A study has a folder of its own, and every one has the same five files:
//!
//! | file | its job |
//! |---|---|
//! | `mod.rs` | implements [`Study`](crate::runs::Study): its name, its kind and its types |
//! | `settings.rs` | its flags, which are also its form |
//! | `input.rs` | reads the store and the user's files, and refuses what cannot be used |
//! | `compute.rs` | calls the mathematics in `plan` or `calibrate`, and checks the result |
//! | `report.rs` | turns a stored run into pages and JSON |
//!
//! A planner also has `review.rs`, which lists a stored plan's jobs and scores it again.
//! `calibration` is no study: it holds what the calibrations of feeders share.

pub mod backtest;
pub mod calibration;
pub mod degradation;
pub mod distribution;
pub mod failures;
pub mod forced_outages;
pub mod generation;
pub mod inspection;
pub mod lifetimes;
pub mod line_wear;
pub mod saifi;
pub mod trial;
pub mod vegetation;
pub mod zones;

use self::distribution::settings::{OneFeeder, Portfolio};
use crate::error::{Error, Result};
use crate::runs::{Registration, StudyKind, register};
use crate::store::runs::RunRecord;

/// Every study, in the order of the help and the menus.
pub fn all() -> Vec<Registration> {
    vec![
        register::<distribution::Planner<OneFeeder>>(),
        register::<distribution::Planner<Portfolio>>(),
        register::<trial::Trial>(),
        register::<failures::Failures>(),
        register::<backtest::Backtesting>(),
        register::<lifetimes::Lifetimes>(),
        register::<degradation::Degradation>(),
        register::<saifi::Saifi>(),
        register::<zones::Zones>(),
        register::<inspection::Inspection>(),
        register::<line_wear::Wear>(),
        register::<vegetation::Vegetation>(),
        register::<generation::Generation>(),
        register::<forced_outages::ForcedOutageRates>(),
    ]
}

/// The study that made a stored run.
pub fn of(run: &RunRecord) -> Result<Registration> {
    all().into_iter().find(|study| study.name == run.study).ok_or_else(|| {
        Error::input(format!(
            "run {} is a `{}` of gridkeep {}, which this version lacks",
            run.id, run.study, run.version
        ))
        .hint("Upgrade gridkeep")
    })
}

/// What a stored run is for. Nothing if only a later version knows its study.
pub fn kind_of(run: &RunRecord) -> Option<StudyKind> {
    of(run).ok().map(|study| study.kind)
}

/// The calibration whose forecasts a run has tested, if that is what it did.
pub fn tested_by(run: &RunRecord) -> Option<Registration> {
    let name = of(run).ok()?.tests?;
    all().into_iter().find(|study| study.name == name)
}
