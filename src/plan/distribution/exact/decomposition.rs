//! A portfolio whose feeders have limits of their own, by Dantzig-Wolfe decomposition.
//!
//! At given prices on the shared limits, each feeder is planned alone under its own limit, and the
//! feeders' bounds add up to one for the whole. A master knapsack takes one of the plans met so far
//! for each feeder, and sets the next prices. A few feeders are then planned again together, to
//! take up the room that the master's coarse choice leaves.

use rayon::prelude::*;

use super::classes::Classes;
use super::solver::{Aim, BoundedPlan, MOST_ROWS, Solver, rows};
use crate::numerics::knapsack;
use crate::numerics::knapsack::{Effort, Listed, Tag, Task};
use crate::plan::distribution::{Course, Limit, Schedule};

const MOST_ROUNDS: usize = 80;
/// Times that the feeders are planned in earnest, and a whole plan is put together.
const ATTEMPTS: usize = 3;
/// The most feeders that are planned again together, and the most priced limits among them.
const LARGEST_BLOCK: usize = 8;

/// One plan for one feeder.
struct Column {
    schedule: Schedule,
    /// Its cost, then its load on each shared limit.
    figures: Vec<f64>,
}

struct Part {
    feeder: usize,
    own: Vec<(Limit, f64)>,
    own_prices: Vec<f64>,
    columns: Vec<Column>,
}

struct Master<'a> {
    solver: &'a Solver<'a>,
    aim: Aim,
    task: Task,
    parts: Vec<Part>,
}

fn charge(figures: &[f64], prices: &[f64]) -> f64 {
    figures.iter().zip(prices).map(|(figure, price)| figure * price).sum()
}

/// Raises the answer's bound and betters its plan.
pub fn improve(
    solver: &Solver,
    aim: Aim,
    effort: &Effort,
    watch: &dyn Fn(f64, u64),
    answer: &mut BoundedPlan,
) {
    let mut master = Master::new(solver, aim, answer);
    let weight = if aim == Aim::Saifi { 0.0 } else { 1.0 };
    let mut prices: Vec<f64> = [weight]
        .into_iter()
        .chain(solver.shared.iter().map(|(limit, _)| answer.price(*limit)))
        .collect();
    for attempt in 0..ATTEMPTS {
        master.find_prices(&mut prices, effort, answer);
        if answer.is_final(effort) {
            break;
        }
        let work =
            (effort.work / (2 * ATTEMPTS * master.parts.len()) as u64).max(effort.work / 200);
        let allowed = 0.6 * effort.gap * answer.bound / (attempt + 1) as f64;
        answer.bound =
            answer.bound.max(master.plan_feeders(&prices, allowed, &Effort { work, ..*effort }));
        master.assemble(&prices, attempt, effort, answer);
        if let Some(plan) = &answer.plan {
            watch(plan.value, effort.work / (2 * ATTEMPTS as u64) * (attempt as u64 + 1));
        }
        if answer.is_final(effort) {
            break;
        }
    }
    let own = master
        .parts
        .iter()
        .flat_map(|part| rows(&part.own).into_iter().zip(part.own_prices.clone()));
    answer.prices =
        rows(&solver.shared).into_iter().zip(prices[1..].iter().copied()).chain(own).collect();
}

impl Part {
    fn add(&mut self, solver: &Solver, schedule: Schedule) {
        if self.columns.iter().all(|column| column.schedule != schedule) {
            let (problem, mut course) = (solver.problem, Course::default());
            let mut figures = vec![0.0; solver.shared.len() + 1];
            for (position, asset) in problem.assets_of(self.feeder).enumerate() {
                problem.follow(asset, schedule.of(position), &mut course);
                figures[0] += course.cost;
                for (figure, (limit, _)) in figures[1..].iter_mut().zip(&solver.shared) {
                    *figure += problem.load(*limit, asset, &course);
                }
            }
            self.columns.push(Column { schedule, figures });
        }
    }

    /// Its least charged column, and the charge.
    fn best(&self, prices: &[f64]) -> (usize, f64) {
        let charges = self.columns.iter().map(|column| charge(&column.figures, prices));
        charges
            .enumerate()
            .fold((0, f64::INFINITY), |best, next| if next.1 < best.1 { next } else { best })
    }

    fn priced_limits(&self) -> impl Iterator<Item = (Limit, f64)> {
        self.own
            .iter()
            .zip(&self.own_prices)
            .filter(|(_, price)| **price > 0.0)
            .map(|(limit, _)| *limit)
    }
}

