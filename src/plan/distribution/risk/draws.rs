//! How much a plan's work depends on rates and multipliers that are not sure.
//!
//! Each draw multiplies them by lognormal factors of mean 1, and plans again. A job that few draws
//! keep is there by an accident of the estimates.

use std::sync::atomic::{AtomicUsize, Ordering};

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rand_distr::{Distribution, StandardNormal};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::model::feeder::{Feeder, Network};
use crate::model::status::Status;
use crate::numerics::vectors::dot;
use crate::plan::distribution::exact::{self, Parameters};
use crate::plan::distribution::{Goal, Limits, Problem, Schedule, Terms, front};
use crate::progress::Progress;

/// From this many assets one draw keeps the threads busy, and several at once would fill the memory.
const LARGE: usize = 50_000;

/// The standard deviation of the logarithm of each factor.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Doubts {
    /// For each type: of the factor that its assets share.
    pub types: Vec<f64>,
    /// For each type and action.
    pub multipliers: Vec<Vec<f64>>,
    pub feeders: Vec<FeederDoubts>,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct FeederDoubts {
    /// Of its SAIFI, where a calibration set that. The other factors then only share it out.
    pub level: Option<f64>,
    /// For each section: the first section of its zone, and the doubt of the factor they share.
    pub zones: Vec<(usize, f64)>,
    /// Of each asset's own factor.
    pub assets: Vec<f64>,
}

/// One plan, and the question that it answers.
pub struct Doubted<'a> {
    /// It may end before the problem's last period.
    pub schedule: &'a Schedule,
    pub goal: Goal,
    pub limits: Limits,
}

/// What the draws made of one plan.
#[derive(Debug, Clone, Default)]
pub struct Tally {
    /// The draws that gave a plan.
    pub solved: usize,
    /// Those of them in which no plan met the limits, so that the nearest was taken.
    pub out_of_reach: usize,
    /// For each of the schedule's jobs: the draws that do the same to its asset in the same year.
    pub kept: Vec<u16>,
}

pub struct Drawing<'a> {
    pub problem: &'a Problem<'a>,
    pub doubts: &'a Doubts,
    pub draws: usize,
    pub parameters: Parameters,
    pub seed: u64,
}

impl Drawing<'_> {
    /// One tally for each plan. When stopped, it has the draws that were finished.
    pub fn tally(&self, plans: &[Doubted], progress: &Progress) -> Vec<Tally> {
        let empty = || {
            let of_plan = |plan: &Doubted| Tally {
                kept: vec![0; plan.schedule.jobs().count()],
                ..Tally::default()
            };
            plans.iter().map(of_plan).collect::<Vec<_>>()
        };
        let done = AtomicUsize::new(0);
        let add_draw = |mut tallies: Vec<Tally>, draw: usize| {
            if !progress.stopped() {
                self.add_draw(draw, plans, &mut tallies, progress);
                let done = done.fetch_add(1, Ordering::Relaxed) + 1;
                progress.advance(done, self.draws);
                progress.say(format!("planned again for {done} of {} draws", self.draws));
            }
            tallies
        };
        let merge = |mut sums: Vec<Tally>, more: Vec<Tally>| {
            for (sum, own) in sums.iter_mut().zip(more) {
                sum.solved += own.solved;
                sum.out_of_reach += own.out_of_reach;
                sum.kept.iter_mut().zip(own.kept).for_each(|(sum, own)| *sum += own);
            }
            sums
        };
        let together = if self.problem.assets.len() < LARGE { 1 } else { self.draws };
        (0..self.draws)
            .into_par_iter()
            .with_min_len(together)
            .fold(empty, add_draw)
            .reduce(empty, merge)
    }

    fn add_draw(&self, draw: usize, plans: &[Doubted], tallies: &mut [Tally], progress: &Progress) {
        let mut random = ChaCha8Rng::seed_from_u64(self.seed);
        random.set_stream(draw as u64);
        let (network, terms) = self.doubts.draw(self.problem, &mut random);
        // A draw whose figures are too large to plan with counts as one that gave no plan.
        let Ok(problem) = Problem::new(&network, &terms) else { return };
        for (plan, tally) in plans.iter().zip(tallies) {
            let found = self.plan_again(&problem, plan, &progress.unwatched());
            let Some((schedule, is_in_reach)) = found.filter(|_| !progress.stopped()) else {
                continue;
            };
            tally.solved += 1;
            tally.out_of_reach += usize::from(!is_in_reach);
            for ((asset, period, action), kept) in plan.schedule.jobs().zip(&mut tally.kept) {
                let mut years = schedule.of(asset).chunks(terms.periods_per_year);
                let year = years.nth(problem.year_of(period)).unwrap_or_default();
                *kept += u16::from(year.contains(&(action as u8)));
            }
        }
    }

    /// The best plan, and whether it meets the limits. Dropping the draws in which none does would
    /// drop just those that call for the most work, so each gets the plan that comes nearest.
    fn plan_again(
        &self,
        problem: &Problem,
        plan: &Doubted,
        progress: &Progress,
    ) -> Option<(Schedule, bool)> {
        let solve = |goal: Goal, limits: &Limits| {
            exact::solve(problem, goal, limits, self.parameters, progress)
        };
        let (mut limits, least) =
            (plan.limits.clone(), problem.evaluate(&front::most_reliable(problem)));
        for (limit, _) in plan.limits.broken(&least) {
            limits.raise_to(limit, limit.figure(&least));
        }
        let mut solved = solve(plan.goal, &limits);
        let is_in_reach = limits == plan.limits && solved.status != Status::Infeasible;
        if solved.status == Status::Infeasible {
            let Limits { yearly_budget, budget, crew_hours, .. } = limits;
            solved = solve(
                Goal::LeastSaifi,
                &Limits { yearly_budget, budget, crew_hours, ..Limits::default() },
            );
        }
        Some((solved.plans.pop()?.schedule, is_in_reach))
    }
}

