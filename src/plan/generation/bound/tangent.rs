//! A bound for any number of units, from one plane under each week's cost.
//!
//! The load that the cheapest units leave unserved is at least `(load - capacity) × p` for any `p`
//! from 0 to 1, even one that depends on the hour and on which units have failed. With `p` fixed,
//! the expectation is linear in the units on maintenance, so each task can take its cheapest start.
//! Any `p` gives a valid bound. A good one is 1 where the load exceeds the capacity that would be
//! left under the best schedule in which units may go out in part.

use rayon::prelude::*;

use crate::plan::generation::convolution::add_scaled;
use crate::plan::generation::problem::Problem;
use crate::plan::generation::search::coarse::{Rung, dot, first_rungs, ladder};
use crate::plan::generation::search::smooth::Model;
use crate::progress::Progress;

const ROUNDS: usize = 5;
const STEPS_A_ROUND: usize = 400;

/// A figure for each week and kind.
type ByWeek = Vec<Vec<f64>>;

/// Of the limits it uses only the windows. `None` if it was stopped at once.
pub fn tangent_bound(
    problem: &Problem,
    model: &Model,
    starts: &[usize],
    progress: &Progress,
) -> Option<f64> {
    let ladder = ladder(problem, &vec![0; problem.kinds.len()], problem.lost_load_cost);
    let below = model.coarse.forwards(&ladder);
    let counts = problem.counts_out(&problem.schedule(starts));
    let mut out: ByWeek =
        counts.iter().map(|out| out.iter().copied().map(f64::from).collect()).collect();
    let mut corrections: ByWeek = vec![vec![0.0; problem.kinds.len()]; out.len()];
    let mut best: Option<f64> = None;
    for round in 0..ROUNDS {
        // Frank and Wolfe's method on the smooth model, corrected to agree with the last planes.
        for step in 0..STEPS_A_ROUND {
            if progress.stopped() {
                return best;
            }
            let mut slopes: ByWeek =
                out.iter().enumerate().map(|(week, out)| model.slopes(week, out)).collect();
            slopes
                .iter_mut()
                .zip(&corrections)
                .for_each(|(slopes, correction)| add_scaled(slopes, 0, 1.0, correction));
            let share = 2.0 / (step + 4 + round * round * STEPS_A_ROUND / 8) as f64;
            out.iter_mut().flatten().for_each(|out| *out *= 1.0 - share);
            for (task, (start, _)) in problem.tasks.iter().zip(cheapest_starts(problem, &slopes)) {
                out[start..start + task.weeks].iter_mut().for_each(|out| out[task.kind] += share);
            }
        }
        let plane = |(week, out): (usize, &Vec<f64>)| {
            (!progress.stopped()).then(|| plane(problem, model, &ladder, &below, week, out))
        };
        let Some(planes) = out.par_iter().enumerate().map(plane).collect::<Option<Vec<_>>>() else {
            return best;
        };
        let (constants, slopes): (Vec<f64>, ByWeek) = planes.into_iter().unzip();
        let bound = constants.iter().sum::<f64>()
            + cheapest_starts(problem, &slopes).map(|(_, cost)| cost).sum::<f64>();
        let bound = bound - 1e-11 * bound.abs();
        best = Some(best.map_or(bound, |best| best.max(bound)));
        corrections = slopes;
        for (week, correction) in corrections.iter_mut().enumerate() {
            add_scaled(correction, 0, -1.0, &model.slopes(week, &out[week]));
        }
    }
    best
}

fn cheapest_starts(problem: &Problem, slopes: &ByWeek) -> impl Iterator<Item = (usize, f64)> {
    problem.tasks.iter().zip(&problem.rules.windows).map(move |(task, (first, last))| {
        let cost = |start: usize| {
            (
                start,
                slopes[start..start + task.weeks].iter().map(|week| week[task.kind]).sum::<f64>(),
            )
        };
        (*first..=*last)
            .map(cost)
            .fold((*first, f64::INFINITY), |best, next| if next.1 < best.1 { next } else { best })
    })
}

/// The plane's height with nothing out, and its rise for a unit of each kind.
fn plane(
    problem: &Problem,
    model: &Model,
    ladder: &[Rung],
    below: &[(usize, Vec<f64>)],
    week: usize,
    out: &[f64],
) -> (f64, Vec<f64>) {
    let (coarse, firsts) = (&model.coarse, first_rungs(problem));
    let hours = &problem.weeks[week].hours;
    // For each rung, the cells of capacity that are out at or below it.
    let mut shifts = Vec::new();
    for (kind, out) in problem.kinds.iter().zip(out) {
        let shift = shifts.last().unwrap_or(&0.0)
            + out * kind.capacity * (1.0 - kind.outage_rate) / coarse.step;
        shifts.extend(std::iter::repeat_n(shift, kind.count.into()));
    }
    // Over the hours, the sums of p and of p × load in each cell from `first` on.
    let sums = |rung: usize, first: usize| {
        let mut sums = [vec![0.0; coarse.cells], vec![0.0; coarse.cells]];
        for hour in hours.iter().filter(|hour| hour.load > 0.0) {
            let edge =
                (hour.load / coarse.step + shifts[rung] + 0.5).min((coarse.cells - 1) as f64);
            for (sums, weight) in sums.iter_mut().zip([1.0, hour.load]) {
                sums[edge as usize] += weight * edge.fract();
                if edge >= 1.0 {
                    sums[edge as usize - 1] += weight * (1.0 - edge.fract());
                }
            }
        }
        for sums in &mut sums {
            (first.max(1)..coarse.cells).rev().for_each(|cell| sums[cell - 1] += sums[cell]);
        }
        sums
    };
    let cheapest = problem.kinds[0].price.min(problem.lost_load_cost);
    let mut constant = cheapest * hours.iter().map(|hour| hour.load).sum::<f64>();
    let charge = |rung: usize, first: usize, value: &mut [f64]| {
        let ([chosen, load], (from, chances)) = (sums(rung, first), &below[rung + 1]);
        constant += ladder[rung].rise * dot(chances, &load[*from..]);
        add_scaled(value, 0, ladder[rung].rise, &chosen[first..]);
    };
    let worths = coarse.backwards(ladder, below, charge);
    let slope = |rung: usize| {
        ladder[rung].kind.capacity * (1.0 - ladder[rung].kind.outage_rate) * worths[rung].up
    };
    (constant - (0..ladder.len()).map(slope).sum::<f64>(), firsts.into_iter().map(slope).collect())
}
