//! Mixed-integer rounding cuts. They raise the bound where a row holds a few large loads that come
//! in a few sizes, as a small budget does, which branching on one group after another barely moves.

use super::node::{Node, Space};
use super::simplex::{Ending, Simplex};
use super::{Groups, Listed, Task};

const MOST_ROUNDS: usize = 25;
const MOST_CUTS: usize = 24;
const MOST_DIVISORS: usize = 24;
/// The share of a row's scale that a cut allows for rounding error.
const MARGIN: f64 = 1e-9;

/// One more row that every whole choice keeps.
struct Cut {
    /// For each option.
    loads: Vec<f64>,
    capacity: f64,
}

/// The same task with cuts as added rows, and the prices and bound of its relaxation.
pub struct Strengthened {
    pub options: Listed,
    pub task: Task,
    pub prices: Vec<f64>,
    pub bound: f64,
}

/// Adds the cuts that the relaxation breaks the most, round by round, and keeps those that are
/// priced.
pub fn strengthen(
    options: &Listed,
    task: &Task,
    prices: &[f64],
    simplex: &mut Simplex,
    stopped: &dyn Fn() -> bool,
) -> Strengthened {
    let (mut cuts, mut prices) = (Vec::new(), prices.to_vec());
    for round in 0.. {
        let strong = with_cuts(options, task, &cuts, &prices);
        let space = Space::new(&strong.options, &strong.task);
        let mut node = Node::new(&space, &prices);
        let ending = simplex.solve(&space, &mut node, f64::INFINITY, stopped);
        let is_open = ending == Ending::Solved && round < MOST_ROUNDS;
        let rows = (1..=space.rows())
            .filter(|&row| is_open && !space.is_peak[row] && node.prices[row] > 0.0);
        let found: Vec<Cut> = rows
            .filter(|&row| row <= options.rows())
            .filter_map(|row| deepest_cut(&space, &node, row))
            .collect();
        simplex.work += (options.option_count() * space.rows()) as u64;
        prices = node.prices[..=options.rows()].to_vec();
        let mut own_prices = node.prices[options.rows() + 1..].iter();
        cuts.retain(|_| {
            own_prices
                .next()
                .filter(|price| **price > 0.0)
                .inspect(|price| prices.push(**price))
                .is_some()
        });
        if found.is_empty() || cuts.len() + found.len() > MOST_CUTS {
            return Strengthened {
                bound: node.bound(),
                ..with_cuts(options, task, &cuts, &prices)
            };
        }
        prices.extend(found.iter().map(|_| 0.0));
        cuts.extend(found);
    }
    unreachable!("the last round finds no cut")
}

fn with_cuts(options: &Listed, task: &Task, cuts: &[Cut], prices: &[f64]) -> Strengthened {
    let (mut wider, mut figures) = (Listed::new(options.rows() + cuts.len()), Vec::new());
    for group in 0..options.count() {
        wider.add_group(options.copies(group));
        for option in options.options(group) {
            figures.clear();
            figures.extend(
                options.figures(option).iter().chain(cuts.iter().map(|cut| &cut.loads[option])),
            );
            wider.add_option(options.tag(option), &figures);
        }
    }
    let capacities =
        task.capacities.iter().copied().chain(cuts.iter().map(|cut| cut.capacity)).collect();
    let (peak_rows, cost_weight_at_peak) = (task.peak_rows.clone(), task.cost_weight_at_peak);
    let task = Task { capacities, peak_rows, cost_weight_at_peak, ..Task::default() };
    Strengthened { options: wider, task, prices: prices.to_vec(), bound: f64::NEG_INFINITY }
}

/// Never falls, and is never more for the parts of a sum than for the sum. So it can be applied to
/// each side of a row. `fraction` is that of the capacity.
fn rounded(value: f64, fraction: f64) -> f64 {
    value.floor() + ((value - value.floor() - fraction) / (1.0 - fraction)).max(0.0)
}

/// The node must have every option open. Each group's loads are measured from an origin of its own.
fn deepest_cut(space: &Space, node: &Node, row: usize) -> Option<Cut> {
    let options = space.options;
    let load = |option: usize| options.figures(option)[row];
    let shares: Vec<Vec<(usize, f64)>> =
        (0..options.count()).map(|group| node.shares(group)).collect();
    let least = |loads: &mut dyn Iterator<Item = f64>| loads.fold(f64::INFINITY, f64::min);
    let least_open: Vec<f64> =
        (0..options.count()).map(|group| least(&mut options.options(group).map(load))).collect();
    let least_used: Vec<f64> =
        shares.iter().map(|shares| least(&mut shares.iter().map(|share| load(share.0)))).collect();
    let most_used: Vec<f64> = shares
        .iter()
        .map(|shares| -least(&mut shares.iter().map(|share| -load(share.0))))
        .collect();

    let steps = |origins: &[f64]| {
        most_used.iter().zip(origins).map(|(most, origin)| most - origin).collect::<Vec<_>>()
    };
    let mut divisors: Vec<f64> = Vec::new();
    for step in [steps(&least_used), steps(&least_open)].concat() {
        if step > 1e-6 * space.scales[row]
            && divisors.len() < MOST_DIVISORS
            && !divisors.contains(&step)
        {
            divisors.push(step);
        }
    }
    let mut best = (0.01, None);
    for origins in [&least_open, &least_used, &most_used] {
        let taken: f64 = origins
            .iter()
            .enumerate()
            .map(|(group, origin)| origin * options.copies(group) as f64)
            .sum();
        let room = space.capacities[row] + MARGIN * space.scales[row] - taken;
        for divisor in
            divisors.iter().flat_map(|divisor| [1.0, 2.0, 3.0, 4.0].map(|parts| divisor / parts))
        {
            let fraction = room / divisor - (room / divisor).floor();
            let used = shares.iter().zip(origins).flat_map(|(shares, origin)| {
                shares.iter().map(move |&(option, share)| {
                    share * rounded((load(option) - origin) / divisor, fraction)
                })
            });
            // In the row's own unit, as a share of the largest step.
            let depth = (used.sum::<f64>() - (room / divisor).floor()) * divisor * (1.0 - fraction)
                / divisors[0];
            if (0.01..0.99).contains(&fraction) && depth > best.0 {
                best = (depth, Some((origins, room / divisor, divisor)));
            }
        }
    }
    let (origins, room, divisor) = best.1?;
    let mut cut = Cut { loads: Vec::with_capacity(options.option_count()), capacity: room.floor() };
    for (group, origin) in origins.iter().enumerate() {
        let weigh = |load: f64| rounded((load - origin) / divisor, room - room.floor());
        cut.loads.extend(
            options.options(group).map(|option| weigh(load(option)) - weigh(least_open[group])),
        );
        cut.capacity -= weigh(least_open[group]) * options.copies(group) as f64;
    }
    cut.capacity += MARGIN * cut.capacity.abs().max(1.0);
    Some(cut)
}