impl<'a> Master<'a> {
    fn new(solver: &'a Solver<'a>, aim: Aim, answer: &BoundedPlan) -> Self {
        let part = |feeder: usize| {
            let is_its = |(limit, _): &(Limit, f64)| matches!(limit, Limit::Feeder { feeder: of, .. } if *of == feeder);
            let own = solver.own.iter().copied().filter(is_its).collect();
            let mut part = Part { feeder, own, own_prices: Vec::new(), columns: Vec::new() };
            for whole in [&solver.most_reliable]
                .into_iter()
                .chain(answer.plan.iter().map(|plan| &plan.schedule))
            {
                part.add(solver, whole.part(solver.problem.assets_of(feeder)));
            }
            part
        };
        let parts = (0..solver.problem.network.feeders.len()).into_par_iter().map(part).collect();
        Self { solver, aim, task: solver.task(aim, &solver.shared), parts }
    }

    /// Plans each feeder alone, all together to within `allowed`. Returns the bound at these
    /// prices.
    fn plan_feeders(&mut self, prices: &[f64], allowed: f64, effort: &Effort) -> f64 {
        let (solver, problem) = (self.solver, self.solver.problem);
        let effort =
            Effort { gap: 0.0, absolute_gap: allowed / self.parts.len() as f64, ..*effort };
        let plan = |part: &mut Part| {
            if (effort.stopped)() {
                return 0.0;
            }
            let tolls = rows(&solver.shared).into_iter().zip(prices[1..].iter().copied()).collect();
            let classes =
                Classes::new(problem, &[part.feeder], rows(&part.own)).with_tolls(prices[0], tolls);
            let classes = classes.listed(effort.stopped);
            let task =
                Task { prices: part.own_prices.clone(), ..solver.task(Aim::Cost, &part.own) };
            let solution = knapsack::solve(&classes, &task, &effort);
            if let Some(best) = &solution.best {
                let assets = problem.assets_of(part.feeder);
                let mut schedule = Schedule::idle(assets.len(), problem.periods());
                classes.write(&best.picks, &mut schedule, assets.start);
                part.add(solver, schedule);
            }
            part.own_prices = solution.prices;
            solution.bound.max(0.0)
        };
        let bounds: Vec<f64> = self.parts.par_iter_mut().map(plan).collect();
        bounds.iter().sum::<f64>() - charge(&self.task.capacities, &prices[1..])
    }

    /// The columns as a knapsack, with each load divided by its scale.
    fn listed(&self, scales: &[f64]) -> Listed {
        let mut listed = Listed::new(scales.len());
        for part in &self.parts {
            listed.add_group(1);
            for (tag, column) in (0..).zip(&part.columns) {
                let scaled = column
                    .figures
                    .iter()
                    .zip([&1.0].into_iter().chain(scales))
                    .map(|(figure, scale)| figure / scale);
                listed.add_option(tag, &scaled.collect::<Vec<_>>());
            }
        }
        listed
    }

    /// Moves the prices to where the bound is highest, with quick plans of the feeders.
    fn find_prices(&mut self, centre: &mut Vec<f64>, effort: &Effort, answer: &mut BoundedPlan) {
        let (quick, units) = (Effort { work: 0, ..*effort }, vec![1.0; self.task.capacities.len()]);
        let mut prices = centre.clone();
        for _ in 0..MOST_ROUNDS {
            answer.bound = answer.bound.max(self.plan_feeders(&prices, 0.0, &quick));
            if self.promise(&prices) >= self.promise(centre) {
                centre.clone_from(&prices);
            }
            let Some(relaxed) = knapsack::relax(&self.listed(&units), &self.task, &quick) else {
                return;
            };
            if answer.is_final(effort)
                || relaxed.bound - self.promise(centre)
                    <= (0.05 * effort.gap).max(1e-9) * answer.bound
            {
                return;
            }
            if relaxed.bound == f64::INFINITY {
                if !self.make_room(&quick, answer) {
                    return;
                }
                continue;
            }
            // Half way to the master's prices, which swing wildly while it has few columns.
            for (row, price) in relaxed.prices.iter().enumerate() {
                prices[row + 1] = 0.5 * (centre[row + 1] + price);
            }
        }
    }

    /// What the bound would be at these prices if the columns held every feeder's best plan.
    fn promise(&self, prices: &[f64]) -> f64 {
        self.parts.iter().map(|part| part.best(prices).1).sum::<f64>()
            - charge(&self.task.capacities, &prices[1..])
    }

