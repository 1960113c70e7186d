//! The problem as a knapsack: a group for each class of identical assets, an option for each
//! sequence of actions, and a row for each limit.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::listing::{Figures, Lister, tag};
use super::question::Objective;
use super::tables::{self, Tables};
use crate::numerics::knapsack::{Groups, Listed, Pick, Request, Tag};
use crate::plan::distribution::{Course, Limit, Problem, Schedule};

/// The assets of some feeders, sorted into classes. Their schedules hold only those assets, feeder
/// after feeder.
pub struct Members {
    pub feeders: Vec<usize>,
    pub tables: Arc<Tables>,
    /// Class by class: each asset, and its position in the schedule.
    assets: Vec<(u32, u32)>,
    first: Vec<u32>,
}

impl Members {
    /// Assets of different feeders can be alike only where no feeder has limits or prices of its
    /// own, so then `keep_apart` may be false.
    pub fn new(
        problem: &Problem,
        tables: &Arc<Tables>,
        feeders: Vec<usize>,
        keep_apart: bool,
    ) -> Self {
        let count = feeders.iter().map(|&feeder| problem.assets_of(feeder).len()).sum();
        let mut known = FxHashMap::with_capacity_and_hasher(count, Default::default());
        let class = |(position, index): (u32, usize)| {
            let asset = &problem.assets[index];
            let harm = [asset.interrupted, asset.customer_hours, asset.interruption_cost];
            let figures = [[asset.rate, asset.quantity, asset.ageing], harm];
            let first_rate = problem.first_rate(index).to_bits();
            let figures = figures.map(|figures| figures.map(f64::to_bits));
            let apart = (keep_apart.then_some(asset.feeder), asset.is_ruled.then_some(position));
            let next = known.len() as u32;
            (
                *known.entry((asset.kind, figures, first_rate, apart)).or_insert(next),
                index as u32,
                position,
            )
        };
        let assets = feeders.iter().flat_map(|&feeder| problem.assets_of(feeder));
        let mut classed: Vec<(u32, u32, u32)> = (0..).zip(assets).map(class).collect();
        classed.sort_unstable();
        let mut first = vec![0];
        for class in classed.chunk_by(|a, b| a.0 == b.0) {
            first.push(first[first.len() - 1] + class.len() as u32);
        }
        let assets = classed.into_iter().map(|(_, asset, position)| (asset, position)).collect();
        Self { feeders, tables: tables.clone(), assets, first }
    }

    pub fn asset_count(&self) -> usize {
        self.assets.len()
    }

    fn of(&self, class: usize) -> &[(u32, u32)] {
        &self.assets[self.first[class] as usize..self.first[class + 1] as usize]
    }
}

/// Some of the assets, against some of the limits.
pub struct Classes<'a> {
    pub problem: &'a Problem<'a>,
    pub members: &'a Members,
    pub objective: &'a Objective,
    pub rows: Vec<Limit>,
    /// For each row: a load that no one asset may pass.
    pub ceilings: Vec<f64>,
    /// All the options, where they have been written out.
    pub listed: Option<&'a Listed>,
}

impl Classes<'_> {
    fn example(&self, class: usize) -> usize {
        self.members.of(class)[0].0 as usize
    }

    fn spell(&self, asset: usize, mut tag: Tag, actions: &mut [u8]) {
        let base = self.problem.actions(asset).len() as u32;
        for action in actions {
            // Dividing in 32 bits is several times quicker.
            let rest = u32::try_from(tag)
                .map_or_else(|_| tag / Tag::from(base), |small| (small / base).into());
            *action = (tag - rest * Tag::from(base)) as u8;
            tag = rest;
        }
    }

    /// The schedule that a choice makes.
    pub fn write(&self, picks: &[Pick]) -> Schedule {
        let mut schedule = Schedule::idle(self.members.asset_count(), self.problem.periods());
        for of_class in picks.chunk_by(|a, b| a.group == b.group) {
            let tags = of_class.iter().flat_map(|pick| std::iter::repeat_n(pick.tag, pick.copies));
            for (&(asset, position), tag) in self.members.of(of_class[0].group).iter().zip(tags) {
                if tag != 0 {
                    self.spell(asset as usize, tag, schedule.of_mut(position as usize));
                }
            }
        }
        schedule
    }

    /// The choice that a schedule makes.
    pub fn read(&self, schedule: &Schedule) -> Vec<Pick> {
        let pick = |group, (asset, position): (u32, u32)| {
            let tag = tag(self.problem, asset as usize, schedule.of(position as usize));
            Pick { group, tag, copies: 1 }
        };
        let picks = |class| self.members.of(class).iter().map(move |&member| pick(class, member));
        (0..self.count()).flat_map(picks).collect()
    }
}

impl Groups for Classes<'_> {
    fn rows(&self) -> usize {
        self.rows.len()
    }

    fn count(&self) -> usize {
        self.members.first.len() - 1
    }

    fn list(
        &self,
        classes: &mut dyn Iterator<Item = usize>,
        request: &Request,
        out: &mut Listed,
    ) -> f64 {
        let Self { problem, members, objective, ref rows, ref ceilings, .. } = *self;
        let figures = Figures { problem, tables: &members.tables, objective, rows, ceilings };
        let (mut lister, mut radius) = (Lister::new(&figures, request), request.within);
        for class in classes {
            out.add_group(self.members.of(class).len());
            radius = radius.min(lister.list(self.example(class), out));
        }
        radius
    }

    fn add_figures(&self, class: usize, tag: Tag, copies: f64, sums: &mut [f64]) {
        let (asset, mut course) = (self.example(class), Course::default());
        let mut actions = vec![0; self.problem.periods()];
        self.spell(asset, tag, &mut actions);
        self.problem.follow(asset, &actions, &mut course);
        sums[0] += copies * self.objective.of(self.problem, asset, &course);
        for (sum, limit) in sums[1..].iter_mut().zip(&self.rows) {
            *sum += copies * self.problem.load(*limit, asset, &course);
        }
    }

    /// A few assets cause most of the interruptions, so a sample's share of them goes by weight.
    fn weigh(&self, step: usize) -> Vec<f64> {
        let (problem, mut sums) = (self.problem, vec![0.0; self.rows.len()]);
        for class in (0..self.count()).step_by(step) {
            let (asset, copies) = (self.example(class), self.members.of(class).len() as f64);
            for (sum, &limit) in sums.iter_mut().zip(&self.rows) {
                let failures = |year| self.members.tables.fewest_failures(problem, asset, year);
                let year = limit.year().filter(|_| !limit.is_resource());
                *sum += copies
                    * year
                        .map_or(1.0, |year| failures(year) * problem.load_of_failure(limit, asset));
            }
        }
        sums
    }

    fn whole(&self) -> Option<&Listed> {
        self.listed
    }

    fn lists_quickly(&self) -> bool {
        tables::are_few(self.problem)
    }
}
