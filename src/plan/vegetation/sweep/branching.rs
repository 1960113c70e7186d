//! Proves a plan of a few feeders by branch and bound, filling one quarter after another.
//!
//! The relaxation is weak there, because a quarter holds only a few feeders and they never fill it
//! exactly. At any prices, a better plan must keep two things within the relaxation's gap: what its
//! feeders lose against their cheapest options, and the worth of the kilometres that it leaves
//! unused. The search keeps that sum at several sets of prices at once, and turns back as soon as
//! one of them runs over.

use super::pricing::{Prices, all_options, weighted};
use crate::numerics::knapsack::Effort;
use crate::plan::vegetation::savings::Savings;
use crate::plan::vegetation::{Objectives, Problem, Quarters, TRIMMING};

/// A set of feeders is the bits of one word.
const MOST_FEEDERS: usize = 64;
/// How many sets of prices are kept at once.
const PRICE_SETS: usize = 8;

/// One figure at each set of prices.
type Losses = [f64; PRICE_SETS];

/// True if each feeder is trimmed at most once, and they are few.
pub(super) fn applies(problem: &Problem) -> bool {
    problem.regrowth.is_none() && problem.feeders.len() <= MOST_FEEDERS
}

pub(super) struct Branched {
    /// The best schedule that it met within the ceilings.
    pub better: Option<Vec<Quarters>>,
    /// Of the objective, within the ceilings. None if the work ran out.
    pub bound: Option<f64>,
}

/// The relaxation's own prices, some `others`, and then the first with money and kilometres dearer
/// and cheaper. Deep in the search the right prices are no longer the relaxation's, and one of
/// these is usually near them.
pub(super) fn price_sets<'a>(
    relaxed: &Prices,
    others: impl Iterator<Item = &'a Prices>,
) -> [Prices; PRICE_SETS] {
    let scaled = |factor: f64| {
        let mut prices = relaxed.clone();
        prices.weights[TRIMMING] *= factor;
        prices.km.iter_mut().for_each(|price| *price *= factor);
        prices
    };
    let spread = [0.75, 1.25, 0.9, 1.1, 0.5, 1.5, 0.0].map(scaled);
    let mut sets = std::iter::once(relaxed.clone()).chain(others.cloned()).chain(spread);
    std::array::from_fn(|_| sets.next().unwrap_or_else(|| relaxed.clone()))
}

/// Seeks a plan that is under the ceiling of `objective` by more than the effort's gap, and within
/// the other two. The first of `prices` orders the search.
pub(super) fn branch(
    savings: &Savings,
    objective: usize,
    ceilings: Objectives,
    prices: &[Prices; PRICE_SETS],
    effort: &Effort,
) -> Branched {
    let problem = savings.problem;
    let mut search = Search {
        savings,
        prices,
        objective,
        ceilings,
        allowance: [0.0; PRICE_SETS],
        schedule: problem.untrimmed(),
        better: None,
        work: 0,
        effort,
        is_cut_short: false,
    };
    search.ceilings[objective] = search.worth_seeking(ceilings[objective]);
    if let Some(stages) = search.stages() {
        let waiting = u64::MAX.checked_shr((64 - problem.feeders.len()) as u32).unwrap_or(0);
        let start = Place { waiting, passed_over: 0, room: problem.km_room(0) };
        search.fill(&stages, &stages[0].choices, start, [0.0; PRICE_SETS]);
    }
    let bound = (!search.is_cut_short).then_some(search.ceilings[objective]);
    Branched { better: search.better, bound }
}

/// One quarter's decisions, the clearest first.
struct Stage {
    quarter: usize,
    choices: Vec<Choice>,
    km_prices: Losses,
}

/// Whether to trim a feeder in a quarter, and what each answer loses against its best option from
/// that quarter on.
struct Choice {
    feeder: usize,
    km: f64,
    if_trimmed: Losses,
    if_deferred: Losses,
}

#[derive(Clone, Copy)]
struct Place {
    /// The feeders that have no trim yet.
    waiting: u64,
    /// Those that would have fitted an earlier quarter. Trimming one later can gain nothing.
    passed_over: u64,
    /// The kilometres left in the quarter.
    room: f64,
}

struct Search<'a> {
    savings: &'a Savings<'a>,
    prices: &'a [Prices; PRICE_SETS],
    objective: usize,
    ceilings: Objectives,
    /// The most that a schedule within the ceilings can lose.
    allowance: Losses,
    schedule: Vec<Quarters>,
    better: Option<Vec<Quarters>>,
    work: u64,
    effort: &'a Effort<'a>,
    /// The work ran out, or the search was stopped.
    is_cut_short: bool,
}

