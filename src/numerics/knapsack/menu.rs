//! The changes that a beam search may make to a rounded choice, in the order that it decides them.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::matrix::factor;
use super::node::{Node, Space};
use crate::numerics::vectors::add_scaled;

/// A change whose excess is under this share of its size is a tie.
const TIED: f64 = 1e-5;

/// One copy of a group leaves the option at one place for that at another.
#[derive(Debug, Clone, Copy)]
pub struct Change {
    pub group: usize,
    pub from: usize,
    pub to: usize,
    /// The copies that could make it.
    copies: u32,
    pub excess: f64,
    /// The worth of the capacity that it moves.
    pub size: f64,
}

/// One copy's turn to make one of these changes, or none.
pub struct Stage {
    pub changes: Range<usize>,
    /// Whether the stage before was for an identical copy.
    pub repeats: bool,
}

pub struct Menu {
    pub changes: Vec<Change>,
    /// What each change adds to the room.
    shifts: Vec<f64>,
    pub stages: Vec<Stage>,
    width: usize,
}

impl Menu {
    pub fn new(
        space: &Space,
        node: &Node,
        held: &[(usize, usize, u32)],
        most: usize,
        afford: f64,
        variant: u32,
    ) -> Self {
        let mut changes = likeliest(space, node, held, most, afford, variant);
        changes.sort_unstable_by(|a, b| a.from.cmp(&b.from).then(a.excess.total_cmp(&b.excess)));
        let mut stages = Vec::new();
        let mut first = 0;
        for of_one in changes.chunk_by(|a, b| a.from == b.from) {
            let turns = 0..of_one[0].copies.min(4);
            stages.extend(
                turns.map(|turn| Stage { changes: first..first + of_one.len(), repeats: turn > 0 }),
            );
            first += of_one.len();
        }
        stages.sort_by(|a, b| {
            changes[b.changes.start].size.total_cmp(&changes[a.changes.start].size)
        });
        let shift = |change: &Change| {
            let pairs = space
                .figures(node.options[change.from])
                .iter()
                .zip(space.figures(node.options[change.to]));
            pairs.map(|(from, to)| from - to)
        };
        Self {
            shifts: changes.iter().flat_map(shift).collect(),
            changes,
            stages,
            width: node.room.len(),
        }
    }

    pub fn shift(&self, change: usize) -> &[f64] {
        &self.shifts[change * self.width..][..self.width]
    }

    /// Adds a stage's mean shift and covariance to the sums, and returns its entropy.
    pub fn add_moments(&self, stage: &Stage, temperature: f64, sums: &mut Moments) -> f64 {
        let rows = self.width - 1;
        let weight = |change: usize| (-self.changes[change].excess / temperature).exp();
        let total = 1.0 + stage.changes.clone().map(weight).sum::<f64>();
        let mut entropy = total.ln();
        sums.own.fill(0.0);
        for change in stage.changes.clone() {
            let (chance, shift) = (weight(change) / total, &self.shift(change)[1..]);
            entropy += chance * self.changes[change].excess / temperature;
            add_scaled(&mut sums.own, chance, shift);
            (0..rows).for_each(|row| {
                add_scaled(&mut sums.covariance[row * rows..][..=row], chance * shift[row], shift)
            });
        }
        (0..rows).for_each(|row| {
            add_scaled(&mut sums.covariance[row * rows..][..=row], -sums.own[row], &sums.own)
        });
        add_scaled(&mut sums.mean, 1.0, &sums.own);
        entropy
    }
}

