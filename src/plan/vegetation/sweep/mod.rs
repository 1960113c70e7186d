//! The default method. It solves a knapsack for each end of the front and for a grid of budgets and
//! weights, fills in between by local search, and then tries to better or to prove each chosen
//! plan.

mod branching;
mod listing;
mod neighbours;
mod packing;
mod pricing;
mod proofs;
mod question;

use std::sync::atomic::{AtomicUsize, Ordering};

use neighbours::{Search, close_calls};
use pricing::{Floor, Prices};
use proofs::{Proof, Prover, gap};
use question::{BoundedChoice, Question};
use rayon::prelude::*;

use super::problem::with_room;
use super::savings::Savings;
use super::{
    ENERGY, Objectives, Plan, Problem, Quarters, TRIMMING, UNRELIABILITY, baselines, select,
};
use crate::numerics::knapsack::Effort;
use crate::progress::Progress;

/// The knapsack's work for each end of the front, and for each point of the grid.
const END_WORK: u64 = 10_000_000;
const GRID_WORK: u64 = 0;
/// For each end, where branching has the last word.
const FIRST_END_WORK: u64 = 300_000;
/// The weights that give the least energy cost, unreliability, total cost and trimming.
const END_WEIGHTS: [Objectives; 4] =
    [[0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [1.0, 1.0, 0.0], [1.0, 0.0, 0.0]];
/// The steps of packing for each end, and for each point of the grid.
const END_STEPS: u64 = 60_000;
const GRID_STEPS: u64 = 4_000;
/// Up to this many quarters, the knapsack rounds well without packing.
const FEW_QUARTERS: usize = 5;
/// The grid's weights of unreliability against energy cost, each as a share of its untrimmed value.
const BLENDS: [f64; 5] = [0.0, 0.3, 0.5, 0.7, 1.0];

#[derive(Debug, Clone)]
pub struct Parameters {
    pub points: usize,
    pub gap: f64,
    /// How many times the usual work to spend.
    pub effort: f64,
    pub seed: u64,
    /// Schedules to start from. Those that break a limit are ignored.
    pub starts: Vec<Vec<Quarters>>,
}

#[derive(Debug, Clone, Default)]
pub struct Front {
    pub plans: Vec<Plan>,
    /// For each plan: no other that spends no more and is as reliable has an energy cost lower by
    /// more than this share.
    pub gaps: Vec<f64>,
    /// By what share at most the least energy cost, and the least unreliability, could be lower.
    pub end_gaps: Option<[f64; 2]>,
    /// No plan is dominated by any feasible one. With no plans: there is no feasible one.
    pub is_proved: bool,
}

pub fn solve(problem: &Problem, parameters: &Parameters, progress: &Progress) -> Front {
    let Some(whole) = listing::whole_front(&Savings::new(problem), progress) else {
        return search(problem, parameters, progress);
    };
    let plans = select(problem, whole, parameters.points);
    Front { gaps: vec![0.0; plans.len()], plans, end_gaps: Some([0.0; 2]), is_proved: true }
}

/// For problems with too many schedules to try them all.
pub fn search(problem: &Problem, parameters: &Parameters, progress: &Progress) -> Front {
    let savings = Savings::new(problem);
    if (0..problem.feeders.len())
        .any(|feeder| free(problem, [0.0; 3]).best_permitted(&savings, feeder).is_none())
    {
        return Front { is_proved: true, ..Front::default() };
    }
    let sweep = Sweep {
        savings: &savings,
        parameters,
        progress,
        stopped: &|| progress.stopped(),
        done: 0.into(),
    };

    progress.say("finding the ends of the front");
    let prover = Prover { savings: &savings, effort: sweep.effort(proofs::UNIT_OF_WORK) };
    let ends = sweep.ends(&prover);
    if ends.iter().any(|end| end.bound == f64::INFINITY) {
        return Front { is_proved: true, ..Front::default() };
    }
    let least = [ends[0].bound, ends[1].bound];
    progress.say("solving at each budget");
    let grid = sweep.grid(&ends);
    let answers: Vec<BoundedChoice> = ends.into_iter().chain(grid).collect();

    progress.say("filling in the front");
    let floors: Vec<(Floor, &Prices)> = answers
        .par_iter()
        .filter(|_| !progress.stopped())
        .map(|answer| (answer.prices.floor(&savings), &answer.prices))
        .collect();
    let chosen = sweep.fill(&answers);

    progress.say("proving each plan");
    let blends: Vec<&[(Floor, &Prices)]> =
        floors.get(END_WEIGHTS.len()..).unwrap_or_default().chunks(sweep.budgets()).collect();
    let prove = |plan: Plan| {
        sweep.count_one();
        prover.prove(plan, least[0], &floors, &blends)
    };
    let proofs: Vec<Proof> = chosen.into_par_iter().map(prove).collect();
    let plans =
        select(problem, proofs.iter().map(|proof| proof.plan.clone()).collect(), parameters.points);
    let gap_of = |plan: &Plan| {
        let own = proofs.iter().filter(|proof| proof.plan.schedule == plan.schedule);
        gap(plan.objectives[ENERGY], own.map(|proof| proof.least_energy).fold(0.0, f64::max))
    };
    let best = |axis: usize| plans.iter().map(|plan| plan.objectives[axis]).reduce(f64::min);
    let end_gaps = best(ENERGY)
        .zip(best(UNRELIABILITY))
        .map(|best| [gap(best.0, least[0]), gap(best.1, least[1])]);
    Front { gaps: plans.iter().map(gap_of).collect(), plans, end_gaps, is_proved: false }
}

/// Prices at which kilometres cost nothing.
fn free(problem: &Problem, weights: Objectives) -> Prices {
    Prices { weights, km: vec![0.0; problem.periods()] }
}

struct Sweep<'a> {
    savings: &'a Savings<'a>,
    parameters: &'a Parameters,
    progress: &'a Progress,
    stopped: &'a (dyn Fn() -> bool + Sync),
    done: AtomicUsize,
}

