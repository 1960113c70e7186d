//! Why there is no plan: which limits conflict, and what can be met.

use serde::{Deserialize, Serialize};

use super::solver::{Aim, BoundedPlan, Solver};
use super::{WORK_OF_A_POINT, with_saifi_rows};
use crate::numerics::knapsack::Effort;
use crate::plan::distribution::{Limit, Limits, Problem, front};
use crate::progress::Progress;

/// Beyond this many, the feeders' own limits are tried in batches and not one by one.
const MOST_BATCHES: usize = 12;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Conflict {
    /// Limits that no plan meets, even alone: each with its value, and the least that can be met.
    pub unreachable: Vec<(Limit, f64, f64)>,
    /// If there are none: limits that are proved to conflict, without those that play no part.
    pub together: Vec<(Limit, f64)>,
    /// A SAIFI limit that can be met under all the other limits, as low as was found.
    pub lowest_saifi: Option<f64>,
    /// A `budget` that can be met under all the other limits, as low as was found.
    pub least_cost: Option<f64>,
}

/// Empty if the limits are not proved to conflict.
pub fn conflict(problem: &Problem, limits: &Limits, progress: &Progress) -> Conflict {
    // No limit counts the customers' losses, and the least cost is to be one that a budget counts.
    let problem = &*problem.unpriced();
    let stopped = || progress.stopped();
    let effort =
        Effort { gap: 1e-4, absolute_gap: 0.0, work: WORK_OF_A_POINT as u64, stopped: &stopped };
    let value = |solver: Solver, aim| {
        Some(solver.answer(aim, &BoundedPlan::default(), &effort, &|_, _| {}).plan?.value)
    };
    progress.say("finding which limits conflict");
    let each = limits.each(problem.years());
    let mut conflict = Conflict { unreachable: unreachable(problem, &each), ..Conflict::default() };
    if conflict.unreachable.is_empty() {
        conflict.together = fewest(problem, each.clone(), &effort);
    }
    if !limits.saifi.is_empty() {
        conflict.lowest_saifi = value(with_saifi_rows(problem, limits, &effort), Aim::Saifi);
    }
    if conflict.together.iter().any(|(limit, _)| *limit == Limit::Budget) {
        let others = each.into_iter().filter(|(limit, _)| *limit != Limit::Budget).collect();
        conflict.least_cost = value(Solver::new(problem, others, &effort), Aim::Cost);
    }
    conflict
}

fn unreachable(problem: &Problem, limits: &[(Limit, f64)]) -> Vec<(Limit, f64, f64)> {
    let [reliable, cheapest, thrifty] = [front::most_reliable, front::cheapest, front::least_work]
        .map(|plan| problem.evaluate(&plan(problem)));
    let beyond = |&(limit, value): &(Limit, f64)| {
        let best = match limit {
            Limit::Budget => &cheapest,
            Limit::YearlyBudget { .. } => &thrifty,
            _ => &reliable,
        };
        (!limit.is_met(value, best)).then(|| (limit, value, limit.figure(best)))
    };
    limits.iter().filter_map(beyond).collect()
}

/// Takes out one limit after another, the latest years first, for as long as the rest still
/// conflict.
fn fewest(problem: &Problem, mut limits: Vec<(Limit, f64)>, effort: &Effort) -> Vec<(Limit, f64)> {
    let any_plan = Effort { gap: 1e9, ..*effort };
    let conflict = |limits: Vec<(Limit, f64)>, effort: &Effort| {
        Solver::new(problem, limits, effort)
            .answer(Aim::Cost, &BoundedPlan::default(), effort, &|_, _| {})
            .is_infeasible()
    };
    if !conflict(limits.clone(), &any_plan) {
        return Vec::new();
    }
    let (own, shared): (Vec<_>, Vec<_>) =
        limits.iter().copied().partition(|(limit, _)| matches!(limit, Limit::Feeder { .. }));
    let batches =
        own.chunks(own.len().div_ceil(MOST_BATCHES).max(1)).rev().chain(shared.chunks(1).rev());
    for batch in batches.take_while(|_| !(effort.stopped)()) {
        let rest: Vec<_> = limits.iter().copied().filter(|limit| !batch.contains(limit)).collect();
        if conflict(rest.clone(), &Effort { work: effort.work / 20, ..any_plan }) {
            limits = rest;
        }
    }
    limits
}
