//! The constructive heuristic: add the work that buys most reliability for the money until the
//! limits hold (Bacalhau 2015, 6.3.1). The genetic algorithm starts and repairs plans with it too.

use std::collections::BinaryHeap;

use super::choices::{Choices, Picks};

pub fn plan(choices: &Choices, room: &[f64]) -> Picks {
    let mut picks = choices.cheapest();
    complete(choices, room, &mut picks, |_| 1.0);
    picks
}

/// Adds work to `picks`, serving first the year that is furthest over its limit. `favour`
/// multiplies an asset's benefit. The most reliable plan must fit in `room`.
pub fn complete(
    choices: &Choices,
    room: &[f64],
    picks: &mut [usize],
    favour: impl Fn(usize) -> f64,
) {
    let mut slack = choices.slack(picks, room);
    let mut settled = Vec::new();
    loop {
        let open = (0..choices.rows).filter(|row| slack[*row] < 0.0 && !settled.contains(row));
        let Some(row) = open.min_by(|a, b| slack[*a].total_cmp(&slack[*b])) else { return };
        // Positive floats sort as their bits do.
        let offer = |asset: usize, pick: usize| {
            best_step(choices, asset, pick, row, &settled)
                .map(|(worth, option)| ((worth * favour(asset)).to_bits(), asset, option))
        };
        let mut offers: BinaryHeap<_> =
            (0..picks.len()).filter_map(|asset| offer(asset, picks[asset])).collect();
        while slack[row] < 0.0
            && let Some((_, asset, option)) = offers.pop()
        {
            choices.change(&mut picks[asset], option, &mut slack);
            offers.extend(offer(asset, option));
        }
        settled.push(row);
    }
}

/// The dearer option that lowers `row` most for its extra cost, and raises no settled row.
fn best_step(
    choices: &Choices,
    asset: usize,
    pick: usize,
    row: usize,
    settled: &[usize],
) -> Option<(f64, usize)> {
    let (cost, load) = (choices.cost(pick), choices.load(pick));
    let mut best = (0.0, pick);
    for option in pick + 1..choices.options(asset).end {
        let new = choices.load(option);
        let worth = (load[row] - new[row]) / (choices.cost(option) - cost).max(1e-12);
        if worth > best.0 && settled.iter().all(|&other| new[other] <= load[other]) {
            best = (worth, option);
        }
    }
    (best.1 != pick).then_some(best)
}
