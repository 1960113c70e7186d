//! The exact method. Each asset takes one of its sequences of actions, which makes the problem a
//! multiple-choice knapsack with a row for each limit. Every plan comes with a valid bound.
//!
//! [`solve`] turns a goal into a `question`, and the `solver` answers it. `classes` presents the
//! assets as the knapsack's groups, `listing` finds their best sequences, mostly from `tables`, and
//! a `block` is one knapsack. Limits on single feeders and areas call for the `decomposition`, with
//! its `part`s and its `master`. `last_year` is a shorter way under a level budget. `ties` chooses
//! among equally reliable plans, and `conflict` says why there is none.

mod block;
mod classes;
mod conflict;
mod decomposition;
mod last_year;
mod listing;
mod master;
mod part;
mod question;
mod solver;
mod tables;
mod ties;

use std::sync::{Mutex, PoisonError};

pub use conflict::{Conflict, conflict};
use question::{Aim, BoundedPlan, Question, Yearly};
use rayon::prelude::*;
use solver::Solver;

use super::{Found, Goal, Limit, Limits, MINUTES, Problem, Solved, front};
use crate::error::{Error, Result};
use crate::model::status::Status;
use crate::numerics::gap::gap;
use crate::numerics::knapsack::{Effort, ROUNDING, Tag};
use crate::progress::Progress;

/// The options that the search may look at for a single plan.
const WORK: f64 = 1.5e9;
/// The same for each point of a front.
const WORK_OF_A_POINT: f64 = 2e8;
/// The effort that gives a single plan the work of such a point.
pub const EFFORT_OF_A_POINT: f64 = WORK_OF_A_POINT / WORK;
/// Neighbouring points of a front are solved in turn, each from the prices of the last. The length
/// of such a run is fixed, so that the number of threads changes nothing.
const NEIGHBOURS: usize = 5;
/// From this many assets one point keeps the threads busy, and several at once would fill the
/// memory.
const LARGE: usize = 50_000;

#[derive(Debug, Clone, Copy)]
pub struct Parameters {
    /// A plan is done when it is within this share of its bound.
    pub gap: f64,
    /// Multiplies the work after which the search gives up on that.
    pub effort: f64,
}

/// Refuses a horizon whose sequences cannot be numbered.
pub fn check(problem: &Problem) -> Result<()> {
    let periods = problem.periods() as u32;
    match problem
        .network
        .types
        .iter()
        .find(|kind| (kind.actions.len() as Tag).checked_pow(periods).is_none())
    {
        Some(kind) => Err(Error::input(format!(
            "type \"{}\" has {} actions, which allows at most {} periods",
            kind.name,
            kind.actions.len(),
            Tag::MAX.ilog(kind.actions.len() as Tag)
        ))
        .hint("Lower --years or --periods-per-year")
        .setting("years")),
        None => Ok(()),
    }
}

/// The problem must have passed [`check`]. An infeasible one is explained by [`conflict()`].
pub fn solve(
    problem: &Problem,
    goal: Goal,
    limits: &Limits,
    parameters: Parameters,
    progress: &Progress,
) -> Solved {
    search(problem, goal, limits, parameters, progress, &|| progress.stopped())
}

/// As [`solve`], for a side question: it stops with the run, but leaves what the run shows alone.
pub fn solve_quietly(
    problem: &Problem,
    goal: Goal,
    limits: &Limits,
    parameters: Parameters,
    run: &Progress,
) -> Solved {
    search(problem, goal, limits, parameters, &Progress::default(), &|| run.stopped())
}

fn search(
    problem: &Problem,
    goal: Goal,
    limits: &Limits,
    parameters: Parameters,
    progress: &Progress,
    stopped: &(dyn Fn() -> bool + Sync),
) -> Solved {
    let work =
        parameters.effort * if matches!(goal, Goal::Front(_)) { WORK_OF_A_POINT } else { WORK };
    let effort = Effort { gap: parameters.gap, absolute_gap: 0.0, work: work as u64, stopped };
    let unit = if goal == Goal::LeastMinutes { MINUTES } else { 1.0 };
    let watch = |value: f64, bound: f64, done: u64| {
        progress.trace(unit * value);
        progress.advance(done as usize, work as usize);
        if gap(value, bound) < 1.0 {
            let percent = (gap(value, bound) * 1e5).ceil() / 1e3;
            progress.say(format!("has a plan within {percent}% of the best"));
        }
    };
    progress.say("searching");
    let (mut solver, each) = (Solver::new(problem), limits.each(problem.years()));
    let mut answer = match goal {
        Goal::LeastCost => {
            let question = Question::new(problem, Aim::Cost, each);
            solver.answer(&question, &BoundedPlan::default(), &effort, &watch)
        }
        Goal::LeastSaifi => ties::least_saifi(&solver, each, &effort, &watch),
        Goal::LeastInterruptions => {
            ties::least_total(&solver, Yearly::Saifi, each, &effort, &watch)
        }
        Goal::LeastMinutes => ties::least_total(&solver, Yearly::Saidi, each, &effort, &watch),
        Goal::Front(points) => {
            let point = limits.with_saifi(0.0, problem.years()).each(problem.years());
            solver.prepare_for(&Question::new(problem, Aim::Cost, point));
            let answers = whole_front(&solver, limits, points, &effort, progress);
            return verdict(answers, parameters.gap, stopped());
        }
    };
    answer.bound *= unit;
    answer.plan.iter_mut().for_each(|plan| plan.value *= unit);
    answer.prices.iter_mut().for_each(|(_, price)| *price *= unit);
    verdict(vec![(None, answer)], parameters.gap, stopped())
}

