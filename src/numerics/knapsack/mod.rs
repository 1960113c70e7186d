//! The multiple-choice knapsack with several rows: each group takes one of its options, and the
//! options' loads must fit every row's capacity.
//!
//! Price the rows, and each group picks its best option alone. The best prices give a bound
//! ([`relaxation`], [`simplex`]). A beam search among the options that are nearly the best at those
//! prices finds a good choice ([`beam`]), and branch and bound closes the rest of the gap
//! ([`runs`], [`search`], [`cuts`]).
//!
//! Yearly budgets need more. Their rows can stand in for each other ([`surrogate`]), may trade
//! places ([`order`]), and may hold only a few large loads ([`misfits`], [`repair`]).

mod beam;
mod branching;
mod core;
mod cuts;
mod groups;
mod matrix;
mod menu;
mod misfits;
mod node;
mod order;
mod queue;
mod relaxation;
mod repair;
mod runs;
mod search;
mod simplex;
mod surrogate;

pub use groups::{Groups, Listed, Request, Tag};
use node::Space;
pub use relaxation::{Relaxed, relax};
use search::Search;

/// A value this close to its bound, as a share of it, is optimal: the rest is rounding error.
pub const ROUNDING: f64 = 1e-9;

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
    /// Limits of equal capacity that can trade places: an option's loads on them, in any order,
    /// are those of another option of its group, which is the same in all else.
    pub alike_rows: Vec<usize>,
    /// Whether loads come in all sizes, as on limits of SAIFI, and not in a few, as the prices of
    /// jobs do. A short search then mostly closes the gap, and the means for budgets would slow it.
    pub has_varied_loads: bool,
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
    let bound = runs::close(&mut search, groups, task, &root, effort);
    search.finish(bound, &root.node.prices)
}
