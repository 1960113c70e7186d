//! A portfolio whose feeders or areas have limits of their own, by Dantzig-Wolfe decomposition.
//!
//! At given prices on the shared limits, each [`Part`] is planned alone under its own limits, and
//! the parts' bounds add up to one for the whole. The [`Master`] takes one of the plans met so far
//! for each part, and sets the next prices. In each round every part gets slightly different
//! prices, so that the master learns about a whole region of them at once. A few parts are then
//! planned again together, to take up the room that the master's coarse choice leaves
//! (`assembly`).

mod assembly;

use std::sync::Arc;

use rayon::prelude::*;

use super::block::{Block, Rows};
use super::classes::Members;
use super::master::{Master, Region};
use super::part::{self, Common, Part};
use super::question::{BoundedPlan, Question, Row, Watch};
use super::tables::Tables;
use crate::numerics::knapsack::Effort;
use crate::numerics::vectors::{add_scaled, dot};
use crate::plan::distribution::{Problem, Schedule};

const MOST_ROUNDS: usize = 40;
/// Until a plan is within this share of the bound, each round also tries to put one together.
const GOOD: f64 = 0.01;
/// Times that the parts are planned in earnest, and a whole plan is put together.
const ATTEMPTS: usize = 3;

/// What is cut into parts.
pub struct Portfolio<'a> {
    pub problem: &'a Problem<'a>,
    pub tables: &'a Arc<Tables>,
    pub most_reliable: &'a Schedule,
}

impl Portfolio<'_> {
    /// The assets of these feeders, for limits and prices that differ from feeder to feeder.
    pub fn members_of(&self, feeders: Vec<usize>) -> Members {
        Members::new(self.problem, self.tables, feeders, true)
    }
}

struct Decomposition<'a> {
    portfolio: &'a Portfolio<'a>,
    question: &'a Question<'a>,
    common: Common<'a>,
    parts: Vec<Part>,
    master: Master,
    /// The size of each shared row's loads.
    scales: Vec<f64>,
    rounds: u64,
    effort: &'a Effort<'a>,
    watch: Watch<'a>,
    /// As the watch is told it.
    work: u64,
    answer: &'a mut BoundedPlan,
}

/// Raises the answer's bound and betters its plan. `loose` is a good schedule for the shared limits
/// alone, whose prices the answer has.
pub fn improve(
    portfolio: &Portfolio,
    question: &Question,
    loose: Option<Schedule>,
    like: &BoundedPlan,
    effort: &Effort,
    watch: Watch,
    answer: &mut BoundedPlan,
) {
    let problem = portfolio.problem;
    let (shared, divided) = part::divide(question);
    let objective = if question.has_peak() { Default::default() } else { question.objective() };
    let common = Common { problem, objective, shared };
    let mut parts: Vec<Part> = divided
        .into_par_iter()
        .map(|(feeders, rows)| Part::new(portfolio.members_of(feeders), rows))
        .collect();
    Part::recall(&mut parts, like);
    let start = |part: &mut Part| {
        if (effort.stopped)() {
            return 0;
        }
        part.fullness = loose.as_ref().map_or(f64::INFINITY, |loose| part.add_from(&common, loose));
        for whole in answer.plan.iter().map(|plan| &plan.schedule).chain([portfolio.most_reliable])
        {
            part.add_from(&common, whole);
        }
        usize::from(part.fullness > 1.0) * part.members.asset_count()
    };
    let broken =
        parts.par_iter_mut().map(start).sum::<usize>() as f64 / problem.assets.len().max(1) as f64;
    if parts.iter().any(|part| part.columns.is_empty()) || (effort.stopped)() {
        return;
    }
    let scale = |(place, row): (usize, &Row)| {
        let heaviest = |part: &Part| {
            part.columns.iter().map(|column| column.figures[place + 1]).fold(0.0, f64::max)
        };
        let load: f64 = parts.iter().map(heaviest).sum();
        [row.room, load, 1.0].into_iter().find(|size| *size > 0.01 * load).unwrap_or(1.0)
    };
    let scales: Vec<f64> = common.shared.iter().enumerate().map(scale).collect();
    // The local limits take money from the rest, so it will be dearer than in the loose plan.
    let dearer = 1.0 + 0.3 * broken;
    let price = |row: &Row| {
        answer.price(row.limit) * if row.limit.is_resource() && !row.is_peak { dearer } else { 1.0 }
    };
    let centre = common.shared.iter().map(price).collect();
    let width = 0.02 + 0.4 * broken;
    let mut region = Region::new(centre, width, scales.clone(), 0.2 * answer.bound.max(1e-9));
    let master = Master::of_aim(&common.shared, &scales);
    let mut all = Decomposition {
        portfolio,
        question,
        common,
        parts,
        master,
        scales,
        rounds: 0,
        effort,
        watch,
        work: 0,
        answer,
    };
    // Where most parts need more work than the loose plan gives them, the money may not do at all.
    if all.answer.plan.is_none() && broken > 0.5 {
        all.make_room(&region, 0);
    } else if all.answer.gap() > GOOD && !all.common.shared.is_empty() {
        all.patch(&region);
    }
    all.run(&mut region);
    let shared = all.common.shared.iter().map(|row| row.limit).zip(region.centre);
    let own = all.parts.iter().flat_map(|part| part.own.priced_limits());
    all.answer.prices = shared.chain(own).collect();
}

