//! Branch and bound, the lowest bound first, with dives and ever wider beam searches along the way.
//! `finding` has the ways of finding a choice that prove nothing.

mod finding;

use std::rc::Rc;

use super::branching::{Gains, Split, merit, narrow, splits};
use super::core::{Core, Origin};
use super::node::{Node, Space};
use super::order::Order;
use super::queue::{Queue, Waiting};
use super::simplex::{Ending, Simplex};
use super::{
    Choice, Effort, Groups, Listed, Pick, ROUNDING, Solution, Task, beam, cuts, misfits, surrogate,
};
use crate::numerics::gap::as_share_of_value;

/// The bytes that waiting nodes may take: one for so much work allowed, within this range.
const WORK_FOR_A_BYTE: u64 = 8;
const HELD: (u64, u64) = (64 << 20, 2 << 30);
/// Surrogate bounds that end no node get one part of the work in so many.
const WORK_FOR_A_SUM: u64 = 4;
/// The share of the work that follows the better child down, which finds choices that the beam
/// misses.
const DIVING: f64 = 0.2;
/// The splits of one node that are weighed against each other.
const MOST_SPLITS: usize = 8;

pub struct Search<'a> {
    effort: &'a Effort<'a>,
    watch: &'a dyn Fn(f64, f64, u64),
    simplex: Simplex,
    best: Option<Choice>,
    /// The bound from the runs that have ended.
    pub proved: f64,
    /// That of the core which is being searched.
    origin: Option<Rc<Origin>>,
    /// Where the core holds all the options, and rows can trade places.
    order: Option<Order>,
    /// The work at which the present run ends.
    allowed: u64,
    tries_cuts: bool,
    splits_main_row: bool,
    /// Whether the next run starts with a plunge.
    plunges: bool,
    has_large_loads: bool,
    /// Until the first run, on a task that one run is likely to finish.
    is_likely_easy: bool,
    sweeps: u32,
    /// Since the last that found a better choice.
    vain_sweeps: u32,
    sweep_work: u64,
    dive_work: u64,
    /// On surrogate bounds that ended no node, and on what came of them.
    surrogate_work: u64,
}

impl<'a> Search<'a> {
    pub fn new(
        groups: &dyn Groups,
        task: &Task,
        effort: &'a Effort<'a>,
        watch: &'a dyn Fn(f64, f64, u64),
    ) -> Self {
        let best = (!task.start.is_empty())
            .then(|| starting_choice(groups, task))
            .filter(|best| best.value.is_finite());
        Self {
            effort,
            watch,
            simplex: Simplex::default(),
            best,
            origin: None,
            order: None,
            proved: f64::NEG_INFINITY,
            allowed: effort.work,
            tries_cuts: groups.repays_cuts(),
            splits_main_row: false,
            plunges: false,
            has_large_loads: false,
            is_likely_easy: task.has_varied_loads,
            sweeps: 0,
            vain_sweeps: 0,
            sweep_work: 0,
            dive_work: 0,
            surrogate_work: 0,
        }
    }

    pub fn finish(self, bound: f64, prices: &[f64]) -> Solution {
        let bound = bound.min(self.value());
        Solution { best: self.best, bound, prices: prices[1..].to_vec(), work: self.simplex.work }
    }

