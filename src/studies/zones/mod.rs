//! `calibrate zones`: for a history that names the device that opened, or a section.

mod compute;
mod input;
mod report;
mod settings;

use self::compute::Summary;
use self::input::Input;
use self::settings::Settings;
use crate::error::Result;
use crate::model::rates::CalibratedValue;
use crate::model::table::Kind;
use crate::progress::Progress;
use crate::report::Report;
use crate::runs::{Case, Outcome, RunView, Source, Study, StudyKind};
use crate::settings::RunSettings;
use crate::words::counted;

pub struct Zones;

impl Study for Zones {
    const NAME: &'static str = "calibrate zones";
    const KIND: StudyKind = StudyKind::Calibration;
    const ABOUT: &'static str =
        "Scale the rates along each feeder, from outages that name a device or a section";
    const EXAMPLES: &'static [&'static str] =
        &["gridkeep calibrate zones", "gridkeep calibrate zones --feeder Riverside --apply"];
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
        let feeders = match &input.feeders[..] {
            [only] => only.feeder.clone(),
            feeders => counted(feeders.len(), "feeder"),
        };
        format!("{feeders} · {}", settings.outages.in_words(input.years.span()))
    }

    fn compute(case: &Case<Self>, progress: &Progress) -> Result<Outcome<Summary, ()>> {
        compute::compute(case, progress)
    }

    fn run_report(run: &RunView<Self>) -> Result<Report> {
        Ok(report::of(&run.summary))
    }

    fn calibrated_values(summary: &Summary) -> Vec<CalibratedValue> {
        summary.changes.values()
    }
}
