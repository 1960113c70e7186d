//! The order in which the solver tries its means on one question, the cheapest first.

use std::sync::{Arc, OnceLock};

use super::block::{Block, Rows};
use super::classes::Members;
use super::decomposition::{self, Portfolio};
use super::question::{Aim, BoundedPlan, Question, Watch, Yearly};
use super::tables::Tables;
use crate::numerics::knapsack::{Effort, Listed};
use crate::plan::distribution::{Limit, Problem, Schedule, Score, front};

/// Up to this many assets, a little work mostly proves the optimum itself, whatever gap was asked
/// for.
pub const SMALL: usize = 60;
const WORK_OF_A_PROOF: u64 = 300_000;
/// From this many assets, a plan without the local limits is only a start, and is made to this gap.
const LARGE: usize = 20_000;
const LOOSE_GAP: f64 = 0.02;
/// The most rows that one knapsack is given, since its algebra is dense.
const MOST_ROWS: usize = 48;
/// The most sequences that are quicker to write out once than to find at each point of a front: in
/// all, and for one asset.
const MOST_LISTED: (f64, f64) = (60_000.0, 16.0);

pub struct Solver<'a> {
    pub problem: &'a Problem<'a>,
    /// All the assets, for the shared limits alone.
    members: OnceLock<Members>,
    tables: Arc<Tables>,
    pub most_reliable: Schedule,
    pub its_score: Score,
    /// The rows of a front, and every option against them.
    listed: Option<(Vec<Limit>, Listed)>,
}

