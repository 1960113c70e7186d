//! The problem as a knapsack: a group for each class of identical assets, an option for each
//! sequence of actions, and a row for each limit.

use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::numerics::knapsack::{Groups, Listed, Pick, Request, Tag};
use crate::plan::distribution::{Course, Limit, Pricing, Problem, Schedule, Sequencer};

/// An asset with more sequences than this has its best ones found at each price, not listed.
const MOST_SEQUENCES: f64 = 300.0;
/// The most numbers in a list of all the assets' sequences: 160 MB, before the dominated ones go.
const MOST_NUMBERS: f64 = 2e7;
const BATCH: usize = 512;

/// Some of the assets, against some of the limits.
pub struct Classes<'a> {
    problem: &'a Problem<'a>,
    rows: Vec<Limit>,
    /// The objective, as a weight on cost and a price on each of these limits.
    cost_weight: f64,
    tolls: Vec<(Limit, f64)>,
    /// The assets, class by class.
    members: Vec<u32>,
    first: Vec<u32>,
    listed: Option<Listed>,
}

impl<'a> Classes<'a> {
    pub fn new(problem: &'a Problem<'a>, feeders: &[usize], rows: Vec<Limit>) -> Self {
        let keeps_feeders_apart = rows.iter().any(|row| matches!(row, Limit::Feeder { .. }));
        let assets = || feeders.iter().flat_map(|&feeder| problem.assets_of(feeder));
        let mut known = FxHashMap::default();
        let class = |index: usize| {
            let asset = &problem.assets[index];
            let figures = [
                asset.rate,
                asset.quantity,
                asset.interrupted,
                asset.customer_hours,
                asset.interruption_cost,
                asset.ageing,
            ]
            .map(f64::to_bits);
            let apart = (
                keeps_feeders_apart.then_some(asset.feeder),
                asset.is_ruled.then_some(index as u32),
            );
            let next = known.len() as u32;
            (*known.entry((asset.kind, figures, apart)).or_insert(next), index as u32)
        };
        let mut classed: Vec<(u32, u32)> = assets().map(class).collect();
        classed.sort_unstable();
        let mut first = vec![0];
        classed
            .chunk_by(|a, b| a.0 == b.0)
            .for_each(|class| first.push(first[first.len() - 1] + class.len() as u32));
        let members = classed.into_iter().map(|(_, asset)| asset).collect();
        Self { problem, rows, cost_weight: 1.0, tolls: Vec::new(), members, first, listed: None }
    }

    /// Makes the objective a weight on cost plus a price on the load of each of some other limits.
    pub fn with_tolls(self, cost_weight: f64, tolls: Vec<(Limit, f64)>) -> Self {
        Self { cost_weight, tolls, ..self }
    }

    /// Writes out every sequence, if they are few enough, since a list is quicker to price.
    pub fn listed(mut self, stopped: &(dyn Fn() -> bool + Sync)) -> Self {
        let counts =
            || (0..self.count()).map(|class| self.problem.sequence_count(self.example(class)));
        if counts().all(|count| count <= MOST_SEQUENCES)
            && counts().sum::<f64>() * (self.rows.len() + 3) as f64 <= MOST_NUMBERS
        {
            let batch = |batch: usize| {
                (!stopped())
                    .then(|| self.list_all(batch * BATCH..self.count().min((batch + 1) * BATCH)))
            };
            let parts: Option<Vec<Listed>> =
                (0..self.count().div_ceil(BATCH)).into_par_iter().map(batch).collect();
            self.listed = parts.map(|parts| {
                let mut all = Listed::new(self.rows.len());
                parts.into_iter().for_each(|part| all.append(&part));
                all
            });
        }
        self
    }

    fn list_all(&self, classes: Range<usize>) -> Listed {
        let width = self.rows.len() + 1;
        let mut listed = Listed::new(self.rows.len());
        let (mut order, mut figures) = (Vec::new(), Vec::new());
        for class in classes {
            let asset = self.example(class);
            order.clear();
            figures.clear();
            self.problem.each_sequence(asset, |actions, course| {
                order.push((figures.len(), self.tag(asset, actions)));
                figures.extend(self.figures(asset, course));
            });
            order.sort_by(|a, b| figures[a.0].total_cmp(&figures[b.0]));
            listed.add_group(self.members(class).len());
            order
                .iter()
                .for_each(|&(first, tag)| listed.offer_option(tag, &figures[first..][..width]));
        }
        listed
    }

    pub fn limits(&self) -> &[Limit] {
        &self.rows
    }

