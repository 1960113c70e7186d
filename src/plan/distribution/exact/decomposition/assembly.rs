//! Puts the parts' plans together into whole ones that keep the shared limits.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::{Decomposition, GOOD, scatter};
use crate::numerics::knapsack::Effort;
use crate::numerics::vectors::add_scaled;
use crate::plan::distribution::Schedule;
use crate::plan::distribution::exact::block::{Block, Rows};
use crate::plan::distribution::exact::master::{Mix, Region};
use crate::plan::distribution::exact::part::{self, Common, Part};
use crate::plan::distribution::exact::question::Row;

/// The most parts that are planned again together, and the most own rows among them.
const LARGEST_BLOCK: (usize, usize) = (6, 12);
const FEW_ROWS: usize = 4;

impl Decomposition<'_> {
    /// A good plan before any search for prices. It plans again the parts whose limits the loose
    /// plan breaks, and then lets those with the most to spare make room for them.
    pub(super) fn patch(&mut self, region: &Region) {
        let (common, effort) = (&self.common, Effort { gap: 0.1 * GOOD, work: 0, ..*self.effort });
        let column = |(place, part): (usize, &mut Part)| {
            if part.fullness <= 1.0 {
                return 0;
            }
            // Slightly different prices keep the parts from all moving their jobs to the same year.
            let price = |(row, price): (usize, &f64)| price * (1.0 + 0.01 * scatter(0, place, row));
            part.plan(
                common,
                1.0,
                &region.centre.iter().enumerate().map(price).collect::<Vec<_>>(),
                &effort,
            );
            part.columns.len() - 1
        };
        let columns: Vec<usize> = self.parts.par_iter_mut().enumerate().map(column).collect();
        let mut block: Vec<usize> = (0..self.parts.len()).collect();
        block.retain(|&place| self.parts[place].own.taken().next().is_none());
        block.sort_by(|&a, &b| self.parts[a].fullness.total_cmp(&self.parts[b].fullness));
        block.truncate(self.parts.len().div_ceil(4));
        if !block.is_empty() && !self.is_done() {
            let schedule = self.plan_together(&block, &columns, region, &effort);
            self.offer_schedule(schedule);
        }
    }

    /// Offers the plan that the master chose, and returns its columns.
    pub(super) fn offer(&mut self, chosen: Option<(Vec<usize>, f64)>) -> Option<Vec<usize>> {
        let (columns, value) = chosen?;
        if self.question.bound(value) < self.answer.value() {
            self.answer.offer(self.question.judge(self.schedule(&columns)));
        }
        (self.watch)(self.answer.value(), self.answer.bound, self.work);
        Some(columns)
    }

    pub(super) fn offer_schedule(&mut self, schedule: Option<Schedule>) {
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
    pub(super) fn assemble(&mut self, region: &Region, attempt: usize) {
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
    pub(super) fn block(&self, attempt: usize) -> Vec<usize> {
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
    pub(super) fn plan_together(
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
        if rows.rows.iter().any(|row| !row.is_peak && row.room < 0.0) {
            return None;
        }
        for part in block.iter().map(|&place| &self.parts[place]) {
            rows.rows.extend(&part.own.rows);
            rows.prices.extend(&part.own.prices);
            feeders.extend(&part.members.feeders);
        }
        let members = self.portfolio.members_of(feeders);
        // A quick attempt is not worth the dense algebra of many more rows.
        let most_rows = if effort.work == 0 { rows.taken().count() + FEW_ROWS } else { usize::MAX };
        let block =
            Block { has_close_prices: true, most_rows, ..Block::new(problem, &members, objective) };
        let planned = block.plan(&mut rows, None, effort, &|_, _, _| {}).schedule?;
        let mut whole = self.schedule(columns);
        part::write(problem, &members.feeders, &planned, &mut whole);
        Some(whole)
    }
}
