//! With a price on each quarter's kilometres, every feeder picks its trims alone.

use crate::plan::vegetation::savings::Savings;
use crate::plan::vegetation::{ENERGY, Objectives, Problem, Quarters};

/// With no more open quarters than this, all of a feeder's sequences of trims are listed.
const LISTED_QUARTERS: usize = 5;

#[derive(Debug, Clone)]
pub(super) struct Prices {
    /// Of each objective. None is below zero.
    pub weights: Objectives,
    /// Of a kilometre in each quarter. None is below zero.
    pub km: Vec<f64>,
}

pub(super) fn weighted(weights: &Objectives, objectives: &Objectives) -> f64 {
    weights.iter().zip(objectives).map(|(weight, value)| weight * value).sum()
}

/// No plan within the quarters' limits has a weighted sum below `least`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Floor {
    pub weights: Objectives,
    pub least: f64,
}

impl Floor {
    /// The least energy cost of a plan that is no worse than this one in the other objectives.
    pub fn energy_cost(&self, plan: &Objectives) -> f64 {
        if self.weights[ENERGY] <= 0.0 {
            return 0.0;
        }
        // The margin keeps rounding from passing for proof where the weight is tiny.
        let sum = weighted(&self.weights, plan);
        plan[ENERGY] - (sum - self.least + 1e-13 * sum) / self.weights[ENERGY]
    }
}

impl Prices {
    pub fn of(&self, savings: &Savings, feeder: usize, trims: Quarters) -> f64 {
        let km: f64 = trims.iter().map(|quarter| self.km[quarter]).sum();
        weighted(&self.weights, &savings.score_feeder(feeder, trims))
            + km * savings.problem.feeders[feeder].length_km
    }

    /// The `count` cheapest sequences that the feeder's rule permits, in order, each with what it
    /// costs beyond no trimming. They are shortest paths over the quarter of the last trim.
    pub fn cheapest(&self, savings: &Savings, index: usize, count: usize) -> Vec<(f64, Quarters)> {
        let (problem, feeder) = (savings.problem, &savings.problem.feeders[index]);
        let a_fault = weighted(&self.weights, &feeder.objectives(0.0, 1.0));
        let a_trim = weighted(&self.weights, &feeder.objectives(1.0, 0.0));
        let order = |left: &(f64, Quarters), right: &(f64, Quarters)| {
            left.0.total_cmp(&right.0).then(left.1.cmp(&right.1))
        };
        let keep_best = |paths: &mut Vec<(f64, Quarters)>| {
            if paths.len() > count {
                paths.select_nth_unstable_by(count - 1, order);
                paths.truncate(count);
            }
        };
        // The best that end in each quarter so far, of those that skip no forced one.
        let mut paths = vec![(0.0, Quarters::NONE)];
        let mut longer = Vec::new();
        for quarter in problem.open(feeder).iter() {
            let charge = a_trim + self.km[quarter] * feeder.length_km;
            let extendable =
                paths.iter().filter(|(_, trims)| problem.regrowth.is_some() || trims.is_empty());
            longer.extend(extendable.map(|(cost, trims)| {
                (
                    cost + charge
                        - a_fault * savings.of_trim(index, trims.before(quarter), quarter),
                    trims.with(quarter),
                )
            }));
            keep_best(&mut longer);
            if feeder.rule.forced.has(quarter) {
                paths.clear();
            }
            paths.append(&mut longer);
        }
        paths.retain(|(_, trims)| feeder.rule.permits(*trims));
        keep_best(&mut paths);
        paths.sort_unstable_by(order);
        paths
    }

