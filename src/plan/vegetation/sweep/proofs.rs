//! Betters a chosen plan, or proves how close to the best it is.

use super::branching::{self, branch, price_sets};
use super::pricing::{Floor, Prices, weighted};
use super::question::{BoundedChoice, Question};
use crate::numerics;
use crate::numerics::knapsack::{Effort, ROUNDING};
use crate::plan::vegetation::problem::with_room;
use crate::plan::vegetation::savings::Savings;
use crate::plan::vegetation::{ENERGY, Plan, TRIMMING, UNRELIABILITY};

/// The knapsack's work for one plan.
pub(super) const UNIT_OF_WORK: u64 = 50_000;
/// Branching's steps for one plan, and for an end of the front, in those units.
const PLAN_UNITS: u64 = 4;
const END_UNITS: u64 = 60;

/// The gap, where it is more than rounding.
pub(super) fn gap(value: f64, bound: f64) -> f64 {
    let gap = numerics::gap::gap(value, bound.max(0.0));
    if gap > ROUNDING { gap } else { 0.0 }
}

pub(super) struct Proof {
    pub plan: Plan,
    /// Of any plan that is no worse in the other two objectives.
    pub least_energy: f64,
}

pub(super) struct Prover<'a> {
    pub savings: &'a Savings<'a>,
    /// One unit of work.
    pub effort: Effort<'a>,
}

impl Prover<'_> {
    /// Seeks a lower energy cost with the other two objectives held, unless a floor rules it out.
    /// `least_of_all` bounds any plan's energy cost, and `blends` are the grid's floors by weight.
    pub fn prove(
        &self,
        mut plan: Plan,
        least_of_all: f64,
        floors: &[(Floor, &Prices)],
        blends: &[&[(Floor, &Prices)]],
    ) -> Proof {
        let (problem, own) = (self.savings.problem, plan.objectives);
        let bounds = floors.iter().map(|(floor, prices)| (floor.energy_cost(&own), *prices));
        let (highest, near) = bounds.max_by(|left, right| left.0.total_cmp(&right.0)).unzip();
        let least_energy = highest.unwrap_or(0.0).max(least_of_all);
        if gap(own[ENERGY], least_energy) <= self.effort.gap || (self.effort.stopped)() {
            return Proof { plan, least_energy };
        }
        let held =
            [with_room(own[TRIMMING]).min(problem.money_room()), with_room(own[UNRELIABILITY])];
        let question = Question::new(self.savings, [0.0, 1.0, 0.0], &[TRIMMING, UNRELIABILITY]);
        let scored =
            |schedule: Vec<_>| Plan { objectives: self.savings.score(&schedule), schedule };

        if branching::applies(problem)
            && let Some(relaxed) = question.prices_at(&held, near, &self.effort)
        {
            let distance = |floor: &Floor| weighted(&floor.weights, &own) - floor.least;
            let nearest = blends.iter().filter_map(|blend| {
                blend.iter().min_by(|left, right| distance(&left.0).total_cmp(&distance(&right.0)))
            });
            let prices = price_sets(&relaxed, nearest.map(|(_, prices)| *prices));
            let ceilings = [held[0], own[ENERGY], held[1]];
            let found = branch(self.savings, ENERGY, ceilings, &prices, &self.times(PLAN_UNITS));
            plan = found.better.map_or(plan, scored);
            if let Some(bound) = found.bound {
                return Proof { plan, least_energy: least_energy.max(bound) };
            }
        }

        let answer = question.answer(&held, Some(&plan.schedule), near, &self.effort);
        match answer.schedule {
            Some(schedule) => {
                Proof { plan: scored(schedule), least_energy: least_energy.max(answer.bound) }
            }
            None => Proof { plan, least_energy },
        }
    }

    /// The least of one objective, by branching from a `first` answer. None if that is not enough.
    pub fn prove_end(&self, objective: usize, first: BoundedChoice) -> Option<BoundedChoice> {
        let problem = self.savings.problem;
        // No plan spends more than on every feeder, or has more faults than with no trimming.
        let everything: f64 = problem.feeders.iter().map(|feeder| feeder.trim_cost).sum();
        let mut ceilings = problem.score(&problem.untrimmed()).map(with_room);
        ceilings[TRIMMING] = with_room(everything).min(problem.money_room());
        ceilings[objective] = self.savings.score(first.schedule.as_ref()?)[objective];
        if gap(ceilings[objective], first.bound) <= self.effort.gap {
            return Some(first);
        }
        let prices = price_sets(&first.prices, std::iter::empty());
        let found = branch(self.savings, objective, ceilings, &prices, &self.times(END_UNITS));
        Some(BoundedChoice {
            bound: found.bound?.max(first.bound),
            schedule: found.better.or(first.schedule),
            prices: first.prices,
        })
    }

    fn times(&self, units: u64) -> Effort<'_> {
        Effort { work: self.effort.work.saturating_mul(units), ..self.effort }
    }
}
