//! The methods of Martin (2016) and Bacalhau (2015). None of them uses the exact solver.
//!
//! `feeder` runs a method on one feeder, and `portfolio` joins the fronts of several. `milp` solves
//! the model in `linear`. `dp`, `corridor` and `genetic` are the other methods, `heuristics`
//! combines them, and `tuning` has their parameters.

mod choices;
mod compose;
mod corridor;
mod dominance;
mod dp;
mod ending;
mod exchange;
mod feeder;
mod figure;
mod genetic;
mod greedy;
mod heuristics;
pub mod linear;
mod listing;
mod milp;
mod portfolio;
mod stages;
mod tuning;
mod watch;

use std::sync::Mutex;

pub use tuning::{Method, Tuning};
pub use watch::Watch;

use super::{Goal, Limits, Problem, Solved};
use crate::error::{Error, Result};
use crate::model::status::Status;
use crate::progress::Progress;

/// A method, and how to run it.
#[derive(Debug, Clone, Copy)]
pub struct Request<'a> {
    pub method: Method,
    pub tuning: &'a Tuning,
    /// `milp` stops at this relative gap.
    pub gap: f64,
    pub seed: u64,
}

/// Refuses, without any search, a size or a limit that the method cannot take.
pub fn check(problem: &Problem, goal: Goal, limits: &Limits, method: Method) -> Result<()> {
    match method {
        Method::Exact => Ok(()),
        _ if is_portfolio(problem, method) => portfolio::check(problem, goal, limits, method),
        Method::Milp => milp::check(problem),
        _ if !goal.is_cost() || limits.has_budget() => {
            let limit =
                if limits.crew_hours.is_empty() { "a budget" } else { "a limit on crew hours" };
            Err(Error::input(format!("`{method}` cannot plan under {limit}"))
                .hint("Use --method exact, or milp")
                .setting("method"))
        }
        _ => listing::check(problem, method),
    }
}

/// Plans by any method but `exact`.
pub fn solve(
    problem: &Problem,
    goal: Goal,
    limits: &Limits,
    request: Request,
    progress: &Progress,
) -> Result<Solved> {
    let best = Mutex::new(f64::INFINITY);
    let trace = |value: f64| {
        if let Ok(mut best) = best.lock()
            && value < *best
        {
            *best = value;
            progress.trace(value);
        }
    };
    progress.say(format!("planning by {}", request.method));
    solve_watched(problem, goal, limits, request, &Watch::new(progress, &trace))
}

/// As [`solve`], for a caller that follows the plans as they are found.
pub fn solve_watched(
    problem: &Problem,
    goal: Goal,
    limits: &Limits,
    request: Request,
    watch: &Watch,
) -> Result<Solved> {
    assert_ne!(request.method, Method::Exact, "`exact` is not a published method");
    check(problem, goal, limits, request.method)?;
    if !feeder::can_meet(problem, limits) {
        return Ok(infeasible(
            "even the most reliable plan is over a SAIFI or SAIDI limit. Loosen it",
        ));
    }
    let solved = if is_portfolio(problem, request.method) {
        // A feeder's front has one cost for each plan, so under a budget it is the one counted.
        let problem =
            if limits.budget.is_some() { problem.unpriced() } else { problem.without_base_cost() };
        portfolio::solve(&problem, goal, limits, request, watch)
    } else {
        feeder::solve(&problem.without_base_cost(), goal, limits, request, watch)
    };
    Ok(problem.with_base_cost(goal, solved?))
}

/// Whether the method works from each feeder's front.
pub fn is_portfolio(problem: &Problem, method: Method) -> bool {
    problem.network.feeders.len() > 1 || method == Method::Compose
}

fn infeasible(message: &str) -> Solved {
    Solved {
        status: Status::Infeasible,
        message: message.to_string(),
        warnings: Vec::new(),
        plans: Vec::new(),
    }
}
