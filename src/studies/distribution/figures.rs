//! The figures that are stored with each plan.

use serde::{Deserialize, Serialize};

use super::areas::{self, AreaFigures};
use super::confidence::ConfidenceFigures;
use super::draws::DrawFigures;
use super::objective::Objective;
use super::outlook::Outlook;
use crate::numerics::gap::gap;
use crate::plan::distribution::Schedule;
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
    /// What the plan makes least, its value of that, and the bound on it.
    pub objective: Option<Objective>,
    pub objective_value: Option<f64>,
    pub objective_bound: Option<f64>,
    /// Where it is the same in every year.
    pub yearly_budget: Option<f64>,
    /// For each period, where any action takes hours.
    pub crew_hours: Option<Vec<f64>>,
    pub areas: Vec<AreaFigures>,
    /// With `--look-ahead`. The gap is then that of all the years planned, and so are the bounds,
    /// which are kept here.
    pub outlook: Option<Outlook>,
    /// With `--confidence`. The bounds are then those under the tighter limits on the means.
    pub confidence: Option<ConfidenceFigures>,
    pub draws: Option<DrawFigures>,
}

impl PlanFigures {
    /// Those plans were stored without their jobs by period.
    pub fn is_from_format_1(&self) -> bool {
        self.jobs_by_period.is_empty()
    }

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
            crew_hours: problem.has_crew_hours().then(|| score.crew_hours.clone()),
            areas: areas::figures(problem, score),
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
        let value = goal.value(score);
        let bound =
            found.bound.filter(|bound| !bound.is_nan()).map(|bound| bound.clamp(0.0, value));
        let gap = bound.map(|bound| gap(value, bound));
        figures.gap = gap.filter(|gap| gap.is_finite());
        let price = |is_wanted: fn(Limit) -> bool| {
            let wanted = found.prices.iter().filter(|(limit, _)| is_wanted(*limit));
            has_prices.then(|| wanted.fold(0.0, |sum, (_, price)| sum + price))
        };
        (figures.objective, figures.objective_value, figures.objective_bound) =
            (Some(Objective::of(goal)), Some(value), bound);
        let budgets = &limits.yearly_budget;
        figures.yearly_budget =
            budgets.first().copied().filter(|first| budgets.iter().all(|budget| budget == first));
        figures.saifi_limit = limits.saifi.iter().copied().reduce(f64::max);
        figures.saifi_limits.clone_from(&limits.saifi);
        match goal {
            Goal::LeastSaifi => {
                (figures.saifi_lower_bound, figures.marginal_saifi) = (
                    bound,
                    price(Limit::is_budget)
                        .filter(|_| limits.budget.is_some() || !budgets.is_empty()),
                );
            }
            // The worst year is no better than the mean.
            Goal::LeastInterruptions => {
                figures.saifi_lower_bound = bound.map(|bound| bound / problem.years() as f64)
            }
            Goal::LeastMinutes => {}
            Goal::LeastCost | Goal::Front(_) => {
                figures.lower_bound = bound;
                figures.marginal_cost =
                    figures.saifi_limit.and(price(|limit| matches!(limit, Limit::Saifi { .. })));
            }
        }
        figures
    }

    /// From the figures of all the years that were planned: those of the plan's `own` years, with
    /// the rest as its outlook.
    pub fn of_first_years(
        mut self,
        whole: &Problem,
        score: &Score,
        own: &Problem,
        schedule: &Schedule,
    ) -> Self {
        let value = self.objective_value.unwrap_or(self.cost);
        let outlook = Outlook::new(whole, score, own.years(), value, self.objective_bound);
        let score = own.evaluate(schedule);
        self.saifi_limits.truncate(own.years());
        Self {
            saifi_limit: self.saifi_limit,
            saifi_limits: self.saifi_limits,
            gap: self.gap,
            marginal_cost: self.marginal_cost,
            marginal_saifi: self.marginal_saifi,
            objective: self.objective,
            objective_value: self.objective.map(|objective| objective.goal().value(&score)),
            yearly_budget: self.yearly_budget,
            outlook: Some(outlook),
            ..Self::of_score(own, &score)
        }
    }
}
