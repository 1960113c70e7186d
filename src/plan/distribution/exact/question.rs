//! What the solver is asked, and what it answers.

use crate::numerics::gap::gap;
use crate::numerics::knapsack::{Effort, ROUNDING};
use crate::plan::distribution::{Course, Limit, Problem, Schedule, Score};

/// A limit that was worked out from a plan must admit that plan, whatever the order of the sums.
const SLACK: f64 = 1e-12;

/// Is told the best value so far, the bound, and the work done.
pub type Watch<'a> = &'a dyn Fn(f64, f64, u64);

/// A figure that each year has.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Yearly {
    Saifi,
    Saidi,
    Spending,
    CrewHours,
}

impl Yearly {
    pub fn each(self, years: usize) -> impl Iterator<Item = Limit> {
        (0..years).map(move |year| match self {
            Self::Saifi => Limit::Saifi { year },
            Self::Saidi => Limit::Saidi { year },
            Self::Spending => Limit::YearlyBudget { year },
            Self::CrewHours => Limit::CrewHours { year },
        })
    }
}

/// What to make least.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Aim {
    Cost,
    /// The cost that a budget counts.
    Outlay,
    /// The sum over the years.
    Total(Yearly),
    /// The highest of the years.
    Worst(Yearly),
}

/// A weight on cost, plus a price on each of some limited figures.
#[derive(Debug, Clone, Default)]
pub struct Objective {
    pub cost_weight: f64,
    pub tolls: Vec<(Limit, f64)>,
}

impl Objective {
    #[inline]
    pub fn of(&self, problem: &Problem, asset: usize, course: &Course) -> f64 {
        let toll = |&(limit, price): &(Limit, f64)| price * problem.load(limit, asset, course);
        self.cost_weight * course.cost + self.tolls.iter().map(toll).sum::<f64>()
    }

    /// The part that no work changes.
    pub fn base(&self, problem: &Problem) -> f64 {
        let toll = |&(limit, price): &(Limit, f64)| price * problem.base_load(limit);
        self.cost_weight * problem.base_cost() + self.tolls.iter().map(toll).sum::<f64>()
    }

    pub fn with_tolls(&self, tolls: impl IntoIterator<Item = (Limit, f64)>) -> Self {
        let priced = tolls.into_iter().filter(|(_, price)| *price > 0.0);
        Self { tolls: self.tolls.iter().copied().chain(priced).collect(), ..*self }
    }
}

/// One row of the knapsack.
#[derive(Debug, Clone, Copy)]
pub struct Row {
    pub limit: Limit,
    /// What is left for the assets.
    pub room: f64,
    /// Whether it is no limit, but one of the years whose worst is to be made least.
    pub is_peak: bool,
}

pub struct Question<'a> {
    pub problem: &'a Problem<'a>,
    pub aim: Aim,
    pub limits: Vec<(Limit, f64)>,
    /// For the worst year: the weight of all the years' sum, which decides between equal plans.
    pub tie_weight: f64,
}

impl<'a> Question<'a> {
    pub fn new(problem: &'a Problem<'a>, aim: Aim, limits: Vec<(Limit, f64)>) -> Self {
        Self { problem, aim, limits, tie_weight: 0.0 }
    }

    pub fn has_peak(&self) -> bool {
        matches!(self.aim, Aim::Worst(_))
    }

    /// The part of the aim that is a sum over the assets.
    pub fn objective(&self) -> Objective {
        let tolls = match self.aim {
            Aim::Cost => return Objective { cost_weight: 1.0, tolls: Vec::new() },
            Aim::Outlay => vec![(Limit::Budget, 1.0)],
            Aim::Worst(_) if self.tie_weight == 0.0 => Vec::new(),
            Aim::Total(figure) | Aim::Worst(figure) => {
                figure.each(self.problem.years()).map(|limit| (limit, 1.0)).collect()
            }
        };
        Objective { cost_weight: 0.0, tolls }
    }

