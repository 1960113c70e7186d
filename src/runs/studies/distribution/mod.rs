//! Distribution feeders, alone or as a portfolio.

mod figures;
mod follow_up;
mod input;
mod lists;
mod outcome;
mod pages;
mod run_report;
mod settings;
mod view;
mod words;
mod work_list;

use std::marker::PhantomData;

pub use self::input::Input;
pub use self::settings::CaseSettings;

use self::lists::Reader;
use self::outcome::{Decisions, Summary};
use self::settings::{OneFeeder, Portfolio, Scope, Settings};
use self::view::View;
use crate::error::{Error, Result};
use crate::plan::distribution::exact;
use crate::plan::distribution::published::{self, Method};
use crate::progress::Progress;
use crate::report::{Block, Format, Report};
use crate::runs::{
    Baseline, Case, Job, Measure, Outcome, PlanView, Registration, RunView, Source, Study, register,
};
use crate::settings::RunSettings;

pub fn studies() -> Vec<Registration> {
    vec![register::<Planner<OneFeeder>>(), register::<Planner<Portfolio>>()]
}

struct Planner<S>(PhantomData<S>);

impl<S: Scope> Study for Planner<S> {
    const NAME: &'static str = S::NAME;
    const ABOUT: &'static str = S::ABOUT;
    const EXAMPLES: &'static [&'static str] = S::EXAMPLES;
    const MEASURES: &'static [Measure] = &[
        Measure { key: "cost", label: "cost", format: Format::Money },
        Measure { key: "worst_saifi", label: "worst SAIFI", format: Format::Decimals(4) },
        Measure { key: "total_preventive", label: "preventive", format: Format::Money },
    ];

    type Settings = Settings<S>;
    type Input = Input;
    type Summary = Summary;
    type Schedule = Decisions;

    fn load(source: &Source, settings: &Settings<S>, _run: &RunSettings) -> Result<Input> {
        if settings.points.is_some() && !settings.case.saifi_limit.is_empty() {
            return Err(Error::input(
                "a front sets its own SAIFI limits. Give either --points or --saifi-limit",
            ));
        }
        let mut input = Input::load(source, settings.scope.feeders(), &settings.case)?;
        let problem = input.problem()?;
        match settings.method {
            Method::Exact => exact::check(&problem)?,
            method => published::check(
                &problem,
                settings.goal(),
                &settings.limits(&input.network),
                method,
            )?,
        }
        if let Some(path) = &settings.schedule {
            input.own_schedule = Some(
                Reader::new(source, &input.network, &input.terms)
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
        let Case { input, settings, run } = case;
        let (problem, goal, limits) =
            (input.problem()?, settings.goal(), settings.limits(&input.network));
        let Settings { method, gap, effort, ref tuning, .. } = *settings;
        let solved = match method {
            Method::Exact => {
                exact::solve(&problem, goal, &limits, exact::Parameters { gap, effort }, progress)
            }
            _ => published::solve(
                &problem,
                goal,
                &limits,
                published::Request { method, tuning, gap, seed: run.seed },
                progress,
            )?,
        };
        outcome::Asked { input, problem: &problem, goal, limits, method }.conclude(solved, progress)
    }

    fn run_report(run: &RunView<Self>) -> Result<Report> {
        Ok(run_report::report(&run.summary, &run.plans, run.settings.case.periods_per_year))
    }

    fn plan_report(plan: &PlanView<Self>) -> Result<Report> {
        pages::report(&View::of(plan), S::IS_PORTFOLIO)
    }

    fn jobs(plan: &PlanView<Self>) -> Vec<Job> {
        View::of(plan).jobs().unwrap_or_default()
    }

    fn baselines(plan: &PlanView<Self>) -> Vec<Baseline> {
        View::of(plan).baselines(plan.case.settings.cycle_years).unwrap_or_default()
    }

    fn rescore(plan: &PlanView<Self>, today: &Input) -> Result<Baseline> {
        View::of(plan).rescore(today, plan.case.settings.limits(&today.network).feeders)
    }

    fn follow_up(plan: &PlanView<Self>, source: &Source) -> Result<Vec<Block>> {
        let start = plan.case.run.start.unwrap_or(plan.case.settings.planned_on);
        follow_up::pages(&View::of(plan), source.store, start, chrono::Local::now().date_naive())
    }
}
