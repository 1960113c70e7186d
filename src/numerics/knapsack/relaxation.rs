//! The best prices for the whole task. Where the options are too many to list, it generates the
//! few that matter, starting from the prices of a sample of the groups.

use std::borrow::Cow;

use super::core::Core;
use super::groups::{Sample, gather};
use super::node::{Node, Space};
use super::simplex::{Ending, Simplex};
use super::{Effort, Groups, Listed, Pick, Request, Task};
use crate::numerics::vectors::{add_scaled, dot};

/// Up to this many options, the simplex method is quickest on all of them.
const LARGEST_WHOLE: usize = 100_000;
/// From this many groups, a sample finds the first prices.
const SMALLEST_SAMPLED: usize = 1500;
/// A prime, so that the sample does not fall in step with a pattern among the groups.
const SAMPLE_STEP: usize = 7;
/// From this many groups, the best bound met on the way will do if it leaves most of the gap.
const VAST: usize = 20_000;
const MOST_ROUNDS: usize = 200;
/// How far one round may move the prices, as a share of their worth: at first, and before it is no
/// longer held at all.
const FIRST_REACH: f64 = 0.25;
const LAST_REACH: f64 = 3.0;
/// Such steps in a row that may end with nothing that fits.
const MOST_MISFITS: usize = 2;
/// The most options of a group that one round adds, where they are quick to list.
const BREADTH: usize = 4;
/// How far above their group's least charge those may lie, as a share of it: from the least to
/// the most.
const WINDOW: (f64, f64) = (0.002, 0.03);

pub(super) struct Root<'a> {
    /// The options that were met on the way.
    pub options: Cow<'a, Listed>,
    /// Whether those are all the options.
    pub is_whole: bool,
    pub core: Core,
    /// The relaxation of the `core`.
    pub node: Node,
    /// The bound at the `prices`, over all the options.
    pub bound: f64,
    pub prices: Vec<f64>,
}

/// The task with fractions of options allowed.
#[derive(Debug, Clone)]
pub struct Relaxed {
    /// Infinite when not even fractions fit.
    pub bound: f64,
    /// For each row.
    pub prices: Vec<f64>,
    /// The options in use, in order of group, with their fractions in place of the picks' copies.
    pub shares: Vec<(Pick, f64)>,
}

/// Nothing if it is stopped before it has any prices.
pub fn relax(groups: &dyn Groups, task: &Task, effort: &Effort) -> Option<Relaxed> {
    let Root { core, node, bound, prices, .. } = root(groups, task, effort)?;
    let settled = core.origin.settled().iter();
    let mut shares: Vec<(Pick, f64)> =
        settled.map(|pick| (Pick { copies: 0, ..*pick }, pick.copies as f64)).collect();
    for (open, group) in (0..).map_while(|open| Some((open, core.origin.group(open)?))) {
        for (place, share) in node.shares(open) {
            shares.push((Pick { group, tag: core.options.tag(place), copies: 0 }, share));
        }
    }
    shares.sort_by_key(|(pick, _)| pick.group);
    Some(Relaxed { bound, prices: prices[1..].to_vec(), shares })
}

pub(super) fn root<'a>(groups: &'a dyn Groups, task: &Task, effort: &Effort) -> Option<Root<'a>> {
    let mut prices = Space::valid_prices(task, &task.prices);
    if let Some(options) = groups.whole().filter(|options| options.option_count() <= LARGEST_WHOLE)
    {
        let core = Core::of(options);
        let space = Space::new(&core.options, task);
        let mut node = Node::new(&space, &prices);
        let ending = Simplex::default().solve(&space, &mut node, f64::INFINITY, effort.stopped);
        let bound = if ending == Ending::Infeasible { f64::INFINITY } else { node.bound() };
        let (options, prices) = (Cow::Borrowed(options), node.prices.clone());
        return Some(Root { options, is_whole: true, core, node, bound, prices });
    }
    if groups.count() >= SMALLEST_SAMPLED && !task.has_close_prices {
        prices = sampled_prices(groups, task, effort).unwrap_or(prices);
    }
    generate(groups, task, effort, prices)
}

