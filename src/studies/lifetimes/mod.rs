//! `calibrate lifetimes`: how long each kind of asset lasts, and so how likely each asset is to
//! fail.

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

pub struct Lifetimes;

impl Study for Lifetimes {
    const NAME: &'static str = "calibrate lifetimes";
    const KIND: StudyKind = StudyKind::Calibration;
    const ABOUT: &'static str =
        "Fit how long assets last, and give each a failure rate for its age";
    const EXAMPLES: &'static [&'static str] = &[
        "gridkeep calibrate lifetimes",
        "gridkeep calibrate lifetimes --family weibull --type breaker --apply",
        "gridkeep calibrate lifetimes --data outages --cause equipment",
    ];
    const EVIDENCE: &'static [Kind] =
        &[Kind::Lifetimes, Kind::Outages, Kind::Equipment, Kind::Maintenance];

    type Settings = Settings;
    type Input = Input;
    type Summary = Summary;
    type Schedule = ();

    fn load(source: &Source, settings: &Settings, _: &RunSettings) -> Result<Input> {
        input::load(source, settings)
    }

    fn subject(input: &Input, _: &Settings) -> String {
        let rows = input.groups.iter().flat_map(|group| &group.lifetimes);
        let units = counted(rows.map(|row| row.units()).sum(), "unit");
        match &input.groups[..] {
            [only] => format!("{} · {units}", only.name),
            groups => format!("{} · {units}", counted(groups.len(), "group")),
        }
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
