//! The default method: anneal for a good schedule, bound it, and branch to improve both.

use super::baselines::levelled_starts;
use super::bound::{Tree, relax, tangent_bound};
use super::conflict::{is_plainly_impossible, meet_limits};
use super::evaluate::score;
use super::problem::{Problem, Schedule};
use super::search::anneal::{Cooling, Found};
use super::search::smooth::Model;
use super::search::{polish, reheat, search};
use super::sets::Sets;
use super::stream;
use crate::numerics::gap::gap;
use crate::progress::Progress;

/// Work is counted in multiplications, roughly. This much takes about a second.
const WORK: f64 = 2.5e9;
/// A bound within this share of the cost proves it.
const ROUNDING: f64 = 1e-9;

#[derive(Debug, Clone, Copy)]
pub struct Effort {
    /// Multiplies every allowance of work.
    pub factor: f64,
    /// The gap to aim for, as a share of the cost. Without it, no bound is sought.
    pub gap: Option<f64>,
}

#[derive(Debug, Clone, Default)]
pub struct Solution {
    /// The cheapest found that meets every limit.
    pub schedule: Option<Schedule>,
    pub cost: f64,
    pub lower_bound: Option<f64>,
    /// That the schedule is optimal or, if there is none, that none exists.
    pub is_proved: bool,
}

pub fn solve(problem: &Problem, effort: Effort, seed: u64, progress: &Progress) -> Solution {
    if is_plainly_impossible(problem) {
        return Solution { is_proved: true, ..Solution::default() };
    }
    progress.say("searching for a schedule");
    let (model, mut sets) = (Model::new(problem), Sets::new(problem));
    let mut best = search(problem, &model, &mut sets, effort.factor, seed, progress);
    if best.breach > 0.0
        && let Some(starts) = meet_limits(problem, seed, progress)
    {
        let cooling =
            Cooling { scale: model.scale, from: 0.1, to: 1e-4, moves: 5000 * starts.len() };
        let found = polish(
            problem,
            &mut sets,
            &starts,
            cooling,
            WORK as u64,
            &mut stream(seed, 100),
            progress,
        );
        best = std::cmp::min_by(found, best, Found::compare);
    }
    let mut solution = Solution::default();
    if let Some(gap) = effort.gap.or((best.breach > 0.0).then_some(1.0)) {
        progress.say("bounding the cost");
        let (ceiling, work) = (ceiling(problem), WORK * effort.factor);
        let added = best.cost - score(problem, &problem.without_maintenance()).cost;
        let scale = model.scale.max(0.5 * added / problem.tasks.len().max(1) as f64);
        let mut prover = Prover { problem, sets, best, ceiling, scale, work, seed, progress };
        let proved = prover.prove(gap);
        let cutoff = prover.cutoff();
        best = prover.best;
        let bound = proved.or_else(|| tangent_bound(problem, &model, &best.starts, progress));
        let bound = bound.map(|bound| bound.max(0.0));
        let is_closed = |bound: f64| cutoff - bound <= ROUNDING * cutoff;
        solution.is_proved = bound.is_some_and(is_closed) && problem.approximate_step().is_none();
        solution.lower_bound = bound;
    }
    if best.breach == 0.0 {
        let schedule = problem.schedule(&best.starts);
        solution.cost = score(problem, &schedule).cost;
        solution.lower_bound = solution.lower_bound.map(|bound| bound.min(solution.cost));
        solution.schedule = Some(schedule);
    }
    solution
}

/// The bound that large systems get, by itself.
pub fn tangent_bound_of(problem: &Problem) -> Option<f64> {
    tangent_bound(problem, &Model::new(problem), &levelled_starts(problem), &Progress::default())
}

/// More than any schedule costs.
fn ceiling(problem: &Problem) -> f64 {
    let price = problem.kinds.iter().map(|kind| kind.price).fold(problem.lost_load_cost, f64::max);
    1.0 + 1.01
        * price
        * problem.weeks.iter().flat_map(|week| &week.hours).map(|hour| hour.load).sum::<f64>()
}

struct Prover<'a> {
    problem: &'a Problem<'a>,
    sets: Sets<'a>,
    best: Found,
    ceiling: f64,
    scale: f64,
    work: f64,
    seed: u64,
    progress: &'a Progress,
}

impl Prover<'_> {
    /// A bound from the linear program, or `None` if the system is too varied for it.
    fn prove(&mut self, gap: f64) -> Option<f64> {
        let Self { problem, scale, work, progress, .. } = *self;
        if problem.approximate_step().is_some() {
            return None;
        }
        let root = relax(
            problem,
            &mut self.sets,
            &self.best.starts,
            scale,
            (20.0 * work) as u64,
            progress,
        )?;
        progress.advance(5, 10);
        for attempt in 0..4 {
            self.improve(root.master.rounded(0.2 + 0.2 * attempt as f64), attempt);
        }
        if root.bound >= self.cutoff() {
            return Some(root.bound);
        }
        let is_far = self.gap_to(root.bound) > gap;
        if is_far {
            self.reheat();
        }
        let cutoff = self.cutoff();
        let tree = Tree::new(
            problem,
            &root,
            &mut self.sets,
            cutoff,
            scale,
            (10.0 * work) as u64,
            progress,
        );
        let bound = tree.map_or(root.bound, |tree| self.branch(tree, gap).max(root.bound));
        if !is_far && self.gap_to(bound) > 0.1 * gap {
            self.reheat();
        }
        Some(bound)
    }

    /// Branches until the gap is closed or the work is spent, and returns the bound.
    fn branch(&mut self, mut tree: Tree, gap: f64) -> f64 {
        self.progress.say("closing the gap");
        while !self.progress.stopped() {
            // It aims at a tenth of the gap, since the last gains in cost come with the last of the
            // bound.
            let allowance =
                self.work * if self.gap_to(tree.bound()) > 0.1 * gap { 16.0 } else { 0.5 };
            self.progress.advance(50 + (50.0 * tree.work() as f64 / allowance) as usize, 100);
            let before = self.best.cost;
            if tree.work() as f64 > allowance
                || !tree.step(&mut self.sets, &mut self.best, self.ceiling, self.progress)
            {
                break;
            }
            if self.best.cost != before {
                self.improve(self.best.starts.clone(), tree.nodes as u64 + 4);
            }
        }
        tree.bound()
    }

    /// The cost to beat.
    fn cutoff(&self) -> f64 {
        if self.best.breach == 0.0 { self.best.cost } else { self.ceiling }
    }

    fn gap_to(&self, bound: f64) -> f64 {
        gap(self.cutoff(), bound)
    }

    fn reheat(&mut self) {
        let (times, random) =
            ((8.0 * self.work / WORK).round() as usize, &mut stream(self.seed, 101));
        self.best = reheat(
            self.problem,
            &mut self.sets,
            self.best.clone(),
            self.scale,
            times,
            random,
            self.progress,
        );
    }

    /// Anneals gently from a schedule that the linear program suggests.
    fn improve(&mut self, starts: Vec<usize>, attempt: u64) {
        let cooling =
            Cooling { scale: self.scale, from: 0.01, to: 2e-4, moves: 3000 * starts.len() };
        let random = &mut stream(self.seed, 200 + attempt);
        let found = polish(
            self.problem,
            &mut self.sets,
            &starts,
            cooling,
            self.work as u64 / 4,
            random,
            self.progress,
        );
        if found.compare(&self.best).is_lt() {
            self.best = found;
            self.progress.trace(self.best.cost);
        }
    }
}
