//! The problem as a knapsack: a group for each class of identical assets, an option for each
//! sequence of actions, and a row for each limit.

use rustc_hash::FxHashMap;

use super::halves::Halves;
use super::question::Objective;
use crate::numerics::knapsack::{Groups, Listed, Pick, Request, Tag};
use crate::numerics::vectors::add_scaled;
use crate::plan::distribution::{Course, Limit, Pricing, Problem, Schedule, Sequencer};

/// The assets of some feeders, sorted into classes. Their schedules hold only those assets, feeder
/// after feeder.
pub struct Members {
    pub feeders: Vec<usize>,
    /// Class by class: each asset, and its position in the schedule.
    assets: Vec<(u32, u32)>,
    first: Vec<u32>,
}

impl Members {
    /// Assets of different feeders can be alike only where no feeder has limits or prices of its
    /// own, so then `keep_apart` may be false.
    pub fn new(problem: &Problem, feeders: Vec<usize>, keep_apart: bool) -> Self {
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
        Self { feeders, assets, first }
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
}

impl Classes<'_> {
    fn example(&self, class: usize) -> usize {
        self.members.of(class)[0].0 as usize
    }

    /// The actions as the digits of one number.
    fn tag(&self, asset: usize, actions: &[u8]) -> Tag {
        let base = self.problem.actions(asset).len() as Tag;
        actions.iter().rev().fold(0, |tag, &action| tag * base + Tag::from(action))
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
            let tag = self.tag(asset as usize, schedule.of(position as usize));
            Pick { group, tag, copies: 1 }
        };
        let picks = |class| self.members.of(class).iter().map(move |&member| pick(class, member));
        (0..self.count()).flat_map(picks).collect()
    }

    /// The objective and the whole charge, without the prices that miss this feeder.
    fn charges_on(&self, feeder: usize, prices: &[f64]) -> (Objective, Objective) {
        let concerns = |(limit, _): &(Limit, f64)| self.problem.concerns(*limit, feeder);
        let tolls: Vec<_> = self.objective.tolls.iter().copied().filter(concerns).collect();
        let weighed = tolls.iter().map(|&(limit, toll)| (limit, toll * prices[0]));
        let of_rows = self.rows.iter().copied().zip(prices[1..].iter().copied()).filter(concerns);
        let cost_weight = self.objective.cost_weight;
        let whole = Objective { cost_weight: cost_weight * prices[0], tolls: Vec::new() };
        let whole = whole.with_tolls(weighed.chain(of_rows));
        (Objective { cost_weight, tolls }, whole)
    }

    #[inline]
    fn fill(&self, objective: &Objective, asset: usize, course: &Course, figures: &mut [f64]) {
        figures[0] = objective.of(self.problem, asset, course);
        for (figure, limit) in figures[1..].iter_mut().zip(&self.rows) {
            *figure = self.problem.load(*limit, asset, course);
        }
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
        let problem = self.problem;
        let (mut halves, mut sequencer) = (Halves::default(), Sequencer::default());
        let (mut pricing, mut course) = (Pricing::default(), Course::default());
        let (mut figures, mut radius) = (vec![0.0; self.rows.len() + 1], request.within);
        let (mut feeder, mut objective, mut whole) = Default::default();
        let is_quick = self.lists_quickly();
        for class in classes {
            let asset = self.example(class);
            let its_feeder = problem.assets[asset].feeder as usize;
            if Option::replace(&mut feeder, its_feeder) != Some(its_feeder) {
                (objective, whole) = self.charges_on(its_feeder, request.prices);
            }
            let Objective { cost_weight, tolls } = &whole;
            pricing.set_to_cost(problem, asset, *cost_weight);
            tolls.iter().for_each(|&(limit, price)| pricing.add(problem, asset, limit, price));
            out.add_group(self.members.of(class).len());
            let mut offer = |actions: &[u8]| {
                problem.follow(asset, actions, &mut course);
                self.fill(&objective, asset, &course, &mut figures);
                out.offer_option(self.tag(asset, actions), &figures)
            };
            let complete = if is_quick || Halves::can_take(problem, problem.actions(asset).len()) {
                halves.best(problem, asset, &pricing, request, offer)
            } else {
                let Request { within, most, .. } = *request;
                sequencer.best(problem, asset, &pricing, within, most, |actions| _ = offer(actions))
            };
            radius = radius.min(complete);
        }
        radius
    }

    fn add_figures(&self, class: usize, tag: Tag, copies: f64, sums: &mut [f64]) {
        let (asset, mut course) = (self.example(class), Course::default());
        let (mut actions, mut figures) = (vec![0; self.problem.periods()], vec![0.0; sums.len()]);
        self.spell(asset, tag, &mut actions);
        self.problem.follow(asset, &actions, &mut course);
        self.fill(self.objective, asset, &course, &mut figures);
        add_scaled(sums, copies, &figures);
    }

    fn lists_quickly(&self) -> bool {
        let types = &self.problem.network.types;
        types.iter().all(|kind| Halves::can_take(self.problem, kind.actions.len()))
    }
}
