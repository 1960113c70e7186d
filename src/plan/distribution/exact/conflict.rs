//! Why there is no plan: which limits conflict, and what can be met.

use serde::{Deserialize, Serialize};

use super::WORK_OF_A_POINT;
use super::question::{Aim, BoundedPlan, Question, Yearly};
use super::solver::{SMALL, Solver};
use crate::numerics::knapsack::Effort;
use crate::plan::distribution::{Limit, Limits, Problem, front};
use crate::progress::Progress;

/// Beyond this many, the local limits are tried in batches and not one by one. A small problem
/// has time for ten times as many.
const MOST_BATCHES: usize = 12;
/// From this many assets, there is no time to try the limits one by one, and what can be met is
/// found to within 0.1%.
const LARGE: usize = 10_000;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Conflict {
    /// Limits that no plan meets, even alone: each with its value, and the least that can be met.
    pub unreachable: Vec<(Limit, f64, f64)>,
    /// If there are none: limits that are proved to conflict, without those found to play no part.
    pub together: Vec<(Limit, f64)>,
    /// A SAIFI limit that can be met under all the other limits, as low as was found.
    pub lowest_saifi: Option<f64>,
    /// The same for a `budget`,
    pub least_cost: Option<f64>,
    /// for one budget in every year,
    pub least_yearly_budget: Option<f64>,
    /// and for the crew hours of every year.
    pub least_crew_hours: Option<f64>,
}

/// Empty if the limits are not proved to conflict.
pub fn conflict(problem: &Problem, limits: &Limits, progress: &Progress) -> Conflict {
    let stopped = || progress.stopped();
    let is_large = problem.assets.len() >= LARGE;
    let gap = if is_large { 1e-3 } else { 1e-4 };
    let effort = Effort { gap, absolute_gap: 0.0, work: WORK_OF_A_POINT as u64, stopped: &stopped };
    progress.say("finding which limits conflict");
    let (solver, each) = (Solver::new(problem), limits.each(problem.years()));
    let mut conflict = Conflict { unreachable: unreachable(&solver, &each), ..Conflict::default() };

    // How far each kind of limit must give way, if all the others hold.
    let mut is_proved = false;
    let mut least = |aim: Aim, is_of_kind: fn(&Limit) -> bool| {
        let (of_kind, others): (Vec<_>, Vec<_>) =
            each.iter().partition(|(limit, _)| is_of_kind(limit));
        let loosest =
            of_kind.iter().map(|(_, value)| *value).reduce(f64::max).filter(|_| !stopped())?;

        let answer = solve(&solver, aim, others, &effort);
        if answer.plan.is_some() && answer.bound > loosest * (1.0 + 1e-8) {
            is_proved = true;
        }
        answer.plan.map(|plan| plan.value)
    };
    conflict.least_yearly_budget =
        least(Aim::Worst(Yearly::Spending), |limit| matches!(limit, Limit::YearlyBudget { .. }));
    conflict.least_crew_hours =
        least(Aim::Worst(Yearly::CrewHours), |limit| matches!(limit, Limit::CrewHours { .. }));
    conflict.least_cost = least(Aim::Outlay, |limit| *limit == Limit::Budget);
    conflict.lowest_saifi =
        least(Aim::Worst(Yearly::Saifi), |limit| matches!(limit, Limit::Saifi { .. }));

    let any_plan = Effort { gap: 1e9, ..effort };
    let is_infeasible = || solve(&solver, Aim::Outlay, each.clone(), &any_plan).is_infeasible();
    if conflict.unreachable.is_empty() && (is_proved || is_infeasible()) {
        conflict.together = if is_large { each } else { fewest(&solver, each, &any_plan) };
    }
    conflict
}

fn solve(solver: &Solver, aim: Aim, limits: Vec<(Limit, f64)>, effort: &Effort) -> BoundedPlan {
    let question = Question::new(solver.problem, aim, limits);
    solver.answer(&question, &BoundedPlan::default(), effort, &|_, _, _| {})
}

fn unreachable(solver: &Solver, limits: &[(Limit, f64)]) -> Vec<(Limit, f64, f64)> {
    let problem = solver.problem;
    let (mut cheapest, mut thrifty, mut quickest) = (None, None, None);
    let beyond = |&(limit, value): &(Limit, f64)| {
        let scored = |schedule| problem.evaluate(&schedule);
        let best = match limit {
            Limit::Budget => {
                cheapest.get_or_insert_with(|| scored(front::cheapest(&problem.unpriced())))
            }
            Limit::YearlyBudget { .. } => {
                thrifty.get_or_insert_with(|| scored(front::least_work(problem)))
            }
            Limit::CrewHours { .. } => {
                quickest.get_or_insert_with(|| scored(front::least_hours(problem)))
            }
            _ => &solver.its_score,
        };
        (!limit.is_met(value, best)).then(|| (limit, value, limit.figure(best)))
    };
    limits.iter().filter_map(beyond).collect()
}

/// Takes out one limit after another, the latest years first, for as long as the rest still
/// conflict.
fn fewest(solver: &Solver, mut limits: Vec<(Limit, f64)>, effort: &Effort) -> Vec<(Limit, f64)> {
    let (local, shared): (Vec<_>, Vec<_>) = limits.iter().partition(|(limit, _)| limit.is_local());
    let most = if solver.problem.assets.len() <= SMALL { 10 * MOST_BATCHES } else { MOST_BATCHES };
    let batch = local.len().div_ceil(most).max(1);
    let batches = local.chunks(batch).rev().chain(shared.chunks(1).rev());
    for batch in batches.take_while(|_| !(effort.stopped)()) {
        let rest: Vec<_> = limits.iter().copied().filter(|limit| !batch.contains(limit)).collect();
        let effort = Effort { work: effort.work / 20, ..*effort };
        if solve(solver, Aim::Outlay, rest.clone(), &effort).is_infeasible() {
            limits = rest;
        }
    }
    limits
}
