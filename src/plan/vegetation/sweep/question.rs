//! One point of the front as a multiple-choice knapsack: a group for each feeder, a row for each
//! quarter, and a row for each objective that is held under a ceiling.

use super::packing::{Goal, pack};
use super::pricing::{Prices, all_options, is_listable, weighted};
use crate::numerics::knapsack;
use crate::numerics::knapsack::{Effort, Groups, Listed, Pick, Request, Tag, Task};
use crate::plan::vegetation::savings::Savings;
use crate::plan::vegetation::{Objectives, Quarters};

/// The most sequences of one feeder that are searched, where they cannot all be listed.
const MOST_SEQUENCES: usize = 16;
/// With more feeders than this, the relaxation is tight without cuts.
const MOST_FOR_CUTS: usize = 100;

/// The least weighted sum of the objectives, with ceilings on some of them.
pub(super) struct Question<'a> {
    savings: &'a Savings<'a>,
    weights: Objectives,
    held: &'a [usize],
    listed: Option<Listed>,
}

#[derive(Debug, Clone)]
pub(super) struct BoundedChoice {
    pub schedule: Option<Vec<Quarters>>,
    /// Of the weighted sum. Infinite when it is proved that nothing fits.
    pub bound: f64,
    /// What a kilometre and each objective are worth at this point.
    pub prices: Prices,
}

impl<'a> Question<'a> {
    pub fn new(savings: &'a Savings<'a>, weights: Objectives, held: &'a [usize]) -> Self {
        let mut question = Self { savings, weights, held, listed: None };
        if is_listable(savings.problem) {
            let mut listed = Listed::new(question.rows());
            for feeder in 0..question.count() {
                question.add_group(feeder, all_options(savings.problem, feeder), &mut listed);
            }
            question.listed = Some(listed);
        }
        question
    }

    /// `ceilings` has one for each objective that is held. `start` is a plan to beat, and `near`
    /// holds the prices of a like question.
    pub fn answer(
        &self,
        ceilings: &[f64],
        start: Option<&[Quarters]>,
        near: Option<&Prices>,
        effort: &Effort,
    ) -> BoundedChoice {
        let solution = knapsack::solve(self, &self.task(ceilings, start, near), effort);
        let schedule = solution.best.map(|best| {
            let mut schedule = self.savings.problem.untrimmed();
            best.picks
                .iter()
                .for_each(|pick| schedule[pick.group] = Quarters::from_bits(pick.tag as u64));
            schedule
        });
        self.checked(schedule, solution.bound, self.prices(1.0, &solution.prices))
    }

    /// The relaxation's prices. None if it is stopped before it has any.
    pub fn prices_at(
        &self,
        ceilings: &[f64],
        near: Option<&Prices>,
        effort: &Effort,
    ) -> Option<Prices> {
        let relaxed = knapsack::relax(self, &self.task(ceilings, None, near), effort)?;
        Some(self.prices(1.0, &relaxed.prices))
    }

    /// Packs the relaxation's choice, in as many steps as the effort has work. Only the trimming
    /// cost may be held.
    pub fn packed(
        &self,
        budget: Option<f64>,
        near: Option<&Prices>,
        effort: &Effort,
        seed: u64,
    ) -> Option<BoundedChoice> {
        let mut relaxed = knapsack::relax(self, &self.task(budget.as_slice(), None, near), effort)?;
        let prices = self.prices(1.0, &relaxed.prices);
        if relaxed.bound == f64::INFINITY {
            return Some(self.checked(None, relaxed.bound, prices));
        }
        // Those that the relaxation leaves whole go first, and all fit.
        relaxed.shares.sort_by(|left, right| right.1.total_cmp(&left.1));
        let mut is_met = vec![false; self.count()];
        let firsts = relaxed
            .shares
            .iter()
            .filter(|(pick, _)| !std::mem::replace(&mut is_met[pick.group], true));
        let wishes: Vec<_> =
            firsts.map(|(pick, _)| (pick.group, Quarters::from_bits(pick.tag as u64))).collect();
        let money = budget.unwrap_or(f64::INFINITY);
        let goal = Goal { weights: self.weights, money, prices: &prices, steps: effort.work, seed };
        let schedule = pack(self.savings, &goal, &wishes, effort.stopped);
        Some(self.checked(schedule, relaxed.bound, prices))
    }