    pub fn value(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.value)
    }

    /// A node whose bound reaches this holds nothing that is worth finding.
    pub fn cutoff(&self) -> f64 {
        let Some(Choice { value, .. }) = self.best else { return f64::INFINITY };
        let share = (as_share_of_value(self.effort.gap) * (1.0 - 1e-6)).max(0.5 * ROUNDING);
        value - (share * value.abs()).max(self.effort.absolute_gap)
    }

    pub fn is_spent(&self) -> bool {
        self.simplex.work >= self.effort.work || (self.effort.stopped)()
    }

    /// Whether the gap is closed, or no more may be done about it.
    pub fn is_over(&self) -> bool {
        !self.proved.is_finite() || self.proved >= self.cutoff() || self.is_spent()
    }

    /// Gives the next run a share of the work that is left, after listing so many options for it.
    pub fn allow(&mut self, share: f64, listed: usize) {
        self.simplex.work += listed as u64;
        self.allowed = self.simplex.work
            + (share * self.effort.work.saturating_sub(self.simplex.work) as f64) as u64;
    }

    pub fn allow_work(&mut self, work: u64) {
        self.allowed = self.simplex.work.saturating_add(work).min(self.effort.work);
    }

    fn offer(&mut self, space: &Space, taken: Vec<(u32, u32)>, value: f64) {
        let pick = |(option, copies): (u32, u32)| Pick {
            group: space.options.group_of(option as usize),
            tag: space.options.tag(option as usize),
            copies: copies as usize,
        };
        self.simplex.work += 10 * taken.len() as u64;
        let mut picks: Vec<Pick> =
            taken.into_iter().filter(|taken| taken.1 > 0).map(pick).collect();
        if let Some(origin) = &self.origin {
            picks = origin.expand(&picks);
        }
        self.best = Some(Choice { picks, value });
    }

    /// From now on, spaces are of this core.
    pub fn look_at(&mut self, core: &Core) {
        (self.origin, self.order) = (Some(core.origin.clone()), None);
    }

    /// The bound with the limits summed into one, where that is likely to repay its work. Also
    /// seeks a choice like the best one for that sum.
    fn sum_rows(&mut self, space: &Space, node: &Node) -> f64 {
        let before = self.simplex.work;
        if WORK_FOR_A_SUM * self.surrogate_work > before || !surrogate::suits(space, node) {
            return f64::NEG_INFINITY;
        }
        let summed = surrogate::solve(space, node, self.cutoff(), &mut self.simplex.work);
        let mut bound = summed.bound;
        if bound < self.cutoff() && self.has_large_loads {
            bound = bound.max(surrogate::row_by_row(
                space,
                node,
                self.cutoff(),
                &mut self.simplex.work,
            ));
        }
        if bound <= summed.bound {
            let free = 2.0
                * (self.value() - summed.bound).min(10.0 * self.effort.gap * summed.bound.abs());
            if let Some(lifted) = summed.lifted(space, node, free) {
                self.plunge(space, lifted);
            }
        }
        if bound < self.cutoff() {
            self.surrogate_work += self.simplex.work - before;
        }
        bound
    }

    /// Searches under `root`, and returns a bound. Options that are not in the space are known to
    /// be in no choice below `ceiling`.
    pub fn run(&mut self, space: &Space, root: Node, ceiling: f64) -> f64 {
        let mut queue = Queue::new(
            (self.effort.work / WORK_FOR_A_BYTE).clamp(HELD.0, HELD.1) as usize,
            ceiling,
        );
        let is_likely_easy = std::mem::take(&mut self.is_likely_easy);
        self.has_large_loads =
            self.tries_cuts && !is_likely_easy && misfits::has_large_loads(space, &root);
        let mut dive = self.settle(space, root);
        if let Some(root) = dive.as_ref().filter(|_| std::mem::take(&mut self.plunges)) {
            self.plunge(space, (*root.node).clone());
            self.hold_back(space, &root.node);
            self.repair(space, &root.node);
        }
        let mut gains = Gains::default();
        loop {
            let was_diving = dive.is_some();
            let Some(Waiting { bound, node }) = dive.take().or_else(|| queue.pop()) else {
                return queue.bound();
            };
            if bound >= self.cutoff() {
                queue.give_up(bound);
                continue;
            }
            if self.proved >= self.cutoff()
                || self.simplex.work >= self.allowed
                || (self.effort.stopped)()
            {
                return queue.bound().min(bound);
            }
            let bound = bound.max(self.sum_rows(space, &node));
            if bound >= self.cutoff() {
                queue.give_up(bound);
                continue;
            }
            // Sweeps that find nothing fall from a quarter of the work to a seventh.
            if self.sweep_work as f64 * (4.0 + 0.3 * f64::from(self.vain_sweeps.min(10)))
                <= self.simplex.work as f64
            {
                // Once they are wide, sweeps around many nodes find more than a wider one would.
                self.sweep(
                    space,
                    &node,
                    if self.sweeps < 12 { self.sweeps } else { 5 + self.sweeps % 7 },
                );
                self.sweeps += 1;
            }
            let before = self.simplex.work;
            let mut children = self.split(space, &node, node.bound(), &mut gains);
            // What was dropped on the way is known only to be no better than the cutoff.
            queue.give_up(self.cutoff().max(bound));
            children.sort();
            children.iter_mut().for_each(|child| child.bound = child.bound.max(bound));
            if was_diving || self.dive_work as f64 <= DIVING * before as f64 {
                self.dive_work += self.simplex.work - before;
                dive = children.pop();
            }
            for child in children {
                if child.bound < self.cutoff() {
                    queue.push(child)
                } else {
                    queue.give_up(child.bound)
                }
            }
        }
    }

    /// Seeks a better choice among some of the options. That proves nothing of the others.
    pub fn explore(&mut self, core: &Core, task: &Task, prices: &[f64], work: u64) {
        self.look_at(core);
        self.allow_work(work);
        let space = Space::new(&core.options, task);
        (self.plunges, self.surrogate_work) = (self.tries_cuts, 0);
        self.run(&space, Node::new(&space, prices), self.proved);
    }

    /// A run in the manner whose turn it is. Some add cuts, if those close a tenth of
    /// the gap: they slow every node and blunt the beam.
    pub fn run_again(
        &mut self,
        core: &Core,
        task: &Task,
        prices: &[f64],
        ceiling: f64,
        turn: usize,
    ) -> f64 {
        self.look_at(core);
        self.splits_main_row = turn % 4 == 2;
        self.plunges = turn == 0 && self.tries_cuts;
        let options = &core.options;
        let space = Space::new(options, task);
        self.order = Order::new(&space, &task.alike_rows);
        let root = Node::new(&space, prices);
        let cycle = if self.order.is_some() { 4 } else { 2 };
        if self.tries_cuts && turn % cycle == cycle - 1 {
            let strong =
                cuts::strengthen(options, task, prices, &mut self.simplex, self.effort.stopped);
            if strong.bound - root.bound()
                > 0.1 * (self.value() - root.bound()).min(root.bound().abs())
            {
                let space = Space::new(&strong.options, &strong.task);
                return self.run(&space, Node::new(&space, &strong.prices), ceiling);
            }
        }
        self.run(&space, root, ceiling)
    }

    /// The children of the split that raises the bound the most. Each group's splits are tried out
    /// a few times, and after that judged by their record.
    fn split(&mut self, space: &Space, node: &Node, bound: f64, gains: &mut Gains) -> Vec<Waiting> {
        let mut candidates = splits(space, node, self.splits_main_row);
        let mut best: Option<(f64, usize, Option<Vec<Waiting>>)> = None;
        candidates.truncate(MOST_SPLITS);
        for (place, split) in candidates.iter().enumerate() {
            let (score, children) = match gains.expected(split) {
                Some(rises) => (merit(rises), None),
                None => {
                    let (rises, children) = self.try_split(space, node, bound, split, gains);
                    if children.iter().filter(|child| child.bound < self.cutoff()).count() < 2 {
                        return children;
                    }
                    (merit(rises), Some(children))
                }
            };
            if best.as_ref().is_none_or(|best| score > best.0) {
                best = Some((score, place, children));
            }
        }
        let Some((_, place, children)) = best else { return Vec::new() };
        children.unwrap_or_else(|| self.try_split(space, node, bound, &candidates[place], gains).1)
    }

    /// How much each side raises the bound, and the sides that hold any choice.
    fn try_split(
        &mut self,
        space: &Space,
        node: &Node,
        bound: f64,
        split: &Split,
        gains: &mut Gains,
    ) -> ([f64; 2], Vec<Waiting>) {
        let mut children = Vec::with_capacity(2);
        let rises = split.branches.map(|branch| {
            self.simplex.work += (node.options.len() + 100) as u64;
            let within = (self.cutoff() - bound).max(0.0);
            let child = narrow(space, node, Some(branch), within)
                .and_then(|child| self.settle(space, child));
            let rise =
                child.as_ref().map_or(within, |child| (child.bound - bound).clamp(0.0, within));
            children.extend(child);
            rise.min(bound.abs())
        });
        gains.record(split, rises);
        (rises, children)
    }

    /// Solves a node's relaxation and tries its rounding. Nothing if not even fractions fit.
    fn settle(&mut self, space: &Space, mut node: Node) -> Option<Waiting> {
        if let Some(order) = &self.order {
            node = order.impose(space, node)?;
        }
        if self.has_large_loads {
            self.simplex.work += 2 * node.options.len() as u64;
            node = misfits::drop_misfits(space, node)?;
        }
        let cutoff = self.cutoff();
        let ending = self.simplex.solve(space, &mut node, cutoff, self.effort.stopped);
        if ending == Ending::Infeasible {
            return None;
        }
        if ending != Ending::CutOff {
            let rounded = beam::Rounded::new(space, &node);
            let value = space.value(&rounded.room);
            if value < self.value() {
                self.offer(space, rounded.taken(&node, &[]), value);
            }
        }
        Some(Waiting { bound: node.bound(), node: Box::new(node) })
    }
}

fn starting_choice(groups: &dyn Groups, task: &Task) -> Choice {
    let mut sums = vec![0.0; groups.rows() + 1];
    task.start
        .iter()
        .for_each(|pick| groups.add_figures(pick.group, pick.tag, pick.copies as f64, &mut sums));
    let nothing = Listed::new(groups.rows());
    let space = Space::new(&nothing, task);
    let room: Vec<f64> =
        space.capacities.iter().zip(&sums).map(|(capacity, sum)| capacity - sum).collect();
    Choice { picks: task.start.clone(), value: space.value(&room) }
}
