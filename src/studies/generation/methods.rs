//! Runs the chosen method, and says how good its result is known to be.

use super::Generation;
use super::settings::{Method, Settings};
use crate::model::status::Status;
use crate::numerics::gap::gap;
use crate::plan::generation::evolution::{Evolution, evolve};
use crate::plan::generation::{Effort, Problem, Schedule, explain, solve};
use crate::progress::Progress;
use crate::report::Format;
use crate::runs::Case;
use crate::words::counted;

/// A period of up to this many weeks is a season, which the paper searches with half the
/// population.
const LONGEST_SEASON: usize = 14;

pub struct Findings {
    pub status: Status,
    pub message: String,
    /// Cheapest first, each with the share of repeated runs that came upon it.
    pub schedules: Vec<(Schedule, Option<f64>)>,
    pub lower_bound: Option<f64>,
}

impl Findings {
    fn without_plan(status: Status, message: impl Into<String>) -> Self {
        Self { status, message: message.into(), schedules: Vec::new(), lower_bound: None }
    }

    fn with_plan(status: Status, message: impl Into<String>, schedule: Schedule) -> Self {
        Self { schedules: vec![(schedule, None)], ..Self::without_plan(status, message) }
    }
}

pub fn answer(case: &Case<Generation>, problem: &Problem, progress: &Progress) -> Findings {
    match (&case.input.to_score, case.settings.method) {
        (Some(schedule), _) if schedule.iter().all(Option::is_none) => Findings::with_plan(
            Status::Done,
            "scored the system without maintenance",
            schedule.clone(),
        ),
        (Some(schedule), _) => {
            Findings::with_plan(Status::Done, "scored your schedule", schedule.clone())
        }
        (None, Method::Auto) => search_and_bound(&case.settings, problem, case.run.seed, progress),
        (None, Method::Es) => evolution(&case.settings, problem, case.run.seed, progress),
    }
}

fn search_and_bound(
    settings: &Settings,
    problem: &Problem,
    seed: u64,
    progress: &Progress,
) -> Findings {
    let effort =
        Effort { factor: settings.effort, gap: (!settings.no_bound).then_some(settings.gap) };
    let solution = solve(problem, effort, seed, progress);
    let Some(schedule) = solution.schedule else {
        return conflict(problem, solution.is_proved, seed, progress);
    };
    let (status, message) = match solution.lower_bound.map(|bound| gap(solution.cost, bound)) {
        Some(_) if solution.is_proved => {
            (Status::Optimal, "proved: no schedule is cheaper".to_string())
        }
        Some(gap) if gap.is_finite() => (
            if gap <= settings.gap { Status::WithinGap } else { Status::BestFound },
            format!(
                "proved within {}% of the cheapest schedule",
                Format::Significant(2).number(100.0 * gap)
            ),
        ),
        _ => (Status::BestFound, "the cheapest found, with no lower bound".to_string()),
    };
    Findings { lower_bound: solution.lower_bound, ..Findings::with_plan(status, message, schedule) }
}

fn evolution(settings: &Settings, problem: &Problem, seed: u64, progress: &Progress) -> Findings {
    let Settings { generations, patience, repeats, .. } = *settings;
    let population = settings.population.unwrap_or(if problem.week_count() <= LONGEST_SEASON {
        50
    } else {
        100
    });
    let evolution =
        Evolution { population, generations, patience, repeats, sampling: settings.sampling() };
    progress.say("evolving schedules");
    let evolved = evolve(problem, evolution, seed, progress);
    if evolved.best.is_empty() {
        // Its failure proves nothing, so the default method is asked whether the limits can be met.
        let check = solve(problem, Effort { factor: 0.3, gap: None }, seed, progress);
        let message =
            "es found no schedule that meets the limits, though one exists. Leave out --method";
        return match check.schedule {
            Some(_) => Findings::without_plan(Status::Failed, message),
            None => conflict(problem, check.is_proved, seed, progress),
        };
    }
    let message = format!(
        "{}, {} and {} schedules scored, with no lower bound",
        counted(evolved.runs, "run"),
        counted(evolved.generations, "generation"),
        Format::Count.number(evolved.evaluations as f64)
    );
    let listed = evolved.best.into_iter().take(if repeats > 1 { usize::MAX } else { 1 });
    let schedules =
        listed.map(|ranked| (ranked.schedule, (repeats > 1).then_some(ranked.incidence))).collect();
    Findings { status: Status::BestFound, message, schedules, lower_bound: None }
}

fn conflict(problem: &Problem, is_proved: bool, seed: u64, progress: &Progress) -> Findings {
    if progress.stopped() && !is_proved {
        return Findings::without_plan(
            Status::Failed,
            "stopped before it found a schedule that meets the limits",
        );
    }
    let (message, is_certain) = explain(problem, is_proved, seed, progress);
    Findings::without_plan(
        if is_certain || is_proved { Status::Infeasible } else { Status::Failed },
        message,
    )
}
