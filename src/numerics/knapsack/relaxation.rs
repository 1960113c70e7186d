//! The best prices for the whole task. Where the options are too many to list, it generates the
//! few that matter, starting from the prices of a sample of the groups.

use std::borrow::Cow;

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
const MOST_ROUNDS: usize = 200;

pub(super) struct Root<'a> {
    pub options: Cow<'a, Listed>,
    /// Whether those are all the options.
    pub is_whole: bool,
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
    /// The options in use, with their fractions in place of the picks' copies.
    pub shares: Vec<(Pick, f64)>,
}

/// Nothing if it is stopped before it has any prices.
pub fn relax(groups: &dyn Groups, task: &Task, effort: &Effort) -> Option<Relaxed> {
    let Root { options, node, bound, prices, .. } = root(groups, task, effort)?;
    let share = |group, (place, share): (usize, f64)| {
        (Pick { group, tag: options.tag(place), copies: 0 }, share)
    };
    let shares = (0..options.count())
        .flat_map(|group| node.shares(group).into_iter().map(move |of| share(group, of)));
    Some(Relaxed { bound, prices: prices[1..].to_vec(), shares: shares.collect() })
}

pub(super) fn root<'a>(groups: &'a dyn Groups, task: &Task, effort: &Effort) -> Option<Root<'a>> {
    let mut prices = Space::valid_prices(task, &task.prices);
    if let Some(options) = groups.whole().filter(|options| options.option_count() <= LARGEST_WHOLE)
    {
        let space = Space::new(options, task);
        let mut node = Node::new(&space, &prices);
        let ending = Simplex::default().solve(&space, &mut node, f64::INFINITY, effort.stopped);
        let bound = if ending == Ending::Infeasible { f64::INFINITY } else { node.bound() };
        return Some(Root {
            options: Cow::Borrowed(options),
            is_whole: true,
            prices: node.prices.clone(),
            node,
            bound,
        });
    }
    if groups.count() >= SMALLEST_SAMPLED {
        prices = sampled_prices(groups, task, effort).unwrap_or(prices);
    }
    generate(groups, task, effort, prices)
}

fn sampled_prices(groups: &dyn Groups, task: &Task, effort: &Effort) -> Option<Vec<f64>> {
    let capacities = task.capacities.iter().map(|capacity| capacity / SAMPLE_STEP as f64).collect();
    let task = Task {
        capacities,
        peak_rows: task.peak_rows.clone(),
        prices: task.prices.clone(),
        start: Vec::new(),
    };
    let sample = Sample { groups, step: SAMPLE_STEP };
    let root = root(&sample, &task, &Effort { gap: effort.gap.max(0.02), ..*effort })?;
    root.bound.is_finite().then_some(root.prices)
}

/// Column generation: solves over the options met so far, and adds each group's best at the new
/// prices.
fn generate<'a>(
    groups: &dyn Groups,
    task: &Task,
    effort: &Effort,
    mut prices: Vec<f64>,
) -> Option<Root<'a>> {
    let (mut options, _) = gather(
        groups,
        &Request { prices: &prices, within: f64::INFINITY, most: 3 },
        effort.stopped,
    )?;
    let mut simplex = Simplex::default();
    for round in 1.. {
        let space = Space::new(&options, task);
        let mut node = Node::new(&space, &prices);
        let ending = simplex.solve(&space, &mut node, f64::INFINITY, effort.stopped);
        let probe: Vec<f64> = match ending {
            Ending::Infeasible => simplex.direction.iter().map(|change| change.max(0.0)).collect(),
            _ => node.prices.clone(),
        };
        let (best, _) =
            gather(groups, &Request { prices: &probe, within: 0.0, most: 1 }, effort.stopped)?;
        let mut room = space.capacities.clone();
        (0..best.count()).for_each(|group| {
            add_scaled(&mut room, -(best.copies(group) as f64), best.figures(group))
        });
        let mut bound = -dot(&probe, &room);
        let more = with_better(&options, &best, &probe);
        let is_last = more.option_count() == options.option_count() || round == MOST_ROUNDS;
        let is_done = if ending == Ending::Infeasible {
            let is_proved = bound > 1e-13 * dot(&probe, &space.scales);
            bound = if is_proved { f64::INFINITY } else { f64::NEG_INFINITY };
            is_proved || is_last
        } else {
            prices = probe;
            is_last
                || node.bound() - bound
                    <= 0.05 * (effort.gap * bound.abs()).max(effort.absolute_gap)
        };
        if is_done {
            return Some(Root {
                options: Cow::Owned(options),
                is_whole: false,
                node,
                bound,
                prices,
            });
        }
        options = more;
    }
    None
}

/// The options, with each group's one in `best` if it is charged less than any that the group has.
fn with_better(options: &Listed, best: &Listed, prices: &[f64]) -> Listed {
    let mut more = Listed::new(options.rows());
    for group in 0..options.count() {
        more.add_group(options.copies(group));
        let charge = dot(best.figures(group), prices);
        let mut is_better = true;
        for option in options.options(group) {
            is_better &= charge < dot(options.figures(option), prices);
            more.add_option(options.tag(option), options.figures(option));
        }
        if is_better {
            more.add_option(best.tag(group), best.figures(group));
        }
    }
    more
}
