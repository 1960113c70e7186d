//! `calibrate failures`: how often each feeder, or type of equipment, will fail.

mod applying;
mod compute;
mod input;
mod pages;
mod report;
mod settings;
mod summary;
mod target;

use self::input::Input;
use self::settings::Settings;
use self::summary::Summary;
use crate::error::Result;
use crate::model::rates::CalibratedValue;
use crate::model::table::Kind;
use crate::progress::Progress;
use crate::report::Report;
use crate::runs::{Case, Outcome, RunView, Source, Study, StudyKind};
use crate::settings::{FeederList, RunSettings};
use crate::words::counted;

pub struct Failures;

impl Study for Failures {
    const NAME: &'static str = "calibrate failures";
    const KIND: StudyKind = StudyKind::Calibration;
    const ABOUT: &'static str =
        "Model and forecast the failures of each feeder or type, from the outage history";
    const EXAMPLES: &'static [&'static str] = &[
        "gridkeep calibrate failures",
        "gridkeep calibrate failures --cause vegetation --apply",
        "gridkeep calibrate failures --holdout 2024-01-01",
    ];
    const FEEDERS: FeederList = FeederList::Any;
    const EVIDENCE: &'static [Kind] =
        &[Kind::Outages, Kind::Sections, Kind::Equipment, Kind::Types];

    type Settings = Settings;
    type Input = Input;
    type Summary = Summary;
    type Schedule = ();

    fn load(source: &Source, settings: &Settings, _: &RunSettings) -> Result<Input> {
        input::load(source, settings)
    }

    fn subject(input: &Input, settings: &Settings) -> String {
        let groups = match input.wanted().collect::<Vec<_>>()[..] {
            [only] => only.name.clone(),
            ref groups => counted(groups.len(), input.by.noun()),
        };
        format!("{groups} · {}", settings.outages.in_words(input.fitted))
    }

    fn compute(case: &Case<Self>, progress: &Progress) -> Result<Outcome<Summary, ()>> {
        compute::compute(case, progress)
    }

    fn run_report(run: &RunView<Self>) -> Result<Report> {
        Ok(report::of(&run.summary))
    }

    fn calibrated_values(summary: &Summary) -> Vec<CalibratedValue> {
        applying::values(summary)
    }
}
