//! The distribution of available capacity, built unit by unit in merit order.
//!
//! With `U(k)` the expected energy that the `k` cheapest units leave unserved, unit `k` supplies
//! `U(k-1) - U(k)`. So the cost is the sum of each `U(k)` times the step up to the next price, and
//! one mixture of the distributions, weighted by those steps, gives the cost of any load.

/// States less likely than this are dropped from the low end of a distribution.
const NEGLIGIBLE: f64 = 1e-22;
/// Capacity within this many megawatts of the load serves it, so that 0.1 + 0.2 covers 0.3.
const TIE_MW: f64 = 1e-7;
/// The most cells times units that one distribution may take.
const MOST_WORK: f64 = 1.2e8;
const MOST_CELLS: f64 = 1e6;
const MOST_STATES: f64 = 6e5;

/// Units that are alike to the dispatch.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Kind {
    pub capacity: f64,
    pub outage_rate: f64,
    pub price: f64,
    pub count: u16,
}

/// How amounts of capacity are told apart.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Grid {
    /// Every capacity is a multiple of this step.
    Exact(f64),
    /// No useful step divides the capacities, but the states are few enough to list.
    States,
    /// Neither: each capacity is shared between the two nearest multiples, keeping its mean.
    Shared(f64),
}

impl Grid {
    pub fn choose(kinds: &[Kind], peak: f64) -> Self {
        let units: f64 = kinds.iter().map(|kind| f64::from(kind.count)).sum();
        let states: f64 = kinds.iter().map(|kind| f64::from(kind.count) + 1.0).product();
        let span =
            kinds.iter().map(|kind| kind.capacity * f64::from(kind.count)).sum::<f64>().min(peak);
        let most_cells = MOST_CELLS.min(MOST_WORK / units);
        match common_step(kinds).filter(|step| span / step <= most_cells) {
            Some(step) if span / step < 16.0 * states => Self::Exact(step),
            _ if states <= MOST_STATES => Self::States,
            _ => Self::Shared(span / most_cells.min(MOST_CELLS / 8.0)),
        }
    }

    /// How many cells lie wholly below a load.
    pub fn cells_below(self, load: f64) -> u32 {
        match self {
            Self::Exact(step) | Self::Shared(step) => ((load - TIE_MW) / step).ceil() as u32,
            Self::States => 0,
        }
    }
}

fn common_step(kinds: &[Kind]) -> Option<f64> {
    let is_whole = |value: f64| value < 1e15 && (value - value.round()).abs() <= 1e-13 * value;
    let scale = (0..=6)
        .map(|places| 10f64.powi(places))
        .find(|scale| kinds.iter().all(|kind| is_whole(kind.capacity * scale)))?;
    let divisor = kinds.iter().map(|kind| (kind.capacity * scale).round() as u64).fold(
        0,
        |mut left, mut right| {
            while right > 0 {
                (left, right) = (right, left % right);
            }
            left
        },
    );
    Some(divisor.max(1) as f64 / scale)
}

/// One hour's load, never below zero.
#[derive(Debug, Clone, Copy)]
pub struct Hour {
    pub load: f64,
    pub cells_below: u32,
}

/// Running totals of weight, and of weight times capacity, over rising capacity.
#[derive(Debug)]
pub struct Curve {
    first: usize,
    /// Only for [`Grid::States`].
    capacities: Option<Vec<f64>>,
    totals: Vec<(f64, f64)>,
}

impl Curve {
    fn new(
        first: usize,
        capacities: Option<Vec<f64>>,
        states: impl Iterator<Item = (f64, f64)>,
    ) -> Self {
        let mut sum = (0.0, 0.0);
        let mut totals = vec![sum];
        totals.extend(states.map(|(capacity, weight)| {
            sum = (sum.0 + weight, sum.1 + weight * capacity);
            sum
        }));
        Self { first, capacities, totals }
    }

    pub fn of_cells(first: usize, step: f64, weights: &[f64]) -> Self {
        let capacity = |cell: usize| f64::from((first + cell) as u32) * step;
        Self::new(
            first,
            None,
            weights.iter().enumerate().map(|(cell, weight)| (capacity(cell), *weight)),
        )
    }

    fn of_states(states: &[(f64, f64)]) -> Self {
        Self::new(0, Some(states.iter().map(|state| state.0).collect()), states.iter().copied())
    }

    /// The weighted shortfall over these hours, and the weighted number of them that fall short.
    pub fn shortfall(&self, hours: impl IntoIterator<Item = Hour>) -> (f64, f64) {
        let last = self.totals.len() - 1;
        hours.into_iter().fold((0.0, 0.0), |(energy, count), hour| {
            let index = match &self.capacities {
                Some(capacities) => {
                    capacities.partition_point(|capacity| *capacity < hour.load - TIE_MW)
                }
                None => (hour.cells_below as usize).saturating_sub(self.first).min(last),
            };
            let (weight, moment) = self.totals[index];
            (energy + (hour.load * weight - moment), count + weight)
        })
    }
}

/// What one set of units on maintenance gives, whatever the week.
pub struct Curves {
    /// Its shortfall is the expected cost.
    pub cost: Curve,
    /// Its shortfall is EENS and LOLE.
    pub supply: Curve,
    /// Cells touched, as a measure of work.
    pub work: u64,
}

