//! Packs whole feeders into many tight quarters, where the knapsack's own rounding does poorly.
//!
//! It is ruin and recreate (Schrimpf and others, 2000): take out a few feeders' trims in a span of
//! quarters, put each back wherever it does most good, and keep the result unless it is much worse.

use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};

use super::pricing::{Prices, weighted};
use crate::plan::vegetation::savings::Savings;
use crate::plan::vegetation::{Objectives, Quarters};

/// The most feeders that one step takes out.
const MOST_RUINED: usize = 6;
/// The most quarters that it takes them out of, where a feeder has several trims.
const LONGEST_SPAN: usize = 10;
/// The first steps may lose this share of what a trim saves, and the last ones nothing.
const TOLERANCE: f64 = 0.05;

pub(super) struct Goal<'a> {
    /// The weighted sum of the objectives is made least.
    pub weights: Objectives,
    pub money: f64,
    /// From the relaxation. They keep one feeder from taking what others would use better.
    pub prices: &'a Prices,
    pub steps: u64,
    pub seed: u64,
}

/// The best schedule found, if any fits. It begins by giving each feeder in turn its `wishes`.
pub(super) fn pack(
    savings: &Savings,
    goal: &Goal,
    wishes: &[(usize, Quarters)],
    stopped: &dyn Fn() -> bool,
) -> Option<Vec<Quarters>> {
    let mut packing = Packing::new(savings, goal);
    let all = Quarters::first(savings.problem.periods());
    let mut refused = Vec::new();
    for (feeder, wish) in wishes {
        let is_met =
            wish.except(packing.available(*feeder)).is_empty() && packing.try_set(*feeder, *wish);
        refused.extend((!is_met).then_some(*feeder));
    }
    refused.into_iter().for_each(|feeder| packing.put_back(feeder, all, 1.0));

    let trims = packing.schedule.iter().map(|trims| trims.count()).sum::<usize>().max(1);
    let tolerance = TOLERANCE * packing.cost.abs() / trims as f64;
    let mut best = (f64::INFINITY, None);
    let mut ruined = Vec::new();
    for step in 0..=goal.steps {
        let allowance = tolerance
            * (1.0 - step as f64 / (goal.steps + 1) as f64)
            * packing.random.random::<f64>();
        if step > 0 {
            packing.step(allowance, &mut ruined);
        }
        if packing.homeless == 0 && packing.cost < best.0 {
            best = (packing.cost, Some(packing.schedule.clone()));
        }
        if stopped() {
            break;
        }
    }
    best.1
}

struct Packing<'a> {
    savings: &'a Savings<'a>,
    goal: &'a Goal<'a>,
    random: Random,
    open: Vec<Quarters>,
    schedule: Vec<Quarters>,
    room: Vec<f64>,
    money: f64,
    /// The weighted sum, less that of the forced trims alone.
    cost: f64,
    /// Metres of the feeders that are due and have no trim yet.
    homeless: u64,
    guide: Prices,
}

impl<'a> Packing<'a> {
    fn new(savings: &'a Savings<'a>, goal: &'a Goal<'a>) -> Self {
        let problem = savings.problem;
        let mut packing = Self {
            savings,
            goal,
            random: Random::seed_from_u64(goal.seed),
            open: problem.feeders.iter().map(|feeder| problem.open(feeder)).collect(),
            schedule: problem.untrimmed(),
            room: (0..problem.periods()).map(|quarter| problem.km_room(quarter)).collect(),
            money: goal.money,
            cost: 0.0,
            homeless: 0,
            guide: goal.prices.clone(),
        };
        for (index, feeder) in problem.feeders.iter().enumerate() {
            packing.homeless += packing.lacking(index);
            packing.set(index, feeder.rule.forced);
        }
        packing.cost = 0.0;
        packing
    }

    fn lacking(&self, index: usize) -> u64 {
        let feeder = &self.savings.problem.feeders[index];
        if feeder.rule.is_due && self.schedule[index].is_empty() {
            (feeder.length_km * 1e3).ceil() as u64
        } else {
            0
        }
    }

