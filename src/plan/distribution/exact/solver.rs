//! One question at a time: the least cost, or the least SAIFI, under a set of limits.

use super::classes::Classes;
use super::decomposition;
use crate::numerics::knapsack::{self, Effort, ROUNDING, Task};
use crate::plan::distribution::{Limit, Problem, Schedule, Score, front};

/// The knapsack's algebra is dense, so it takes the feeders' own limits as rows only while they are
/// few.
pub const MOST_ROWS: usize = 48;
/// Up to this many assets, a little work mostly proves the optimum itself, whatever gap was asked
/// for.
const SMALL: usize = 60;
const WORK_OF_A_PROOF: u64 = 300_000;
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
pub struct Answer {
    pub plan: Option<Plan>,
    /// Infinite when it is proved that there is no plan.
    pub bound: f64,
    pub prices: Vec<(Limit, f64)>,
}

impl Answer {
    pub fn is_infeasible(&self) -> bool {
        self.bound == f64::INFINITY && self.plan.is_none()
    }

    /// As a share of the bound. Infinite without a plan.
    pub fn gap(&self) -> f64 {
        match &self.plan {
            Some(plan) if plan.value <= self.bound => 0.0,
            Some(plan) => (plan.value - self.bound) / self.bound,
            None => f64::INFINITY,
        }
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
    classes: Classes<'a>,
    pub most_reliable: Schedule,
    its_score: Score,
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

    /// `like` is the answer to a like question. Its prices are a start, and its plan is a fallback.
    pub fn answer(
        &self,
        aim: Aim,
        like: &Answer,
        effort: &Effort,
        watch: &dyn Fn(f64, u64),
    ) -> Answer {
        let mut answer = Answer::default();
        if self.broken(aim, &self.its_score).any(|limit| !limit.is_budget()) {
            return Answer { bound: f64::INFINITY, ..answer };
        }
        if aim == Aim::Saifi {
            answer.bound = self.its_score.worst_saifi();
            if self.broken(aim, &self.its_score).next().is_none() {
                answer.plan =
                    Some(Plan { schedule: self.most_reliable.clone(), value: answer.bound });
                return answer;
            }
        }
        if self.shared.is_empty() {
            let cheapest = front::cheapest(self.problem);
            answer.bound = self.problem.evaluate(&cheapest).cost;
            answer.plan = self.judge(aim, cheapest);
        } else {
            // Without the feeders' own limits the bound holds all the same, and the plan may.
            let effort = Effort {
                work: if self.own.is_empty() { effort.work } else { effort.work / 200 },
                ..*effort
            };
            // Under a budget, a plan that fits may be hard to come by.
            let start = like
                .plan
                .as_ref()
                .filter(|_| self.shared.iter().any(|(limit, _)| limit.is_budget()));
            let start = start.map(|plan| self.classes.read(&plan.schedule)).unwrap_or_default();
            let task = Task {
                start,
                prices: self.prices(&self.shared, like),
                ..self.task(aim, &self.shared)
            };
            if self.problem.assets.len() <= SMALL {
                let proof = Effort { gap: 0.0, work: effort.work.min(WORK_OF_A_PROOF), ..effort };
                self.search(aim, &self.classes, &task, &proof, watch, &mut answer);
            }
            if !answer.is_final(&effort) {
                self.search(aim, &self.classes, &task, &effort, watch, &mut answer);
            }
        }
        if answer.plan.is_none() || answer.gap() > effort.gap {
            for fallback in like.plan.iter().map(|plan| &plan.schedule).chain([&self.most_reliable])
            {
                answer.offer(self.judge(aim, fallback.clone()));
            }
            if answer.plan.is_none() {
                answer.offer(self.judge(aim, front::least_work(self.problem)));
                answer.offer(self.judge(aim, front::cheapest(self.problem)));
            }
        }
        if self.own.is_empty() || answer.is_final(effort) {
            return answer;
        }
        decomposition::improve(self, aim, effort, watch, &mut answer);
        let all = [self.shared.as_slice(), &self.own].concat();
        if all.len() <= MOST_ROWS && !answer.is_final(effort) {
            let classes = Classes::new(self.problem, &all_feeders(self.problem), rows(&all))
                .listed(effort.stopped);
            let start =
                answer.plan.as_ref().map(|plan| classes.read(&plan.schedule)).unwrap_or_default();
            let task = Task { start, prices: self.prices(&all, &answer), ..self.task(aim, &all) };
            self.search(
                aim,
                &classes,
                &task,
                &Effort { work: effort.work / 2, ..*effort },
                watch,
                &mut answer,
            );
        }
        answer
    }

    fn prices(&self, limits: &[(Limit, f64)], like: &Answer) -> Vec<f64> {
        limits.iter().map(|(limit, _)| like.price(*limit)).collect()
    }

    fn search(
        &self,
        aim: Aim,
        classes: &Classes,
        task: &Task,
        effort: &Effort,
        watch: &dyn Fn(f64, u64),
        answer: &mut Answer,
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
    fn value(aim: Aim, (limit, value): (Limit, f64)) -> Option<f64> {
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

    fn broken(&self, aim: Aim, score: &Score) -> impl Iterator<Item = Limit> {
        let is_broken = move |limited: &&(Limit, f64)| {
            Self::value(aim, **limited).is_some_and(|value| !limited.0.is_met(value, score))
        };
        self.shared.iter().chain(&self.own).filter(is_broken).map(|(limit, _)| *limit)
    }
}

fn all_feeders(problem: &Problem) -> Vec<usize> {
    (0..problem.network.feeders.len()).collect()
}

pub fn rows(limits: &[(Limit, f64)]) -> Vec<Limit> {
    limits.iter().map(|(limit, _)| *limit).collect()
}
