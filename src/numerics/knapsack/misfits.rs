//! Drops the options that no longer fit. Once a few large loads are settled, a row may have room
//! only for small ones, and the relaxation would go on using parts of all the others.

use super::branching::without;
use super::node::{Node, Space};
use crate::numerics::vectors::add_scaled;

/// A load is large if this many like it would fill its row.
const FEW: f64 = 12.0;

/// For each row.
struct Spare {
    /// The room that is left when every open group takes its least load.
    room: Vec<f64>,
    /// The most that one option adds to its group's least.
    largest: Vec<f64>,
    /// For each group in turn.
    least: Vec<f64>,
}

impl Spare {
    fn of(space: &Space, node: &Node) -> Self {
        let width = node.room.len();
        let (mut room, mut largest) = (node.room.clone(), vec![0.0; width]);
        let mut least = Vec::with_capacity(width * node.groups.len());
        let mut most = vec![0.0; width];
        for open in &node.groups {
            let key = space.figures(node.options[open.key as usize]);
            let first = least.len();
            least.extend_from_slice(key);
            most.copy_from_slice(key);
            for &option in &node.options[open.places()] {
                for ((least, most), &load) in
                    least[first..].iter_mut().zip(&mut most).zip(space.figures(option))
                {
                    *least = if load < *least { load } else { *least };
                    *most = if load > *most { load } else { *most };
                }
            }
            add_scaled(&mut room, f64::from(open.copies), key);
            add_scaled(&mut room, -f64::from(open.copies), &least[first..]);
            for row in 0..width {
                largest[row] = f64::max(largest[row], most[row] - least[first + row]);
            }
        }
        for (row, room) in room.iter_mut().enumerate() {
            let is_limit = row > 0 && !space.is_peak[row];
            *room = if is_limit { *room + 1e-9 * space.scales[row] } else { f64::INFINITY };
        }
        Self { room, largest, least }
    }
}

/// Whether any load is so large that options may cease to fit further down.
pub fn has_large_loads(space: &Space, node: &Node) -> bool {
    let spare = Spare::of(space, node);
    spare.largest.iter().zip(&spare.room).any(|(largest, room)| FEW * largest > *room)
}

/// The node without the options that would overfill a row, whatever the other groups took. Nothing
/// if that leaves a group no option.
pub fn drop_misfits(space: &Space, node: Node) -> Option<Node> {
    let spare = Spare::of(space, &node);
    let tight: Vec<usize> =
        (0..spare.room.len()).filter(|&row| spare.largest[row] > spare.room[row]).collect();
    if tight.is_empty() {
        return Some(node);
    }
    let mut dropped = Vec::new();
    for (open, least) in node.groups.iter().zip(spare.least.chunks(spare.room.len())) {
        let overfills = |place: &usize| {
            let loads = space.figures(node.options[*place]);
            tight.iter().any(|&row| loads[row] - least[row] > spare.room[row])
        };
        dropped.extend(open.places().filter(overfills));
    }
    without(space, node, &dropped)
}
