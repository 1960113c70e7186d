//! A portfolio whose feeders or areas have limits of their own, by Dantzig-Wolfe decomposition.
//!
//! At given prices on the shared limits, each [`Part`] is planned alone under its own limits, and
//! the parts' bounds add up to one for the whole. The [`Master`] takes one of the plans met so far
//! for each part, and sets the next prices. In each round every part gets slightly different
//! prices, so that the master learns about a whole region of them at once. A few parts are then
//! planned again together, to take up the room that the master's coarse choice leaves.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::block::{Block, Rows};
use super::master::{Master, Mix, Region};
use super::part::{self, Common, Part};
use super::question::{BoundedPlan, Question, Row, Watch};
use super::solver::Solver;
use crate::numerics::knapsack::Effort;
use crate::numerics::vectors::{add_scaled, dot};
use crate::plan::distribution::Schedule;

const MOST_ROUNDS: usize = 40;
/// Until a plan is within this share of the bound, each round also tries to put one together.
const GOOD: f64 = 0.01;
/// Times that the parts are planned in earnest, and a whole plan is put together.
const ATTEMPTS: usize = 3;
/// The most parts that are planned again together, and the most own rows among them.
const LARGEST_BLOCK: (usize, usize) = (6, 12);

struct Decomposition<'a> {
    solver: &'a Solver<'a>,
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
    solver: &Solver,
    question: &Question,
    loose: Option<Schedule>,
    like: &BoundedPlan,
    effort: &Effort,
    watch: Watch,
    answer: &mut BoundedPlan,
) {
    let problem = solver.problem;
    let (shared, divided) = part::divide(question);
    let objective = if question.has_peak() { Default::default() } else { question.objective() };
    let common = Common { problem, objective, shared };
    let mut parts: Vec<Part> = divided
        .into_par_iter()
        .map(|(feeders, rows)| Part::new(solver.members_of(feeders), rows))
        .collect();
    Part::recall(&mut parts, like);
    let start = |part: &mut Part| {
        let breaks = loose.as_ref().is_none_or(|loose| !part.add_from(&common, loose));
        for whole in answer.plan.iter().map(|plan| &plan.schedule).chain([&solver.most_reliable]) {
            part.add_from(&common, whole);
        }
        usize::from(breaks) * part.members.asset_count()
    };
    let broken = parts.par_iter_mut().map(start).sum::<usize>() as f64;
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
    let centre = common.shared.iter().map(|row| answer.price(row.limit)).collect();
    let width = 0.02 + 0.4 * broken / problem.assets.len().max(1) as f64;
    let mut region = Region::new(centre, width, scales.clone(), 0.2 * answer.bound.max(1e-9));
    let master = Master::of_aim(&common.shared, &scales);
    let mut all = Decomposition {
        solver,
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
    all.run(&mut region);
    let shared = all.common.shared.iter().map(|row| row.limit).zip(region.centre);
    let own = all.parts.iter().flat_map(|part| part.own.priced_limits());
    all.answer.prices = shared.chain(own).collect();
}

impl Decomposition<'_> {
    fn run(&mut self, region: &mut Region) {
        for attempt in 0..ATTEMPTS {
            // The error in the bound is about the square of that in the prices.
            let width = self.effort.gap.max(1e-6).sqrt() / 3_f64.powi(attempt as i32);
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

    fn raise(&mut self, of_master: f64) {
        // The master's peak is the aim itself.
        self.answer.raise(if self.question.has_peak() {
            of_master
        } else {
            self.question.bound(of_master)
        });
    }

    /// Rounds of quick plans, until the prices are known to within this share.
    fn find_prices(&mut self, region: &mut Region, width: f64) {
        let mut is_known_to_fit = self.answer.plan.is_some();
        for round in 0..MOST_ROUNDS {
            if self.is_done() {
                return;
            }
            let (of_parts, highest) = self.plan_quickly(1.0, region, 1.0);
            self.raise(self.master.bound(of_parts, &highest));
            let Some(mix) = self.master.relax(&self.parts, Some(region), &self.quick()) else {
                return;
            };
            region.move_to(mix.prices);
            let rounded: Vec<usize> = mix.columns.iter().map(|(column, _)| *column).collect();
            let chosen = self.master.choose(&self.parts, &region.centre, &self.quick());
            is_known_to_fit |= self.offer(chosen).is_some();
            if self.answer.gap() > GOOD && !self.common.shared.is_empty() {
                let schedule = self.plan_together(&self.block(0), &rounded, region, &self.quick());
                self.offer_schedule(schedule);
                is_known_to_fit |= self.answer.plan.is_some();
            }
            if !is_known_to_fit {
                is_known_to_fit = self.make_room(region, round);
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
            let (of_parts, highest) = self.plan_quickly(0.0, &region, 0.1);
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
    /// sum of their bounds, and the highest price of each row.
    fn plan_quickly(&mut self, weight: f64, region: &Region, share: f64) -> (f64, Vec<f64>) {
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
            let price = |row: usize| region.centre[row] + spreads[row] * scatter(round, place, row);
            part.plan(common, weight, &(0..spreads.len()).map(price).collect::<Vec<_>>(), &effort)
        };
        let bounds: Vec<f64> = self.parts.par_iter_mut().enumerate().map(plan).collect();
        let mut highest = region.centre.clone();
        add_scaled(&mut highest, 1.0, &spreads);
        (bounds.iter().sum(), highest)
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
        let members = self.solver.members_of(self.solver.all_feeders());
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

    /// Offers the plan that the master chose, and returns its columns.
    fn offer(&mut self, chosen: Option<(Vec<usize>, f64)>) -> Option<Vec<usize>> {
        let (columns, value) = chosen?;
        if self.question.bound(value) < self.answer.value() {
            self.answer.offer(self.question.judge(self.schedule(&columns)));
        }
        (self.watch)(self.answer.value(), self.answer.bound, self.work);
        Some(columns)
    }

    fn offer_schedule(&mut self, schedule: Option<Schedule>) {
        self.answer.offer(schedule.and_then(|schedule| self.question.judge(schedule)));
        (self.watch)(self.answer.value(), self.answer.bound, self.work);
    }

    fn schedule(&self, columns: &[usize]) -> Schedule {
        let problem = self.common.problem;
        let mut whole = Schedule::idle(problem.assets.len(), problem.periods());
        for (part, &column) in self.parts.iter().zip(columns) {
            part::write(problem, &part.members.feeders, &part.columns[column].schedule, &mut whole);
        }
        whole
    }

    /// Puts whole plans together: from the master's choice, and from its rounded mix.
    fn assemble(&mut self, region: &Region, attempt: usize) {
        if (self.effort.stopped)() {
            return;
        }
        let effort =
            Effort { gap: 0.1 * self.effort.gap, work: self.effort.work / 2000, ..*self.effort };
        let chosen = self.master.choose(&self.parts, &region.centre, &effort);
        let chosen = self.offer(chosen);
        let mix = self.master.relax(&self.parts, None, &effort);
        // No plan near the mix is much better than the mix itself.
        let is_close = |mix: &Mix| {
            self.question.bound(mix.value) <= self.answer.bound * (1.0 + 2.0 * self.effort.gap)
        };
        let is_worth_it = attempt > 0 || mix.as_ref().is_some_and(is_close);
        let rounded = mix.map(|mix| mix.columns.into_iter().map(|(column, _)| column).collect());
        for columns in rounded.into_iter().chain(chosen) {
            if is_worth_it && !self.is_done() && !self.common.shared.is_empty() {
                let absolute_gap = 0.1 * self.effort.gap * self.answer.bound;
                let effort =
                    Effort { gap: 0.0, absolute_gap, work: self.effort.work / 300, ..*self.effort };
                let schedule = self.plan_together(&self.block(attempt), &columns, region, &effort);
                self.offer_schedule(schedule);
            }
        }
    }

    /// Large parts whose own limits bind the least, and other ones at each attempt.
    fn block(&self, attempt: usize) -> Vec<usize> {
        let rows = |place: &usize| self.parts[*place].own.taken().count();
        let mut places: Vec<usize> = (0..self.parts.len()).collect();
        places
            .sort_by_key(|place| (rows(place), Reverse(self.parts[*place].members.asset_count())));
        places.rotate_left(attempt * LARGEST_BLOCK.0 / 2 % self.parts.len());
        let mut taken = 0;
        let has_room = |place: &usize| {
            let before = taken;
            taken += rows(place);
            before == 0 || taken <= LARGEST_BLOCK.1
        };
        places.into_iter().take(LARGEST_BLOCK.0).take_while(has_room).collect()
    }

    /// Plans a block of parts for the room that the other parts' columns leave.
    fn plan_together(
        &self,
        block: &[usize],
        columns: &[usize],
        region: &Region,
        effort: &Effort,
    ) -> Option<Schedule> {
        let Common { problem, objective, shared } = &self.common;
        let mut others = vec![0.0; shared.len() + 1];
        for place in (0..self.parts.len()).filter(|place| !block.contains(place)) {
            add_scaled(&mut others, 1.0, &self.parts[place].columns[columns[place]].figures);
        }
        let (mut rows, mut feeders) = (Rows::default(), Vec::new());
        for ((row, load), price) in shared.iter().zip(&others[1..]).zip(&region.centre) {
            rows.push(
                Row { room: row.room - load, ..*row },
                (row.is_peak || *price > 0.0).then_some(*price),
            );
        }
        for part in block.iter().map(|&place| &self.parts[place]) {
            rows.rows.extend(&part.own.rows);
            rows.prices.extend(&part.own.prices);
            feeders.extend(&part.members.feeders);
        }
        let members = self.solver.members_of(feeders);
        let block = Block { has_close_prices: true, ..Block::new(problem, &members, objective) };
        let planned = block.plan(&mut rows, None, effort, &|_, _, _| {}).schedule?;
        let mut whole = self.schedule(columns);
        part::write(problem, &members.feeders, &planned, &mut whole);
        Some(whole)
    }
}

/// A number from -1 to 1 that is as good as random, and the same in every run.
fn scatter(round: u64, part: usize, row: usize) -> f64 {
    let mix = |bits: u64| (bits ^ (bits >> 31)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let bits = mix(mix(mix(mix(round) ^ part as u64) ^ row as u64));
    (bits >> 11) as f64 / (1_u64 << 52) as f64 - 1.0
}
