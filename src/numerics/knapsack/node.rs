//! One part of the search: the options still open, and the state of their relaxation.

use std::ops::Range;
use std::rc::Rc;

use super::{Groups, Listed, Task};
use crate::numerics::vectors::{add_scaled, dot};

/// A choice may pass a capacity by this share of it, which is rounding error.
const OVERFLOW: f64 = 1e-10;

/// What all the nodes of a search share. Lists as long as an option's figures hold cost first, so
/// row `i` of the task is at place `i + 1`.
pub struct Space<'a> {
    pub options: &'a Listed,
    pub capacities: Vec<f64>,
    /// The size of each row's numbers, for tolerances.
    pub scales: Vec<f64>,
    pub is_peak: Vec<bool>,
    pub has_peak: bool,
    cost_weight_at_peak: f64,
}

impl<'a> Space<'a> {
    pub fn new(options: &'a Listed, task: &Task) -> Self {
        let capacities = Self::capacities(task);
        let is_peak: Vec<bool> = (0..capacities.len())
            .map(|place| task.peak_rows.iter().any(|row| row + 1 == place))
            .collect();
        let typical = |place: usize| {
            let least = |group| {
                options
                    .options(group)
                    .map(|option| options.figures(option)[place].abs())
                    .fold(f64::MAX, f64::min)
            };
            let total: f64 =
                (0..options.count()).map(|group| least(group) * options.copies(group) as f64).sum();
            // Where every group can do without the row, rounding still comes from what they might use.
            let all =
                (0..options.option_count()).map(|option| options.figures(option)[place].abs());
            if total > 0.0 { total } else { all.fold(1.0, f64::max) }
        };
        let scale = |place: usize| match capacities[place].abs() {
            _ if place == 0 => 0.0,
            size if is_peak[place] || size == 0.0 => size + typical(place),
            size => size,
        };
        let scales = (0..capacities.len()).map(scale).collect();
        Self {
            options,
            capacities,
            scales,
            is_peak,
            has_peak: !task.peak_rows.is_empty(),
            cost_weight_at_peak: task.cost_weight_at_peak,
        }
    }

    pub fn capacities(task: &Task) -> Vec<f64> {
        [0.0].iter().chain(&task.capacities).map(|limit| limit.clamp(-1e150, 1e150)).collect()
    }

    pub fn rows(&self) -> usize {
        self.capacities.len() - 1
    }

    #[inline]
    pub fn figures(&self, option: u32) -> &'a [f64] {
        self.options.figures(option as usize)
    }

    /// The value of a choice that leaves this `room`. Infinite if it does not fit.
    #[inline]
    pub fn value(&self, room: &[f64]) -> f64 {
        let mut value = if self.has_peak { f64::NEG_INFINITY } else { -room[0] };
        for ((&room, scale), &is_peak) in room.iter().zip(&self.scales).zip(&self.is_peak).skip(1) {
            if is_peak {
                value = value.max(-room);
            } else if room < -OVERFLOW * scale {
                return f64::INFINITY;
            }
        }
        if self.has_peak { value - self.cost_weight_at_peak * room[0] } else { value }
    }

    /// A bound holds only while the peak rows' prices add up to one. True if rounding error had
    /// moved them so far that they were put right.
    pub fn share_out_peak(&self, prices: &mut [f64]) -> bool {
        let rows = || (0..self.is_peak.len()).filter(|&row| self.is_peak[row]);
        let total: f64 = rows().map(|row| prices[row]).sum();
        let has_drifted = self.has_peak && (total - 1.0).abs() > 1e-9;
        if has_drifted {
            let even = 1.0 / rows().count() as f64;
            rows()
                .for_each(|row| prices[row] = if total > 0.0 { prices[row] / total } else { even });
        }
        has_drifted
    }

    /// Prices that give a valid bound, from any that are offered for the rows.
    pub fn valid_prices(task: &Task, offered: &[f64]) -> Vec<f64> {
        let price = |row| {
            offered
                .get(row)
                .copied()
                .filter(|price: &f64| price.is_finite())
                .unwrap_or(0.0)
                .max(0.0)
        };
        let mut prices: Vec<f64> =
            [1.0].into_iter().chain((0..task.capacities.len()).map(price)).collect();
        if !task.peak_rows.is_empty() {
            prices[0] = task.cost_weight_at_peak;
            let total: f64 = task.peak_rows.iter().map(|row| prices[row + 1]).sum();
            for row in &task.peak_rows {
                prices[row + 1] = if total > 0.0 {
                    prices[row + 1] / total
                } else {
                    1.0 / task.peak_rows.len() as f64
                };
            }
        }
        prices
    }
}

/// Copies of a group that still have a choice.
#[derive(Debug, Clone, Copy)]
pub struct Open {
    pub copies: u32,
    pub first: u32,
    pub end: u32,
    /// The place of its least charged option, which takes every copy that no basic one has.
    pub key: u32,
}

impl Open {
    pub fn places(&self) -> Range<usize> {
        self.first as usize..self.end as usize
    }
}

/// One of the variables that the rows determine.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Basic {
    /// What is left of the row at this place.
    Slack(usize),
    /// The greatest excess of the peak rows.
    Peak,
    /// The copies of an open group that take the option at `place`, and not its key.
    Shared { group: u32, place: u32 },
    /// A column that only holds the prices still, and must end at zero.
    Ghost,
}

/// Options taken for good, with their copies.
pub struct Settled {
    pub taken: Vec<(u32, u32)>,
    pub earlier: Option<Rc<Settled>>,
}

impl Drop for Settled {
    /// One by one, since a deep search would overflow the stack.
    fn drop(&mut self) {
        let mut earlier = self.earlier.take();
        while let Some(mut settled) = earlier.and_then(Rc::into_inner) {
            earlier = settled.earlier.take();
        }
    }
}

