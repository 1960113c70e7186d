//! The study `calibrate generators`.

mod compute;
mod input;
mod report;
mod settings;

use self::compute::UnitRate;
use self::input::History;
use self::settings::Settings;
use crate::error::Result;
use crate::model::rates::{CalibratedValue, Parameter};
use crate::model::table::Kind;
use crate::progress::Progress;
use crate::report::Report;
use crate::runs::{Case, Outcome, RunView, Source, Study, StudyKind};
use crate::settings::RunSettings;
use crate::words::counted;

pub struct ForcedOutageRates;

impl Study for ForcedOutageRates {
    const NAME: &'static str = "calibrate generators";
    const KIND: StudyKind = StudyKind::Calibration;
    const ABOUT: &'static str = "Estimate each generating unit's forced outage rate";
    const EXAMPLES: &'static [&'static str] = &[
        "gridkeep calibrate generators",
        "gridkeep calibrate generators --from 2022-01-01 --to 2024-12-31 --apply",
    ];
    const EVIDENCE: &'static [Kind] = &[Kind::GeneratorOutages];

    type Settings = Settings;
    type Input = Vec<History>;
    type Summary = Vec<UnitRate>;
    type Schedule = ();

    fn load(source: &Source, settings: &Settings, _run: &RunSettings) -> Result<Vec<History>> {
        input::load(source, settings)
    }

    fn subject(histories: &Vec<History>, _settings: &Settings) -> String {
        match histories.as_slice() {
            [only] => format!("{} · {}", only.system, only.window),
            all => counted(all.len(), "system"),
        }
    }

    fn compute(case: &Case<Self>, _progress: &Progress) -> Result<Outcome<Vec<UnitRate>, ()>> {
        compute::compute(case)
    }

    fn run_report(run: &RunView<Self>) -> Result<Report> {
        Ok(report::report(&run.summary))
    }

    fn calibrated_values(rates: &Vec<UnitRate>) -> Vec<CalibratedValue> {
        let value = |rate: &UnitRate| CalibratedValue {
            parameter: Parameter::ForcedOutageRate,
            owner: rate.system.clone(),
            name: rate.unit.clone(),
            value: rate.found.rate.value,
        };
        rates.iter().filter(|rate| rate.found.failures > 0).map(value).collect()
    }
}