/// `out` counts the units of each kind on maintenance. The curves hold for loads up to `peak`.
pub fn curves(kinds: &[Kind], grid: Grid, out: &[u16], lost_load_cost: f64, peak: f64) -> Curves {
    match grid {
        Grid::Exact(step) | Grid::Shared(step) => {
            on_cells(kinds, out, lost_load_cost, step, grid.cells_below(peak) as usize)
        }
        Grid::States => on_states(kinds, out, lost_load_cost),
    }
}

/// A capacity as whole cells and the share of one more.
pub fn in_cells(capacity: f64, step: f64) -> (usize, f64) {
    let cells = (capacity / step).min(1e12);
    let whole = (cells + 1e-9).floor();
    (whole as usize, if cells - whole < 1e-9 { 0.0 } else { cells - whole })
}

pub fn add_scaled(target: &mut [f64], from: usize, scale: f64, source: &[f64]) {
    for (target, source) in target.iter_mut().skip(from).zip(source) {
        *target += scale * source;
    }
}

/// Writes to `next` the distribution with one more unit, in at most `room` cells.
pub fn add_unit(chances: &[f64], kind: &Kind, step: f64, room: usize, next: &mut Vec<f64>) {
    let (shift, share) = in_cells(kind.capacity, step);
    let (down, up) = (kind.outage_rate, (1.0 - kind.outage_rate) * (1.0 - share));
    let length = (chances.len() + shift + usize::from(share > 0.0)).min(room);
    let (low, high) = chances.split_at(shift.min(chances.len()));
    next.clear();
    next.extend(low.iter().map(|chance| down * chance));
    next.extend(high.iter().zip(chances).map(|(chance, below)| down * chance + up * below));
    next.resize(next.len().max(shift).min(length), 0.0);
    next.extend(chances[high.len()..].iter().take(length - next.len()).map(|below| up * below));
    next.resize(length, 0.0);
    if share > 0.0 && shift < length {
        add_scaled(&mut next[shift..], 1, (1.0 - kind.outage_rate) * share, chances);
    }
}

fn on_cells(kinds: &[Kind], out: &[u16], lost_load_cost: f64, step: f64, cells: usize) -> Curves {
    let (mut chances, mut next, mut mixture) = (vec![1.0], Vec::new(), Vec::new());
    // `chances[dropped..]` is the distribution from the cell `first` on.
    let (mut first, mut dropped, mut price, mut work) = (0, 0, 0.0, 0);
    let mut mix = |first: usize, weight: f64, chances: &[f64]| {
        if weight != 0.0 {
            mixture.resize(mixture.len().max(first + chances.len()), 0.0);
            add_scaled(&mut mixture[first..], 0, weight, chances);
        }
    };
    for (kind, out) in kinds.iter().zip(out).filter(|(kind, out)| kind.count > **out) {
        mix(first, kind.price - price, &chances[dropped..]);
        price = kind.price;
        for _ in *out..kind.count {
            add_unit(&chances[dropped..], kind, step, cells.saturating_sub(first), &mut next);
            std::mem::swap(&mut chances, &mut next);
            dropped = chances.iter().take_while(|chance| **chance < NEGLIGIBLE).count();
            first += dropped;
            work += chances.len() + 16;
        }
    }
    mix(first, lost_load_cost - price, &chances[dropped..]);
    Curves {
        cost: Curve::of_cells(0, step, &mixture),
        supply: Curve::of_cells(first, step, &chances[dropped..]),
        work: (work + 8 * mixture.len()) as u64,
    }
}

fn on_states(kinds: &[Kind], out: &[u16], lost_load_cost: f64) -> Curves {
    let tidy = |states: &mut Vec<(f64, f64)>| {
        states.retain(|state| state.1.abs() > NEGLIGIBLE);
        // Two sorted runs, which the stable sort merges in one pass.
        states.sort_by(|left, right| left.0.total_cmp(&right.0));
        states.dedup_by(|state, kept| {
            let same = state.0 - kept.0 < 1e-3 * TIE_MW;
            kept.1 += if same { state.1 } else { 0.0 };
            same
        });
    };
    let (mut states, mut mixture, mut price, mut work) = (vec![(0.0, 1.0)], Vec::new(), 0.0, 0);
    let mut mix = |weight: f64, states: &[(f64, f64)]| {
        mixture.extend(states.iter().map(|(capacity, chance)| (*capacity, weight * chance)));
        tidy(&mut mixture);
    };
    for (kind, out) in kinds.iter().zip(out) {
        mix(kind.price - price, &states);
        price = kind.price;
        for _ in *out..kind.count {
            for index in 0..states.len() {
                let (capacity, chance) = states[index];
                states[index].1 = chance * kind.outage_rate;
                states.push((capacity + kind.capacity, chance * (1.0 - kind.outage_rate)));
            }
            tidy(&mut states);
            work += 40 * states.len() as u64;
        }
    }
    mix(lost_load_cost - price, &states);
    Curves { cost: Curve::of_states(&mixture), supply: Curve::of_states(&states), work }
}
