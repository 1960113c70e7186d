//! Holding limits in a chosen share of real years.
//!
//! The chance of passing a limit grows with the mean, so each limit becomes a tighter one on the
//! mean, and any method can plan under that. The chance also depends a little on which failures a
//! plan leaves, so each plan is checked, and the limits that it would pass too often are tightened
//! again.

use super::{Figure, Part, Risk, Scatters};
use crate::error::Result;
use crate::model::switching::Index;
use crate::plan::distribution::exact::Conflict;
use crate::plan::distribution::{Limit, Limits, Problem, Schedule, Solved, front};
use crate::progress::Progress;

/// A chance may pass the one allowed by this much, which is rounding error.
const ROUNDING: f64 = 1e-6;
/// The same for a mean, as a share of it.
const MEAN_ROUNDING: f64 = 1e-11;
/// Each further search lowers a mean by at least the next of these shares.
const STEPS: [f64; 6] = [0.001, 0.003, 0.01, 0.03, 0.1, 0.3];

pub struct Confidence<'a> {
    /// The share of years in which each limit is to hold.
    pub level: f64,
    /// The limits on real years.
    pub asked: &'a Limits,
    problem: &'a Problem<'a>,
    scatters: &'a Scatters,
    seed: u64,
    /// That of the most reliable plan, which no other betters in any figure.
    least: Risk<'a>,
}

impl<'a> Confidence<'a> {
    pub fn new(
        problem: &'a Problem<'a>,
        asked: &'a Limits,
        level: f64,
        scatters: &'a Scatters,
        seed: u64,
    ) -> Self {
        let least = Risk::new(problem, &front::most_reliable(problem), scatters, seed);
        Self { level, asked, problem, scatters, seed, least }
    }

    /// That of a schedule over all the years planned.
    pub fn risk(&self, schedule: &Schedule) -> Risk<'a> {
        Risk::new(self.problem, schedule, self.scatters, self.seed)
    }

    fn allows(&self, chance: f64) -> bool {
        chance <= 1.0 - self.level + ROUNDING
    }

    /// The limits on the means, and what `solve` found under them. If a further search finds
    /// nothing, the plans before it stand, though they may pass a limit a little too often.
    pub fn hold(
        &self,
        solve: impl Fn(&Limits) -> Result<Solved>,
        progress: &Progress,
    ) -> Result<(Limits, Solved)> {
        let mut held = self.first_guess();
        let mut solved = solve(&held)?;
        for step in STEPS {
            let mut tighter = held.clone();
            for found in solved.plans.iter().take_while(|_| !progress.stopped()) {
                self.tighten(&mut tighter, &found.schedule, step);
            }
            self.keep_in_reach(&mut tighter);
            if tighter == held || progress.stopped() {
                break;
            }
            let again = solve(&tighter)?;
            if again.plans.is_empty() {
                break;
            }
            (held, solved) = (tighter, again);
        }
        Ok((held, solved))
    }

    fn each(&self) -> Vec<(Limit, Figure, f64)> {
        self.asked.on_indices(self.problem.years())
    }

    fn first_guess(&self) -> Limits {
        let mut held = self.asked.clone();
        for (limit, figure, value) in self.each() {
            held.lower_to(limit, self.least.of(figure).mean_within(value, 1.0 - self.level));
        }
        self.keep_in_reach(&mut held);
        held
    }

    fn tighten(&self, held: &mut Limits, schedule: &Schedule, step: f64) {
        let risk = self.risk(schedule);
        for (limit, figure, value) in self.each() {
            let spread = risk.of(figure);
            let chance = spread.chance_over(value);
            if !self.allows(chance) {
                // Simulated years are lumpier than a gamma, so its chance is corrected by theirs.
                let aim =
                    (1.0 - self.level) * spread.about(spread.mean).chance_over(value) / chance;
                held.lower_to(
                    limit,
                    spread.mean_within(value, aim).min(spread.mean * (1.0 - step)),
                );
            }
        }
    }

    /// Leaves each limit within reach of the most reliable plan exactly if that plan holds it.
    fn keep_in_reach(&self, held: &mut Limits) {
        let least = |(limit, figure, value)| {
            let spread = self.least.of(figure);
            (limit, spread.mean, self.allows(spread.chance_over(value)))
        };
        let (reached, missed): (Vec<_>, Vec<_>) =
            self.each().into_iter().map(least).partition(|(.., holds)| *holds);
        for (limit, mean, _) in reached {
            let asked = self.asked.value_of(limit);
            held.raise_to(limit, asked.min(mean * (1.0 + MEAN_ROUNDING)));
        }
        for (limit, mean, _) in missed {
            held.lower_to(limit, mean * (1.0 - STEPS[0]));
        }
    }

    /// Turns a conflict among the limits on means into one among those that were asked for.
    pub fn restate(&self, conflict: &mut Conflict) {
        for (limit, value, lowest) in &mut conflict.unreachable {
            if let Some(figure) = Figure::limited_by(*limit) {
                *value = self.asked.value_of(*limit);
                *lowest = self.least.of(figure).quantile(self.level).max(*lowest);
            }
        }
        for (limit, value) in &mut conflict.together {
            if Figure::limited_by(*limit).is_some() {
                *value = self.asked.value_of(*limit);
            }
        }
        conflict.lowest_saifi = conflict.lowest_saifi.map(|mean| {
            let of_year = |year| {
                let least = self.least.of(Figure { part: Part::Whole, index: Index::Saifi, year });
                let smooth = |mean| least.about(mean).quantile(self.level);
                (least.mean, least.quantile(self.level).max(least.mean), smooth(mean).max(mean))
            };
            let years: Vec<_> = (0..self.problem.years()).map(of_year).collect();
            let is_least = years.iter().any(|(least, ..)| mean <= least * (1.0 + ROUNDING));
            let lowest =
                |(_, own, smooth): &(f64, f64, f64)| if is_least { *own } else { own.max(*smooth) };
            years.iter().map(lowest).fold(0.0, f64::max)
        });
    }
}