#[derive(Clone)]
pub struct Node {
    pub groups: Vec<Open>,
    pub options: Vec<u32>,
    /// Of each of the `options`, at the `prices`.
    pub charges: Vec<f64>,
    /// The capacities, less the figures of all that is settled and of the keys.
    pub room: Vec<f64>,
    pub prices: Vec<f64>,
    pub basis: Vec<Basic>,
    pub inverse: Vec<f64>,
    pub settled: Option<Rc<Settled>>,
}

impl Node {
    /// With every option open.
    pub fn new(space: &Space, prices: &[f64]) -> Self {
        let mut node = Self {
            groups: Vec::with_capacity(space.options.count()),
            options: (0..space.options.option_count() as u32).collect(),
            charges: Vec::new(),
            room: space.capacities.clone(),
            prices: prices.to_vec(),
            basis: Vec::new(),
            inverse: Vec::new(),
            settled: None,
        };
        for group in 0..space.options.count() {
            let (places, copies) =
                (space.options.options(group), space.options.copies(group) as u32);
            node.groups.push(Open {
                copies,
                first: places.start as u32,
                end: places.end as u32,
                key: places.start as u32,
            });
            add_scaled(&mut node.room, -f64::from(copies), space.options.figures(places.start));
        }
        node.restart(space);
        node
    }

    /// Keeps the prices, and works out all else afresh.
    pub fn restart(&mut self, space: &Space) {
        space.options.charge(&self.options, &self.prices, &mut self.charges);
        for (charge, option) in self.charges.iter_mut().zip(&self.options) {
            // Ties would let the simplex method go in circles.
            *charge *= 1.0 + 1e-13 * f64::from(option.wrapping_mul(0x9e37_79b9) >> 24) / 256.0;
        }
        for group in 0..self.groups.len() {
            self.set_key(space, group, self.least_charged(self.groups[group].places()));
        }
        let rows = space.rows();
        self.basis = (1..=rows)
            .map(|place| if self.prices[place] > 0.0 { Basic::Ghost } else { Basic::Slack(place) })
            .collect();
        self.inverse = (0..rows * rows).map(|entry| f64::from(entry % (rows + 1) == 0)).collect();
        if let Some(slot) =
            (0..rows).find(|row| space.is_peak[row + 1] && self.prices[row + 1] > 0.0)
        {
            let column: Vec<f64> =
                space.is_peak[1..].iter().map(|&is_peak| -f64::from(is_peak)).collect();
            super::matrix::replace_column(&mut self.inverse, slot, &column);
            self.basis[slot] = Basic::Peak;
        }
    }

    pub fn least_charged(&self, places: Range<usize>) -> usize {
        let first = places.start;
        places.fold(
            first,
            |best, place| if self.charges[place] < self.charges[best] { place } else { best },
        )
    }

    pub fn set_key(&mut self, space: &Space, group: usize, place: usize) {
        let group = &mut self.groups[group];
        if group.key as usize != place {
            let (old, new) = (
                space.figures(self.options[group.key as usize]),
                space.figures(self.options[place]),
            );
            for ((room, old), new) in self.room.iter_mut().zip(old).zip(new) {
                *room += f64::from(group.copies) * (old - new);
            }
            group.key = place as u32;
        }
    }

    /// The Lagrangian bound at the node's prices.
    pub fn bound(&self) -> f64 {
        let mut bound = -dot(&self.prices, &self.room);
        for (_, group, place) in self.shared() {
            // A basic option ties with its key, but for rounding error.
            let Open { copies, key, .. } = self.groups[group];
            bound +=
                f64::from(copies) * (self.charges[place] - self.charges[key as usize]).min(0.0);
        }
        bound
    }

    pub fn inverse_row(&self, slot: usize) -> &[f64] {
        &self.inverse[slot * self.basis.len()..][..self.basis.len()]
    }

    /// The value of the basic variable in this slot.
    pub fn level(&self, slot: usize) -> f64 {
        dot(self.inverse_row(slot), &self.room[1..])
    }

    /// The slot, group and place of each basic option.
    pub fn shared(&self) -> impl Iterator<Item = (usize, usize, usize)> + '_ {
        self.basis.iter().enumerate().filter_map(|(slot, basic)| match *basic {
            Basic::Shared { group, place } => Some((slot, group as usize, place as usize)),
            _ => None,
        })
    }

    /// The places of the options that share a group in the relaxation, with their copies.
    pub fn shares(&self, group: usize) -> Vec<(usize, f64)> {
        let Open { copies, key, .. } = self.groups[group];
        let mut left = f64::from(copies);
        let mut shares = Vec::new();
        for (slot, _, place) in self.shared().filter(|shared| shared.1 == group) {
            let share = self.level(slot).max(0.0).min(left);
            shares.push((place, share));
            left -= share;
        }
        shares.push((key as usize, left));
        shares
    }

    /// Every option with its copies, when each open group takes its key.
    pub fn taken(&self) -> Vec<(u32, u32)> {
        let mut taken: Vec<_> = self
            .groups
            .iter()
            .map(|group| (self.options[group.key as usize], group.copies))
            .collect();
        taken.extend(self.settled());
        taken
    }

    /// The options taken for good, with their copies.
    pub fn settled(&self) -> impl Iterator<Item = &(u32, u32)> {
        std::iter::successors(self.settled.as_deref(), |part| part.earlier.as_deref())
            .flat_map(|part| &part.taken)
    }

    /// Roughly the bytes that it holds.
    pub fn size(&self) -> usize {
        300 + 12 * self.options.capacity() + 16 * self.groups.capacity() + 8 * self.inverse.len()
    }
}