/// Each point's limit and answer.
fn whole_front(
    solver: &Solver,
    limits: &Limits,
    points: usize,
    effort: &Effort,
    progress: &Progress,
) -> Vec<(Option<f64>, BoundedPlan)> {
    let problem = solver.problem;
    let answer = |aim: Aim, limits: &Limits, like: &BoundedPlan| {
        let question = Question::new(problem, aim, limits.each(problem.years()));
        solver.answer(&question, like, effort, &|_, _, _| {})
    };
    let loosest = answer(Aim::Cost, limits, &BoundedPlan::default());
    let Some(cheapest) = &loosest.plan else { return vec![(None, loosest)] };
    let highest = cheapest.score.worst_saifi();
    let tightest = answer(Aim::Worst(Yearly::Saifi), limits, &BoundedPlan::default()).plan;
    let mut values =
        front::limits((tightest.as_ref().map_or(highest, |plan| plan.value), highest), points);
    values.pop();

    // The curve is the mean cost of the best plans known for the limits.
    let dearest = tightest.as_ref().map_or(0.0, |plan| plan.score.cost);
    let tally = Mutex::new((0, dearest));
    let solve_in_turn = |run: &[f64]| {
        let mut answers: Vec<(Option<f64>, BoundedPlan)> = Vec::new();
        let first = BoundedPlan { plan: tightest.clone(), ..BoundedPlan::default() };
        for &limit in run.iter().take_while(|_| !(effort.stopped)()) {
            let last = answers.last().map_or(&first, |(_, answer)| answer);
            let mut answer = answer(Aim::Cost, &limits.with_saifi(limit, problem.years()), last);
            answer.bound = answer.bound.max(loosest.bound);
            let (done, mean) = &mut *tally.lock().unwrap_or_else(PoisonError::into_inner);
            *done += 1;
            *mean -= answer
                .plan
                .as_ref()
                .map_or(0.0, |plan| (dearest - plan.value) / values.len() as f64);
            progress.trace(*mean);
            progress.advance(*done, values.len());
            progress.say(format!("{} of {points} plans", *done + 1));
            answers.push((Some(limit), answer));
        }
        answers
    };
    let length = if problem.assets.len() < LARGE { NEIGHBOURS } else { points };
    let mut answers: Vec<_> = values.par_chunks(length).flat_map_iter(solve_in_turn).collect();
    answers.push((Some(highest), loosest));
    answers
}

fn verdict(answers: Vec<(Option<f64>, BoundedPlan)>, gap: f64, was_stopped: bool) -> Solved {
    let widest = answers.iter().map(|(_, answer)| answer.gap()).fold(0.0, f64::max);
    let is_infeasible = answers.iter().all(|(_, answer)| answer.is_infeasible());
    let is_cut_short = was_stopped && answers.iter().any(|(limit, _)| limit.is_some());
    let found =
        |(saifi_limit, BoundedPlan { plan, bound, mut prices }): (Option<f64>, BoundedPlan)| {
            prices.retain(|(_, price): &(Limit, f64)| *price > 0.0);
            Some(Found { saifi_limit, bound: Some(bound), prices, ..Found::new(plan?.schedule) })
        };
    let plans: Vec<Found> = answers.into_iter().filter_map(found).collect();
    let (status, message) = match widest {
        _ if is_infeasible => (Status::Infeasible, "no plan meets these limits"),
        _ if plans.is_empty() && was_stopped => (
            Status::BestFound,
            "it stopped before it had a plan within these limits. Raise --time-limit",
        ),
        _ if plans.is_empty() => (
            Status::BestFound,
            "it found neither a plan within these limits nor a proof that there is none. Loosen \
             one, or raise --effort",
        ),
        _ if is_cut_short => (Status::BestFound, ""),
        widest if widest <= ROUNDING => (Status::Optimal, ""),
        widest if widest <= gap => (Status::WithinGap, ""),
        f64::INFINITY if was_stopped => (
            Status::BestFound,
            "It stopped before it had a bound, so the plan may be far from the best",
        ),
        _ if was_stopped => (Status::BestFound, ""),
        _ => (Status::BestFound, "To close the gap further, raise --effort"),
    };
    Solved { status, message: message.to_string(), warnings: Vec::new(), plans }
}
