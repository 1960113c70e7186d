//! What a plan leaves to the year after its last.
//!
//! Nothing after the last period is valued, so a short plan may run the network down until holding
//! its limits for one more year takes far more work, or cannot be done.

use super::exact::{self, Parameters};
use super::{Goal, Limits, Problem, Schedule, Terms, YearlyMultiplier};
use crate::error::Result;
use crate::model::status::Status;
use crate::progress::Progress;

/// A rough figure is enough, and must take little of the run's time.
const ROUGH: Parameters = Parameters { gap: 0.02, effort: 0.0 };

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum YearAfter {
    /// The preventive spending of the cheapest way to hold the last year's limits.
    Takes(f64),
    /// No work can hold them.
    Impossible,
}

/// Budgets and crew hours are left out. Nothing if the short search does not tell.
pub fn holding(
    problem: &Problem,
    schedule: &Schedule,
    limits: &Limits,
    progress: &Progress,
) -> Result<Option<YearAfter>> {
    let terms = problem.terms;
    let later = terms.multipliers.iter().filter(|given| given.year + 1 == terms.years);
    let terms = Terms {
        years: 1,
        multipliers: later.map(|given| YearlyMultiplier { year: 0, ..*given }).collect(),
        rules: terms.rules.iter().filter(|rule| rule.period.is_none()).cloned().collect(),
        ..terms.clone()
    };
    let mut next = Problem::new(problem.network, &terms)?;
    next.start_from(
        (0..problem.assets.len())
            .map(|asset| problem.rates(asset, schedule.of(asset)).last().unwrap_or_default()),
    );
    let last = |values: &[f64]| values.last().copied().into_iter().collect();
    let limits = Limits {
        saifi: last(&limits.saifi),
        saidi: last(&limits.saidi),
        yearly_budget: Vec::new(),
        budget: None,
        crew_hours: Vec::new(),
        ..limits.clone()
    };
    let solved = exact::solve_quietly(&next, Goal::LeastCost, &limits, ROUGH, progress);
    Ok(match solved.plans.first() {
        _ if progress.stopped() => None,
        Some(found) => {
            Some(YearAfter::Takes(next.evaluate(&found.schedule).preventive.iter().sum()))
        }
        None => (solved.status == Status::Infeasible).then_some(YearAfter::Impossible),
    })
}