fn factor(doubt: f64, random: &mut ChaCha8Rng) -> f64 {
    let normal: f64 = StandardNormal.sample(random);
    (doubt * normal - doubt * doubt / 2.0).exp()
}

impl Doubts {
    /// The problem's network and terms, as they might truly be.
    pub fn draw(&self, problem: &Problem, random: &mut ChaCha8Rng) -> (Network, Terms) {
        let (mut network, mut terms) = (problem.network.clone(), problem.terms.clone());
        let mut factors = |doubts: &Vec<f64>| -> Vec<f64> {
            doubts.iter().map(|doubt| factor(*doubt, random)).collect()
        };
        let of_types = factors(&self.types);
        let of_actions: Vec<Vec<f64>> = self.multipliers.iter().map(factors).collect();
        for (place, kind) in network.types.iter_mut().enumerate() {
            kind.new_rate = kind.new_rate.map(|rate| rate * of_types[place]);
            for (action, factor) in kind.actions.iter_mut().zip(&of_actions[place]) {
                action.multiplier *= factor;
            }
        }
        for given in &mut terms.multipliers {
            given.multiplier *= of_actions[given.kind][given.action];
        }
        for (place, feeder) in network.feeders.iter_mut().enumerate() {
            for (ageing, kind) in feeder.assets.ageing.iter_mut().zip(&feeder.assets.types) {
                *ageing = ageing.map(|own| own * of_actions[*kind as usize][0]);
            }
            self.feeders[place].draw(feeder, &of_types, &problem.interrupted[place], random);
        }
        (network, terms)
    }
}

impl FeederDoubts {
    fn draw(
        &self,
        feeder: &mut Feeder,
        of_types: &[f64],
        interrupted: &[f64],
        random: &mut ChaCha8Rng,
    ) {
        let interruptions = |feeder: &Feeder| dot(&feeder.section_rates(), interrupted);
        let before = interruptions(feeder);
        let mut of_sections: Vec<f64> = Vec::with_capacity(self.zones.len());
        for &(head, doubt) in &self.zones {
            of_sections
                .push(of_sections.get(head).copied().unwrap_or_else(|| factor(doubt, random)));
        }
        let Feeder { sections, assets, .. } = feeder;
        sections.base_rates.iter_mut().zip(&of_sections).for_each(|(rate, factor)| *rate *= factor);
        for (asset, rate) in assets.rates.iter_mut().enumerate() {
            let shared = of_types[assets.types[asset] as usize]
                * of_sections[assets.sections[asset] as usize];
            *rate *= shared * factor(self.assets[asset], random);
        }
        let to_level =
            self.level.map(|doubt| factor(doubt, random) * before / interruptions(feeder));
        if let Some(factor) = to_level.filter(|factor| factor.is_finite()) {
            let rates = feeder.sections.base_rates.iter_mut().chain(&mut feeder.assets.rates);
            rates.for_each(|rate| *rate *= factor);
        }
    }
}