impl Sweep<'_> {
    fn effort(&self, work: u64) -> Effort<'_> {
        let work = (work as f64 * self.parameters.effort) as u64;
        Effort { gap: self.parameters.gap, absolute_gap: 0.0, work, stopped: self.stopped }
    }

    /// Packs where the quarters are many, or where the knapsack falls short.
    fn ask(
        &self,
        question: &Question,
        budget: Option<f64>,
        last: &BoundedChoice,
        [work, steps]: [u64; 2],
    ) -> BoundedChoice {
        let solve = |from: &BoundedChoice| {
            question.answer(
                budget.as_slice(),
                from.schedule.as_deref(),
                Some(&from.prices),
                &self.effort(work),
            )
        };
        let pack = |near: &BoundedChoice| {
            question.packed(budget, Some(&near.prices), &self.effort(steps), self.parameters.seed)
        };
        if self.savings.problem.periods() <= FEW_QUARTERS {
            let solved = solve(last);
            let value = question.value(&solved);
            let falls_short =
                value.is_infinite() || work > 0 && gap(value, solved.bound) > self.parameters.gap;
            let packed = (falls_short && solved.bound.is_finite()).then(|| pack(&solved)).flatten();
            let packed = packed.filter(|packed| question.value(packed) < value);
            return BoundedChoice { bound: solved.bound, ..packed.unwrap_or(solved) };
        }
        match pack(last) {
            Some(packed) if work == 0 => packed,
            packed => solve(packed.as_ref().unwrap_or(last)),
        }
    }

    fn budgets(&self) -> usize {
        self.parameters.points.div_ceil(BLENDS.len()).max(10)
    }

    fn count_one(&self) {
        let total = BLENDS.len() * self.budgets() + self.parameters.points;
        self.progress.advance(self.done.fetch_add(1, Ordering::Relaxed) + 1, total);
    }

    fn ends(&self, prover: &Prover) -> Vec<BoundedChoice> {
        let problem = self.savings.problem;
        let (held, budget) = problem.budget.map(|_| (TRIMMING, problem.money_room())).unzip();
        let forced = problem.forced();
        let schedule = problem.breaches(&forced).is_empty().then_some(forced);
        let start = BoundedChoice { schedule, bound: 0.0, prices: free(problem, [0.0; 3]) };
        let solve = |(place, weights): (usize, Objectives)| {
            let question = Question::new(self.savings, weights, held.as_slice());
            if let Some(objective) =
                [ENERGY, UNRELIABILITY].get(place).filter(|_| branching::applies(problem))
            {
                let first = self.ask(&question, budget, &start, [FIRST_END_WORK, GRID_STEPS]);
                if let Some(proved) = prover.prove_end(*objective, first) {
                    return proved;
                }
            }
            self.ask(&question, budget, &start, [END_WORK, END_STEPS])
        };
        END_WEIGHTS.into_par_iter().enumerate().map(solve).collect()
    }

    /// For each blend, budgets that rise from the least spending of the `ends` to the greatest. The
    /// blends are staggered, since on a thin front they give much the same plans.
    fn grid(&self, ends: &[BoundedChoice]) -> Vec<BoundedChoice> {
        let problem = self.savings.problem;
        let spending = || {
            ends.iter()
                .flat_map(|end| &end.schedule)
                .map(|schedule| self.savings.score(schedule)[TRIMMING])
        };
        let Some((least, most)) = spending().reduce(f64::min).zip(spending().reduce(f64::max))
        else {
            return Vec::new();
        };
        let untrimmed = problem.score(&problem.untrimmed());
        let rate = untrimmed[ENERGY].max(1.0) / untrimmed[UNRELIABILITY].max(1e-9);
        let climb = |(place, blend): (usize, f64)| {
            let question =
                Question::new(self.savings, [0.0, 1.0 - blend, blend * rate], &[TRIMMING]);
            let mut answers: Vec<BoundedChoice> = Vec::new();
            for step in (0..self.budgets()).take_while(|_| !self.progress.stopped()) {
                let share = (step * BLENDS.len() + place + 1) as f64
                    / (self.budgets() * BLENDS.len()) as f64;
                let budget = with_room(least + share * (most - least)).min(problem.money_room());
                let last = answers.last().unwrap_or(&ends[3]);
                answers.push(self.ask(&question, Some(budget), last, [GRID_WORK, GRID_STEPS]));
                self.count_one();
            }
            answers
        };
        BLENDS.into_par_iter().enumerate().flat_map_iter(climb).collect()
    }

    fn fill(&self, answers: &[BoundedChoice]) -> Vec<Plan> {
        let problem = self.savings.problem;
        let mut search = Search::new(self.savings);
        for BoundedChoice { schedule, prices, .. } in answers {
            if let Some(schedule) = schedule {
                let calls = if self.progress.stopped() {
                    Vec::new()
                } else {
                    close_calls(self.savings, prices, schedule)
                };
                search.add(schedule.clone(), calls);
            }
        }
        let worst_first = baselines::worst_first(problem, problem.budget.unwrap_or(f64::INFINITY));
        for start in self
            .parameters
            .starts
            .iter()
            .chain([&worst_first])
            .filter(|start| problem.breaches(start).is_empty())
        {
            search.add(start.clone(), close_calls(self.savings, &answers[0].prices, start));
        }
        search.run(self.parameters.points, self.parameters.effort, self.progress)
    }
}
