//! Distribution feeders, alone or as a portfolio.
//!
//! `settings`, `input` and `compute` make a run, and `report` shows it. `review` opens one plan, and
//! `plan_report` gathers its pages. `confidence` and `draws` each hold one option, from its figures to
//! its words.

mod areas;
mod budget_front;
mod compute;
mod confidence;
mod draws;
mod figures;
mod follow_up;
mod input;
mod lists;
mod map;
mod objective;
mod outlook;
mod phrases;
mod plan_report;
mod report;
mod review;
mod risk_pages;
pub(super) mod settings;
mod story;
mod summary;
mod switching;
mod work_list;

use std::marker::PhantomData;

use self::compute::{Decisions, Summary};
pub use self::input::Input;
use self::lists::Reader;
use self::phrases::Calendar;
use self::review::View;
pub use self::settings::CaseSettings;
use self::settings::{Scope, Settings};
pub use self::story::Story;
use crate::error::Result;
use crate::model::commitment::Commitment;
use crate::plan::distribution::published::Method;
use crate::plan::distribution::{Problem, exact, published};
use crate::progress::Progress;
use crate::report::Figures;
use crate::report::{Block, Format, Report};
use crate::runs::Trend;
use crate::runs::{
    Baseline, Case, Job, Measure, Outcome, PlanView, RunView, Source, Study, StudyKind,
};
use crate::settings::RunSettings;
use crate::settings::{Layout, OnlyWith};

pub struct Planner<S>(PhantomData<S>);

impl<S: Scope> Study for Planner<S> {
    const NAME: &'static str = S::NAME;
    const KIND: StudyKind = StudyKind::Planner;
    const LAYOUT: Layout = Layout {
        main: &["feeder", "years", "saifi_limit", "yearly_budget", "budget_front"],
        only_with: &[
            OnlyWith::method(&["exact"], &["effort"]),
            OnlyWith::method(&["exact", "milp", "compose"], &["gap"]),
            OnlyWith::method(&["milp"], &["nodes"]),
            OnlyWith::method(
                &["dp", "corridor", "ga-corridor", "corridor-ga", "hybrid", "compose"],
                &["merge"],
            ),
            OnlyWith::method(
                &["corridor", "ga-corridor", "corridor-ga", "hybrid", "compose"],
                &["opening", "narrowing", "corridor_width", "corridor_states"],
            ),
            OnlyWith::method(
                &["ga", "ga-corridor", "corridor-ga", "hybrid", "compose"],
                &["population", "iterations", "crossover_rate", "mutation_rate", "mutation_width"],
            ),
            OnlyWith::method(&["corridor-ga", "hybrid", "compose"], &["refined_share"]),
            OnlyWith::method(&["milp", "compose"], &["feeder_method", "feeder_points"]),
        ],
    };
    const ABOUT: &'static str = S::ABOUT;
    const EXAMPLES: &'static [&'static str] = S::EXAMPLES;
    const REMARKS: &'static [&'static str] = Input::REMARKS;
    const MEASURES: &'static [Measure] = &[
        Measure { key: "cost", label: "cost", format: Format::Money },
        Measure { key: "worst_saifi", label: "worst SAIFI", format: Format::Decimals(4) },
        Measure { key: "total_preventive", label: "preventive", format: Format::Money },
    ];

    type Settings = Settings<S>;
    type Input = Input;
    type Summary = Summary;
    type Schedule = Decisions;

    fn load(source: &Source, settings: &Settings<S>, run: &RunSettings) -> Result<Input> {
        settings.check()?;
        let mut input =
            Input::load(source, settings.scope.feeders(), &settings.at_highest_budget())?;
        if S::IS_PORTFOLIO {
            input.add_areas(source)?;
        }
        input.add_record(source, settings.confidence.is_some())?;
        if settings.drawing.draws.is_some() {
            input.doubts = Some(draws::doubts(source.store, &input.network, &settings.drawing)?);
        }
        let terms = input.terms.longer(settings.case.look_ahead);
        let problem = Problem::new(&input.network, &terms)?;
        let limits = settings.limits(&input.network, &terms).over(terms.years);
        match settings.method {
            Method::Exact => exact::check(&problem)?,
            method => published::check(&problem, settings.goal(), &limits, method)?,
        }
        if input.doubts.is_some() {
            exact::check(&problem)?;
        }
        if let Some(path) = &settings.schedule {
            input.own_schedule = Some(
                Reader::new(source, &input.network, &input.terms)
                    .starting(run.start)
                    .schedule(path, &mut input.warnings)?,
            );
        }
        Ok(input)
    }

    fn subject(input: &Input, settings: &Settings<S>) -> String {
        let method = if settings.method == Method::Exact {
            String::new()
        } else {
            format!(" · {}", settings.method)
        };
        input.subject() + &method
    }

    fn compute(case: &Case<Self>, progress: &Progress) -> Result<Outcome<Summary, Decisions>> {
        compute::compute(case, progress)
    }

    fn run_report(run: &RunView<Self>) -> Result<Report> {
        let calendar =
            Calendar { start: run.run.start, periods_per_year: run.settings.case.periods_per_year };
        report::of_run(&run.summary, &run.plans, calendar)
    }

    fn plan_report(plan: &PlanView<Self>) -> Result<Report> {
        plan_report::report(&View::of(plan)?, S::IS_PORTFOLIO)
    }

    fn jobs(plan: &PlanView<Self>) -> Result<Vec<Job>> {
        View::of(plan)?.jobs()
    }

    /// A supervisor sets all of a few budgets side by side. Of any other front, the middle is shown.
    fn picks(plans: &[&Figures]) -> Vec<usize> {
        let budget = |plan: &&Figures| plan.get("yearly_budget").and_then(|budget| budget.as_f64());
        match plans {
            [first, .., last] if budget(first) != budget(last) && plans.len() <= 6 => {
                (0..plans.len()).collect()
            }
            _ => Vec::from_iter((!plans.is_empty()).then_some(plans.len() / 2)),
        }
    }

    fn trends(plan: &PlanView<Self>) -> Result<Vec<Trend>> {
        Ok(View::of(plan)?.trends())
    }

    fn commitment(plan: &PlanView<Self>) -> Result<Commitment> {
        View::of(plan)?.commitment(plan.first_day())
    }

    fn baselines(plan: &PlanView<Self>) -> Result<Vec<Baseline>> {
        View::of(plan)?.baselines(plan.case.settings.cycle_years)
    }

    fn rescore(plan: &PlanView<Self>, today: &Input) -> Result<Baseline> {
        View::of(plan)?.rescore(today, plan.case.settings.limits(&today.network, &today.terms))
    }

    fn follow_up(plan: &PlanView<Self>, source: &Source) -> Result<Vec<Block>> {
        let start = plan.first_day();
        follow_up::pages(&View::of(plan)?, source.store, start, chrono::Local::now().date_naive())
    }
}