impl Decomposition<'_> {
    fn run(&mut self, region: &mut Region) {
        for attempt in 0..ATTEMPTS {
            // The error in the bound is about the square of that in the prices.
            let width = 1.5 * self.effort.gap.max(1e-6).sqrt() / 3_f64.powi(attempt as i32);
            self.find_prices(region, width);
            self.settle_ties(region);

            if self.is_done() {
                return;
            }
            let gap = 0.6 * self.effort.gap / (attempt + 1) as f64;
            let of_parts =
                self.plan_in_earnest(gap, &vec![region.centre.clone(); self.parts.len()]);
            self.raise(self.master.bound(of_parts, &region.centre));

            self.assemble(region, attempt);
            self.refine(region, gap, attempt);
        }
    }

    fn is_done(&self) -> bool {
        self.answer.is_final(self.effort)
    }

    fn quick(&self) -> Effort<'_> {
        Effort { work: 0, ..*self.effort }
    }

    fn aim_of(&self, of_master: f64) -> f64 {
        // The master's peak is the aim itself.
        if self.question.has_peak() { of_master } else { self.question.bound(of_master) }
    }

    fn raise(&mut self, of_master: f64) {
        self.answer.raise(self.aim_of(of_master));
        (self.watch)(self.answer.value(), self.answer.bound, self.work);
    }

    /// Rounds of quick plans, until the prices are known to within this share.
    fn find_prices(&mut self, region: &mut Region, width: f64) {
        let mut is_known_to_fit = self.answer.plan.is_some();
        for round in 0..MOST_ROUNDS {
            if self.is_done() {
                return;
            }
            let (of_parts, highest) = self.plan_quickly(1.0, region, 1.0, 1.0);
            self.raise(self.master.bound(of_parts, &highest));
            if (self.effort.stopped)() {
                return;
            }
            let Some(mix) = self.master.relax(&self.parts, Some(region), &self.quick()) else {
                return;
            };
            region.move_to(mix.prices);
            let rounded: Vec<usize> = mix.columns.iter().map(|(column, _)| *column).collect();
            let chosen = self.master.choose(&self.parts, &region.centre, &self.quick());

            is_known_to_fit |= self.offer(chosen).is_some();
            if round > 0
                && self.answer.gap() > GOOD
                && !self.is_done()
                && !self.common.shared.is_empty()
            {
                let schedule = self.plan_together(&self.block(0), &rounded, region, &self.quick());

                self.offer_schedule(schedule);
                is_known_to_fit |= self.answer.plan.is_some();
            }

            if !is_known_to_fit {
                is_known_to_fit = self.make_room(region, round);
            }
            // Scattered prices give a weak bound, so a plan that may be good gets one of its own.
            let promises = self.answer.value() < (1.0 + GOOD) * self.aim_of(mix.value);
            if promises && self.answer.gap() > GOOD && round % 2 == 1 && !self.is_done() {
                let (of_parts, prices) = self.plan_quickly(1.0, region, 0.0, 1.0);
                self.raise(self.master.bound(of_parts, &prices));
            }
            if region.width() <= width && !region.is_at_a_wall() {
                return;
            }
        }
    }

    /// For a master that no mix of its plans fits: adds those that lessen the worst excess, or
    /// proves that none can end it. Early on it leaves a small excess to the rising prices. True if
    /// there is no use in trying again.
    fn make_room(&mut self, prices: &Region, round: usize) -> bool {
        let master = Master::of_excess(&self.common.shared, &self.scales);
        let excess = |all: &Self| master.relax(&all.parts, None, &all.quick()).map(|mix| mix.value);
        let rooms = self.common.shared.iter().zip(&self.scales).filter(|(row, _)| !row.is_peak);
        let large = rooms.map(|(row, scale)| row.room / scale).fold(0.0, f64::max)
            / f64::from(1 << round.min(5));
        match excess(self) {
            Some(excess) if excess > 1e-9 && (excess > large || round >= 5) => {}
            excess => return excess.is_none_or(|excess| excess <= 1e-9),
        }
        let weigh =
            |(price, lift): (&f64, &f64)| if *lift > 0.0 { price.max(1e-12 / lift) } else { 0.0 };
        let mut centre: Vec<f64> = prices.centre.iter().zip(&master.lifts).map(weigh).collect();
        let total = dot(&centre, &master.lifts);
        centre.iter_mut().for_each(|price| *price /= total);
        let mut region = Region::new(centre, 0.3, self.scales.clone(), 1.0);
        for _ in 0..MOST_ROUNDS {
            let (of_parts, highest) = self.plan_quickly(0.0, &region, 0.1, total);

            if master.bound(of_parts, &highest) > 1e-9 && !(self.effort.stopped)() {
                self.answer.bound = f64::INFINITY;
            }
            let mix = master.relax(&self.parts, Some(&region), &self.quick());
            let is_over = excess(self).is_some_and(|excess| excess > 1e-9);
            match mix.filter(|_| is_over && !self.is_done() && region.width() > 1e-4) {
                Some(mix) => region.move_to(mix.prices),
                None => break,
            }
        }
        true
    }

    /// Plans each part at prices of its own, scattered over this share of the region. Returns the
    /// sum of their bounds, and the highest price of each row. The parts see every price times `unit`,
    /// so that those which they remember for their own rows stay of the right size.
    fn plan_quickly(
        &mut self,
        weight: f64,
        region: &Region,
        share: f64,
        unit: f64,
    ) -> (f64, Vec<f64>) {
        self.rounds += 1;
        self.work += self.effort.work / (10 * MOST_ROUNDS * ATTEMPTS) as u64;
        let spread = |(reach, price): (f64, &f64)| (share * reach).min(0.8 * price);
        let spreads: Vec<f64> =
            region.reach().into_iter().zip(&region.centre).map(spread).collect();
        let effort = Effort {
            gap: (0.1 * region.width().powi(2)).max(self.effort.gap),
            work: 0,
            ..*self.effort
        };
        let (common, round) = (&self.common, self.rounds);
        let plan = |(place, part): (usize, &mut Part)| {
            let price = |row: usize| {
                unit * (region.centre[row] + spreads[row] * scatter(round, place, row))
            };
            part.plan(common, weight, &(0..spreads.len()).map(price).collect::<Vec<_>>(), &effort)
        };
        let bounds: Vec<f64> = self.parts.par_iter_mut().enumerate().map(plan).collect();
        let mut highest = region.centre.clone();
        add_scaled(&mut highest, 1.0, &spreads);
        (bounds.iter().sum::<f64>() / unit, highest)
    }

    /// Plans each part that is given prices, all together to within this gap. Returns the sum of
    /// their bounds.
    fn plan_in_earnest(&mut self, gap: f64, prices: &[Vec<f64>]) -> f64 {
        let share = (4 * ATTEMPTS * self.parts.len()) as u64;
        let work = (self.effort.work / share).max(self.effort.work / 400);
        self.work += self.effort.work / (5 * ATTEMPTS as u64);
        let (common, effort) = (&self.common, self.effort);
        let allowed = gap * self.answer.bound / common.problem.assets.len().max(1) as f64;
        let plan = |(part, prices): (&mut Part, &Vec<f64>)| {
            let absolute_gap = allowed * part.members.asset_count() as f64;
            let effort = Effort { gap: 0.0, absolute_gap, work, ..*effort };
            let is_wanted = prices.len() == common.shared.len();
            if is_wanted { part.plan(common, 1.0, prices, &effort) } else { 0.0 }
        };
        let bounds: Vec<f64> = self.parts.par_iter_mut().zip(prices).map(plan).collect();
        bounds.iter().sum()
    }

    /// Jobs can often change years at no loss. The yearly budgets then have exactly one price, and
    /// the bound falls steeply on either side of it. The master comes only near that, but the
    /// relaxation over the single assets finds it.
    fn settle_ties(&self, region: &mut Region) {
        let Common { problem, objective, shared } = &self.common;
        let rows = || shared.iter().zip(&region.centre);
        if self.is_done()
            || rows().filter(|(row, price)| row.limit.is_resource() && **price > 0.0).count() < 2
        {
            return;
        }
        let objective =
            objective.with_tolls(self.parts.iter().flat_map(|part| part.own.priced_limits()));
        let mut rows =
            Rows { rows: shared.clone(), prices: rows().map(|(_, price)| Some(*price)).collect() };
        let members =
            self.portfolio.members_of((0..self.portfolio.problem.network.feeders.len()).collect());
        let block = Block {
            weight_at_peak: 1.0,
            has_close_prices: true,
            ..Block::new(problem, &members, &objective)
        };
        block.price(&mut rows, &self.quick());
        region.centre = rows.prices.into_iter().flatten().collect();
    }

    /// Where the master prefers a quick plan for its timing, makes an earnest one like it.
    fn refine(&mut self, region: &Region, gap: f64, attempt: usize) {
        let mix = self.master.relax(&self.parts, None, &self.quick());
        let Some(mix) = mix.filter(|_| !self.is_done() && !region.centre.is_empty()) else {
            return;
        };
        let prices = |(part, (column, _)): (&mut Part, (usize, bool))| {
            std::mem::take(&mut part.columns[column].prices)
        };
        let prices: Vec<Vec<f64>> = self.parts.iter_mut().zip(mix.columns).map(prices).collect();
        self.plan_in_earnest(gap, &prices);
        self.assemble(region, attempt);
    }
}

/// A number from -1 to 1 that is as good as random, and the same in every run.
fn scatter(round: u64, part: usize, row: usize) -> f64 {
    let mix = |bits: u64| (bits ^ (bits >> 31)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let bits = mix(mix(mix(mix(round) ^ part as u64) ^ row as u64));
    (bits >> 11) as f64 / (1_u64 << 52) as f64 - 1.0
}
