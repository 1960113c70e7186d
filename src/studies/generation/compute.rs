//! The work of `plan generation`, and the result that it stores.

use serde::{Deserialize, Serialize};

use super::Generation;
use super::calendar::Outline;
use super::methods::answer;
use super::scoring::{Plan, breaches, score};
use crate::error::{Error, Result};
use crate::numerics::gap::gap;
use crate::plan::generation::evaluate;
use crate::plan::generation::evaluate::Score;
use crate::progress::Progress;
use crate::report::Format;
use crate::runs::{Case, Outcome, figures};

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Summary {
    pub outline: Outline,
    pub without_maintenance: Score,
    /// Cheapest first.
    pub plans: Vec<Plan>,
}

pub fn compute(case: &Case<Generation>, progress: &Progress) -> Result<Outcome<Summary, Plan>> {
    let problem = case.input.problem()?;
    let answer = answer(case, &problem, progress);
    let (mut plans, mut warnings) = (Vec::new(), case.input.warnings.clone());
    for (starts, incidence) in answer.schedules {
        let (mut scores, plan) = score(case, &problem, starts, true, progress);
        if let Some(limits) = breaches(&scores.broken_limits, 8) {
            if case.input.to_score.is_none() {
                return Err(Error::failed(format!("the schedule found breaks {limits}"))
                    .hint("Please report this"));
            }
            warnings.push(format!("Your schedule breaks these limits: {limits}."));
        }
        if let Some(estimate) =
            scores.monte_carlo.filter(|estimate| plans.is_empty() && !estimate.converged)
        {
            let samples = Format::Count.number(estimate.samples as f64);
            warnings.push(format!(
                "Monte Carlo ended at {samples} samples, short of --beta. Raise --max-samples, or \
                 use convolution."
            ));
        }
        scores.gap =
            answer.lower_bound.map(|bound| gap(scores.cost, bound)).filter(|gap| gap.is_finite());
        (scores.lower_bound, scores.incidence) = (answer.lower_bound, incidence);
        plans.push((figures(&scores), plan));
    }
    let summary = Summary {
        outline: Outline::of(&problem),
        without_maintenance: evaluate::score(&problem, &problem.without_maintenance()),
        plans: plans.iter().map(|(_, plan)| plan.clone()).collect(),
    };
    Ok(Outcome { status: answer.status, message: answer.message, warnings, summary, plans })
}
