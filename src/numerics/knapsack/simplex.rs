//! The relaxation of one node, by the dual simplex method with generalised upper bounds.
//!
//! The basis is only as large as the number of rows. Each step moves the prices along a line as far
//! as the bound keeps rising, past any number of groups that change their best option on the way.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::matrix::{add_row, replace_column};
use super::node::{Basic, Node, Space};
use crate::numerics::vectors::{add_scaled, dot};

/// The share of a row's scale by which the relaxation may pass it.
const TOLERANCE: f64 = 1e-12;
/// The share of a row's scale below which a difference between options is rounding error.
const NOISE: f64 = 1e-16;
/// The same, for a difference that must end a step, and so be divided by.
const SMALLEST_PIVOT: f64 = 1e-14;
/// The share of a direction's length below which one price's change is rounding error.
const FAINT: f64 = 1e-12;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Solved,
    /// The bound reached the cutoff.
    CutOff,
    /// The bound rises without end along [`Simplex::direction`].
    Infeasible,
    /// Stopped or out of steps. The bound is still valid.
    Unfinished,
}

/// How far along the line (the bits of a number that is not negative), which group, and which
/// place.
type Crossing = Reverse<(u64, u32, u32)>;

/// Lists that are used again from node to node.
#[derive(Default)]
pub struct Simplex {
    pub direction: Vec<f64>,
    /// Options looked at so far.
    pub work: u64,
    /// How fast each option's charge changes along the line.
    slopes: Vec<f64>,
    crossings: Vec<Crossing>,
    column: Vec<f64>,
    image: Vec<f64>,
}

impl Simplex {
    pub fn solve(
        &mut self,
        space: &Space,
        node: &mut Node,
        cutoff: f64,
        stopped: &dyn Fn() -> bool,
    ) -> Ending {
        let patience = 100 + 40 * space.rows();
        for step in 1..=4 * patience {
            if node.bound() >= cutoff {
                return Ending::CutOff;
            }
            let Some(slot) = self.leaving(space, node) else {
                return Ending::Solved;
            };
            if stopped() {
                break;
            }
            self.work += (node.options.len() + 30 + node.inverse.len()) as u64;
            space.options.charge(&node.options, &self.direction, &mut self.slopes);
            if step % patience == 0 || self.has_drifted(space, node, slot) {
                node.restart(space);
            } else if !self.step(space, node, slot) {
                return Ending::Infeasible;
            } else if space.share_out_peak(&mut node.prices) {
                node.restart(space);
            }
        }
        Ending::Unfinished
    }

    /// Picks the basic variable that is furthest out of its range, by steepest edge, and sets the
    /// direction.
    fn leaving(&mut self, space: &Space, node: &mut Node) -> Option<usize> {
        let mut worst: Option<(f64, usize, bool)> = None;
        let mut consider = |excess: f64, row: &[f64], slot: usize, is_key: bool| {
            if excess > 0.0 {
                let distance = excess / length(space, row);
                if distance > worst.map_or(TOLERANCE, |worst| worst.0) {
                    worst = Some((distance, slot, is_key));
                }
            }
        };
        for slot in 0..node.basis.len() {
            let (level, row) = (node.level(slot), node.inverse_row(slot));
            match node.basis[slot] {
                Basic::Peak => {}
                Basic::Ghost => consider(level.abs(), row, slot, false),
                Basic::Slack(_) => consider(-level, row, slot, false),
                Basic::Shared { group, .. } => {
                    consider(-level, row, slot, false);
                    self.column.clear();
                    self.column.resize(row.len(), 0.0);
                    for (other, ..) in node.shared().filter(|shared| shared.1 == group as usize) {
                        add_scaled(&mut self.column, 1.0, node.inverse_row(other));
                    }
                    let excess = dot(&self.column, &node.room[1..])
                        - f64::from(node.groups[group as usize].copies);
                    consider(excess, &self.column, slot, true);
                }
            }
        }
        let (_, slot, is_key) = worst?;
        if is_key {
            swap_with_key(space, node, slot);
        }
        let sign = if node.level(slot) > 0.0 { -1.0 } else { 1.0 };
        self.direction.clear();
        self.direction.push(0.0);
        self.direction.extend(node.inverse_row(slot).iter().map(|entry| sign * entry));
        for (other, basic) in node.basis.iter().enumerate() {
            match *basic {
                Basic::Slack(place) if other != slot => self.direction[place] = 0.0,
                _ => {}
            }
        }
        // A step that only rounding error ends would be vast, and leave the prices meaningless.
        let faint = FAINT * length(space, &self.direction[1..]);
        for (change, scale) in self.direction.iter_mut().zip(&space.scales) {
            if change.abs() * scale < faint {
                *change = 0.0;
            }
        }
        Some(slot)
    }

    /// Whether rounding errors in the inverse would undo the ties that the step must keep.
    fn has_drifted(&self, space: &Space, node: &Node, leaving: usize) -> bool {
        let allowed = 1e-11 * length(space, &self.direction[1..]);
        node.shared().any(|(slot, group, place)| {
            let slope = self.slopes[place] - self.slopes[node.groups[group].key as usize];
            (slope - f64::from(slot == leaving)).abs()
                > allowed.max(1e-9 * self.slopes[place].abs())
        })
    }

