//! Convolution on a coarse grid, forwards and then backwards, which values every unit in one sweep.

use crate::plan::generation::convolution::{Grid, Kind, add_scaled, add_unit, in_cells};
use crate::plan::generation::problem::Problem;

/// The most cells times units that one sweep may hold.
const MOST_CELLS: f64 = 4e6;

pub struct Coarse {
    pub step: f64,
    /// Enough for the peak load with [`Self::most_out`] on top.
    pub cells: usize,
    /// More megawatts than any sensible schedule has out at once.
    pub most_out: f64,
}

/// One unit's place in a sweep.
pub struct Rung {
    pub kind: Kind,
    pub is_out: bool,
    /// From its price up to the next unit's, or to the cost of lost load.
    pub rise: f64,
}

/// The expected cost from a unit's rung upwards, if it is down and if it is up.
#[derive(Clone, Copy, Default)]
pub struct Worth {
    pub down: f64,
    pub up: f64,
}

/// Every unit in merit order. The first `out[kind]` of each kind are out.
pub fn ladder(problem: &Problem, out: &[u16], highest_price: f64) -> Vec<Rung> {
    let price = |kind: usize| {
        problem.kinds.get(kind).map_or(problem.lost_load_cost, |kind| kind.price.min(highest_price))
    };
    let rungs = problem.kinds.iter().enumerate().flat_map(|(index, kind)| {
        (0..kind.count).map(move |copy| Rung {
            kind: *kind,
            is_out: copy < out[index],
            rise: if copy + 1 == kind.count { price(index + 1) - price(index) } else { 0.0 },
        })
    });
    rungs.collect()
}

/// Where each kind begins on the ladder.
pub fn first_rungs(problem: &Problem) -> Vec<usize> {
    problem
        .kinds
        .iter()
        .scan(0, |next, kind| Some(std::mem::replace(next, *next + usize::from(kind.count))))
        .collect()
}

impl Coarse {
    pub fn new(problem: &Problem, most_out: f64) -> Self {
        let units = problem.system.units.len() as f64;
        let variance = |kind: &Kind| {
            f64::from(kind.count)
                * kind.capacity.powi(2)
                * kind.outage_rate
                * (1.0 - kind.outage_rate)
        };
        let span = (problem.peak() + most_out).max(1e-3);
        // Sharing a capacity between two cells adds a sixth of the squared step to its variance.
        let harmless = (0.02 * problem.kinds.iter().map(variance).sum::<f64>() / units).sqrt();
        let most_cells =
            (MOST_CELLS / units * 52.0 / problem.weeks.len().max(52) as f64).clamp(200.0, 8000.0);
        let mut step = harmless.min(span / 600.0).max(span / most_cells);
        if let Grid::Exact(exact) = problem.grid {
            step = step.max(exact);
        }
        Self { step, cells: (span / step) as usize + 2, most_out }
    }

    /// The distribution of capacity below each rung, and above the last, each from its first cell
    /// that matters.
    pub fn forwards(&self, ladder: &[Rung]) -> Vec<(usize, Vec<f64>)> {
        let mut below = vec![(0, vec![1.0])];
        for rung in ladder {
            let (first, chances) = &below[below.len() - 1];
            let mut next = Vec::new();
            if rung.is_out {
                next.clone_from(chances);
            } else {
                add_unit(chances, &rung.kind, self.step, self.cells - first, &mut next);
            }
            let dropped = next.iter().take_while(|chance| **chance < 1e-22).count();
            next.drain(..dropped);
            below.push((first + dropped, next));
        }
        below
    }

    /// `charge` adds a rung's own cost for each amount of capacity in the given cells.
    pub fn backwards(
        &self,
        ladder: &[Rung],
        below: &[(usize, Vec<f64>)],
        mut charge: impl FnMut(usize, usize, &mut [f64]),
    ) -> Vec<Worth> {
        let (mut value, mut next) = (vec![0.0; self.cells], Vec::new());
        let mut worths = vec![Worth::default(); ladder.len()];
        for (index, rung) in ladder.iter().enumerate().rev() {
            let (first, chances) = &below[index];
            if rung.rise != 0.0 {
                charge(index, *first, &mut value[*first..]);
            }
            let (shift, share) = in_cells(rung.kind.capacity, self.step);
            let from = |cell: usize| &value[(first + cell).min(self.cells)..];
            let up =
                (1.0 - share) * dot(chances, from(shift)) + share * dot(chances, from(shift + 1));
            worths[index] = Worth { down: dot(chances, from(0)), up };
            if !rung.is_out {
                let rate = rung.kind.outage_rate;
                next.clear();
                // The floor keeps the far tail clear of subnormal numbers, which are slow.
                next.extend(from(0).iter().map(|value| rate * value + 1e-200));
                add_scaled(&mut next, 0, (1.0 - rate) * (1.0 - share), from(shift));
                add_scaled(&mut next, 0, (1.0 - rate) * share, from(shift + 1));
                value[*first..].copy_from_slice(&next);
            }
            // Lower rungs reach further down, where the capacity so far is unlikely but not free.
            if index > 0 && below[index - 1].0 < *first {
                let edge = value.get(*first).copied().unwrap_or(0.0);
                value[below[index - 1].0..*first].fill(edge);
            }
        }
        worths
    }
}

pub fn dot(left: &[f64], right: &[f64]) -> f64 {
    let length = left.len().min(right.len());
    let ((left, left_rest), (right, right_rest)) =
        (left[..length].as_chunks::<8>(), right[..length].as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (left, right) in left.iter().zip(right) {
        (0..8).for_each(|lane| sums[lane] += left[lane] * right[lane]);
    }
    sums.iter().sum::<f64>()
        + left_rest.iter().zip(right_rest).map(|(left, right)| left * right).sum::<f64>()
}
