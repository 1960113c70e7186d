//! Finds a good whole choice near a relaxed one.
//!
//! A choice exceeds the bound by the excess charges of its options plus the worth of the capacity
//! that it leaves unused. So the aim is a few cheap changes that fill every priced row almost
//! exactly. The beam decides the changes from the largest to the smallest, and keeps the states
//! whose remaining room the later changes are likeliest to fill. That likelihood is a normal
//! approximation, in which each change is made with a Boltzmann weight on its excess charge.

use rustc_hash::FxHashMap;

use super::matrix::{factor, whiten};
use super::menu::{Change, Menu, Moments};
use super::node::{Node, Space};
use crate::numerics::vectors::{add_scaled, dot};

pub struct Aim<'a> {
    /// Each level is wider than the last.
    pub level: u32,
    /// Each gives another choice among changes that tie.
    pub variant: u32,
    /// Only a lower value is of interest.
    pub beat: f64,
    pub stopped: &'a dyn Fn() -> bool,
}

/// A node's relaxed choice, with the shared groups rounded to whole copies.
pub struct Rounded {
    /// The group, place and copies of each option that has some of a shared group.
    held: Vec<(usize, usize, u32)>,
    pub room: Vec<f64>,
}

impl Rounded {
    pub fn new(space: &Space, node: &Node) -> Self {
        let mut rounded = Self { held: Vec::new(), room: node.room.clone() };
        for (_, group, _) in node.shared() {
            if rounded.held.iter().any(|held| held.0 == group) {
                continue;
            }
            let key = space.figures(node.options[node.groups[group].key as usize]);
            let (mut total, mut given) = (0.0, 0);
            for (place, share) in node.shares(group) {
                total += share;
                let copies = total.round() as u32 - given;
                given += copies;
                rounded.held.push((group, place, copies));
                for ((room, key), new) in
                    rounded.room.iter_mut().zip(key).zip(space.figures(node.options[place]))
                {
                    *room += f64::from(copies) * (key - new);
                }
            }
        }
        rounded
    }

    /// The group, place and copies of each option that an open group has.
    pub fn holdings(&self, node: &Node) -> Vec<(usize, usize, u32)> {
        let keys =
            (0..).zip(&node.groups).map(|(group, open)| (group, open.key as usize, open.copies));
        let whole = keys.filter(|key| self.held.iter().all(|held| held.0 != key.0));
        whole.chain(self.held.iter().copied()).collect()
    }

    /// Every option with its copies, after moving one copy along each of the `changes`.
    pub fn taken(&self, node: &Node, changes: &[Change]) -> Vec<(u32, u32)> {
        let mut taken = node.taken();
        let mut held = self.held.clone();
        for change in changes {
            let open = node.groups[change.group];
            if !held.iter().any(|held| held.0 == change.group) {
                held.push((change.group, open.key as usize, open.copies));
            }
            held.iter_mut()
                .filter(|held| held.1 == change.from && held.2 > 0)
                .take(1)
                .for_each(|held| held.2 -= 1);
            held.push((change.group, change.to, 1));
        }
        for (group, place, copies) in held {
            taken[group].1 = 0;
            taken.push((node.options[place], copies));
        }
        taken
    }
}

/// The room that a good choice leaves unused, as one more source of spread. Also gives the log of
/// how many such choices there are likely to be.
fn leftover(space: &Space, node: &Node, menu: &Menu, temperature: f64) -> (Moments, f64) {
    let rows = space.rows();
    let mut all = Moments::new(rows);
    let entropy: f64 =
        menu.stages.iter().map(|stage| menu.add_moments(stage, temperature, &mut all)).sum();
    let spreads: Vec<f64> =
        (0..rows).map(|row| all.covariance[row * rows + row].max(0.0).sqrt()).collect();
    let mut left = Moments::new(rows);
    for (row, spread) in spreads.iter().enumerate() {
        let slot = node.basis.iter().position(|basic| *basic == super::node::Basic::Slack(row + 1));
        let relaxed = slot.map_or(0.0, |slot| node.level(slot).max(0.0));
        let unused = (temperature / node.prices[row + 1])
            .min(relaxed + 0.5 * spread)
            .max(1e-12 * space.scales[row + 1]);
        left.mean[row] = -unused;
        left.covariance[row * rows + row] = unused * unused;
    }
    // The peak moves all its rows together, as far as need be.
    let peak_rows = || (0..rows).filter(|row| space.is_peak[row + 1]);
    let reach = 100.0 * peak_rows().map(|row| spreads[row] - left.mean[row]).fold(0.0, f64::max);
    for row in peak_rows() {
        left.mean[row] += node.bound();
        peak_rows().for_each(|column| left.covariance[row * rows + column] += reach * reach);
    }
    add_scaled(&mut all.covariance, 1.0, &left.covariance);
    let choices = entropy + left.log_spread() - all.log_spread();
    (left, choices)
}

