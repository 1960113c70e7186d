//! The multiple-choice knapsack with several rows: each group takes one of its options, and the
//! options' loads must fit every row's capacity.
//!
//! Price the rows, and each group picks its best option alone. The best prices give a bound
//! ([`relaxation`], [`simplex`]). A beam search among the options that are nearly the best at those
//! prices finds a good choice ([`beam`]), and branch and bound closes the rest of the gap
//! ([`search`], [`cuts`]).

mod beam;
mod branching;
mod core;
mod cuts;
mod groups;
mod matrix;
mod menu;
mod node;
mod queue;
mod relaxation;
mod search;
mod simplex;

use self::core::Core;
pub use groups::{Groups, Listed, Request, Tag};
use node::{Node, Space};
use relaxation::Root;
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
    /// Empty for the least cost. Otherwise these rows are not limits, and the
    /// value to make least is the greatest of their loads less their capacities.
    pub peak_rows: Vec<usize>,
    /// Where there are peak rows, the value also counts the cost at this weight. A tiny one
    /// decides between choices of equal peak.
    pub cost_weight_at_peak: f64,
    /// Prices of the rows from a like task, to start from. May be empty.
    pub prices: Vec<f64>,
    /// Whether those are closer to the best than a sample of the groups would come.
    pub has_close_prices: bool,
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
    solve_watched(groups, task, effort, &|_, _, _| {})
}

/// As [`solve`]. Now and then it tells `watch` the best value so far, a bound and the work done.
pub fn solve_watched(
    groups: &dyn Groups,
    task: &Task,
    effort: &Effort,
    watch: &dyn Fn(f64, f64, u64),
) -> Solution {
    let mut search = Search::new(groups, task, effort, watch);
    let Some(root) = relaxation::root(groups, task, effort) else {
        return search.finish(f64::NEG_INFINITY, &Space::valid_prices(task, &[]));
    };
    if root.bound == f64::INFINITY {
        return search.finish(root.bound, &root.prices);
    }
    search.proved = root.bound;
    search.begin(&root.core, task, &root.node);
    let bound = if root.is_whole {
        close_in_turns(&mut search, &*root.options, usize::MAX, task, &root, effort)
    } else if groups.lists_quickly() {
        let most = affordable_widths(groups, effort).pop().unwrap_or(4);
        close_in_turns(&mut search, groups, most, task, &root, effort)
    } else {
        close_by_widening(&mut search, groups, task, &root, effort)
    };
    search.finish(bound, &root.prices)
}

/// How many options of each group may be listed.
fn affordable_widths(groups: &dyn Groups, effort: &Effort) -> Vec<usize> {
    let comparisons = effort.work.saturating_mul(8).max(FEWEST_COMPARED) as usize;
    let is_affordable = |most: &usize| {
        most * groups.count() <= MOST_LISTED && most * most * groups.count() <= comparisons
    };
    [4, 16, 256, 1024, 4096].into_iter().filter(is_affordable).collect()
}

/// The core of the options that could be in a better choice, `most` for each group, and the value
/// below which no choice has any other.
fn affordable(
    search: &Search,
    groups: &dyn Groups,
    most: usize,
    root: &Root,
    effort: &Effort,
) -> Option<(Core, f64)> {
    let within = search.cutoff() - root.bound;
    let request = Request::new(&root.prices, within, most);
    let (mut options, radius) = groups::gather(groups, &request, effort.stopped)?;
    if radius < within {
        // Where many options tie, the least charged need not hold those that the relaxation used.
        options = options.with_those_of(&root.options, &root.prices, within);
    }
    Some((Core::of(&options), root.bound + radius))
}

/// No one way of searching suits every task, so they take turns with more and more work. Returns
/// the bound.
fn close_in_turns(
    search: &mut Search,
    groups: &dyn Groups,
    most: usize,
    task: &Task,
    root: &Root,
    effort: &Effort,
) -> f64 {
    let (mut bound, mut work) = (root.bound, (effort.work / 50).min(FIRST_RUN));
    for turn in 0..MOST_RUNS {
        if !bound.is_finite() || bound >= search.cutoff() || search.is_spent() {
            break;
        }
        let Some((core, ceiling)) = affordable(search, groups, most, root, effort) else { break };
        search.allow_work(work.max(1000));
        bound = bound.max(search.run_again(&core, task, &root.prices, ceiling, turn));
        search.proved = bound;
        work = work.saturating_add(work / 2);
    }
    bound
}

/// Where options are slow to list, searches among more and more of them. Returns the bound.
fn close_by_widening(
    search: &mut Search,
    groups: &dyn Groups,
    task: &Task,
    root: &Root,
    effort: &Effort,
) -> f64 {
    let (mut bound, widths) = (root.bound, affordable_widths(groups, effort));
    for &most in &widths {
        if !bound.is_finite() || bound >= search.cutoff() || search.is_spent() {
            break;
        }
        let Some((core, ceiling)) = affordable(search, groups, most, root, effort) else { break };
        let is_last = ceiling >= search.cutoff() || widths.last() == Some(&most);
        search.allow(if is_last { 1.0 } else { 0.25 }, core.options.option_count());
        let space = Space::new(&core.options, task);
        search.look_at(&core);
        bound = bound.max(search.run(&space, Node::new(&space, &root.prices), ceiling));
    }
    bound
}
