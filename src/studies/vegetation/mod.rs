//! Vegetation trimming.
//!
//! `input` chooses the feeders, `forecasts` and `network` give their tree faults, and `weights`
//! what one fault costs. `lists` reads the trims that the user names.

mod compute;
mod feeders;
mod forecasts;
mod input;
mod lists;
mod network;
mod phrases;
mod plan_report;
mod report;
mod review;
mod settings;
mod warnings;
mod weights;

use self::compute::Summary;
use self::input::Input;
use self::settings::{Method, Settings};
use crate::error::{Error, Result};
use crate::model::commitment::Commitment;
use crate::plan::vegetation::Mark;
use crate::plan::vegetation::{Quarters, nsga2};
use crate::progress::Progress;
use crate::report::Figures;
use crate::report::{Format, Report};
use crate::runs::Trend;
use crate::runs::{
    Baseline, Case, Job, Measure, Outcome, PlanView, RunView, Source, Study, StudyKind,
};
use crate::settings::{FeederList, RunSettings};
use crate::settings::{Layout, OnlyWith};
use crate::words::counted;

/// The bytes that `nsga2` may take for its chromosomes.
const LARGEST_POPULATION: usize = 2 << 30;

pub struct Vegetation;

impl Study for Vegetation {
    const NAME: &'static str = "plan vegetation";
    const KIND: StudyKind = StudyKind::Planner;
    const ABOUT: &'static str = "Choose which feeders to trim in which quarter";
    const EXAMPLES: &'static [&'static str] = &[
        "gridkeep plan vegetation --km-limit 120 --budget 250000",
        "gridkeep plan vegetation --vegetation-share 0.2 --along-network --split-long",
        "gridkeep plan vegetation --periods 12 --regrowth 8 --risk expected --start 2027-01-01",
        "gridkeep plan vegetation --method nsga2 --population 200 --generations 300",
    ];
    const MEASURES: &'static [Measure] = &[
        Measure { key: "energy_cost", label: "energy cost", format: Format::Money },
        Measure { key: "trimming_cost", label: "trimming", format: Format::Money },
        Measure { key: "unreliability", label: "fault risk", format: Format::Decimals(4) },
    ];
    const FEEDERS: FeederList = FeederList::Described;
    const LAYOUT: Layout = Layout {
        main: &["periods", "km_limit", "budget", "vegetation_share"],
        only_with: &[
            OnlyWith::method(&["knapsack"], &["gap", "effort"]),
            OnlyWith::method(&["nsga2"], &["population", "generations", "crossover", "mutation"]),
        ],
    };

    type Settings = Settings;
    type Input = Input;
    type Summary = Summary;
    /// Each feeder's trims, in the problem's order.
    type Schedule = Vec<Quarters>;

    fn load(source: &Source, settings: &Settings, run: &RunSettings) -> Result<Input> {
        let input = input::load(source, settings, run)?;
        if settings.method == Method::Nsga2
            && nsga2::memory(&input.problem, settings.population) > LARGEST_POPULATION
        {
            return Err(Error::input("so many plans of so many feeders would take over 2 GB")
                .hint("Lower --population")
                .setting("population"));
        }
        Ok(input)
    }

    fn renew(settings: &mut Settings) {
        let Settings { planned_on, needs_demand, .. } = Settings::default();
        (settings.planned_on, settings.needs_demand) = (planned_on, needs_demand);
    }

    fn subject(input: &Input, settings: &Settings) -> String {
        format!(
            "{} · {}",
            counted(input.problem.whole_feeders().count(), "feeder"),
            counted(settings.periods, "quarter")
        )
    }

    fn compute(case: &Case<Self>, progress: &Progress) -> Result<Outcome<Summary, Vec<Quarters>>> {
        compute::compute(case, progress)
    }

    fn run_report(run: &RunView<Self>) -> Result<Report> {
        Ok(report::of_run(run))
    }

    fn plan_report(plan: &PlanView<Self>) -> Result<Report> {
        Ok(plan_report::report(plan))
    }

    fn jobs(plan: &PlanView<Self>) -> Result<Vec<Job>> {
        Ok(review::jobs(plan))
    }

    fn picks(plans: &[&Figures]) -> Vec<usize> {
        let balanced = serde_json::Value::from(phrases::mark_names(Mark::Balanced).0);
        let is_balanced = |plan: &&Figures| {
            plan.get("marks")
                .and_then(|marks| marks.as_array())
                .is_some_and(|marks| marks.contains(&balanced))
        };
        Vec::from_iter(plans.iter().position(is_balanced).or((!plans.is_empty()).then_some(0)))
    }

    fn trends(plan: &PlanView<Self>) -> Result<Vec<Trend>> {
        Ok(review::trends(plan))
    }

    fn commitment(plan: &PlanView<Self>) -> Result<Commitment> {
        Ok(review::commitment(plan))
    }

    fn baselines(plan: &PlanView<Self>) -> Result<Vec<Baseline>> {
        Ok(review::baselines(plan))
    }

    fn rescore(plan: &PlanView<Self>, today: &Input) -> Result<Baseline> {
        review::rescore(plan, today)
    }
}
