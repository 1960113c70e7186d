//! The budget front: what each of several yearly budgets buys.

use super::{Found, Goal, Limits, Problem, Solved};
use crate::error::Result;
use crate::model::status::Status;
use crate::progress::Progress;
use crate::words::some_of;

/// One plan for each budget, by any method. The budgets are in rising order. Those that leave no
/// plan are named in a warning.
pub fn front(
    problem: &Problem,
    goal: Goal,
    limits: &Limits,
    budgets: &[f64],
    progress: &Progress,
    solve: impl Fn(&Limits) -> Result<Solved>,
) -> Result<Solved> {
    let (mut plans, mut warnings, mut message) = (Vec::<Found>::new(), Vec::new(), String::new());
    let (mut too_small, mut undecided) = (Vec::new(), Vec::new());
    let (mut status, mut best) = (Status::Optimal, f64::INFINITY);
    for (done, &budget) in budgets.iter().enumerate() {
        if progress.stopped() {
            undecided.push(budget);
            continue;
        }
        let mut solved = solve(&limits.with_yearly_budget(budget, problem.years()))?;
        progress.advance(done + 1, budgets.len());
        solved.warnings.retain(|warning| !warnings.contains(warning));
        warnings.append(&mut solved.warnings);
        let Some(mut found) = solved.plans.pop() else {
            if solved.status == Status::Infeasible { &mut too_small } else { &mut undecided }
                .push(budget);
            continue;
        };
        // More money must not buy less, which a search that stops at a gap could make it seem to.
        let value = goal.value(&problem.evaluate(&found.schedule));
        if let Some(smaller) = plans.last().filter(|_| best < value) {
            found.schedule = smaller.schedule.clone();
        }
        best = best.min(value);
        plans.push(Found { yearly_budget: Some(budget), ..found });
        if solved.status != Status::Optimal && status != Status::BestFound {
            (status, message) = (solved.status, solved.message);
        }
    }
    if too_small.len() == budgets.len() {
        (status, message) = (Status::Infeasible, "no plan meets these limits".to_string());
    } else if !too_small.is_empty() {
        warnings.push(format!(
            "No plan meets the limits on a yearly budget of {}.",
            some_of(too_small)
        ));
    }
    if !undecided.is_empty() {
        status = Status::BestFound;
        warnings.push(format!(
            "It ended without a plan for a yearly budget of {}.",
            some_of(undecided)
        ));
    }
    Ok(Solved { status, message, warnings, plans })
}
