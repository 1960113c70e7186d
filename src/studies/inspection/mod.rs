//! The inspection interval of transmission lines.

mod cautions;
pub(super) mod charts;
mod compute;
pub(super) mod input;
mod own_schedule;
pub(super) mod pages;
mod report;
mod review;
pub mod settings;
mod summary;

use self::input::Lines;
use self::settings::Settings;
use self::summary::Planned;
use crate::error::Result;
use crate::model::commitment::Commitment;
use crate::progress::Progress;
use crate::report::Figures;
use crate::report::{Format, Report};
use crate::runs::{
    Baseline, Case, Job, Measure, Outcome, PlanView, RunView, Source, Study, StudyKind,
};
use crate::settings::RunSettings;
use crate::settings::{Layout, OnlyWith};

pub struct Inspection;

impl Study for Inspection {
    const NAME: &'static str = "plan inspection";
    const KIND: StudyKind = StudyKind::Planner;
    const LAYOUT: Layout = Layout {
        main: &["line", "objective", "inspection_cost", "max_days"],
        only_with: &[OnlyWith {
            settings: &["samples"],
            choice: "uncertainty",
            values: &["monte-carlo", "latin-hypercube"],
        }],
    };
    const ABOUT: &'static str = "Find how often to inspect a transmission line";
    const EXAMPLES: &'static [&'static str] = &[
        "gridkeep plan inspection --line IZPD --inspection-cost 20000",
        "gridkeep plan inspection --line IZPD --at-days 365 --uncertainty latin-hypercube",
        "gridkeep plan inspection --objective unavailability",
    ];
    const MEASURES: &'static [Measure] = &[
        Measure { key: "monthly_cost", label: "cost a month", format: Format::Money },
        Measure { key: "unavailability", label: "unavailability", format: Format::Percent(4) },
        Measure { key: "failures_a_year", label: "faults a year", format: Format::Decimals(2) },
    ];

    type Settings = Settings;
    type Input = Lines;
    /// The plan of a run on one line, which then shows it at once.
    type Summary = Option<Planned>;
    type Schedule = Planned;

    fn load(source: &Source, settings: &Settings, _: &RunSettings) -> Result<Lines> {
        input::load(source, settings)
    }

    fn subject(input: &Lines, settings: &Settings) -> String {
        let aim = match settings.at_days {
            Some(days) => format!("every {days} days"),
            None => format!("least {}", settings.objective.name()),
        };
        format!(
            "{} · {aim}{}",
            input.subject(),
            if settings.as_published { " · as published" } else { "" }
        )
    }

    fn compute(
        case: &Case<Self>,
        progress: &Progress,
    ) -> Result<Outcome<Option<Planned>, Planned>> {
        compute::compute(case, progress)
    }

    fn run_report(run: &RunView<Self>) -> Result<Report> {
        report::of_run(run)
    }

    fn plan_report(view: &PlanView<Self>) -> Result<Report> {
        report::of_plan(view)
    }

    fn jobs(view: &PlanView<Self>) -> Result<Vec<Job>> {
        Ok(review::jobs(view))
    }

    /// Each plan is for another line.
    fn picks(plans: &[&Figures]) -> Vec<usize> {
        (0..plans.len()).collect()
    }

    fn commitment(plan: &PlanView<Self>) -> Result<Commitment> {
        Ok(review::commitment(plan))
    }

    fn baselines(view: &PlanView<Self>) -> Result<Vec<Baseline>> {
        Ok(review::baselines(view))
    }

    fn rescore(view: &PlanView<Self>, today: &Lines) -> Result<Baseline> {
        review::rescore(view, today)
    }
}