fn sampled_prices(groups: &dyn Groups, task: &Task, effort: &Effort) -> Option<Vec<f64>> {
    let [whole, part] = [1, SAMPLE_STEP].map(|step| groups.weigh(step));
    let share = |row: usize| {
        if part[row] > 0.0 { part[row] / whole[row] } else { 1.0 / SAMPLE_STEP as f64 }
    };
    let task = Task {
        capacities: (0..groups.rows()).map(|row| share(row) * task.capacities[row]).collect(),
        peak_rows: task.peak_rows.clone(),
        prices: task.prices.clone(),
        ..Task::default()
    };
    let sample = Sample { groups, step: SAMPLE_STEP };
    // A sample that nothing fits has still moved the prices the right way.
    Some(root(&sample, &task, &Effort { gap: effort.gap.max(0.02), ..*effort })?.prices)
}

/// Column generation: solves over the options met so far, and adds each group's best few at the
/// new prices.
fn generate<'a>(
    groups: &dyn Groups,
    task: &Task,
    effort: &Effort,
    mut prices: Vec<f64>,
) -> Option<Root<'a>> {
    let list = |prices: &[f64], share: f64, is_first: bool| {
        let request = match groups.lists_quickly() {
            true => Request { share, ..Request::new(prices, f64::INFINITY, BREADTH) },
            false if is_first => Request::new(prices, f64::INFINITY, 3),
            false => Request::new(prices, 0.0, 1),
        };
        gather(groups, &request, effort.stopped).map(|(listed, _)| listed)
    };
    let mut options = list(&prices, WINDOW.1, true)?;
    let mut known = (-dot(&prices, &room_left(task, &options)), prices.clone());
    let is_hurried = groups.count() >= VAST || (effort.work == 0 && task.has_close_prices);
    let (mut simplex, mut misfits) = (Simplex::default(), 0);
    let is_warm = groups.lists_quickly()
        && (1..prices.len()).any(|row| prices[row] > 0.0 && !task.peak_rows.contains(&(row - 1)));
    let mut reach = if is_warm { FIRST_REACH } else { f64::INFINITY };
    for round in 1.. {
        let core = Core::of(&options);
        let space = Space::new(&core.options, task);
        let mut node = Node::new(&space, &prices);
        let ending = simplex.solve(&space, &mut node, f64::INFINITY, effort.stopped);
        let fits = ending != Ending::Infeasible;
        // A slightly weaker bound is not always worth listing all the groups again.
        if ending == Ending::Solved
            && is_hurried
            && node.bound() - known.0 <= 0.4 * effort.gap * known.0.abs()
        {
            let (options, (bound, prices)) = (Cow::Owned(options), known);
            return Some(Root { options, is_whole: false, core, node, bound, prices });
        }
        let (probe, is_cut_short) = match fits {
            true => step(&space, &prices, &node.prices, reach),
            // After a few steps in vain, the prices are those that could prove that nothing fits.
            false if misfits >= MOST_MISFITS || reach.is_infinite() => {
                (rising(&space, &simplex.direction), false)
            }
            false => (beyond(&space, &prices, &node.prices, &simplex.direction, reach), true),
        };
        misfits = if fits { 0 } else { misfits + 1 };
        let window = (0.1 * movement(&space, &prices, &probe)).clamp(WINDOW.0, WINDOW.1);
        let fresh = list(&probe, window, false)?;
        let room = room_left(task, &fresh);
        let mut bound = -dot(&probe, &room);
        if (fits || (is_cut_short && !space.has_peak)) && bound > known.0 {
            known = (bound, probe.clone());
        }
        let is_settled = if is_cut_short {
            prices.clone_from(&probe);
            reach *= 1.5;
            false
        } else if fits {
            let allowed = 0.05 * (effort.gap * bound.abs()).max(effort.absolute_gap);
            let tied = 0.01 * task.cost_weight_at_peak * -room[0];
            prices.clone_from(&probe);
            node.bound() - bound <= if tied > 0.0 { allowed.min(tied) } else { allowed }
        } else {
            let is_proved = bound > 1e-13 * dot(&probe, &space.scales);
            bound = if is_proved { f64::INFINITY } else { f64::NEG_INFINITY };
            is_proved
        };
        // Far options are forgotten only while that cannot make it go in circles.
        let kept = if fits && !is_cut_short && groups.lists_quickly() && round < 12 {
            3.0 * window
        } else {
            f64::INFINITY
        };
        let more = (!is_settled && round < MOST_ROUNDS)
            .then(|| merged(&options, &fresh, &probe, kept))
            .filter(|(_, is_better)| *is_better || is_cut_short);
        match more {
            Some((more, _)) => options = more,
            None => {
                let options = Cow::Owned(options);
                return Some(Root { options, is_whole: false, core, node, bound, prices });
            }
        }
    }
    None
}