impl<'a> Solver<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Self {
        let most_reliable = front::most_reliable(problem);
        let its_score = problem.evaluate(&most_reliable);
        let tables = Arc::new(Tables::new(problem));
        Self { problem, members: OnceLock::new(), tables, most_reliable, its_score, listed: None }
    }

    pub fn members(&self) -> &Members {
        self.members
            .get_or_init(|| Members::new(self.problem, &self.tables, self.all_feeders(), false))
    }

    /// Gets ready for many questions like this one, which differ only in their SAIFI limits.
    pub fn prepare_for(&mut self, question: &Question) {
        let sequences =
            (0..self.problem.assets.len()).map(|asset| self.problem.sequence_count(asset));
        if sequences.clone().sum::<f64>() <= MOST_LISTED.0
            && sequences.fold(0.0, f64::max) <= MOST_LISTED.1
        {
            let (mut rows, objective) = (Rows::default(), question.objective());
            question.shared_rows().into_iter().for_each(|row| rows.push(row, Some(0.0)));
            let listed = Block::new(self.problem, self.members(), &objective).list(&rows);
            self.listed = Some((rows.rows.iter().map(|row| row.limit).collect(), listed));
        }
    }

    fn portfolio(&self) -> Portfolio<'_> {
        Portfolio {
            problem: self.problem,
            tables: &self.tables,
            most_reliable: &self.most_reliable,
        }
    }

    fn all_feeders(&self) -> Vec<usize> {
        (0..self.problem.network.feeders.len()).collect()
    }

    /// `like` is the answer to a like question. Its prices are a start, and its plan is a fallback.
    pub fn answer(
        &self,
        question: &Question,
        like: &BoundedPlan,
        effort: &Effort,
        watch: Watch,
    ) -> BoundedPlan {
        let mut answer = BoundedPlan::default();
        if question.broken(&self.its_score).any(|limit| !limit.is_resource()) {
            return BoundedPlan { bound: f64::INFINITY, ..answer };
        }
        let reliable = question.admit(&self.most_reliable, &self.its_score);
        if let Aim::Worst(Yearly::Saifi) | Aim::Total(Yearly::Saifi | Yearly::Saidi) = question.aim
        {
            answer.bound = question.value(&self.its_score);
            if reliable.is_some() {
                return BoundedPlan { plan: reliable, ..answer };
            }
        }
        let known = like.plan.as_ref().and_then(|plan| question.admit(&plan.schedule, &plan.score));
        // Under a budget, a plan that fits may be hard to come by.
        if question.limits.iter().any(|(limit, _)| limit.is_resource()) {
            answer.offer(known.clone());
        }
        let has_local = question.limits.iter().any(|(limit, _)| limit.is_local());
        let mut rows = Rows::default();
        for row in question.shared_rows() {
            rows.push(row, Some(like.price(row.limit)));
        }
        let mut loose = None;
        if (effort.stopped)() {
            // Only the plans at hand are left.
        } else if has_local {
            // Without the local limits the bound holds all the same, and the plan may.
            let gap = if self.problem.assets.len() < LARGE {
                effort.gap
            } else {
                effort.gap.max(LOOSE_GAP)
            };
            let quick = Effort { work: 0, gap, ..*effort };
            loose = self.search(
                question,
                self.members(),
                &mut rows,
                &quick,
                &|_, _, _| {},
                &mut answer,
            );
        } else {
            self.prove(question, self.members(), &mut rows, effort, watch, &mut answer);
        }
        answer.offer(known);
        answer.offer(reliable);
        if has_local && !answer.is_final(effort) {
            if self.problem.assets.len() > SMALL || question.limits.len() > MOST_ROWS {
                decomposition::improve(
                    &self.portfolio(),
                    question,
                    loose,
                    like,
                    effort,
                    watch,
                    &mut answer,
                );
            }
            self.search_as_one(question, effort, watch, &mut answer);
        }
        if answer.plan.is_none() && !answer.is_infeasible() {
            answer.offer(question.judge(front::least_work(self.problem)));
        }
        if answer.plan.is_none() && !answer.is_infeasible() && !(effort.stopped)() {
            answer.offer(question.judge(front::cheapest(&self.problem.unpriced())));
        }
        answer
    }

    /// With the local limits as rows, if few enough of them matter.
    fn search_as_one(
        &self,
        question: &Question,
        effort: &Effort,
        watch: Watch,
        answer: &mut BoundedPlan,
    ) {
        if answer.is_final(effort) || answer.prices.len() > MOST_ROWS {
            return;
        }
        let mut rows = Rows::default();
        for row in question.shared_rows().into_iter().chain(question.local_rows()) {
            let price = answer.prices.iter().find(|(limit, _)| *limit == row.limit);
            rows.push(row, price.map(|(_, price)| *price).or(row.is_peak.then_some(0.0)));
        }
        // A plan on the way may break a row that is left out, so only the best so far is told.
        let value = answer.value();
        let watch = |_, bound, work| watch(value, bound, effort.work / 2 + work);
        let effort = Effort { work: effort.work / 2, ..*effort };
        self.prove(
            question,
            &self.portfolio().members_of(self.all_feeders()),
            &mut rows,
            &effort,
            &watch,
            answer,
        );
    }

    fn prove(
        &self,
        question: &Question,
        members: &Members,
        rows: &mut Rows,
        effort: &Effort,
        watch: Watch,
        answer: &mut BoundedPlan,
    ) {
        if self.problem.assets.len() <= SMALL {
            let proof = Effort { gap: 0.0, work: effort.work.min(WORK_OF_A_PROOF), ..*effort };
            self.search(question, members, rows, &proof, watch, answer);
            if answer.is_final(effort) {
                return;
            }
        }
        // The knapsack's value is not quite the aim where it breaks ties.
        let gap = effort.gap - 2.0 * question.tie_weight * self.problem.years() as f64;
        self.search(question, members, rows, &Effort { gap, ..*effort }, watch, answer);
    }

    /// Also returns the schedule that it found, which may break limits that are not among the rows.
    fn search(
        &self,
        question: &Question,
        members: &Members,
        rows: &mut Rows,
        effort: &Effort,
        watch: Watch,
        answer: &mut BoundedPlan,
    ) -> Option<Schedule> {
        let objective = question.objective();
        let block = Block::new(self.problem, members, &objective);
        let is_for = |limits: &[Limit]| {
            question.aim == Aim::Cost
                && self.members.get().is_some_and(|all| std::ptr::eq(members, all))
                && limits.iter().copied().eq(rows.rows.iter().map(|row| row.limit))
        };
        let listed =
            self.listed.as_ref().filter(|(limits, _)| is_for(limits)).map(|(_, listed)| listed);
        let block = Block { weight_at_peak: question.tie_weight, listed, ..block };
        let start = answer.plan.as_ref().map(|plan| &plan.schedule);
        let tell = |value, bound, work| watch(question.bound(value), question.bound(bound), work);
        let planned = block.plan(rows, start, effort, &tell);
        answer.raise(question.bound(planned.bound));
        answer.prices = rows.priced_limits().collect();
        answer.offer(planned.schedule.clone().and_then(|schedule| question.judge(schedule)));
        planned.schedule
    }
}
