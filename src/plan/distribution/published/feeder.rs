//! One feeder by any method: for a limit, or for each limit of a front.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::ending::Ending;
use super::listing::Listing;
use super::stages::Stages;
use super::{Method, Request, Watch, dp, greedy, heuristics, infeasible, listing, milp};
use crate::error::{Error, Result};
use crate::model::status::Status;
use crate::numerics::gap::gap;
use crate::plan::distribution::{Found, Goal, Limits, Problem, Solved, front};

/// A bound this close to a plan proves it optimal, within the rounding of either.
const PROVED: f64 = 1e-8;

/// Whether some plan meets all the limits but the budgets.
pub fn can_meet(problem: &Problem, limits: &Limits) -> bool {
    let broken = limits.broken(&problem.evaluate(&front::most_reliable(problem)));
    broken.iter().all(|(limit, _)| limit.is_resource())
}

pub fn solve(
    problem: &Problem,
    goal: Goal,
    limits: &Limits,
    request: Request,
    watch: &Watch,
) -> Result<Solved> {
    let can_list = listing::check(problem, request.method).is_ok();
    let listing = can_list.then(|| Listing::new(problem, limits, watch.progress)).flatten();
    let planner = Planner { problem, listing, request };
    let endings = match goal {
        Goal::Front(points) => planner.front(points, limits, watch)?,
        _ => vec![planner.plan(goal, limits, watch)?],
    };
    let mut is_undecided = false;
    let mut plans = Vec::new();
    for ending in endings {
        match ending {
            Ending::Plan(found) => plans.push(found),
            Ending::Infeasible => {}
            Ending::Undecided => is_undecided = true,
        }
    }
    if plans.is_empty() && is_undecided {
        return Err(Error::failed(format!(
            "`{}` found no plan within these limits before it had to stop",
            request.method
        ))
        .hint("Use --method exact")
        .setting("method"));
    } else if plans.is_empty() {
        return Ok(infeasible(
            "no plan meets the limits within the budget. --method exact says what can be met",
        ));
    }
    let gap_of = |found: &Found| {
        let value = goal.value(&problem.evaluate(&found.schedule));
        found.bound.map(|bound| gap(value, bound))
    };
    let widest = plans.iter().map(gap_of).try_fold(0.0, |widest: f64, gap| Some(widest.max(gap?)));
    let status = match widest.filter(|_| !is_undecided) {
        Some(gap) if gap <= PROVED => Status::Optimal,
        Some(gap) if gap <= request.gap => Status::WithinGap,
        _ => Status::BestFound,
    };
    let message = match (status, request.method) {
        (Status::BestFound, _) if watch.progress.stopped() => String::new(),
        (Status::BestFound, Method::Milp) => "`milp` used all its nodes before closing the gap. \
                                              Raise --nodes, or use --method exact"
            .to_string(),
        (Status::BestFound, method) => {
            format!("`{method}` gives no lower bound. --method exact gives one")
        }
        _ => String::new(),
    };
    Ok(Solved { status, message, warnings: Vec::new(), plans })
}

struct Planner<'a> {
    problem: &'a Problem<'a>,
    /// Absent after an early stop, or where there are too many sequences, which only `milp`
    /// allows.
    listing: Option<Listing>,
    request: Request<'a>,
}

impl Planner<'_> {
    fn front(&self, points: usize, limits: &Limits, watch: &Watch) -> Result<Vec<Ending>> {
        let (lowest, highest) = front::span(self.problem);
        let own = limits.feeders.first().copied().flatten().unwrap_or(f64::INFINITY);
        let values = front::limits((lowest, highest.min(own)), points);
        let done = AtomicUsize::new(0);
        let plan = |(point, &value): (usize, &f64)| {
            if point > 0 && watch.progress.stopped() {
                return Ok(Ending::Undecided);
            }
            let limits = limits.with_saifi(value, self.problem.years());
            let mut ending = self.plan(Goal::LeastCost, &limits, &Watch::silent(watch.progress))?;
            if let Ending::Plan(found) = &mut ending {
                found.saifi_limit = Some(value);
            }
            watch.advance(done.fetch_add(1, Ordering::Relaxed) + 1, values.len());
            Ok(ending)
        };
        values.par_iter().enumerate().map(plan).collect()
    }

    fn plan(&self, goal: Goal, limits: &Limits, watch: &Watch) -> Result<Ending> {
        let Self { problem, request, .. } = *self;
        let Some(listing) = &self.listing else {
            let start = front::most_reliable(problem);
            return match request.method {
                Method::Milp => milp::plan(problem, goal, limits, start, request, watch),
                _ => Ok(Ending::Plan(Found::new(start))),
            };
        };
        let (choices, room) = (&listing.choices, listing.room(problem, limits));
        let (picks, is_optimal) = match request.method {
            Method::Milp => {
                let start = listing.schedule(problem, &greedy::plan(choices, &room));
                return milp::plan(problem, goal, limits, start, request, watch);
            }
            Method::Dp => {
                let merge = request.tuning.merge.unwrap_or(0.0);
                match dp::solve(&Stages::new(choices, &room), merge, watch) {
                    dp::Ending::Finished(picks) => (picks, merge == 0.0),
                    dp::Ending::Stopped(picks) => (picks, false),
                    dp::Ending::TooManyStates { states, stage } => {
                        return Err(Error::failed(format!(
                            "this feeder is too large for `dp`, which held {states} states after \
                             {stage} of {} assets",
                            choices.assets()
                        ))
                        .hint("Use --method exact, or thin the states with a larger --merge")
                        .setting("method"));
                    }
                }
            }
            method => {
                let stages = Stages::new(choices, &room);
                (heuristics::search(&stages, method, request.tuning, request.seed, watch)?, false)
            }
        };
        let mut found = Found::new(listing.schedule(problem, &picks));
        let cost = problem.evaluate(&found.schedule).cost;
        watch.found(cost);
        found.bound = is_optimal.then_some(cost);
        Ok(Ending::Plan(found))
    }
}
