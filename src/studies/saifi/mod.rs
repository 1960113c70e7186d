//! `calibrate saifi`: for a history that names feeders and not assets.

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

pub struct Saifi;

impl Study for Saifi {
    const NAME: &'static str = "calibrate saifi";
    const KIND: StudyKind = StudyKind::Calibration;
    const ABOUT: &'static str =
        "Scale each feeder's rates until they predict the SAIFI of its history";
    const EXAMPLES: &'static [&'static str] = &[
        "gridkeep calibrate saifi",
        "gridkeep calibrate saifi --saidi --apply",
        "gridkeep calibrate saifi --feeder N1855 --from 2020-01-01 --apply",
    ];
    const EVIDENCE: &'static [Kind] =
        &[Kind::Outages, Kind::Sections, Kind::Equipment, Kind::Types, Kind::Feeders];

    type Settings = Settings;
    type Input = Input;
    type Summary = Summary;
    type Schedule = ();

    fn load(source: &Source, settings: &Settings, _: &RunSettings) -> Result<Input> {
        input::load(source, settings)
    }

    fn subject(input: &Input, settings: &Settings) -> String {
        let feeders = match &input.feeders[..] {
            [(only, _)] => only.feeder.clone(),
            feeders => counted(feeders.len(), "feeder"),
        };
        match &input.counts {
            Some(counts) => format!("{feeders} · {}", settings.outages.in_words(counts.window)),
            None => format!("{feeders} · recorded SAIFI"),
        }
    }

    fn compute(case: &Case<Self>, progress: &Progress) -> Result<Outcome<Summary, ()>> {
        compute::compute(case, progress)
    }

    fn run_report(run: &RunView<Self>) -> Result<Report> {
        report::of_run(run)
    }

    fn calibrated_values(summary: &Summary) -> Vec<CalibratedValue> {
        summary.changes.values()
    }
}
