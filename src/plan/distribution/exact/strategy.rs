//! The order in which the solver tries its means on one question, the cheapest first.

use super::classes::Classes;
use super::decomposition;
use super::solver::{Aim, BoundedPlan, MOST_ROWS, Plan, Solver, all_feeders, rows};
use crate::numerics::knapsack::{Effort, Task};
use crate::plan::distribution::front;

/// Up to this many assets, a little work mostly proves the optimum itself, whatever gap was asked
/// for.
const SMALL: usize = 60;
const WORK_OF_A_PROOF: u64 = 300_000;

impl Solver<'_> {
    /// `like` is the answer to a like question. Its prices are a start, and its plan is a fallback.
    pub fn answer(
        &self,
        aim: Aim,
        like: &BoundedPlan,
        effort: &Effort,
        watch: &dyn Fn(f64, u64),
    ) -> BoundedPlan {
        let mut answer = BoundedPlan::default();
        if self.broken(aim, &self.its_score).any(|limit| !limit.is_budget()) {
            return BoundedPlan { bound: f64::INFINITY, ..answer };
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
                answer.offer(self.judge(aim, front::cheapest(&self.problem.unpriced())));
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
}
