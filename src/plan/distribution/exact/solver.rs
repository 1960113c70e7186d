//! One question at a time: the least cost, or the least SAIFI, under a set of limits.

use super::classes::Classes;
use crate::numerics::gap::gap;
use crate::numerics::knapsack;
use crate::numerics::knapsack::{Effort, ROUNDING, Task};
use crate::plan::distribution::{Limit, Problem, Schedule, Score, front};

/// The knapsack's algebra is dense, so it takes the feeders' own limits as rows only while they are
/// few.
pub const MOST_ROWS: usize = 48;
/// A limit that was worked out from a plan must admit that plan, whatever the order of the sums.
const SLACK: f64 = 1e-12;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Aim {
    Cost,
    /// The least cost, with this as the SAIFI limit of every year.
    CostAt(f64),
    /// The least SAIFI in the worst year.
    Saifi,
}

#[derive(Debug, Clone)]
pub struct Plan {
    pub schedule: Schedule,
    /// Its cost or its SAIFI, as the aim is.
    pub value: f64,
}

#[derive(Debug, Clone, Default)]
pub struct BoundedPlan {
    pub plan: Option<Plan>,
    /// Infinite when it is proved that there is no plan.
    pub bound: f64,
    pub prices: Vec<(Limit, f64)>,
}

impl BoundedPlan {
    pub fn is_infeasible(&self) -> bool {
        self.bound == f64::INFINITY && self.plan.is_none()
    }

    /// As a share of the bound. Infinite without a plan.
    pub fn gap(&self) -> f64 {
        self.plan.as_ref().map_or(f64::INFINITY, |plan| gap(plan.value, self.bound))
    }

    pub fn is_final(&self, effort: &Effort) -> bool {
        self.is_infeasible() || self.gap() <= effort.gap.max(ROUNDING) || (effort.stopped)()
    }

    pub fn offer(&mut self, plan: Option<Plan>) {
        if plan
            .as_ref()
            .is_some_and(|plan| self.plan.as_ref().is_none_or(|best| plan.value < best.value))
        {
            self.plan = plan;
        }
    }

    pub fn price(&self, limit: Limit) -> f64 {
        self.prices.iter().find(|(priced, _)| *priced == limit).map_or(0.0, |(_, price)| *price)
    }
}

pub struct Solver<'a> {
    pub problem: &'a Problem<'a>,
    /// The limits on all the feeders together.
    pub shared: Vec<(Limit, f64)>,
    /// The feeders' own limits, in order of feeder.
    pub own: Vec<(Limit, f64)>,
    /// Every asset against the shared limits.
    pub(super) classes: Classes<'a>,
    pub most_reliable: Schedule,
    pub(super) its_score: Score,
}

impl<'a> Solver<'a> {
    pub fn new(problem: &'a Problem<'a>, limits: Vec<(Limit, f64)>, effort: &Effort) -> Self {
        let (own, shared): (Vec<_>, Vec<_>) =
            limits.into_iter().partition(|(limit, _)| matches!(limit, Limit::Feeder { .. }));
        let feeders: Vec<usize> = if shared.is_empty() { Vec::new() } else { all_feeders(problem) };
        let classes = Classes::new(problem, &feeders, rows(&shared)).listed(effort.stopped);
        let most_reliable = front::most_reliable(problem);
        Self {
            problem,
            shared,
            own,
            classes,
            its_score: problem.evaluate(&most_reliable),
            most_reliable,
        }
    }

    pub(super) fn prices(&self, limits: &[(Limit, f64)], like: &BoundedPlan) -> Vec<f64> {
        limits.iter().map(|(limit, _)| like.price(*limit)).collect()
    }

    pub(super) fn search(
        &self,
        aim: Aim,
        classes: &Classes,
        task: &Task,
        effort: &Effort,
        watch: &dyn Fn(f64, u64),
        answer: &mut BoundedPlan,
    ) {
        let solution = knapsack::solve_watched(classes, task, effort, watch);
        answer.bound = answer.bound.max(solution.bound);
        answer.prices = classes.limits().iter().copied().zip(solution.prices).collect();
        if let Some(best) = solution.best {
            let mut schedule = Schedule::idle(self.problem.assets.len(), self.problem.periods());
            classes.write(&best.picks, &mut schedule, 0);
            answer.offer(self.judge(aim, schedule));
        }
    }

    /// What the aim makes of a limit's value. Nothing if the figure is the one to make least.
    pub(super) fn value(aim: Aim, (limit, value): (Limit, f64)) -> Option<f64> {
        match (aim, limit) {
            (Aim::Saifi, Limit::Saifi { .. }) => None,
            (Aim::CostAt(value), Limit::Saifi { .. }) => Some(value),
            _ => Some(value),
        }
    }

    /// The room that these limits leave to the assets.
    pub fn task(&self, aim: Aim, limits: &[(Limit, f64)]) -> Task {
        let capacity = |&limited: &(Limit, f64)| {
            Self::value(aim, limited).unwrap_or(0.0) * (1.0 + SLACK)
                - self.problem.base_load(limited.0)
        };
        Task {
            capacities: limits.iter().map(capacity).collect(),
            peak_rows: (0..limits.len())
                .filter(|&row| Self::value(aim, limits[row]).is_none())
                .collect(),
            ..Task::default()
        }
    }

    /// The schedule as the evaluator scores it, if it meets every limit.
    pub fn judge(&self, aim: Aim, schedule: Schedule) -> Option<Plan> {
        let score = self.problem.evaluate(&schedule);
        let value = if aim == Aim::Saifi { score.worst_saifi() } else { score.cost };
        self.broken(aim, &score).next().is_none().then_some(Plan { schedule, value })
    }

    pub(super) fn broken(&self, aim: Aim, score: &Score) -> impl Iterator<Item = Limit> {
        let is_broken = move |limited: &&(Limit, f64)| {
            Self::value(aim, **limited).is_some_and(|value| !limited.0.is_met(value, score))
        };
        self.shared.iter().chain(&self.own).filter(is_broken).map(|(limit, _)| *limit)
    }
}

pub fn all_feeders(problem: &Problem) -> Vec<usize> {
    (0..problem.network.feeders.len()).collect()
}

pub fn rows(limits: &[(Limit, f64)]) -> Vec<Limit> {
    limits.iter().map(|(limit, _)| *limit).collect()
}