/// The capacities, less the figures of each group's first option. Cost comes first, with none.
fn room_left(task: &Task, options: &Listed) -> Vec<f64> {
    let mut room = Space::capacities(task);
    for group in 0..options.count() {
        let best = options.figures(options.options(group).start);
        add_scaled(&mut room, -(options.copies(group) as f64), best);
    }
    room
}

/// The prices `to`, or those on the way there that are only `reach` from the start. True if it is
/// those. The options met so far are all near the start, so they say little of prices far from it.
fn step(space: &Space, from: &[f64], to: &[f64], reach: f64) -> (Vec<f64>, bool) {
    let share = reach / movement(space, to, from);
    if share >= 1.0 || !reach.is_finite() || reach > LAST_REACH {
        return (to.to_vec(), false);
    }
    (from.iter().zip(to).map(|(from, to)| from + share * (to - from)).collect(), true)
}

/// The part of a direction that raises the prices of limits. A peak row can be passed, so it has no
/// place in a proof that nothing fits.
fn rising(space: &Space, direction: &[f64]) -> Vec<f64> {
    let of_limit = |(change, is_peak): (&f64, &bool)| if *is_peak { 0.0 } else { change.max(0.0) };
    direction.iter().zip(&space.is_peak).map(of_limit).collect()
}

/// The prices `reach` from the start, towards those far along a direction in which nothing fits.
fn beyond(space: &Space, from: &[f64], last: &[f64], direction: &[f64], reach: f64) -> Vec<f64> {
    let rising = rising(space, direction);
    let mut far = last.to_vec();
    add_scaled(&mut far, reach * worth(space, from) / worth(space, &rising).max(1e-200), &rising);
    step(space, from, &far, reach).0
}

/// What the capacities of the limits are worth.
fn worth(space: &Space, prices: &[f64]) -> f64 {
    (1..prices.len())
        .filter(|&row| !space.is_peak[row])
        .map(|row| prices[row] * space.scales[row])
        .sum()
}

/// How far the prices moved, as a share of the capacities' worth.
fn movement(space: &Space, old: &[f64], new: &[f64]) -> f64 {
    let change: f64 = (1..old.len())
        .filter(|&row| !space.is_peak[row])
        .map(|row| (old[row] - new[row]).abs() * space.scales[row])
        .sum();
    change / worth(space, new).max(1e-200)
}

/// The fresh options, and the old ones that are charged at most the share `kept` above the least
/// of the old. Also whether any fresh option is charged less than all the old ones of its group.
fn merged(old: &Listed, fresh: &Listed, prices: &[f64], kept: f64) -> (Listed, bool) {
    let most = old.option_count() + fresh.option_count();
    let mut all = Listed::with_capacity(old.rows(), old.count(), most);
    let (mut is_better, mut charges) = (false, Vec::new());
    for group in 0..old.count() {
        all.add_group(old.copies(group));
        let news = fresh.options(group);
        news.clone().for_each(|option| all.add_option(fresh.tag(option), fresh.figures(option)));
        if old.options(group).len() == 1
            && old.tag(old.options(group).start) == fresh.tag(news.start)
        {
            continue;
        }
        charges.clear();
        charges.extend(old.options(group).map(|option| dot(old.figures(option), prices)));
        let least = charges.iter().copied().fold(f64::INFINITY, f64::min);
        is_better |= dot(fresh.figures(news.start), prices) < least;
        let highest = if kept.is_finite() { least + kept * least.abs() } else { kept };
        for (option, charge) in old.options(group).zip(&charges) {
            if *charge <= highest && news.clone().all(|new| fresh.tag(new) != old.tag(option)) {
                all.add_option(old.tag(option), old.figures(option));
            }
        }
    }
    (all, is_better)
}
