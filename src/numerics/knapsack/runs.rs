//! After the relaxation: one run of the search after another, each among the options that can still
//! be in a better choice.

use super::core::Core;
use super::groups::gather;
use super::node::{Node, Space};
use super::relaxation::Root;
use super::search::Search;
use super::{Effort, Groups, Request, Task};

/// The work after which the search first starts afresh, and how that grows from run to run.
const FIRST_RUN: u64 = 3_000_000;
const GROWTH: f64 = 1.5;
const MOST_RUNS: usize = 60;
/// The most options that are listed for one search.
const MOST_LISTED: usize = 8_000_000;
/// The pairs of them that may be compared, to drop the dominated ones, however little work is
/// allowed.
const FEWEST_COMPARED: u64 = 200_000_000;
/// Among more options than this, a run is too slow to find good choices by itself.
const MANY_OPTIONS: usize = 8000;

/// Searches until the gap is closed or the work is spent. Returns the bound.
pub fn close(
    search: &mut Search,
    groups: &dyn Groups,
    task: &Task,
    root: &Root,
    effort: &Effort,
) -> f64 {
    if root.is_whole {
        close_in_turns(search, &*root.options, usize::MAX, task, root, effort)
    } else if groups.lists_quickly() {
        let most = affordable_widths(groups, effort).pop().unwrap_or(4);
        close_in_turns(search, groups, most, task, root, effort)
    } else {
        close_by_widening(search, groups, task, root, effort)
    }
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
    let (mut options, radius) = gather(groups, &request, effort.stopped)?;
    if radius < within {
        // Where many options tie, the least charged need not hold those that the relaxation used.
        options = options.with_those_of(&root.options, &root.prices, within);
    }
    Some((Core::of(&options), root.bound + radius))
}

/// No one way of searching suits every task, so they take turns with more and more work.
fn close_in_turns(
    search: &mut Search,
    groups: &dyn Groups,
    most: usize,
    task: &Task,
    root: &Root,
    effort: &Effort,
) -> f64 {
    let (mut work, mut are_many) = ((effort.work / 50).min(FIRST_RUN), !root.is_whole);
    for turn in 0..MOST_RUNS {
        if are_many {
            explore(search, groups, task, root, effort, turn, work / 3);
        }
        if search.is_over() {
            break;
        }
        let Some((core, ceiling)) = affordable(search, groups, most, root, effort) else { break };
        are_many = !root.is_whole && core.options.option_count() > MANY_OPTIONS;
        search.allow_work(work.max(1000));
        search.proved =
            search.proved.max(search.run_again(&core, task, &root.prices, ceiling, turn));
        work = (work as f64 * GROWTH) as u64;
    }
    search.proved
}

/// Where jobs can move between years, each has dozens of options that tie. A few of them are enough
/// to fill the rows: first those that the relaxation met, and then others drawn from the ties.
fn explore(
    search: &mut Search,
    groups: &dyn Groups,
    task: &Task,
    root: &Root,
    effort: &Effort,
    turn: usize,
    work: u64,
) {
    if !search.is_over() {
        search.explore(&root.core, task, &root.prices, work);
    }
    if search.is_over() {
        return;
    }
    let affordable = search.cutoff() - root.bound;
    let near = 0.5 * effort.gap * root.bound.abs() * (1 + turn) as f64;
    let request =
        Request { share: f64::MAX, ..Request::new(&root.prices, near.min(affordable), 4 + turn) };
    if let Some((options, _)) = gather(groups, &request, effort.stopped) {
        let options = options.with_those_of(&root.options, &root.prices, affordable);
        search.explore(&Core::of(&options), task, &root.prices, work);
    }
}

/// Where options are slow to list, searches among more and more of them.
fn close_by_widening(
    search: &mut Search,
    groups: &dyn Groups,
    task: &Task,
    root: &Root,
    effort: &Effort,
) -> f64 {
    let widths = affordable_widths(groups, effort);
    for &most in &widths {
        if search.is_over() {
            break;
        }
        let Some((core, ceiling)) = affordable(search, groups, most, root, effort) else { break };
        let is_last = ceiling >= search.cutoff() || widths.last() == Some(&most);
        search.allow(if is_last { 1.0 } else { 0.25 }, core.options.option_count());
        let space = Space::new(&core.options, task);
        search.look_at(&core);
        search.proved =
            search.proved.max(search.run(&space, Node::new(&space, &root.prices), ceiling));
    }
    search.proved
}