    /// A bound on the aim, from the knapsack's.
    pub fn bound(&self, of_knapsack: f64) -> f64 {
        match self.aim {
            // The years' sum is at most their number times the worst.
            Aim::Worst(_) => of_knapsack / (1.0 + self.tie_weight * self.problem.years() as f64),
            _ => of_knapsack + self.objective().base(self.problem),
        }
    }

    /// The rows that all the feeders load.
    pub fn shared_rows(&self) -> Vec<Row> {
        let mut rows = self.rows(false);
        if let Aim::Worst(figure) = self.aim {
            let row = |limit| Row { limit, room: -self.problem.base_load(limit), is_peak: true };
            rows.extend(figure.each(self.problem.years()).map(row));
        }
        rows
    }

    /// The rows of single feeders and areas.
    pub fn local_rows(&self) -> Vec<Row> {
        self.rows(true)
    }

    fn rows(&self, is_local: bool) -> Vec<Row> {
        let row = |&(limit, value): &(Limit, f64)| {
            let room = value * (1.0 + SLACK) - self.problem.base_load(limit);
            Row { limit, room, is_peak: false }
        };
        self.limits.iter().filter(|(limit, _)| limit.is_local() == is_local).map(row).collect()
    }

    pub fn value(&self, score: &Score) -> f64 {
        let years = |figure: Yearly| figure.each(self.problem.years()).map(|of| of.figure(score));
        match self.aim {
            Aim::Cost => score.cost,
            Aim::Outlay => score.outlay,
            Aim::Total(figure) => years(figure).sum(),
            Aim::Worst(figure) => years(figure).fold(0.0, f64::max),
        }
    }

    pub fn broken(&self, score: &Score) -> impl Iterator<Item = Limit> {
        let broken = self.limits.iter().filter(|(limit, value)| !limit.is_met(*value, score));
        broken.map(|(limit, _)| *limit)
    }

    /// The schedule as the evaluator scores it, if it meets every limit.
    pub fn judge(&self, schedule: Schedule) -> Option<Plan> {
        let score = self.problem.evaluate(&schedule);
        let is_kept = self.broken(&score).next().is_none();
        is_kept.then(|| Plan { value: self.value(&score), schedule, score })
    }

    /// The same for a schedule that is already scored.
    pub fn admit(&self, schedule: &Schedule, score: &Score) -> Option<Plan> {
        let plan =
            || Plan { value: self.value(score), schedule: schedule.clone(), score: score.clone() };
        self.broken(score).next().is_none().then(plan)
    }
}

#[derive(Debug, Clone)]
pub struct Plan {
    pub schedule: Schedule,
    pub score: Score,
    /// Of the aim.
    pub value: f64,
}

#[derive(Debug, Clone, Default)]
pub struct BoundedPlan {
    pub plan: Option<Plan>,
    /// Infinite when it is proved that there is no plan.
    pub bound: f64,
    /// For each row that the search took in, if only at zero.
    pub prices: Vec<(Limit, f64)>,
}

impl BoundedPlan {
    pub fn is_infeasible(&self) -> bool {
        self.bound == f64::INFINITY && self.plan.is_none()
    }

    /// Infinite without a plan.
    pub fn value(&self) -> f64 {
        self.plan.as_ref().map_or(f64::INFINITY, |plan| plan.value)
    }

    /// As a share of the bound. Infinite without a plan.
    pub fn gap(&self) -> f64 {
        self.plan.as_ref().map_or(f64::INFINITY, |plan| gap(plan.value, self.bound))
    }

    pub fn is_final(&self, effort: &Effort) -> bool {
        self.is_infeasible() || self.gap() <= effort.gap.max(ROUNDING) || (effort.stopped)()
    }

    pub fn offer(&mut self, plan: Option<Plan>) {
        if plan.as_ref().is_some_and(|plan| plan.value < self.value()) {
            self.plan = plan;
        }
    }

    pub fn raise(&mut self, bound: f64) {
        self.bound = self.bound.max(bound);
    }

    pub fn price(&self, limit: Limit) -> f64 {
        self.prices.iter().filter(|(priced, _)| *priced == limit).map(|(_, price)| price).sum()
    }
}
