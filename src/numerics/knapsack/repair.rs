//! A first choice by a greedy rule, for loads so large that no rounding of the relaxation fits.

use super::beam::Rounded;
use super::node::{Node, Space};
use crate::numerics::vectors::add_scaled;

/// The options that it may look at in all.
const MOST_WORK: u64 = 3_000_000;

/// Changes one copy at a time: to ease the overfull rows at the least loss, and then to gain the
/// most from the room that is left. Returns every option with its copies, and the value.
pub fn search(space: &Space, node: &Node, work: &mut u64) -> Option<(Vec<(u32, u32)>, f64)> {
    let rounded = Rounded::new(space, node);
    let (mut held, mut room) = (rounded.holdings(node), rounded.room.clone());
    let is_limit = |row: usize| row > 0 && !space.is_peak[row];
    let of_aim: Vec<f64> =
        (0..room.len()).map(|row| if is_limit(row) { 0.0 } else { node.prices[row] }).collect();
    let mut values = Vec::new();
    space.options.charge(&node.options, &of_aim, &mut values);
    let limits: Vec<usize> = (0..room.len()).filter(|&row| is_limit(row)).collect();
    let overflow = |room: &[f64], from: usize, to: usize| {
        let [old, new] = [from, to].map(|place| space.figures(node.options[place]));
        limits
            .iter()
            .map(|&row| ((new[row] - old[row] - room[row]) / space.scales[row] - 1e-11).max(0.0))
            .sum::<f64>()
    };
    for _ in 0..MOST_WORK / node.options.len().max(300) as u64 {
        *work += 3 * node.options.len() as u64;
        let (over, mut best) = (overflow(&room, 0, 0), ((true, f64::INFINITY), None));
        for (holding, &(group, from, _)) in held.iter().enumerate().filter(|(_, held)| held.2 > 0) {
            for to in
                node.groups[group].places().filter(|&to| over > 0.0 || values[to] < values[from])
            {
                let (loss, left) = (values[to] - values[from], overflow(&room, from, to));
                let rank = match left {
                    // Slight changes would use up the steps, so they come last.
                    _ if left < over => (left > 0.9 * over, loss / (over - left)),
                    0.0 => (false, (node.charges[to] - node.charges[from]) / -loss),
                    _ => continue,
                };
                if rank < best.0 {
                    best = (rank, Some((holding, to)));
                }
            }
        }
        let Some((holding, to)) = best.1 else { break };
        let (group, from, _) = held[holding];
        held[holding].2 -= 1;
        held.push((group, to, 1));
        add_scaled(&mut room, 1.0, space.figures(node.options[from]));
        add_scaled(&mut room, -1.0, space.figures(node.options[to]));
    }
    let open = held.into_iter().map(|(_, place, copies)| (node.options[place], copies));
    let value = space.value(&room);
    value.is_finite().then(|| (open.chain(node.settled().copied()).collect(), value))
}
