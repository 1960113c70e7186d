//! Dropping states: those dominated, and those close to a cheaper one (Bacalhau 2015, 5.4).

use super::choices::within;
use crate::progress::Progress;

/// Up to this many states, comparing each with all that were kept is faster than building a tree.
const FEW: usize = 2048;
const LEAF: usize = 16;

/// Removes from `order`, which runs from the cheapest state up, each state that an earlier one
/// equals or beats in every row, or lies within `distance` of. Stopping leaves `order` cut short.
pub fn sift(points: &[f64], rows: usize, distance: f64, order: &mut Vec<u32>, progress: &Progress) {
    let point = |state: u32| &points[state as usize * rows..][..rows];
    if order.len() <= FEW {
        let mut kept: Vec<f64> = Vec::with_capacity(order.len() * rows);
        order.retain(|&state| {
            let new = point(state);
            let stays = !kept.rchunks_exact(rows).any(|old| displaces(old, new, distance));
            if stays {
                kept.extend_from_slice(new);
            }
            stays
        });
    } else {
        let mut tree = Tree::new(points, rows, order);
        order.retain(|&state| {
            let stays = !progress.stopped() && !tree.displaces(1, point(state), distance);
            if stays {
                tree.keep(state);
            }
            stays
        });
    }
}

fn displaces(old: &[f64], new: &[f64], distance: f64) -> bool {
    let (mut excess, mut square) = (0.0, 0.0);
    for (old, new) in old.iter().zip(new) {
        let difference = old - new;
        excess = if difference > excess { difference } else { excess };
        square += difference * difference;
    }
    (excess <= 0.0) | (square < distance * distance)
}

/// A k-d tree laid out over all the states, in which only the kept ones count. Node `n` has the
/// children `2n` and `2n + 1`.
struct Tree<'a> {
    points: &'a [f64],
    rows: usize,
    leaves: usize,
    leaf_of: Vec<u32>,
    /// The least value in each row among the kept states under each node.
    corners: Vec<f64>,
    kept: Vec<Vec<f64>>,
}

impl<'a> Tree<'a> {
    fn new(points: &'a [f64], rows: usize, states: &[u32]) -> Self {
        let leaves = states.len().div_ceil(LEAF).next_power_of_two();
        let mut tree = Self {
            points,
            rows,
            leaves,
            leaf_of: vec![0; points.len() / rows],
            corners: vec![f64::INFINITY; 2 * leaves * rows],
            kept: vec![Vec::new(); leaves],
        };
        let varies = |row: &usize| {
            points.iter().skip(*row).step_by(rows).any(|value| *value != points[*row])
        };
        let axes: Vec<usize> = (0..rows).filter(varies).collect();
        tree.split(1, &mut states.to_vec(), if axes.is_empty() { &[0] } else { &axes });
        tree
    }

    fn split(&mut self, node: usize, states: &mut [u32], axes: &[usize]) {
        if node >= self.leaves {
            states.iter().for_each(|&state| self.leaf_of[state as usize] = node as u32);
            return;
        }
        let row = axes[node.ilog2() as usize % axes.len()];
        let value = |state: &u32| self.points[*state as usize * self.rows + row];
        let middle = states.len() / 2;
        states.select_nth_unstable_by(middle, |a, b| value(a).total_cmp(&value(b)));
        let (low, high) = states.split_at_mut(middle);
        self.split(2 * node, low, axes);
        self.split(2 * node + 1, high, axes);
    }

    fn keep(&mut self, state: u32) {
        let point = &self.points[state as usize * self.rows..][..self.rows];
        let mut node = self.leaf_of[state as usize] as usize;
        self.kept[node - self.leaves].extend_from_slice(point);
        while node > 0 {
            let corner = &mut self.corners[node * self.rows..][..self.rows];
            if within(corner, point) {
                return;
            }
            corner.iter_mut().zip(point).for_each(|(least, value)| *least = least.min(*value));
            node /= 2;
        }
    }

    fn displaces(&self, node: usize, new: &[f64], distance: f64) -> bool {
        let corner = &self.corners[node * self.rows..][..self.rows];
        if corner.iter().zip(new).any(|(least, value)| *least > value + distance) {
            false
        } else if node >= self.leaves {
            self.kept[node - self.leaves]
                .chunks_exact(self.rows)
                .any(|old| displaces(old, new, distance))
        } else {
            self.displaces(2 * node + 1, new, distance) || self.displaces(2 * node, new, distance)
        }
    }
}
