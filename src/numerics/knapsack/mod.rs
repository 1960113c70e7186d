//! The multiple-choice knapsack with several rows: each group takes one of its options, and the
//! options' loads must fit every row's capacity.
//!
//! Price the rows, and each group picks its best option alone. The best prices give a bound
//! ([`relaxation`], [`simplex`]). A beam search among the options that are nearly the best at those
//! prices finds a good choice ([`beam`]), and branch and bound closes the rest of the gap
//! ([`search`], [`cuts`]).

mod beam;
mod branching;
mod cuts;
mod groups;
mod matrix;
mod menu;
mod node;
mod queue;
mod relaxation;
mod search;
mod simplex;

pub use groups::{Groups, Listed, Request, Tag};
use node::Space;
pub use relaxation::{Relaxed, relax};
use search::Search;

/// A value this close to its bound, as a share of it, is optimal: the rest is rounding error.
pub const ROUNDING: f64 = 1e-9;

/// The work after which the search first starts afresh, with the options that it can still afford.
const FIRST_RUN: u64 = 3_000_000;
const MOST_RUNS: usize = 60;
/// The most options that are listed for one search.
const MOST_LISTED: usize = 8_000_000;
/// The pairs of them that may be compared, to drop the dominated ones, however little work is
/// allowed.
const FEWEST_COMPARED: u64 = 200_000_000;

#[derive(Debug, Clone, Default)]
pub struct Task {
    /// One for each row.
    pub capacities: Vec<f64>,
    /// Empty for the least cost. Otherwise cost is ignored, these rows are not limits, and the
    /// value to make least is the greatest of their loads less their capacities.
    pub peak_rows: Vec<usize>,
    /// Prices of the rows from a like task, to start from. May be empty.
    pub prices: Vec<f64>,
    /// A choice to beat, ignored if it does not fit. May be empty.
    pub start: Vec<Pick>,
}

#[derive(Clone, Copy)]
pub struct Effort<'a> {
    /// Stop when the value is within this share of the bound.
    pub gap: f64,
    /// Or when it is within this much of it.
    pub absolute_gap: f64,
    /// Or after looking at this many options in the search. A hundred million take about a second.
    /// With none, there is still the relaxation and one narrow beam search.
    pub work: u64,
    /// Or as soon as this is true.
    pub stopped: &'a (dyn Fn() -> bool + Sync),
}

/// So many copies of a group take this option.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Pick {
    pub group: usize,
    pub tag: Tag,
    pub copies: usize,
}

#[derive(Debug, Clone)]
pub struct Choice {
    /// In order of group.
    pub picks: Vec<Pick>,
    pub value: f64,
}

#[derive(Debug, Clone)]
pub struct Solution {
    pub best: Option<Choice>,
    /// No choice that fits has a lower value. Infinite when it is proved that none fits.
    pub bound: f64,
    /// What one more unit of each row's capacity is worth in the relaxation.
    pub prices: Vec<f64>,
    pub work: u64,
}

impl Solution {
    pub fn is_infeasible(&self) -> bool {
        self.bound == f64::INFINITY
    }
}

/// Every group needs an option, and every number must be finite. The result does not depend on the
/// number of threads.
pub fn solve(groups: &dyn Groups, task: &Task, effort: &Effort) -> Solution {
    solve_watched(groups, task, effort, &|_, _| {})
}

/// As [`solve`]. Now and then it tells `watch` the best value so far, and the work done.
pub fn solve_watched(
    groups: &dyn Groups,
    task: &Task,
    effort: &Effort,
    watch: &dyn Fn(f64, u64),
) -> Solution {
    let mut search = Search::new(groups, task, effort, watch);
    let Some(root) = relaxation::root(groups, task, effort) else {
        return search.finish(f64::NEG_INFINITY, &Space::valid_prices(task, &[]));
    };
    if root.bound == f64::INFINITY {
        return search.finish(root.bound, &root.prices);
    }
    let mut bound = root.bound;
    let space = Space::new(&root.options, task);
    if root.is_whole {
        let mut work = (effort.work / 50).min(FIRST_RUN);
        search.allow_work(work);
        bound = bound.max(search.run(&space, root.node, f64::INFINITY));
        // No one way of searching suits every task, so they take turns with more and more work.
        for turn in 0..MOST_RUNS {
            if bound >= search.cutoff() || search.is_spent() {
                break;
            }
            let request = Request {
                prices: &root.prices,
                within: search.cutoff() - root.bound,
                most: usize::MAX,
            };
            let Some((options, radius)) = groups::gather(&*root.options, &request, effort.stopped)
            else {
                break;
            };
            work = work.saturating_add(work / 2).max(1000);
            search.allow_work(work);
            bound = bound.max(search.run_again(
                &options,
                task,
                &root.prices,
                root.bound + radius,
                turn,
            ));
        }
        return search.finish(bound, &root.prices);
    }
    search.sweep(&space, &root.node, 0);
    search.hold_back(&space, &root.node);
    // The relaxation needed few of the options. A proof needs all that could be in a better choice.
    let comparisons = effort.work.saturating_mul(8).max(FEWEST_COMPARED) as usize;
    let is_affordable = |most: &usize| {
        most * groups.count() <= MOST_LISTED && most * most * groups.count() <= comparisons
    };
    let widths: Vec<usize> = [4, 16, 256, 1024, 4096].into_iter().filter(is_affordable).collect();
    for &most in &widths {
        let within = search.cutoff() - root.bound;
        if !root.bound.is_finite() || bound >= search.cutoff() || search.is_spent() {
            break;
        }
        let request = Request { prices: &root.prices, within, most };
        let Some((options, radius)) = groups::gather(groups, &request, effort.stopped) else {
            break;
        };
        // Where many options tie, the least charged need not hold those that the relaxation used.
        let options = options.with_those_of(&root.options, &root.prices, within);
        let space = Space::new(&options, task);
        let node = node::Node::new(&space, &root.prices);
        search.allow(
            if radius < within && widths.last() != Some(&most) { 0.25 } else { 1.0 },
            options.option_count(),
        );
        bound = bound.max(search.run(&space, node, root.bound + radius));
    }
    search.finish(bound, &root.prices)
}