/// The lowest temperature at which there are likely to be `plenty` (a log) of choices that fit.
fn temperature(space: &Space, node: &Node, menu: &Menu, plenty: f64) -> f64 {
    let largest = menu
        .changes
        .iter()
        .map(|change| change.excess.max(1e-3 * change.size))
        .fold(1e-200, f64::max);
    let (mut low, mut high) = (largest * 1e-4, largest * 2.0);
    for _ in 0..5 {
        let middle = low.sqrt() * high.sqrt();
        if leftover(space, node, menu, middle).1 < plenty { low = middle } else { high = middle }
    }
    low.sqrt() * high.sqrt()
}

#[derive(Clone, Copy)]
struct State {
    excess: f64,
    /// Its last change, as a position in the trail.
    last: u32,
}

struct Step {
    earlier: u32,
    stage: u32,
    change: u32,
}

/// A state's score, its position, and the change that it would make.
type Ranked = (f32, u32, u32);

const NO_CHANGE: u32 = u32::MAX;

/// Weights that turn the room in the priced rows into one number, the same only for the same room.
fn marking(space: &Space, node: &Node) -> Vec<f64> {
    let is_limit = |row: usize| row > 0 && node.prices[row] > 0.0 && !space.is_peak[row];
    let has_limit = (0..node.prices.len()).any(is_limit);
    let is_marked = |row: usize| is_limit(row) || (!has_limit && row > 0);
    (0..node.prices.len())
        .map(
            |row| {
                if is_marked(row) {
                    1e11 * (row as f64 + 1.5).ln() / space.scales[row]
                } else {
                    0.0
                }
            },
        )
        .collect()
}

/// Of the states that leave the same room, keeps the best. Where loads come in a few sizes, as the
/// prices of jobs do, the beam would otherwise fill with copies.
fn drop_repeats(
    ranked: &mut Vec<Ranked>,
    mark: impl Fn(&Ranked) -> i64,
    places: &mut FxHashMap<i64, usize>,
) {
    places.clear();
    for next in 0..ranked.len() {
        let (state, count) = (ranked[next], places.len());
        let place = *places.entry(mark(&state)).or_insert(count);
        if place == count || state.0 < ranked[place].0 {
            ranked[place] = state;
        }
    }
    ranked.truncate(places.len());
}

