//! Martin's model (2016, 4.1): a binary `x` for each asset, period and action.
//!
//! The product of `x` and the rate before it is a variable δ, held between `x` times the all-work
//! rate and `x` times the no-work rate (4.26). Here δ is written `low·x + (high − low)·y` with
//! `0 ≤ y ≤ x`, which is the same and well scaled. The δ of a period add up to the rate before,
//! which implies Martin's rows 4.27 and is tighter.

use super::frame::{self, Cell};
use super::model::{Model, Sense};
use crate::plan::distribution::{Goal, Limits, Problem, Schedule};

/// Rates that differ by less than this share count as one.
const SAME: f64 = 1e-12;

pub struct BigM {
    pub model: Model,
    /// For each asset and period.
    branches: Vec<Vec<Branch>>,
    worst_saifi: Option<usize>,
}

/// An action, over a range of the rate before it in which the rate after is linear. Only a floor
/// or a cap gives an action more than one.
struct Branch {
    action: usize,
    low: f64,
    high: f64,
    taken: usize,
    /// How far the rate lies from `low` to `high`, where they differ.
    position: Option<usize>,
}

/// Before any that a floor or a cap adds.
pub fn big_m_binaries(problem: &Problem) -> usize {
    (0..problem.assets.len()).map(|asset| problem.actions(asset).len() * problem.periods()).sum()
}

impl BigM {
    pub fn new(problem: &Problem, goal: Goal, limits: &Limits) -> Self {
        let mut form = Self { model: Model::default(), branches: Vec::new(), worst_saifi: None };
        let mut cells: Vec<Cell> = Vec::new();
        for asset in 0..problem.assets.len() {
            let mut range = (problem.assets[asset].rate, problem.assets[asset].rate);
            for period in 0..problem.periods() {
                let cell = form.add_period(problem, asset, period, range, cells.last());
                cells.push(cell);
                let after = |rate| {
                    problem
                        .allowed(asset, period)
                        .map(move |to| problem.next_rate(asset, period, to, rate))
                };
                range = (
                    after(range.0).fold(f64::INFINITY, f64::min),
                    after(range.1).fold(0.0, f64::max),
                );
            }
        }
        form.worst_saifi = frame::complete(&mut form.model, problem, goal, limits, &cells);
        form
    }

    /// The rate before this period lies in `range`, and is that of `before` unless the range is a
    /// point.
    fn add_period(
        &mut self,
        problem: &Problem,
        asset: usize,
        period: usize,
        range: (f64, f64),
        before: Option<&Cell>,
    ) -> Cell {
        let place = format!("{}_{}", asset + 1, period + 1);
        let (mut cell, mut branches, mut products) = (Cell::default(), Vec::new(), Vec::new());
        let varies = range.1 - range.0 > SAME * range.1;
        for action in problem.allowed(asset, period) {
            let next = |rate| problem.next_rate(asset, period, action, rate);
            for (piece, ends) in
                corners(problem, asset, period, action, range).windows(2).enumerate()
            {
                let name = if piece == 0 {
                    format!("{place}_{action}")
                } else {
                    format!("{place}_{action}_{piece}")
                };
                let (low, high) = (ends[0], ends[1]);
                let taken = self.model.binary(format!("x_{name}"));
                cell.rate.push((taken, next(low)));
                cell.spending.push((taken, problem.action_cost(asset, action)));
                cell.crew_hours.push((taken, problem.action_hours(asset, action)));
                products.push((taken, low));
                let position = varies.then(|| self.model.continuous(format!("y_{name}")));
                if let Some(position) = position {
                    self.model.require(
                        format!("if_{name}"),
                        vec![(position, 1.0), (taken, -1.0)],
                        Sense::AtMost,
                        0.0,
                    );
                    cell.rate.push((position, next(high) - next(low)));
                    products.push((position, high - low));
                }
                branches.push(Branch { action, low, high, taken, position });
            }
        }
        self.model.choose_one(format!("one_{place}"), branches.iter().map(|branch| branch.taken));
        if let Some(before) = before.filter(|_| varies) {
            products.extend(before.rate.iter().map(|&(column, rate)| (column, -rate)));
            products.iter_mut().for_each(|(_, rate)| *rate /= range.1);
            self.model.require(format!("rate_{place}"), products, Sense::Equal, 0.0);
        }
        self.branches.push(branches);
        cell
    }

    /// The plan that a solution stands for.
    pub fn schedule(&self, problem: &Problem, values: &[f64]) -> Schedule {
        let mut schedule = Schedule::idle(problem.assets.len(), problem.periods());
        for (asset, periods) in self.branches.chunks(problem.periods()).enumerate() {
            for (action, branches) in schedule.of_mut(asset).iter_mut().zip(periods) {
                *action = branches
                    .iter()
                    .find(|one| values[one.taken] > 0.5)
                    .map_or(0, |one| one.action as u8);
            }
        }
        schedule
    }

    /// The solution that stands for a plan.
    pub fn values(&self, problem: &Problem, schedule: &Schedule) -> Vec<f64> {
        let mut values = vec![0.0; self.model.columns.len()];
        for (asset, periods) in self.branches.chunks(problem.periods()).enumerate() {
            let actions = schedule.of(asset);
            let rates_before =
                [problem.assets[asset].rate].into_iter().chain(problem.rates(asset, actions));
            for ((branches, &action), rate) in periods.iter().zip(actions).zip(rates_before) {
                let fits = |one: &&Branch| one.action == usize::from(action) && rate <= one.high;
                let Some(branch) = branches.iter().find(fits) else { continue };
                values[branch.taken] = 1.0;
                if let Some(position) = branch.position {
                    values[position] = (rate - branch.low) / (branch.high - branch.low);
                }
            }
        }
        if let Some(column) = self.worst_saifi {
            values[column] = problem.evaluate(schedule).worst_saifi();
        }
        values
    }
}

/// The ends of `range`, and between them each rate at which the floor or the cap starts or ends its
/// hold.
fn corners(
    problem: &Problem,
    asset: usize,
    period: usize,
    action: usize,
    (low, high): (f64, f64),
) -> Vec<f64> {
    let multiplier = problem.multiplier(asset, period, action);
    let level = if multiplier < 1.0 { problem.terms.rate_floor } else { problem.terms.rate_cap };
    let level = level
        .filter(|_| !problem.actions(asset)[action].renews)
        .map(|level| level * problem.assets[asset].rate);
    let mut corners: Vec<f64> =
        level.into_iter().flat_map(|level| [level, level / multiplier]).collect();
    corners.retain(|&rate| rate > low * (1.0 + SAME) && rate < high * (1.0 - SAME));
    corners.extend([low, high]);
    corners.sort_by(f64::total_cmp);
    if corners.len() > 2 {
        corners.dedup();
    }
    corners
}
