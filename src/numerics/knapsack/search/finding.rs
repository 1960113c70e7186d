//! The search's ways of finding a better choice.

use super::Search;
use crate::numerics::knapsack::branching::{Gains, splits};
use crate::numerics::knapsack::core::Core;
use crate::numerics::knapsack::node::{Node, Space};
use crate::numerics::knapsack::queue::Waiting;
use crate::numerics::knapsack::simplex::Ending;
use crate::numerics::knapsack::{Task, beam, repair};

/// The beam searches before any branching.
const FIRST_SWEEPS: u32 = 4;
const DEEPEST_PLUNGE: usize = 48;
const MOST_TIGHTENINGS: usize = 30;
/// The greedy rule is worth trying while the best choice is this many times the bound.
const FAR: f64 = 1.05;

impl Search<'_> {
    /// Finds a first choice near the relaxed one, with beams that widen while they are cheap.
    pub fn begin(&mut self, core: &Core, task: &Task, root: &Node) {
        self.look_at(core);
        let space = Space::new(&core.options, task);
        self.sweep(&space, root, 0);
        self.hold_back(&space, root);
        self.sweeps = 1;
        let sweeps = if self.is_likely_easy { 1 } else { FIRST_SWEEPS };
        while self.sweeps < sweeps && root.bound() < self.cutoff() && !self.is_spent() {
            self.sweep(&space, root, self.sweeps);
            self.sweeps += 1;
        }
    }

    /// One beam search around a node's relaxed choice. Level 0 is the narrowest.
    pub(super) fn sweep(&mut self, space: &Space, node: &Node, level: u32) {
        let before = self.simplex.work;
        let aim = beam::Aim {
            level,
            variant: self.sweeps,
            beat: self.value(),
            stopped: self.effort.stopped,
        };
        self.vain_sweeps += 1;
        if let Some((taken, value)) = beam::search(space, node, &aim, &mut self.simplex.work) {
            self.vain_sweeps = 0;
            self.offer(space, taken, value);
        }
        self.sweep_work += self.simplex.work - before;
        (self.watch)(self.value(), self.proved, self.simplex.work);
    }

    /// A first choice, where the beam finds none: holds back capacity until the rounded relaxation
    /// fits.
    pub(super) fn hold_back(&mut self, space: &Space, root: &Node) {
        if self.best.is_some() {
            return;
        }
        let (mut node, mut held) = (root.clone(), vec![0.0; root.room.len()]);
        for _ in 0..MOST_TIGHTENINGS {
            let rounded = beam::Rounded::new(space, &node);
            let room: Vec<f64> =
                rounded.room.iter().zip(&held).map(|(room, held)| room + held).collect();
            if space.value(&room).is_finite() {
                return self.offer(space, rounded.taken(&node, &[]), space.value(&room));
            }
            for row in (1..room.len())
                .filter(|&row| !space.is_peak[row] && room[row] < -1e-11 * space.scales[row])
            {
                let more = 0.3 * held[row] - room[row];
                held[row] += more;
                node.room[row] -= more;
            }
            if self.simplex.solve(space, &mut node, f64::INFINITY, self.effort.stopped)
                != Ending::Solved
            {
                return;
            }
        }
    }

    /// Settles the largest shared group time after time, without looking back. The beam cannot make
    /// up for rounding a large group, so it searches only on the way down.
    pub(super) fn plunge(&mut self, space: &Space, node: Node) {
        let (mut reached, mut gains) = (self.settle(space, node), Gains::default());
        for depth in 1..=DEEPEST_PLUNGE {
            let Some(Waiting { bound, node }) = reached else { return };
            if depth % 6 == 0 && bound < self.value() {
                self.sweep(space, &node, 1 + depth as u32 / 12 % 3);
            }
            let split = splits(space, &node, false).into_iter().next();
            let Some(split) =
                split.filter(|_| bound.max(self.proved) < self.cutoff() && !self.is_spent())
            else {
                return;
            };
            reached = self.try_split(space, &node, bound, &split, &mut gains).1.into_iter().max();
        }
    }

    pub(super) fn repair(&mut self, space: &Space, node: &Node) {
        if self.value() > FAR * node.bound()
            && let Some((taken, value)) = repair::search(space, node, &mut self.simplex.work)
            && value < self.value()
        {
            self.offer(space, taken, value);
        }
    }
}
