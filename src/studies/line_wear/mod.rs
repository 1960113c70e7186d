//! `calibrate lines`: each line's rate of wear, and the mean times behind it.

mod compute;
mod input;
mod report;
pub(super) mod settings;

use self::settings::Selection;
use crate::error::Result;
use crate::plan::inspection::calibration::Calibrated;
use crate::progress::Progress;
use crate::report::Report;
use crate::runs::{Case, Outcome, RunView, Source, Study, StudyKind};
use crate::settings::RunSettings;
use crate::studies::inspection::input::Lines;

pub struct Wear;

impl Study for Wear {
    const NAME: &'static str = "calibrate lines";
    const KIND: StudyKind = StudyKind::Calibration;
    const ABOUT: &'static str = "Estimate how fast each transmission line wears, from its events";
    const EXAMPLES: &'static [&'static str] =
        &["gridkeep calibrate lines", "gridkeep calibrate lines --line IZPD"];

    type Settings = Selection;
    type Input = Lines;
    type Summary = Vec<Calibrated>;
    type Schedule = ();

    fn load(source: &Source, selection: &Selection, _: &RunSettings) -> Result<Lines> {
        input::load(source, selection)
    }

    fn subject(lines: &Lines, _: &Selection) -> String {
        lines.subject()
    }

    fn compute(case: &Case<Self>, _: &Progress) -> Result<Outcome<Vec<Calibrated>, ()>> {
        compute::compute(case)
    }

    fn run_report(run: &RunView<Self>) -> Result<Report> {
        report::of_run(run)
    }
}
