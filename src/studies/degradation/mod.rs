//! `calibrate degradation`: each type's rate and multipliers, and each asset's present rate.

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

pub struct Degradation;

impl Study for Degradation {
    const NAME: &'static str = "calibrate degradation";
    const KIND: StudyKind = StudyKind::Calibration;
    const ABOUT: &'static str =
        "Estimate how fast each type ages and what work does for it, from failures and jobs";
    const EXAMPLES: &'static [&'static str] = &[
        "gridkeep calibrate degradation",
        "gridkeep calibrate degradation --from 2015-01-01 --to 2024-12-31 --apply",
    ];
    const EVIDENCE: &'static [Kind] = &[Kind::Outages, Kind::Equipment, Kind::Maintenance];

    type Settings = Settings;
    type Input = Input;
    type Summary = Summary;
    type Schedule = ();

    fn load(source: &Source, settings: &Settings, _: &RunSettings) -> Result<Input> {
        input::load(source, settings)
    }

    fn subject(input: &Input, settings: &Settings) -> String {
        let types = match &input.types[..] {
            [only] => only.name.clone(),
            types => counted(types.len(), "type"),
        };
        format!("{types} · {}", settings.outages.in_words(input.counts.window))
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
