//! `calibrate backtest`: how the forecasts and their ranges would have done on this history.

mod compute;
mod input;
mod report;
mod settings;

use self::compute::Summary;
use self::input::Input;
use self::settings::Settings;
use crate::error::Result;
use crate::progress::Progress;
use crate::report::Report;
use crate::runs::{Case, Outcome, RunView, Source, Study, StudyKind};
use crate::settings::RunSettings;
use crate::words::counted;

pub struct Backtesting;

impl Study for Backtesting {
    const NAME: &'static str = "calibrate backtest";
    const KIND: StudyKind = StudyKind::Calibration;
    const ABOUT: &'static str =
        "Forecast each past year from those before it, to see how far to trust the forecasts";
    const EXAMPLES: &'static [&'static str] =
        &["gridkeep calibrate backtest", "gridkeep calibrate backtest --cause vegetation --full"];

    const TESTS: Option<&'static str> = Some("calibrate failures");

    type Settings = Settings;
    type Input = Input;
    type Summary = Summary;
    type Schedule = ();

    fn load(source: &Source, settings: &Settings, _: &RunSettings) -> Result<Input> {
        input::load(source, settings)
    }

    fn subject(input: &Input, settings: &Settings) -> String {
        let years = counted(input.years.count() - input.first_scored, "year");
        format!("{years} scored · {}", settings.outages.in_words(input.window))
    }

    fn compute(case: &Case<Self>, progress: &Progress) -> Result<Outcome<Summary, ()>> {
        compute::compute(case, progress)
    }

    fn run_report(run: &RunView<Self>) -> Result<Report> {
        Ok(report::of(&run.summary))
    }
}