/// The changes that move the most capacity for the least excess, from the rounded choice that has
/// these options `held`. Ties cost nothing, and there may be thousands that all do the same, so
/// they get at most half of the places and one of each kind comes first.
fn likeliest(
    space: &Space,
    node: &Node,
    held: &[(usize, usize, u32)],
    most: usize,
    afford: f64,
    variant: u32,
) -> Vec<Change> {
    let worth = node.bound().abs().max(1e-100);
    let weights: Vec<f64> = (1..node.prices.len())
        .map(|row| node.prices[row] + 1e-6 * worth / space.scales[row])
        .collect();
    let (mut ties, mut others) = (Shortlist::new(most / 2), Shortlist::new(most));
    let mut kinds: FxHashMap<u32, u32> = FxHashMap::default();
    let is_held = |group: usize| held.iter().any(|held| held.0 == group);
    let keys =
        node.groups.iter().enumerate().map(|(group, open)| (group, open.key as usize, open.copies));
    let scatter = |place: usize| {
        f64::from(
            (place as u32 + 1).wrapping_mul(0x9e37_79b9_u32.wrapping_mul(2 * variant + 1)) >> 16,
        ) / 65536.0
    };
    let skipped = (scatter(0) * node.groups.len() as f64) as usize;
    let keys = keys.clone().skip(skipped).chain(keys.take(skipped));
    for (group, from, copies) in held.iter().copied().chain(keys.filter(|key| !is_held(key.0))) {
        for to in node.groups[group].places().filter(|&to| to != from && copies > 0) {
            let excess = (node.charges[to] - node.charges[from]).max(0.0);
            if excess > afford {
                continue;
            }
            let shifts = || {
                space.figures(node.options[from])[1..]
                    .iter()
                    .zip(&space.figures(node.options[to])[1..])
                    .map(|(from, to)| from - to)
            };
            let size: f64 =
                shifts().zip(&weights).map(|(shift, weight)| shift.abs() * weight).sum();
            let change = Change { group, from, to, copies, excess, size };
            if excess > TIED * size {
                others.offer(excess / size.sqrt(), change);
                continue;
            }
            let kind = shifts()
                .zip(&node.prices[1..])
                .fold(0.0, |sum, (shift, price)| sum * 0.7 + shift * price)
                as f32;
            let seen = kinds.entry(kind.to_bits() >> 4).or_default();
            *seen += 1;
            ties.offer(f64::from(*seen) + scatter(to), change);
        }
    }
    let mut changes = ties.take(most / 2);
    changes.extend(others.take(most - changes.len()));
    changes
}

/// Keeps at least the `most` changes of lowest rank.
struct Shortlist {
    most: usize,
    worst: f64,
    ranked: Vec<(f64, Change)>,
}

impl Shortlist {
    fn new(most: usize) -> Self {
        Self { most, worst: f64::INFINITY, ranked: Vec::new() }
    }

    #[inline]
    fn offer(&mut self, rank: f64, change: Change) {
        if rank < self.worst {
            self.ranked.push((rank, change));
            if self.ranked.len() > 4 * self.most {
                self.cut(self.most);
            }
        }
    }

    fn cut(&mut self, count: usize) {
        if self.ranked.len() > count {
            self.worst = self.ranked.select_nth_unstable_by(count, |a, b| a.0.total_cmp(&b.0)).1.0;
            self.ranked.truncate(count);
        }
    }

    fn take(mut self, count: usize) -> Vec<Change> {
        self.cut(count);
        self.ranked.into_iter().map(|ranked| ranked.1).collect()
    }
}

/// Of what some stages add to the room. Only the lower triangle of the covariance is filled.
#[derive(Clone)]
pub struct Moments {
    pub mean: Vec<f64>,
    pub covariance: Vec<f64>,
    own: Vec<f64>,
}

impl Moments {
    pub fn new(rows: usize) -> Self {
        Self { mean: vec![0.0; rows], covariance: vec![0.0; rows * rows], own: vec![0.0; rows] }
    }

    pub fn log_spread(&self) -> f64 {
        let (rows, mut lower) = (self.mean.len(), self.covariance.clone());
        factor(&mut lower, rows);
        (0..rows).map(|row| lower[row * rows + row].ln()).sum()
    }
}
