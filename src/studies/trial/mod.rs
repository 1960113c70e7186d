//! A trial of the distribution methods on one case.

mod compute;
mod contest;
mod input;
mod report;
mod results;
mod settings;
mod stopwatch;

use self::results::Results;
use self::settings::Settings;
use crate::error::Result;
use crate::progress::Progress;
use crate::report::Report;
use crate::runs::{Case, Outcome, RunView, Source, Study, StudyKind};
use crate::settings::RunSettings;
use crate::studies::distribution::Input;

pub struct Trial;

impl Study for Trial {
    const NAME: &'static str = "trial";
    const KIND: StudyKind = StudyKind::Trial;
    const ABOUT: &'static str = "Compare the distribution methods on one case: cost, gap and time";
    const EXAMPLES: &'static [&'static str] = &[
        "gridkeep trial --feeder F1",
        "gridkeep trial --feeder Riverside --along 0.1 --methods corridor,ga,hybrid --seeds 10",
        "gridkeep trial --feeder F1 --feeder F3 --saifi-limit 0.4",
    ];

    type Settings = Settings;
    type Input = Input;
    type Summary = Results;
    type Schedule = ();

    fn load(source: &Source, settings: &Settings, _run: &RunSettings) -> Result<Input> {
        input::load(source, settings)
    }

    fn subject(input: &Input, _settings: &Settings) -> String {
        input.subject()
    }

    fn compute(case: &Case<Self>, progress: &Progress) -> Result<Outcome<Results, ()>> {
        compute::compute(case, progress)
    }

    fn run_report(run: &RunView<Self>) -> Result<Report> {
        Ok(report::report(&run.summary, run.settings.target))
    }
}