impl Search<'_> {
    /// Sets the allowance, and lists the decisions. None if the prices alone rule out every plan.
    fn stages(&mut self) -> Option<Vec<Stage>> {
        let problem = self.savings.problem;
        let periods = problem.periods();
        // By feeder and then by quarter, with no trim last.
        let mut costs = vec![vec![[f64::INFINITY; PRICE_SETS]; periods + 1]; problem.feeders.len()];
        for (feeder, own) in costs.iter_mut().enumerate() {
            for trims in all_options(problem, feeder) {
                own[trims.iter().next().unwrap_or(periods)] =
                    self.prices.each_ref().map(|prices| prices.of(self.savings, feeder, trims));
            }
        }
        let owned = self.prices.each_ref().map(|prices| {
            let km: f64 = (0..periods).map(|at| prices.km[at] * problem.km_room(at)).sum();
            // The margin keeps rounding from passing for proof.
            (weighted(&prices.weights, &self.ceilings) + km) * (1.0 + 1e-12)
        });
        // An option that one set of prices rules out may have been the cheapest at another.
        loop {
            self.allowance = costs.iter().fold(owned, |left, own| minus(left, least(own)));
            if self.runs_over(&[0.0; PRICE_SETS]) {
                return None;
            }
            let mut is_settled = true;
            for own in &mut costs {
                let cheapest = least(own);
                for cost in own.iter_mut().filter(|cost| cost[0].is_finite()) {
                    if self.runs_over(&minus(*cost, cheapest)) {
                        (*cost, is_settled) = ([f64::INFINITY; PRICE_SETS], false);
                    }
                }
            }
            if is_settled {
                return Some((0..periods).map(|quarter| self.stage(quarter, &costs)).collect());
            }
        }
    }

    fn stage(&self, quarter: usize, costs: &[Vec<Losses>]) -> Stage {
        let open = costs.iter().enumerate().filter(|(_, own)| own[quarter][0].is_finite());
        let choice = |(feeder, own): (usize, &Vec<Losses>)| Choice {
            feeder,
            km: self.savings.problem.feeders[feeder].length_km,
            if_trimmed: minus(own[quarter], least(&own[quarter..])),
            if_deferred: minus(least(&own[quarter + 1..]), least(&own[quarter..])),
        };
        let mut choices: Vec<Choice> = open.map(choice).collect();
        let stake = |choice: &Choice| choice.if_trimmed[0].max(choice.if_deferred[0]);
        choices.sort_by(|left, right| stake(right).total_cmp(&stake(left)));
        Stage { quarter, choices, km_prices: self.prices.each_ref().map(|own| own.km[quarter]) }
    }

    /// A little inside the gap, so that rounding cannot leave a proved plan just outside it.
    fn worth_seeking(&self, best: f64) -> f64 {
        best / (1.0 + 0.999 * self.effort.gap)
    }

    fn runs_over(&self, losses: &Losses) -> bool {
        losses.iter().zip(&self.allowance).fold(false, |over, (lost, most)| over | (lost > most))
    }

    /// Tries every way to make these choices of the first stage, and then the later stages.
    fn fill(&mut self, stages: &[Stage], choices: &[Choice], place: Place, mut lost: Losses) {
        self.is_cut_short |= self.work > self.effort.work || (self.effort.stopped)();
        if self.is_cut_short {
            return;
        }
        let stage = &stages[0];
        for (position, choice) in choices.iter().enumerate() {
            let bit = 1 << choice.feeder;
            if place.waiting & bit == 0 {
                continue;
            }
            self.work += 1;
            if choice.km <= place.room && place.passed_over & bit == 0 {
                let with_trim = plus(lost, choice.if_trimmed);
                if !self.runs_over(&with_trim) {
                    let (waiting, room) = (place.waiting & !bit, place.room - choice.km);
                    self.schedule[choice.feeder] = Quarters::only(stage.quarter);
                    self.fill(
                        stages,
                        &choices[position + 1..],
                        Place { waiting, room, ..place },
                        with_trim,
                    );
                    self.schedule[choice.feeder] = Quarters::NONE;
                }
            }
            lost = plus(lost, choice.if_deferred);
            if self.runs_over(&lost) {
                return;
            }
        }
        lost = plus(lost, stage.km_prices.map(|price| price * place.room));
        if self.runs_over(&lost) {
            return;
        }
        let Some(next) = stages.get(1) else { return self.consider() };
        let fitting = stage.choices.iter().filter(|choice| choice.km <= place.room);
        let passed_over = fitting.fold(place.passed_over, |set, choice| set | 1 << choice.feeder);
        let room = self.savings.problem.km_room(next.quarter);
        self.fill(&stages[1..], &next.choices, Place { passed_over, room, ..place }, lost);
    }

    /// Keeps the finished schedule if it is within the ceilings, and then asks for better still.
    fn consider(&mut self) {
        self.work += self.schedule.len() as u64;
        let score = self.savings.score(&self.schedule);
        if score.iter().zip(&self.ceilings).any(|(value, ceiling)| value > ceiling) {
            return;
        }
        let lowered = self.ceilings[self.objective] - self.worth_seeking(score[self.objective]);
        self.ceilings[self.objective] -= lowered;
        let worth = self.prices.each_ref().map(|prices| prices.weights[self.objective] * lowered);
        self.allowance = minus(self.allowance, worth);
        self.better = Some(self.schedule.clone());
    }
}

fn plus(left: Losses, right: Losses) -> Losses {
    std::array::from_fn(|set| left[set] + right[set])
}

fn minus(left: Losses, right: Losses) -> Losses {
    std::array::from_fn(|set| left[set] - right[set])
}

fn least(options: &[Losses]) -> Losses {
    let lesser =
        |left: Losses, right: &Losses| std::array::from_fn(|set| left[set].min(right[set]));
    options.iter().fold([f64::INFINITY; PRICE_SETS], lesser)
}
