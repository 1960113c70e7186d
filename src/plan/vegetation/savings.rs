//! What each trim saves, tabled once so that the methods need not add up exposures.

use super::evaluate::plus;
use super::{Objectives, Problem, Quarters};

/// What a trim saves, to the end of the horizon, depends only on the trim before it. A feeder's
/// faults are therefore its untrimmed ones less a saving for each link in its chain of trims.
pub(super) struct Savings<'a> {
    pub problem: &'a Problem,
    /// Each feeder's faults if it is never trimmed.
    untrimmed: Vec<f64>,
    /// By feeder, then by the trim before (none first), then by quarter.
    table: Vec<f64>,
    predecessors: usize,
}

impl<'a> Savings<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let periods = problem.periods();
        let predecessors = if problem.regrowth.is_some() { periods } else { 1 };
        let mut table = Vec::with_capacity(problem.feeders.len() * predecessors * periods);
        let mut untrimmed = Vec::with_capacity(problem.feeders.len());
        for feeder in &problem.feeders {
            // Row 0 is with no trim, and row q + 1 with one in quarter q: the faults from each
            // quarter on.
            let chains = std::iter::once(Quarters::NONE).chain((0..periods).map(Quarters::only));
            let tail = |trims: Quarters| {
                let mut tail = vec![0.0; periods + 1];
                for quarter in (0..periods).rev() {
                    tail[quarter] = tail[quarter + 1]
                        + feeder.risk[quarter] * problem.exposure(feeder, trims, quarter);
                }
                tail
            };
            let tails: Vec<Vec<f64>> = chains.map(tail).collect();
            for before in &tails[..predecessors] {
                let saving =
                    |now: usize| before[now].midpoint(before[now + 1]) - tails[now + 1][now + 1];
                table.extend((0..periods).map(saving));
            }
            untrimmed.push(tails[0][0]);
        }
        Self { problem, untrimmed, table, predecessors }
    }

    /// The faults that a trim in `quarter` avoids, after one in `before`.
    pub fn of_trim(&self, feeder: usize, before: Option<usize>, quarter: usize) -> f64 {
        let row = feeder * self.predecessors + before.map_or(0, |before| before + 1);
        self.table[row * self.problem.periods() + quarter]
    }

    pub fn faults(&self, feeder: usize, trims: Quarters) -> f64 {
        let saved: f64 =
            trims.iter().map(|quarter| self.of_trim(feeder, trims.before(quarter), quarter)).sum();
        self.untrimmed[feeder] - saved
    }

    pub fn score_feeder(&self, feeder: usize, trims: Quarters) -> Objectives {
        self.problem.feeders[feeder].objectives(trims.count() as f64, self.faults(feeder, trims))
    }

    pub fn score(&self, schedule: &[Quarters]) -> Objectives {
        schedule
            .iter()
            .enumerate()
            .map(|(feeder, trims)| self.score_feeder(feeder, *trims))
            .fold([0.0; 3], plus)
    }
}
