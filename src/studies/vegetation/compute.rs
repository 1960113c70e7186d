//! The work of `plan vegetation`, and the result that it stores.

use serde::{Deserialize, Serialize};

use super::feeders::LeftOut;
use super::input::Input;
use super::phrases::mark_names;
use super::settings::{Method, Settings};
use super::{Vegetation, phrases};
use crate::error::Result;
use crate::model::status::Status;
use crate::plan::vegetation::sweep::Front;
use crate::plan::vegetation::{
    ENERGY, Mark, Objectives, Problem, Quarters, TRIMMING, UNRELIABILITY, baselines, marks, nsga2,
    select, sweep,
};
use crate::progress::Progress;
use crate::report::{Figures, Format};
use crate::runs::{Case, Outcome, figures};
use crate::words::counted;

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Summary {
    /// Each with its plan's position.
    pub marks: Vec<(Mark, usize)>,
    pub untrimmed: Objectives,
    pub own_schedule: Option<Objectives>,
    pub left_out: Vec<LeftOut>,
    pub too_long: Vec<String>,
    pub lacks_demand: bool,
}

#[derive(Serialize)]
struct Scores {
    energy_cost: Option<f64>,
    trimming_cost: f64,
    unreliability: f64,
    trims: usize,
    km: f64,
}

pub fn scores(Input { problem, lacks_demand, .. }: &Input, schedule: &[Quarters]) -> Figures {
    let objectives = problem.score(schedule);
    figures(&Scores {
        energy_cost: (!lacks_demand).then_some(objectives[ENERGY]),
        trimming_cost: objectives[TRIMMING],
        unreliability: objectives[UNRELIABILITY],
        trims: schedule.iter().map(|trims| trims.count()).sum(),
        km: problem.kilometres(schedule).iter().sum(),
    })
}

pub fn compute(
    case: &Case<Vegetation>,
    progress: &Progress,
) -> Result<Outcome<Summary, Vec<Quarters>>> {
    let Input { problem, own_schedule, left_out, lacks_demand, warnings, .. } = &case.input;
    let mut front = search(&weighed(&case.input), case, progress);
    front.plans.iter_mut().for_each(|plan| plan.objectives = problem.score(&plan.schedule));
    let (status, message) = verdict(&case.input, &front, &case.settings);
    let mut marks = marks(&front.plans);
    marks.retain(|(mark, _)| {
        !(*lacks_demand && matches!(mark, Mark::LeastEnergyCost | Mark::LeastTotalCost))
    });
    let too_long = problem.feeders.iter().filter(|feeder| problem.fitting(feeder).is_empty());
    let summary = Summary {
        marks,
        lacks_demand: *lacks_demand,
        untrimmed: problem.score(&problem.untrimmed()),
        own_schedule: own_schedule.as_ref().map(|schedule| problem.score(schedule)),
        left_out: left_out.clone(),
        too_long: too_long.map(|feeder| feeder.name.clone()).collect(),
    };
    let mut plans = Vec::new();
    for (position, plan) in front.plans.into_iter().enumerate() {
        let mut figures = scores(&case.input, &plan.schedule);
        let own_marks = summary.marks.iter().filter(|(_, marked)| *marked == position);
        figures.insert("gap".into(), front.gaps.get(position).copied().into());
        figures.insert("marks".into(), own_marks.map(|(mark, _)| mark_names(*mark).0).collect());
        plans.push((figures, plan.schedule));
    }
    Ok(Outcome { status, message, warnings: warnings.clone(), summary, plans })
}

/// The problem as the methods get it. With no demand, fault risk stands in for energy too, so that
/// the front is still filled and each plan's gap is that of its fault risk.
fn weighed(input: &Input) -> Problem {
    const SCALE: f64 = 1e6;
    let mut problem = input.problem.clone();
    for feeder in problem.feeders.iter_mut().filter(|_| input.lacks_demand) {
        feeder.fault_cost = SCALE * feeder.customer_share;
    }
    problem
}

fn search(
    problem: &Problem,
    Case { input, settings, run }: &Case<Vegetation>,
    progress: &Progress,
) -> Front {
    let Settings { population, generations, crossover, mutation, points, gap, effort, .. } =
        *settings;
    match settings.method {
        Method::Knapsack => {
            // So that no plan is shown that one of these would beat.
            let mut starts = vec![baselines::fixed_cycle(problem, settings.cycle_years * 4.0)];
            starts.extend(input.own_schedule.clone());
            sweep::solve(
                problem,
                &sweep::Parameters { points, gap, effort, seed: run.seed, starts },
                progress,
            )
        }
        Method::Nsga2 => {
            let parameters =
                nsga2::Parameters { population, generations, crossover, mutation, seed: run.seed };
            let found = nsga2::evolve(problem, &parameters, progress);
            Front { plans: select(problem, found, points), ..Front::default() }
        }
    }
}

fn verdict(input: &Input, front: &Front, settings: &Settings) -> (Status, String) {
    if front.plans.is_empty() {
        let (reason, is_certain) = phrases::conflict(&input.problem);
        let harder =
            if settings.method == Method::Nsga2 { "--method knapsack" } else { "more --effort" };
        return match is_certain || front.is_proved {
            true => (Status::Infeasible, reason),
            false => (Status::Failed, format!("{reason}. A way may yet exist: try {harder}")),
        };
    }
    let plans = counted(front.plans.len(), "plan");
    let Some(widest) = front.gaps.iter().copied().reduce(f64::max).filter(|gap| gap.is_finite())
    else {
        return (
            Status::BestFound,
            format!("{plans}, with no proof of how close to the best they are"),
        );
    };
    if front.is_proved {
        return (Status::Optimal, format!("{plans}, and it is proved that none can be beaten"));
    }
    let percent = |gap: f64| Format::Percent(2).number(gap);
    let mean = front.gaps.iter().sum::<f64>() / front.gaps.len() as f64;
    let mut message = format!(
        "{plans}, proved within {} of the best on average and {} at worst",
        percent(mean),
        percent(widest)
    );
    if let Some([energy, unreliability]) =
        front.end_gaps.filter(|gaps| gaps.iter().all(|gap| gap.is_finite()))
    {
        if !input.lacks_demand {
            message += &format!(". Least energy cost: within {}", percent(energy));
        }
        message += &format!(". Most reliable: within {}", percent(unreliability));
    }
    let is_within =
        front.end_gaps.into_iter().flatten().chain([widest]).all(|gap| gap <= settings.gap);
    (if is_within { Status::WithinGap } else { Status::BestFound }, message)
}
