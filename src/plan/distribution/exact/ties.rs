//! The choice among plans that are equally reliable by the aim.
//!
//! The worst year is blind to the others. Where the yearly budget is all spent whatever the plan,
//! the one with the fewest interruptions over all the years is taken. Otherwise it is the cheapest,
//! so that no money goes on work that gains nothing.

use super::last_year;
use super::question::{Aim, BoundedPlan, Plan, Question, Watch, Yearly};
use super::solver::{SMALL, Solver};
use crate::numerics::knapsack::{Effort, ROUNDING};
use crate::plan::distribution::{Limit, front};

/// The weight of the years' sum in the first search, as a share of the gap.
const TIE_WEIGHT: f64 = 1e-3;
/// A year's budget is all spent from this share of it, if 1% more of it would also lower SAIFI by
/// at least the second share.
const ALL_SPENT: (f64, f64) = (0.98, 1e-6);

/// The least worst-year SAIFI.
pub fn least_saifi(
    solver: &Solver,
    limits: Vec<(Limit, f64)>,
    effort: &Effort,
    watch: Watch,
) -> BoundedPlan {
    let problem = solver.problem;
    let mut question = Question::new(problem, Aim::Worst(Yearly::Saifi), limits);
    let has_yearly = question.limits.iter().any(|(limit, _)| is_yearly(*limit));
    if problem.assets.len() > SMALL && has_yearly {
        question.tie_weight = TIE_WEIGHT * effort.gap.min(0.01);
    }
    let (mut answer, is_of_last_year) = last_year::answer(solver, &question, effort, watch);
    let Some(plan) = answer.plan.as_ref().filter(|_| !(effort.stopped)()) else { return answer };
    let is_spent = |year: usize| {
        let of_year = [Limit::YearlyBudget { year }, Limit::CrewHours { year }];
        question.limits.iter().filter(|(limit, _)| of_year.contains(limit)).any(
            |&(limit, value)| {
                limit.figure(&plan.score) >= ALL_SPENT.0 * value
                    && 0.01 * value * answer.price(limit) >= ALL_SPENT.1 * plan.value
            },
        )
    };
    let aim = match (0..problem.years()).all(is_spent) {
        true if question.tie_weight > 0.0 && !is_of_last_year => return answer,
        true => Aim::Total(Yearly::Saifi),
        false => Aim::Cost,
    };
    let mut second = best_under(solver, &question, aim, plan, plan.value, effort);
    // The plan may fill its budget so exactly that no other is found as reliable. Then any that is
    // within the gap will do.
    let allowed = answer.bound * (1.0 + 0.99 * effort.gap);
    if second.gap() > 0.01 && answer.gap() > ROUNDING && allowed > plan.value {
        second = best_under(solver, &question, aim, plan, allowed, effort);
    }
    let better = second.plan.and_then(|plan| question.admit(&plan.schedule, &plan.score));
    answer.plan = better.or(answer.plan);
    answer
}

fn is_yearly(limit: Limit) -> bool {
    matches!(limit, Limit::YearlyBudget { .. } | Limit::CrewHours { .. })
}

/// A short search among the plans whose worst year is at most `highest`.
fn best_under(
    solver: &Solver,
    first: &Question,
    aim: Aim,
    plan: &Plan,
    highest: f64,
    effort: &Effort,
) -> BoundedPlan {
    let held = Yearly::Saifi.each(solver.problem.years()).map(|limit| {
        let given = first.limits.iter().find(|(given, _)| *given == limit);
        (limit, given.map_or(highest, |(_, value)| value.min(highest)))
    });
    let others = first.limits.iter().filter(|(limit, _)| !matches!(limit, Limit::Saifi { .. }));
    let question = Question::new(solver.problem, aim, held.chain(others.copied()).collect());
    let start = BoundedPlan { plan: Some(plan.clone()), ..BoundedPlan::default() };
    let share = if effort.gap > 0.0 { 2000 } else { 50 };
    let effort = Effort { gap: 10.0 * effort.gap, work: effort.work / share, ..*effort };
    solver.answer(&question, &start, &effort, &|_, _, _| {})
}

/// The least SAIFI or SAIDI over all the years, without work on assets that add nothing to it.
pub fn least_total(
    solver: &Solver,
    figure: Yearly,
    limits: Vec<(Limit, f64)>,
    effort: &Effort,
    watch: Watch,
) -> BoundedPlan {
    let problem = solver.problem;
    let question = Question::new(problem, Aim::Total(figure), limits);
    let mut answer = solver.answer(&question, &BoundedPlan::default(), effort, watch);
    let Some(plan) = answer.plan.as_ref().filter(|_| !(effort.stopped)()) else { return answer };
    let (mut schedule, least) = (plan.schedule.clone(), front::least_work(problem));
    for (index, asset) in problem.assets.iter().enumerate() {
        let harm = if figure == Yearly::Saifi { asset.interrupted } else { asset.customer_hours };
        if harm == 0.0 {
            schedule.of_mut(index).copy_from_slice(least.of(index));
        }
    }
    if schedule != plan.schedule {
        answer.plan = question.judge(schedule).or(answer.plan);
    }
    answer
}