    fn members(&self, class: usize) -> &[u32] {
        &self.members[self.first[class] as usize..self.first[class + 1] as usize]
    }

    fn example(&self, class: usize) -> usize {
        self.members(class)[0] as usize
    }

    fn figures<'b>(&'b self, asset: usize, course: &'b Course) -> impl Iterator<Item = f64> + 'b {
        let load = move |limit: &Limit| self.problem.load(*limit, asset, course);
        let tolls: f64 = self.tolls.iter().map(|(limit, price)| price * load(limit)).sum();
        [self.cost_weight * course.cost + tolls].into_iter().chain(self.rows.iter().map(load))
    }

    /// The actions as the digits of one number.
    fn tag(&self, asset: usize, actions: &[u8]) -> Tag {
        let base = self.problem.actions(asset).len() as Tag;
        actions.iter().rev().fold(0, |tag, &action| tag * base + Tag::from(action))
    }

    fn spell(&self, asset: usize, mut tag: Tag, actions: &mut [u8]) {
        let base = self.problem.actions(asset).len() as u64;
        for action in actions {
            // Dividing in 64 bits is several times quicker.
            let rest = u64::try_from(tag)
                .map_or_else(|_| tag / Tag::from(base), |small| (small / base).into());
            *action = (tag - rest * Tag::from(base)) as u8;
            tag = rest;
        }
    }

    /// Writes a choice into a schedule that begins with the asset `first`.
    pub fn write(&self, picks: &[Pick], schedule: &mut Schedule, first: usize) {
        for of_class in picks.chunk_by(|a, b| a.group == b.group) {
            let tags = of_class.iter().flat_map(|pick| std::iter::repeat_n(pick.tag, pick.copies));
            for (&asset, tag) in self.members(of_class[0].group).iter().zip(tags) {
                self.spell(asset as usize, tag, schedule.of_mut(asset as usize - first));
            }
        }
    }

    /// The choice that a schedule makes for these assets.
    pub fn read(&self, schedule: &Schedule) -> Vec<Pick> {
        let pick = |group, asset: usize| Pick {
            group,
            tag: self.tag(asset, schedule.of(asset)),
            copies: 1,
        };
        (0..self.count())
            .flat_map(|class| {
                self.members(class).iter().map(move |&asset| pick(class, asset as usize))
            })
            .collect()
    }
}

impl Groups for Classes<'_> {
    fn rows(&self) -> usize {
        self.rows.len()
    }

    fn count(&self) -> usize {
        self.first.len() - 1
    }

    fn list(
        &self,
        classes: &mut dyn Iterator<Item = usize>,
        request: &Request,
        out: &mut Listed,
    ) -> f64 {
        if let Some(listed) = &self.listed {
            return listed.list(classes, request, out);
        }
        let tolls = self.tolls.iter().map(|&(limit, price)| (limit, price * request.prices[0]));
        let mut prices: Vec<(Limit, f64)> = self
            .rows
            .iter()
            .copied()
            .zip(request.prices[1..].iter().copied())
            .chain(tolls)
            .collect();
        prices.retain(|price| price.1 > 0.0);
        let (mut sequencer, mut pricing, mut course) =
            (Sequencer::default(), Pricing::default(), Course::default());
        let mut figures = Vec::new();
        let mut radius = request.within;
        for class in classes {
            let asset = self.example(class);
            pricing.set_to_cost(self.problem, asset, self.cost_weight * request.prices[0]);
            prices
                .iter()
                .for_each(|&(limit, price)| pricing.add(self.problem, asset, limit, price));
            out.add_group(self.members(class).len());
            let complete = sequencer.best(
                self.problem,
                asset,
                &pricing,
                request.within,
                request.most,
                |actions| {
                    self.problem.follow(asset, actions, &mut course);
                    figures.clear();
                    figures.extend(self.figures(asset, &course));
                    out.offer_option(self.tag(asset, actions), &figures);
                },
            );
            radius = radius.min(complete);
        }
        radius
    }

    fn add_figures(&self, class: usize, tag: Tag, copies: f64, sums: &mut [f64]) {
        let (asset, mut course) = (self.example(class), Course::default());
        let mut actions = vec![0; self.problem.periods()];
        self.spell(asset, tag, &mut actions);
        self.problem.follow(asset, &actions, &mut course);
        sums.iter_mut()
            .zip(self.figures(asset, &course))
            .for_each(|(sum, figure)| *sum += copies * figure);
    }

    fn whole(&self) -> Option<&Listed> {
        self.listed.as_ref()
    }
}
