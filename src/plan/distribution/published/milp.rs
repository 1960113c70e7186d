//! One plan from Martin's linear model.

use super::ending::Ending;
use super::linear::solver::{Effort, MOST_BINARIES, SolverState};
use super::linear::{BigM, big_m_binaries, goal_value, solver};
use super::{Request, Watch};
use crate::error::{Error, Result};
use crate::plan::distribution::{Found, Goal, Limits, Problem, Schedule, front};

pub fn check(problem: &Problem) -> Result<()> {
    let binaries = big_m_binaries(problem);
    if binaries <= MOST_BINARIES {
        return Ok(());
    }
    Err(Error::input(format!(
        "`milp` needs {binaries} binaries here, and {} copes with {MOST_BINARIES}",
        solver::NAME
    ))
    .hint("Use --method exact, or give the model to another solver with `gridkeep linear-model`")
    .setting("method"))
}

/// `start` is offered to the solver as a first plan, if it meets the limits.
pub fn plan(
    problem: &Problem,
    goal: Goal,
    limits: &Limits,
    start: Schedule,
    request: Request,
    watch: &Watch,
) -> Result<Ending> {
    let ending = search(problem, goal, limits, start, request, watch)?;
    let (Ending::Plan(found), Goal::LeastSaifi) = (&ending, goal) else { return Ok(ending) };
    // The model is indifferent to work that leaves the worst year as it is, so a second solve
    // removes it.
    let worst = problem.evaluate(&found.schedule).worst_saifi();
    let saifi = (0..problem.years())
        .map(|year| limits.saifi.get(year).map_or(worst, |limit| limit.min(worst)));
    let held = Limits { saifi: saifi.collect(), ..limits.clone() };
    match search(
        problem,
        Goal::LeastCost,
        &held,
        found.schedule.clone(),
        request,
        &Watch::silent(watch.progress),
    )? {
        Ending::Plan(cheaper) => {
            let worst = problem.evaluate(&cheaper.schedule).worst_saifi();
            Ok(Ending::Plan(Found { bound: found.bound.map(|bound| bound.min(worst)), ..cheaper }))
        }
        _ => Ok(ending),
    }
}

fn search(
    problem: &Problem,
    goal: Goal,
    limits: &Limits,
    start: Schedule,
    request: Request,
    watch: &Watch,
) -> Result<Ending> {
    let mut best = Incumbent { problem, goal, limits, watch, plan: None };
    let idle = Schedule::idle(problem.assets.len(), problem.periods());
    for schedule in [start, front::cheapest(problem), front::most_reliable(problem), idle] {
        best.offer(schedule);
    }
    let form = BigM::new(problem, goal, limits);
    let start = best.plan.as_ref().map(|(_, schedule)| form.values(problem, schedule));
    let effort = Effort { gap: request.gap, nodes: request.tuning.nodes, start };
    let follow = |answer: &SolverState| {
        answer.values.iter().for_each(|values| best.offer(form.schedule(problem, values)));
        watch.advance((answer.spent * 1000.0) as usize, 1000);
    };
    let answer = solver::solve(&form.model, effort, watch.progress, follow)?;
    Ok(match best.plan {
        Some((value, schedule)) => {
            // With no asset there is nothing to solve, and only the one plan.
            let bound = if problem.assets.is_empty() {
                Some(value)
            } else {
                answer.bound.map(|bound| goal_value(problem, goal, bound))
            };
            // A bound above a checked plan would be the solver's numerical error, not a proof.
            let bound = bound
                .filter(|bound| *bound <= value * (1.0 + 1e-6))
                .map(|bound| bound.clamp(0.0, value));
            Ending::Plan(Found { bound, ..Found::new(schedule) })
        }
        None if answer.is_infeasible => Ending::Infeasible,
        None => Ending::Undecided,
    })
}

/// The best plan so far that the evaluator, rather than the solver, finds within the limits.
struct Incumbent<'a> {
    problem: &'a Problem<'a>,
    goal: Goal,
    limits: &'a Limits,
    watch: &'a Watch<'a>,
    plan: Option<(f64, Schedule)>,
}

impl Incumbent<'_> {
    fn offer(&mut self, schedule: Schedule) {
        let score = self.problem.evaluate(&schedule);
        let value = self.goal.value(&score);
        let is_allowed =
            self.limits.broken(&score).is_empty() && self.problem.broken_rule(&schedule).is_none();
        if is_allowed && self.plan.as_ref().is_none_or(|(best, _)| value < *best) {
            self.watch.found(value);
            self.plan = Some((value, schedule));
        }
    }
}
