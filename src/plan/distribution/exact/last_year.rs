//! The least SAIFI in the last year alone, under the same budget in every year.
//!
//! A small budget lets SAIFI rise, so the last year is the worst. Plain multipliers commute, so its
//! SAIFI is the same in whatever order the years' work is done, and a search for it need look at
//! only one of those orders. Its bound holds for the worst year too.

use super::block::{Block, Rows};
use super::question::{BoundedPlan, Objective, Plan, Question, Watch};
use super::solver::Solver;
use crate::numerics::knapsack::{Effort, ROUNDING};
use crate::plan::distribution::{Limit, Schedule};

/// The work of the first search, which counts all the years and mostly is enough.
const SHORT: u64 = 1_000_000;

/// Answers a question about the worst year's SAIFI, by way of the last year's where that helps.
/// Also says whether the plan was found that way, and so without regard to the other years.
pub fn answer(
    solver: &Solver,
    question: &Question,
    effort: &Effort,
    watch: Watch,
) -> (BoundedPlan, bool) {
    let nothing = BoundedPlan::default();
    if !suits(question) {
        return (solver.answer(question, &nothing, effort, watch), false);
    }
    let short = Effort { work: SHORT.min(effort.work / 50), ..*effort };
    let (mut answer, mut rest) = (solver.answer(question, &nothing, &short, watch), *effort);
    let (last, mut found) = (Limit::Saifi { year: solver.problem.years() - 1 }, None);
    if !answer.is_final(effort) && answer.price(last) > 1.0 - ROUNDING {
        rest.work /= 4;
        let before = answer.value();
        improve(solver, question, &Effort { work: 3 * rest.work, ..*effort }, watch, &mut answer);
        found = Some(answer.value()).filter(|value| *value < before);
    }
    if !answer.is_final(effort) {
        let (known, done) = (answer.bound, effort.work - rest.work);
        let watch = |value, bound: f64, work| watch(value, bound.max(known), done + work);
        answer = solver.answer(question, &answer, &rest, &watch);
        answer.raise(known);
    }
    let is_of_last_year = found == Some(answer.value());
    (answer, is_of_last_year)
}

/// Whether the years can trade places.
fn suits(question: &Question) -> bool {
    let (problem, terms) = (question.problem, question.problem.terms);
    let is_like_first = |(limit, value): &(Limit, f64)| {
        let (first, its_value) = question.limits[0];
        let is_yearly = limit.is_resource() && limit.year().is_some();
        is_yearly && limit.is_budget() == first.is_budget() && *value == its_value
    };
    terms.years > 1
        && question.limits.len() == terms.years
        && question.limits.iter().all(is_like_first)
        && terms.periods_per_year == 1
        && terms.multipliers.is_empty()
        && terms.rules.iter().all(|rule| rule.period.is_none())
        && !problem.is_clamped()
        && !problem.has_renewal()
}

/// Raises the answer's bound and betters its plan.
fn improve(
    solver: &Solver,
    question: &Question,
    effort: &Effort,
    watch: Watch,
    answer: &mut BoundedPlan,
) {
    let last = Limit::Saifi { year: solver.problem.years() - 1 };
    let mut rows = Rows::default();
    for row in question.shared_rows().into_iter().filter(|row| !row.is_peak || row.limit == last) {
        rows.push(row, Some(answer.price(row.limit)));
    }
    let nothing = Objective::default();
    let block = Block {
        has_alike_years: true,
        has_close_prices: true,
        ..Block::new(solver.problem, solver.members(), &nothing)
    };
    // A plan on the way may have a worse year than its last, so only the known one is told.
    let (value, known) = (answer.value(), answer.bound);
    let watch = |_, bound: f64, work| watch(value, bound.max(known), work);
    let planned =
        block.plan(&mut rows, answer.plan.as_ref().map(|plan| &plan.schedule), effort, &watch);
    answer.raise(planned.bound);
    answer.offer(planned.schedule.and_then(|schedule| in_best_order(question, schedule)));
}

/// Swaps neighbouring years for as long as that lowers the earlier one's SAIFI. No other year's
/// changes by it.
fn in_best_order(question: &Question, schedule: Schedule) -> Option<Plan> {
    let (mut plan, years) = (question.judge(schedule)?, question.problem.years());
    for year in (1..years).cycle().take(years * (years - 1)) {
        let mut swapped = plan.schedule.clone();
        (0..question.problem.assets.len())
            .for_each(|asset| swapped.of_mut(asset).swap(year - 1, year));
        let is_better = |other: &Plan| other.score.saifi[year - 1] < plan.score.saifi[year - 1];
        plan = question.judge(swapped).filter(is_better).unwrap_or(plan);
    }
    Some(plan)
}