    /// For a master that no mix of its columns fits: adds those that lessen the worst excess, or
    /// proves that none can end it. False if there is no use in going on.
    fn make_room(&mut self, effort: &Effort, answer: &mut BoundedPlan) -> bool {
        let capacities = &self.task.capacities;
        let is_limit = |row: &usize| !self.task.peak_rows.contains(row);
        let scales: Vec<f64> = capacities
            .iter()
            .map(|capacity| if *capacity > 0.0 { *capacity } else { 1.0 })
            .collect();
        let capacity =
            |row: usize| if is_limit(&row) { capacities[row] / scales[row] } else { 1e30 };
        let excess = Task {
            capacities: (0..scales.len()).map(capacity).collect(),
            peak_rows: (0..scales.len()).filter(is_limit).collect(),
            ..Task::default()
        };
        let Some(relaxed) = knapsack::relax(&self.listed(&scales), &excess, effort) else {
            return false;
        };
        let prices: Vec<f64> = [0.0]
            .into_iter()
            .chain(relaxed.prices.iter().zip(&scales).map(|(price, scale)| price / scale))
            .collect();
        if self.plan_feeders(&prices, 0.0, effort) > 1e-9 {
            answer.bound = f64::INFINITY;
        }
        !answer.is_infeasible() && self.promise(&prices) < relaxed.bound - 1e-9
    }

    /// Puts whole plans together: from each feeder's best at these prices, and from the master's
    /// choice.
    fn assemble(&self, prices: &[f64], attempt: usize, effort: &Effort, answer: &mut BoundedPlan) {
        let effort = Effort { gap: 0.1 * effort.gap, work: effort.work / 100, ..*effort };
        let chosen = knapsack::solve(
            &self.listed(&vec![1.0; self.task.capacities.len()]),
            &self.task,
            &effort,
        )
        .best;
        let chosen = chosen.map(|choice| choice.picks.iter().map(|pick| pick.tag).collect());
        let least_charged: Vec<Tag> =
            self.parts.iter().map(|part| part.best(prices).0 as Tag).collect();
        for tags in chosen.into_iter().chain([least_charged]) {
            let columns: Vec<&Column> = self
                .parts
                .iter()
                .zip(tags)
                .map(|(part, tag)| &part.columns[tag as usize])
                .collect();
            let mut schedule = self.solver.most_reliable.clone();
            for (feeder, column) in columns.iter().enumerate() {
                schedule.set_part(self.solver.problem.assets_of(feeder).start, &column.schedule);
            }
            answer.offer(self.solver.judge(self.aim, schedule.clone()));
            if self.solver.shared.is_empty()
                || answer.is_final(&Effort { gap: 10.0 * effort.gap, ..effort })
            {
                return;
            }
            let effort = Effort { gap: 0.0, absolute_gap: effort.gap * answer.bound, ..effort };
            let planned = self.plan_together(&self.block(attempt), &columns, schedule, &effort);
            answer.offer(planned.and_then(|schedule| self.solver.judge(self.aim, schedule)));
        }
    }

    /// Large feeders whose own limits bind the least, and other ones at each attempt.
    fn block(&self, attempt: usize) -> Vec<usize> {
        let mut parts: Vec<&Part> = self.parts.iter().collect();
        let size = |part: &Part| self.solver.problem.assets_of(part.feeder).len();
        parts.sort_by_key(|part| (part.priced_limits().count(), std::cmp::Reverse(size(part))));
        parts.rotate_left(attempt % self.parts.len());
        let mut priced = 0;
        let has_room = |part: &&Part| {
            let before = priced;
            priced += part.priced_limits().count();
            before == 0 || priced <= LARGEST_BLOCK
        };
        parts.into_iter().take(LARGEST_BLOCK).take_while(has_room).map(|part| part.feeder).collect()
    }

    /// Plans a block of feeders for the room that the others' columns leave. Their own limits
    /// become rows only where they are priced, or once they are broken.
    fn plan_together(
        &self,
        block: &[usize],
        columns: &[&Column],
        mut schedule: Schedule,
        effort: &Effort,
    ) -> Option<Schedule> {
        let (solver, problem) = (self.solver, self.solver.problem);
        let mut limits = solver.shared.clone();
        limits.extend(block.iter().flat_map(|&feeder| self.parts[feeder].priced_limits()));
        while limits.len() <= MOST_ROWS {
            let mut task = solver.task(self.aim, &limits);
            for (_, column) in
                columns.iter().enumerate().filter(|(feeder, _)| !block.contains(feeder))
            {
                task.capacities
                    .iter_mut()
                    .zip(&column.figures[1..])
                    .for_each(|(capacity, load)| *capacity -= load);
            }
            let classes = Classes::new(problem, block, rows(&limits)).listed(effort.stopped);
            classes.write(&knapsack::solve(&classes, &task, effort).best?.picks, &mut schedule, 0);
            let (score, known) = (problem.evaluate(&schedule), limits.len());
            for &(limit, value) in block.iter().flat_map(|&feeder| &self.parts[feeder].own) {
                if !limit.is_met(value, &score) && !limits.contains(&(limit, value)) {
                    limits.push((limit, value));
                }
            }
            if limits.len() == known {
                return Some(schedule);
            }
        }
        None
    }
}
