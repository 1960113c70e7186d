//! Generator maintenance, and the forced outage rates that it rests on.

mod calendar;
mod compute;
pub(super) mod input;
mod lists;
mod methods;
mod pages;
mod report;
mod review;
mod scoring;
mod settings;

use self::compute::Summary;
use self::input::Input;
use self::scoring::Plan;
use self::settings::Settings;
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
use crate::words::counted;

pub struct Generation;

impl Study for Generation {
    const NAME: &'static str = "plan generation";
    const KIND: StudyKind = StudyKind::Planner;
    const LAYOUT: Layout = Layout {
        main: &["system", "lost_load_cost", "crews", "reserve"],
        only_with: &[
            OnlyWith::method(&["auto"], &["gap", "effort", "no_bound"]),
            OnlyWith::method(&["es"], &["repeats", "population", "generations", "patience"]),
            OnlyWith {
                settings: &["beta", "max_samples"],
                choice: "evaluate",
                values: &["monte-carlo"],
            },
        ],
    };
    const ABOUT: &'static str = "Choose the weeks in which each generating unit goes out";
    const EXAMPLES: &'static [&'static str] = &[
        "gridkeep plan generation --system RTS --start 2027-01-04",
        "gridkeep plan generation --system RTS --crews 3 --reserve 500 --fix U400-1:35",
        "gridkeep plan generation --system RTS --schedule ours.csv --evaluate monte-carlo",
        "gridkeep plan generation --system RTS --method es --repeats 50",
    ];
    const MEASURES: &'static [Measure] = &[
        Measure { key: "cost", label: "cost", format: Format::Money },
        Measure { key: "lole_hours", label: "LOLE (h)", format: Format::Significant(4) },
        Measure { key: "eens_mwh", label: "EENS (MWh)", format: Format::Significant(4) },
    ];

    type Settings = Settings;
    type Input = Input;
    type Summary = Summary;
    type Schedule = Plan;

    fn load(source: &Source, settings: &Settings, _run: &RunSettings) -> Result<Input> {
        input::load(source, settings)
    }

    fn subject(Input { system, terms, to_score, .. }: &Input, _settings: &Settings) -> String {
        let period = match (terms.first_week, terms.last_week) {
            (None, None) => counted(system.weeks(), "week"),
            (first, last) => {
                format!("weeks {} to {}", first.unwrap_or(1), last.unwrap_or(system.weeks()))
            }
        };
        format!(
            "{} · {period}{}",
            system.name,
            if to_score.is_some() { " · own schedule" } else { "" }
        )
    }

    fn compute(case: &Case<Self>, progress: &Progress) -> Result<Outcome<Summary, Plan>> {
        compute::compute(case, progress)
    }

    fn run_report(run: &RunView<Self>) -> Result<Report> {
        report::of_run(run)
    }

    fn plan_report(plan: &PlanView<Self>) -> Result<Report> {
        report::of_plan(plan)
    }

    fn jobs(plan: &PlanView<Self>) -> Result<Vec<Job>> {
        Ok(review::jobs(plan))
    }

    /// Its plans come cheapest first.
    fn picks(plans: &[&Figures]) -> Vec<usize> {
        (0..plans.len().min(1)).collect()
    }

    fn commitment(plan: &PlanView<Self>) -> Result<Commitment> {
        Ok(review::commitment(plan))
    }

    fn baselines(plan: &PlanView<Self>) -> Result<Vec<Baseline>> {
        review::baselines(plan)
    }

    fn rescore(plan: &PlanView<Self>, today: &Input) -> Result<Baseline> {
        review::rescore(plan, today)
    }
}
