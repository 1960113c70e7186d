//! A trial of the distribution methods on one case.

mod contest;
mod report;
mod results;
mod settings;
mod stopwatch;

use self::contest::Contest;
use self::results::Results;
use self::settings::Settings;
use super::distribution::Input;
use crate::error::Result;
use crate::model::status::Status;
use crate::plan::distribution::{exact, published};
use crate::progress::Progress;
use crate::report::Report;
use crate::runs::{Case, Outcome, Registration, RunView, Source, Study, register};
use crate::settings::RunSettings;
use crate::words::counted;

pub fn studies() -> Vec<Registration> {
    vec![register::<Trial>()]
}

struct Trial;

impl Study for Trial {
    const NAME: &'static str = "trial";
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
        let input = Input::load(source, &settings.feeder, &settings.case)?;
        let problem = input.problem()?;
        exact::check(&problem)?;
        let (goal, limits) = settings.question(&problem);
        // Methods that nobody named are left out instead, with the reason.
        settings
            .methods
            .iter()
            .try_for_each(|&method| published::check(&problem, goal, &limits, method))?;
        Ok(input)
    }

    fn subject(input: &Input, _settings: &Settings) -> String {
        input.subject()
    }

    fn compute(case: &Case<Self>, progress: &Progress) -> Result<Outcome<Results, ()>> {
        let Case { input, settings, run } = case;
        let problem = input.problem()?;
        let (results, is_feasible) = Contest::new(&problem, settings, progress).hold(run.seed);
        let (status, message) = if is_feasible {
            let (runs, methods) = (
                counted(results.attempts.len(), "run"),
                counted(results.methods().len(), "method"),
            );
            (Status::Done, format!("{runs} of {methods}"))
        } else {
            let message = "no plan meets these limits. `gridkeep plan` with the same limits says \
                           which conflict";
            (Status::Infeasible, message.to_string())
        };
        Ok(Outcome {
            status,
            message,
            warnings: input.warnings.clone(),
            summary: results,
            plans: Vec::new(),
        })
    }

    fn run_report(run: &RunView<Self>) -> Result<Report> {
        Ok(report::report(&run.summary, run.settings.target))
    }
}