    /// The cheapest sequence that has all of `kept` and lies within `open`, if there is one.
    pub fn best(
        &self,
        savings: &Savings,
        index: usize,
        open: Quarters,
        kept: Quarters,
    ) -> Option<Quarters> {
        let (problem, feeder) = (savings.problem, &savings.problem.feeders[index]);
        if !kept.except(open).is_empty() {
            return None;
        }
        let a_fault = weighted(&self.weights, &feeder.objectives(0.0, 1.0));
        let a_trim = weighted(&self.weights, &feeder.objectives(1.0, 0.0));
        // The best that ends in each quarter, and those that may still be extended.
        let mut paths = [(0.0, Quarters::NONE); Quarters::MOST];
        let mut ends = Quarters::NONE;
        let mut may_be_first = true;
        for quarter in open.iter() {
            let saved = |before: Option<usize>| a_fault * savings.of_trim(index, before, quarter);
            let mut least =
                (if may_be_first { -saved(None) } else { f64::INFINITY }, Quarters::NONE);
            for before in ends.iter().take_while(|_| problem.regrowth.is_some()) {
                let cost = paths[before].0 - saved(Some(before));
                if cost < least.0 {
                    least = (cost, paths[before].1);
                }
            }
            paths[quarter] =
                (least.0 + a_trim + self.km[quarter] * feeder.length_km, least.1.with(quarter));
            if kept.has(quarter) {
                (ends, may_be_first) = (Quarters::NONE, false);
            }
            ends = ends.with(quarter);
        }
        let untrimmed = (may_be_first && !feeder.rule.is_due).then_some((0.0, Quarters::NONE));
        let whole = untrimmed.into_iter().chain(ends.iter().map(|quarter| paths[quarter]));
        whole
            .filter(|(cost, _)| cost.is_finite())
            .min_by(|left, right| left.0.total_cmp(&right.0))
            .map(|path| path.1)
    }

    /// The cheapest sequence that the feeder's rule permits.
    pub fn best_permitted(&self, savings: &Savings, index: usize) -> Option<Quarters> {
        let feeder = &savings.problem.feeders[index];
        self.best(savings, index, savings.problem.open(feeder), feeder.rule.forced)
    }

    /// The Lagrangian bound, which holds at any prices.
    pub fn floor(&self, savings: &Savings) -> Floor {
        let least = |feeder: usize| {
            self.best_permitted(savings, feeder)
                .map_or(f64::INFINITY, |trims| self.of(savings, feeder, trims))
        };
        let paid: f64 = (0..savings.problem.feeders.len()).map(least).sum();
        let owned: f64 = self
            .km
            .iter()
            .enumerate()
            .map(|(quarter, price)| price * savings.problem.km_room(quarter))
            .sum();
        Floor { weights: self.weights, least: paid - owned }
    }
}

/// True if no feeder has too many sequences to list.
pub(super) fn is_listable(problem: &Problem) -> bool {
    problem.regrowth.is_none()
        || problem.feeders.iter().all(|feeder| problem.open(feeder).count() <= LISTED_QUARTERS)
}

/// All that a feeder may do. With regrowth they double with each open quarter.
pub(super) fn all_options(problem: &Problem, index: usize) -> Vec<Quarters> {
    let feeder = &problem.feeders[index];
    let open = problem.open(feeder);
    let mut options: Vec<Quarters> = match problem.regrowth {
        Some(_) => open.subsets().collect(),
        None => std::iter::once(Quarters::NONE).chain(open.iter().map(Quarters::only)).collect(),
    };
    options.retain(|trims| feeder.rule.permits(*trims));
    options
}

/// All that a feeder may do if that can be listed. Otherwise `trims`, and the sequences that add,
/// drop or move one trim.
pub(super) fn options_near(problem: &Problem, index: usize, trims: Quarters) -> Vec<Quarters> {
    let feeder = &problem.feeders[index];
    let open = problem.open(feeder);
    if problem.regrowth.is_none() || open.count() <= LISTED_QUARTERS {
        return all_options(problem, index);
    }
    let free = open.except(trims);
    let mut options = vec![trims];
    options.extend(free.iter().map(|quarter| trims.with(quarter)));
    for quarter in trims.iter() {
        options.push(trims.without(quarter));
        options.extend(
            free.iter()
                .filter(|other| other.abs_diff(quarter) <= 3)
                .map(|other| trims.without(quarter).with(other)),
        );
    }
    options.retain(|trims| feeder.rule.permits(*trims));
    options
}