    fn set(&mut self, index: usize, trims: Quarters) {
        let (feeder, old) = (&self.savings.problem.feeders[index], self.schedule[index]);
        if trims == old {
            return;
        }
        old.except(trims).iter().for_each(|quarter| self.room[quarter] += feeder.length_km);
        trims.except(old).iter().for_each(|quarter| self.room[quarter] -= feeder.length_km);
        let added = trims.count() as f64 - old.count() as f64;
        let faults = self.savings.faults(index, trims) - self.savings.faults(index, old);
        self.money -= added * feeder.trim_cost;
        self.cost += weighted(&self.goal.weights, &feeder.objectives(added, faults));
        self.homeless -= self.lacking(index);
        self.schedule[index] = trims;
        self.homeless += self.lacking(index);
    }

    /// False if the money does not reach.
    fn try_set(&mut self, index: usize, trims: Quarters) -> bool {
        let added = trims.count() as f64 - self.schedule[index].count() as f64;
        let is_affordable = added * self.savings.problem.feeders[index].trim_cost <= self.money;
        if is_affordable {
            self.set(index, trims);
        }
        is_affordable
    }

    /// The quarters that a feeder has, or has room in.
    fn available(&self, index: usize) -> Quarters {
        let length = self.savings.problem.feeders[index].length_km;
        let roomy: Quarters =
            self.open[index].iter().filter(|quarter| length <= self.room[*quarter]).collect();
        roomy.and(self.schedule[index])
    }

    /// Adds the feeder's best trims within `span`, at this share of the relaxation's prices.
    fn put_back(&mut self, index: usize, span: Quarters, share: f64) {
        let Goal { weights, prices, .. } = self.goal;
        self.guide.weights = std::array::from_fn(|axis| {
            weights[axis] + share * (prices.weights[axis] - weights[axis])
        });
        self.guide.km.iter_mut().zip(&prices.km).for_each(|(own, price)| *own = share * price);
        let kept = self.schedule[index];
        if let Some(trims) =
            self.guide.best(self.savings, index, self.available(index).shared(span).and(kept), kept)
        {
            self.try_set(index, trims);
        }
    }

    fn step(&mut self, allowance: f64, ruined: &mut Vec<(usize, Quarters)>) {
        let problem = self.savings.problem;
        let (periods, count) = (problem.periods(), problem.feeders.len());
        let width = if problem.regrowth.is_some() {
            self.random.random_range(2..=LONGEST_SPAN)
        } else {
            periods
        };
        let width = width.min(periods);
        let first = (self.random.random_range(0..periods + width - 1) + 1)
            .saturating_sub(width)
            .min(periods - width);
        let span = Quarters::first(first + width).except(Quarters::first(first));
        let quarters = [(); 2].map(|()| first + self.random.random_range(0..width));

        let (homeless, cost) = (self.homeless, self.cost);
        ruined.clear();
        for _ in 0..self.random.random_range(2..=MOST_RUINED) {
            // Two in three come from the same two quarters, so that they can change places.
            let from = self.random.random_range(0..count);
            let quarter = quarters.get(self.random.random_range(0..3));
            let mut later = (from..count).chain(0..from).take(4 * periods);
            let index = quarter
                .and_then(|at| later.find(|index| self.schedule[*index].has(*at)))
                .unwrap_or(from);
            if ruined.iter().all(|(other, _)| *other != index) {
                ruined.push((index, self.schedule[index]));
                self.set(
                    index,
                    self.schedule[index].except(span).and(problem.feeders[index].rule.forced),
                );
            }
        }
        for (index, _) in ruined.iter() {
            let share = self.random.random_range(0.0..1.3);
            self.put_back(*index, span, share);
        }
        ruined.iter().for_each(|(index, _)| self.put_back(*index, span, 0.0));
        // Until all that are due have a place, nothing else counts.
        if self.homeless > homeless || homeless == 0 && self.cost > cost + allowance {
            ruined.iter().for_each(|(index, trims)| self.set(*index, *trims));
        }
    }
}