    /// The weighted sum of an answer's schedule. Infinite if it has none.
    pub fn value(&self, answer: &BoundedChoice) -> f64 {
        answer.schedule.as_ref().map_or(f64::INFINITY, |schedule| {
            weighted(&self.weights, &self.savings.score(schedule))
        })
    }

    fn checked(
        &self,
        schedule: Option<Vec<Quarters>>,
        bound: f64,
        prices: Prices,
    ) -> BoundedChoice {
        BoundedChoice {
            schedule: schedule
                .filter(|schedule| self.savings.problem.breaches(schedule).is_empty()),
            bound,
            prices,
        }
    }

    fn task(&self, ceilings: &[f64], start: Option<&[Quarters]>, near: Option<&Prices>) -> Task {
        let problem = self.savings.problem;
        let pick = |(group, trims): (usize, &Quarters)| Pick {
            group,
            tag: trims.bits().into(),
            copies: 1,
        };
        let row_prices = |near: &Prices| {
            let of_ceilings =
                self.held.iter().map(|axis| (near.weights[*axis] - self.weights[*axis]).max(0.0));
            near.km.iter().copied().chain(of_ceilings).collect()
        };
        Task {
            capacities: (0..problem.periods())
                .map(|quarter| problem.km_room(quarter))
                .chain(ceilings.iter().copied())
                .collect(),
            prices: near.map(row_prices).unwrap_or_default(),
            start: start.into_iter().flatten().enumerate().map(pick).collect(),
            ..Task::default()
        }
    }

    fn prices(&self, of_cost: f64, of_rows: &[f64]) -> Prices {
        let (km, of_ceilings) = of_rows.split_at(self.savings.problem.periods());
        let mut weights = self.weights.map(|weight| weight * of_cost);
        self.held.iter().zip(of_ceilings).for_each(|(axis, price)| weights[*axis] += price);
        Prices { weights, km: km.to_vec() }
    }

    fn add_group(
        &self,
        feeder: usize,
        options: impl IntoIterator<Item = Quarters>,
        out: &mut Listed,
    ) {
        out.add_group(1);
        let mut figures = vec![0.0; self.rows() + 1];
        for trims in options {
            figures.fill(0.0);
            self.add_figures(feeder, trims.bits().into(), 1.0, &mut figures);
            out.add_option(trims.bits().into(), &figures);
        }
    }
}

impl Groups for Question<'_> {
    fn rows(&self) -> usize {
        self.savings.problem.periods() + self.held.len()
    }

    fn count(&self) -> usize {
        self.savings.problem.feeders.len()
    }

    fn list(
        &self,
        groups: &mut dyn Iterator<Item = usize>,
        request: &Request,
        out: &mut Listed,
    ) -> f64 {
        let prices = self.prices(request.prices[0], &request.prices[1..]);
        if request.most == 1 && request.within == 0.0 {
            groups.for_each(|feeder| {
                self.add_group(feeder, prices.best_permitted(self.savings, feeder), out)
            });
            return 0.0;
        }
        let most = request.most.min(MOST_SEQUENCES);
        let mut radius = request.within;
        for feeder in groups {
            let paths = prices.cheapest(self.savings, feeder, most + 1);
            let wanted = paths
                .iter()
                .take(most)
                .take_while(|(cost, _)| cost - paths[0].0 <= request.within)
                .count();
            radius = paths.get(wanted).map_or(radius, |(cost, _)| radius.min(cost - paths[0].0));
            self.add_group(feeder, paths[..wanted].iter().map(|(_, trims)| *trims), out);
        }
        radius
    }

    fn add_figures(&self, feeder: usize, tag: Tag, copies: f64, sums: &mut [f64]) {
        let (problem, trims) = (self.savings.problem, Quarters::from_bits(tag as u64));
        let objectives = self.savings.score_feeder(feeder, trims);
        sums[0] += copies * weighted(&self.weights, &objectives);
        trims
            .iter()
            .for_each(|quarter| sums[1 + quarter] += copies * problem.feeders[feeder].length_km);
        for (sum, axis) in sums[1 + problem.periods()..].iter_mut().zip(self.held) {
            *sum += copies * objectives[*axis];
        }
    }

    fn whole(&self) -> Option<&Listed> {
        self.listed.as_ref()
    }

    /// The proofs of single plans, which hold two objectives, are many and short.
    fn repays_cuts(&self) -> bool {
        self.count() <= MOST_FOR_CUTS && self.held.len() < 2
    }
}
