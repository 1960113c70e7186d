//! The figures that are stored with each plan.

use serde::{Deserialize, Serialize};

use crate::numerics::gap::gap;
use crate::plan::distribution::{Found, Goal, Limit, Limits, Problem, Score};

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct PlanFigures {
    pub cost: f64,
    pub lower_bound: Option<f64>,
    /// The loosest, where the years have different ones.
    pub saifi_limit: Option<f64>,
    pub saifi_lower_bound: Option<f64>,
    /// How far the plan is above its bound, as a share of the bound.
    pub gap: Option<f64>,
    pub worst_saifi: f64,
    /// For each period, like the four after it.
    pub saifi: Vec<f64>,
    pub preventive: Vec<f64>,
    pub corrective: Vec<f64>,
    /// The price of the energy not supplied, which `cost` includes.
    pub interruption_cost: Vec<f64>,
    pub saidi_hours: Option<Vec<f64>>,
    /// For each year.
    pub saifi_limits: Vec<f64>,
    pub total_preventive: f64,
    pub jobs: usize,
    pub jobs_by_period: Vec<usize>,
    /// What lowering the SAIFI limit of every year costs at the margin, for one unit of SAIFI.
    pub marginal_cost: Option<f64>,
    /// Under a budget: the SAIFI that one unit less of it, in every year, adds at the margin.
    pub marginal_saifi: Option<f64>,
}

impl PlanFigures {
    pub fn of_score(problem: &Problem, score: &Score) -> Self {
        Self {
            cost: score.cost,
            worst_saifi: score.worst_saifi(),
            saifi: score.saifi.clone(),
            preventive: score.preventive.clone(),
            corrective: score.corrective.clone(),
            interruption_cost: score.interruption_cost.clone(),
            saidi_hours: problem.has_repair_hours().then(|| score.saidi.clone()),
            total_preventive: score.preventive.iter().sum(),
            jobs: score.jobs.iter().sum(),
            jobs_by_period: score.jobs.clone(),
            ..Self::default()
        }
    }

    /// `limits` are the plan's own. `prices` say whether its method gives any.
    pub fn of_plan(
        problem: &Problem,
        goal: Goal,
        limits: &Limits,
        found: &Found,
        score: &Score,
        has_prices: bool,
    ) -> Self {
        let mut figures = Self::of_score(problem, score);
        let value = if goal == Goal::LeastSaifi { figures.worst_saifi } else { figures.cost };
        let bound =
            found.bound.filter(|bound| !bound.is_nan()).map(|bound| bound.clamp(0.0, value));
        let gap = bound.map(|bound| gap(value, bound));
        figures.gap = gap.filter(|gap| gap.is_finite());
        let price = |is_wanted: fn(Limit) -> bool| {
            let wanted = found.prices.iter().filter(|(limit, _)| is_wanted(*limit));
            has_prices.then(|| wanted.fold(0.0, |sum, (_, price)| sum + price))
        };
        if goal == Goal::LeastSaifi {
            (figures.saifi_lower_bound, figures.marginal_saifi) = (bound, price(Limit::is_budget));
        } else {
            figures.lower_bound = bound;
            figures.saifi_limit = limits.saifi.iter().copied().reduce(f64::max);
            figures.saifi_limits.clone_from(&limits.saifi);
            figures.marginal_cost =
                figures.saifi_limit.and(price(|limit| matches!(limit, Limit::Saifi { .. })));
        }
        figures
    }
}