    /// False if nothing ends the step.
    fn step(&mut self, space: &Space, node: &mut Node, slot: usize) -> bool {
        let size = length(space, &self.direction[1..]);
        let mut rise = -dot(&self.direction, &node.room) - 0.5 * TOLERANCE * size;
        let leaving = std::mem::replace(&mut node.basis[slot], Basic::Ghost);
        let (mut distance, mut entering) = self.first_wall(space, node, size);

        // No crossing matters beyond one that would end the step by itself.
        let mut horizon = distance;
        self.crossings.clear();
        for group in 0..node.groups.len() {
            if let Some((at, place, fall)) = self.next_crossing(node, group, horizon, NOISE * size)
            {
                if fall >= rise {
                    horizon = at;
                }
                self.crossings.push(Reverse((at.to_bits(), group as u32, place as u32)));
            }
        }
        self.crossings.retain(|crossing| crossing.0.0 <= horizon.to_bits());
        let mut crossings = BinaryHeap::from(std::mem::take(&mut self.crossings));
        while let Some(Reverse((at, group, place))) = crossings.pop() {
            let open = node.groups[group as usize];
            if node.shared().any(|shared| shared.1 == group as usize) {
                continue;
            }
            self.work += 20;
            rise -= f64::from(open.copies)
                * (self.slopes[open.key as usize] - self.slopes[place as usize]);
            if rise <= 0.0 {
                (distance, entering) = (f64::from_bits(at), Some(Basic::Shared { group, place }));
                break;
            }
            node.set_key(space, group as usize, place as usize);
            if let Some((next, place, _)) =
                self.next_crossing(node, group as usize, horizon, NOISE * size)
            {
                crossings.push(Reverse((next.to_bits().max(at), group, place as u32)));
            }
        }
        self.crossings = crossings.into_vec();
        let Some(entering) = entering else {
            node.basis[slot] = leaving;
            return false;
        };
        add_scaled(&mut node.charges, distance, &self.slopes);
        add_scaled(&mut node.prices, distance, &self.direction);
        node.prices.iter_mut().for_each(|price| *price = price.max(0.0));
        self.enter(space, node, slot, entering);
        true
    }

    /// The first point that the step cannot pass: a price falls to zero, or another option
    /// overtakes those that share a group.
    fn first_wall(&self, space: &Space, node: &Node, size: f64) -> (f64, Option<Basic>) {
        let mut wall = (f64::INFINITY, None);
        for (place, &change) in self.direction.iter().enumerate() {
            if -change * space.scales[place] > SMALLEST_PIVOT * size
                && node.prices[place] / -change < wall.0
            {
                wall = (node.prices[place] / -change, Some(Basic::Slack(place)));
            }
        }
        for (_, group, _) in node.shared() {
            let key = node.groups[group].key as usize;
            for place in node.groups[group].places() {
                let basic = Basic::Shared { group: group as u32, place: place as u32 };
                let (excess, gain) = (
                    (node.charges[place] - node.charges[key]).max(0.0),
                    self.slopes[key] - self.slopes[place],
                );
                if gain > SMALLEST_PIVOT * size
                    && excess / gain < wall.0
                    && !node.basis.contains(&basic)
                {
                    wall = (excess / gain, Some(basic));
                }
            }
        }
        wall
    }

    /// Where, short of the `horizon`, another option first overtakes a group's key; which one; and
    /// how much slower the bound rises from there.
    #[inline(always)]
    fn next_crossing(
        &self,
        node: &Node,
        group: usize,
        horizon: f64,
        noise: f64,
    ) -> Option<(f64, usize, f64)> {
        let open = node.groups[group];
        let (charge, slope) = (node.charges[open.key as usize], self.slopes[open.key as usize]);
        let (mut nearest, mut found) = (horizon.min(1e200), None);
        for (offset, (other_charge, other_slope)) in
            node.charges[open.places()].iter().zip(&self.slopes[open.places()]).enumerate()
        {
            let (excess, gain) = (other_charge - charge, slope - other_slope);
            if excess < nearest * gain && gain > noise {
                nearest = if excess > 0.0 { excess / gain } else { 0.0 };
                found =
                    Some((nearest, open.first as usize + offset, f64::from(open.copies) * gain));
            }
        }
        found
    }

    fn enter(&mut self, space: &Space, node: &mut Node, slot: usize, entering: Basic) {
        self.column.clear();
        match entering {
            Basic::Shared { group, place } => {
                let key = node.options[node.groups[group as usize].key as usize];
                let pairs =
                    space.figures(node.options[place as usize]).iter().zip(space.figures(key));
                self.column.extend(pairs.skip(1).map(|(new, key)| new - key));
            }
            Basic::Slack(place) => {
                self.column.extend((1..=space.rows()).map(|other| f64::from(other == place)));
                node.prices[place] = 0.0;
            }
            Basic::Peak | Basic::Ghost => unreachable!("neither comes back into a basis"),
        }
        self.image.clear();
        self.image.extend((0..space.rows()).map(|row| dot(node.inverse_row(row), &self.column)));
        if self.image[slot] == 0.0 {
            return node.restart(space);
        }
        replace_column(&mut node.inverse, slot, &self.image);
        node.basis[slot] = entering;
    }
}

/// The length of a change of prices, with each row in its own scale.
fn length(space: &Space, change: &[f64]) -> f64 {
    change
        .iter()
        .zip(&space.scales[1..])
        .map(|(entry, scale)| (entry * scale).powi(2))
        .sum::<f64>()
        .sqrt()
}

/// Makes a basic option its group's key, and the key basic in its slot.
fn swap_with_key(space: &Space, node: &mut Node, slot: usize) {
    let Basic::Shared { group, place } = node.basis[slot] else { return };
    let rows = node.basis.len();
    for other in (0..rows).filter(|&other| other != slot) {
        if matches!(node.basis[other], Basic::Shared { group: same, .. } if same == group) {
            add_row(&mut node.inverse, rows, slot, 1.0, other);
        }
    }
    node.inverse[slot * rows..][..rows].iter_mut().for_each(|entry| *entry = -*entry);
    node.basis[slot] = Basic::Shared { group, place: node.groups[group as usize].key };
    node.set_key(space, group as usize, place as usize);
}