/// Every option with its copies, and the value, if it finds a choice that beats the aim.
pub fn search(
    space: &Space,
    node: &Node,
    aim: &Aim,
    work: &mut u64,
) -> Option<(Vec<(u32, u32)>, f64)> {
    let (rows, width, bound) = (space.rows(), space.rows() + 1, node.bound());
    let growth = 1.5_f64.powi(aim.level.min(16) as i32);
    let beam = (24.0 * growth) as usize;
    let most = ((20.0 * (rows + 1) as f64) * growth.powf(0.25)) as usize;
    let rounded = Rounded::new(space, node);
    let menu = Menu::new(space, node, &rounded.held, most, aim.beat - bound, aim.variant);
    let temperature =
        temperature(space, node, &menu, 4.0 + [0.0, 3.0, -2.0][aim.level as usize % 3]);
    let mut later = leftover(space, node, &menu, temperature).0;
    let mut outlooks = Vec::with_capacity(menu.stages.len());
    for stage in menu.stages.iter().rev() {
        let mut lower = later.covariance.clone();
        factor(&mut lower, rows);
        outlooks.push((later.mean.clone(), lower));
        menu.add_moments(stage, temperature, &mut later);
    }
    *work += (2 * node.options.len() + menu.changes.len() * (60 + 2 * rows * rows)) as u64;

    let mut trail: Vec<Step> = Vec::new();
    let (mut states, mut rooms) =
        (vec![State { excess: 0.0, last: NO_CHANGE }], rounded.room.clone());
    let (mut next_states, mut next_rooms) = (Vec::new(), Vec::new());
    let mut best = (aim.beat, None);
    let mut ranked: Vec<Ranked> = Vec::new();
    let (marking, mut places) = (marking(space, node), FxHashMap::default());
    let (mut white, mut white_shifts, mut moved) = (vec![0.0; rows], Vec::new(), vec![0.0; width]);
    for (place, (stage, (mean, lower))) in menu.stages.iter().zip(outlooks.iter().rev()).enumerate()
    {
        if (aim.stopped)() {
            break;
        }
        white_shifts.clear();
        white_shifts.extend(stage.changes.clone().flat_map(|change| &menu.shift(change)[1..]));
        white_shifts.chunks_mut(rows.max(1)).for_each(|shift| whiten(lower, shift));
        ranked.clear();
        for (index, (state, room)) in states.iter().zip(rooms.chunks(width)).enumerate() {
            white
                .iter_mut()
                .zip(&room[1..])
                .zip(mean)
                .for_each(|((white, room), mean)| *white = room + mean);
            whiten(lower, &mut white);
            ranked.push((
                (state.excess / temperature + 0.5 * dot(&white, &white)) as f32,
                index as u32,
                NO_CHANGE,
            ));
            // Identical copies make their changes in one order only.
            let first = match trail.get(state.last as usize) {
                _ if !stage.repeats => stage.changes.start,
                Some(step) if step.stage as usize + 1 == place => step.change as usize,
                _ => continue,
            };
            for change in first..stage.changes.end {
                let excess = state.excess + menu.changes[change].excess;
                if bound + excess >= best.0 {
                    break;
                }
                moved
                    .iter_mut()
                    .zip(room)
                    .zip(menu.shift(change))
                    .for_each(|((moved, room), shift)| *moved = room + shift);
                let value = space.value(&moved);
                if value < best.0 {
                    best = (value, Some(trail.len() as u32));
                    trail.push(Step {
                        earlier: state.last,
                        stage: place as u32,
                        change: change as u32,
                    });
                }
                let shift = &white_shifts[(change - stage.changes.start) * rows..][..rows];
                let distance: f64 =
                    white.iter().zip(shift).map(|(white, shift)| (white + shift).powi(2)).sum();
                ranked.push((
                    (excess / temperature + 0.5 * distance) as f32,
                    index as u32,
                    change as u32,
                ));
            }
        }
        *work += (ranked.len() * (3 + rows)) as u64;
        if aim.level > 0 {
            *work += 10 * ranked.len() as u64;
            let mark = |&(_, index, change): &Ranked| {
                let shift = if change == NO_CHANGE {
                    0.0
                } else {
                    dot(menu.shift(change as usize), &marking)
                };
                (dot(&rooms[index as usize * width..][..width], &marking) + shift).round() as i64
            };
            drop_repeats(&mut ranked, mark, &mut places);
        }
        if ranked.len() > beam {
            ranked.select_nth_unstable_by_key(beam, |ranked| ranked.0.to_bits());
            ranked.truncate(beam);
        }
        next_states.clear();
        next_rooms.clear();
        for &(_, index, change) in &ranked {
            let mut state = states[index as usize];
            next_rooms.extend_from_slice(&rooms[index as usize * width..][..width]);
            if change != NO_CHANGE {
                let first = next_rooms.len() - width;
                add_scaled(&mut next_rooms[first..], 1.0, menu.shift(change as usize));
                trail.push(Step { earlier: state.last, stage: place as u32, change });
                state = State {
                    excess: state.excess + menu.changes[change as usize].excess,
                    last: trail.len() as u32 - 1,
                };
            }
            next_states.push(state);
        }
        std::mem::swap(&mut states, &mut next_states);
        std::mem::swap(&mut rooms, &mut next_rooms);
    }
    let unchanged = space.value(&rounded.room);
    if unchanged < best.0 {
        return Some((rounded.taken(node, &[]), unchanged));
    }
    let steps =
        std::iter::successors(trail.get(best.1? as usize), |step| trail.get(step.earlier as usize));
    let changes: Vec<Change> = steps.map(|step| menu.changes[step.change as usize]).collect();
    Some((rounded.taken(node, &changes), best.0))
}
