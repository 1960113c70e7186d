//! Finds a good schedule: annealing on a smooth model of the cost, then on the exact cost.

pub mod anneal;
pub mod coarse;
mod moves;
pub mod smooth;

use rayon::prelude::*;

use self::anneal::{Cooling, Found, WeekCosts, anneal};
use self::smooth::{Model, Smooth};
use super::baselines::levelled_starts;
use super::evaluate::score;
use super::limits::Ledger;
use super::problem::Problem;
use super::sets::{Set, Sets, WeekScore};
use super::{Random, stream};
use crate::progress::Progress;

/// Moves for each task in one chain on the smooth model.
const MOVES_A_TASK: f64 = 3000.0;
/// Cells that the last, exact, annealing may touch.
const EXACT_WORK: f64 = 6e8;

/// The best of several chains, with its exact cost. It may break limits, if no chain met them.
pub fn search(
    problem: &Problem,
    model: &Model,
    sets: &mut Sets,
    effort: f64,
    seed: u64,
    progress: &Progress,
) -> Found {
    let tasks = problem.tasks.len();
    let chains = if tasks <= 100 { 4 } else { 2 };
    let moves = (MOVES_A_TASK * effort * tasks.min(1000) as f64) as usize;
    let mut found: Vec<Found> = (0..chains)
        .into_par_iter()
        .map(|index| chain(problem, model, moves, &mut stream(seed, index), index == 0, progress))
        .collect();
    found.sort_by(Found::compare);
    let mut best = found.swap_remove(0);
    progress.trace(best.cost);
    progress.advance(3, 10);
    // On a large system a few exact moves cost more than they could gain.
    let work = EXACT_WORK * effort * if best.breach > 0.0 { 5.0 } else { 1.0 };
    if sets.work_for_each() * 500.0 < work && !progress.stopped() {
        let cooling = Cooling { scale: model.scale, from: 0.01, to: 1e-4, moves: moves * 2 };
        let (before, random) = (sets.work, &mut stream(seed, chains));
        let polished = polish(problem, sets, &best.starts, cooling, work as u64, random, progress);
        best = std::cmp::min_by(polished, best, Found::compare);
        if ((sets.work - before) as f64) < 0.5 * work {
            best = reheat(
                problem,
                sets,
                best,
                model.scale,
                (2.0 * effort).round() as usize,
                random,
                progress,
            );
        }
    }
    best
}

/// The best of `best` and of annealings on the exact cost that start hot enough to move the largest
/// units, which the smooth model places worst. It pays only where the sets of units are few enough
/// to recur.
pub fn reheat(
    problem: &Problem,
    sets: &mut Sets,
    mut best: Found,
    scale: f64,
    times: usize,
    random: &mut Random,
    progress: &Progress,
) -> Found {
    let moves = |each: usize| each * problem.tasks.len() * problem.weeks.len().min(52);
    for _ in 0..times {
        let mut starts = best.starts.clone();
        for (from, to, moves) in [(0.15, 4e-3, moves(140)), (4e-3, 1e-4, moves(40))] {
            let cooling = Cooling { scale, from, to, moves };
            let found =
                polish(problem, sets, &starts, cooling, 2 * EXACT_WORK as u64, random, progress);
            starts.clone_from(&found.starts);
            best = std::cmp::min_by(best, found, Found::compare);
        }
        progress.trace(best.cost);
    }
    best
}

/// Cools in stages, and between them corrects the smooth model around the schedule so far.
fn chain(
    problem: &Problem,
    model: &Model,
    moves: usize,
    random: &mut Random,
    leads: bool,
    progress: &Progress,
) -> Found {
    let stages = [(0.3, 3e-3, 0.4), (0.03, 1e-3, 0.3), (3e-3, 1e-4, 0.2), (1e-4, 1e-5, 0.1)];
    let mut starts = levelled_starts(problem);
    for (stage, (from, to, share)) in stages.into_iter().enumerate() {
        let mut smooth = Smooth::around(problem, model, &starts, progress);
        let cooling =
            Cooling { scale: model.scale, from, to, moves: (moves as f64 * share) as usize };
        let found = anneal(problem, &mut smooth, &starts, cooling, random, progress);
        starts = found.starts;
        if leads {
            progress.trace(found.cost);
            progress.advance(stage + 1, 14);
        }
    }
    let score = score(problem, &problem.schedule(&starts));
    let ledger = Ledger::new(&problem.tasks, &problem.rules, starts);
    let breach = ledger.breach() + problem.rules.lole_excess(score.lole_hours);
    Found { starts: ledger.starts, cost: score.cost, breach }
}

/// Anneals on the exact cost, within `work` more cells.
pub fn polish(
    problem: &Problem,
    sets: &mut Sets,
    starts: &[usize],
    cooling: Cooling,
    work: u64,
    random: &mut Random,
    progress: &Progress,
) -> Found {
    let mut exact =
        Exact { problem, out: sets.of_starts(starts), work_before: sets.work, work, sets };
    let found = anneal(problem, &mut exact, starts, cooling, random, progress);
    exactly(problem, sets, found.starts)
}

/// A schedule with its exact cost, and how far it is from meeting the limits.
pub fn exactly(problem: &Problem, sets: &mut Sets, starts: Vec<usize>) -> Found {
    let total = sets.total(&starts);
    let ledger = Ledger::new(&problem.tasks, &problem.rules, starts);
    Found {
        cost: total.cost,
        breach: ledger.breach() + problem.rules.lole_excess(total.lole),
        starts: ledger.starts,
    }
}

struct Exact<'a, 'b> {
    problem: &'a Problem<'a>,
    sets: &'a mut Sets<'b>,
    out: Vec<Set>,
    work_before: u64,
    work: u64,
}

impl WeekCosts for Exact<'_, '_> {
    fn toggle(&mut self, week: usize, task: usize, out: bool) {
        self.out[week] = self.sets.step(self.out[week], self.problem.tasks[task].kind, out);
    }

    fn score(&mut self, week: usize) -> WeekScore {
        self.sets.score(self.out[week], week)
    }

    fn spent(&self) -> f64 {
        if self.sets.is_full() {
            1.0
        } else {
            (self.sets.work - self.work_before) as f64 / self.work as f64
        }
    }
}
