//! Some feeders, planned as one knapsack.
//!
//! The knapsack's algebra is dense, and most limits do not bind. So a row is taken in only once a
//! plan breaks it or comes close.

use super::classes::{Classes, Members};
use super::listing::tag;
use super::question::{Objective, Row, Watch};
use super::tables::{self, Formula};
use crate::numerics::knapsack::{self, Effort, Groups, Listed, ROUNDING, Request, Task};
use crate::plan::distribution::{Course, Limit, Problem, Schedule};

/// A row is taken in above the first of these shares of its room, and left out again below the
/// second.
const CLOSE: (f64, f64) = (0.98, 0.95);

/// The rows of a block, and what is known of them from the last time.
#[derive(Debug, Clone, Default)]
pub struct Rows {
    pub rows: Vec<Row>,
    /// Nothing for a row that is left out.
    pub prices: Vec<Option<f64>>,
}

impl Rows {
    pub fn push(&mut self, row: Row, price: Option<f64>) {
        self.rows.push(row);
        self.prices.push(price);
    }

    /// The rows that are taken in, with their prices.
    pub fn taken(&self) -> impl Iterator<Item = (Row, f64)> {
        self.rows.iter().zip(&self.prices).filter_map(|(row, price)| Some((*row, (*price)?)))
    }

    pub fn priced_limits(&self) -> impl Iterator<Item = (Limit, f64)> {
        self.taken().map(|(row, price)| (row.limit, price))
    }

    /// Takes in the rows that these loads break or nearly fill. True if any of those is broken.
    pub fn take_in(&mut self, loads: &[f64]) -> bool {
        let mut is_broken = false;
        for ((row, price), load) in self.rows.iter().zip(&mut self.prices).zip(loads) {
            if price.is_none() && *load > CLOSE.0 * row.room {
                *price = Some(0.0);
                is_broken |= *load > row.room;
            }
        }
        is_broken
    }

    pub fn leave_out_slack(&mut self, loads: &[f64]) {
        for ((row, price), load) in self.rows.iter().zip(&mut self.prices).zip(loads) {
            price.take_if(|price| *price == 0.0 && *load < CLOSE.1 * row.room);
        }
    }
}

pub struct Block<'a> {
    pub problem: &'a Problem<'a>,
    pub members: &'a Members,
    pub objective: &'a Objective,
    /// What the objective counts for beside the peak rows, if there are any.
    pub weight_at_peak: f64,
    /// Whether the rows' prices are nearly the best already.
    pub has_close_prices: bool,
    /// It gives up rather than take in more rows than this.
    pub most_rows: usize,
    /// Whether the years of its yearly budget, or of its crew hours, can trade places.
    pub has_alike_years: bool,
    /// From [`Self::list`], with the same rows taken in.
    pub listed: Option<&'a Listed>,
}

pub struct Planned {
    /// It keeps every row.
    pub schedule: Option<Schedule>,
    pub bound: f64,
}

impl<'a> Block<'a> {
    pub fn new(problem: &'a Problem<'a>, members: &'a Members, objective: &'a Objective) -> Self {
        Self {
            problem,
            members,
            objective,
            weight_at_peak: 0.0,
            has_close_prices: false,
            most_rows: usize::MAX,
            has_alike_years: false,
            listed: None,
        }
    }

    /// `start` is a schedule to beat.
    pub fn plan(
        &self,
        rows: &mut Rows,
        start: Option<&Schedule>,
        effort: &Effort,
        watch: Watch,
    ) -> Planned {
        let mut bound = f64::NEG_INFINITY;
        loop {
            let (classes, mut task) = self.knapsack(rows);
            task.start = start.map(|start| classes.read(start)).unwrap_or_default();
            let solution = knapsack::solve_watched(&classes, &task, effort, watch);
            bound = bound.max(solution.bound);
            rows.prices.iter_mut().flatten().zip(solution.prices).for_each(|(old, new)| *old = new);
            let schedule = solution.best.map(|best| classes.write(&best.picks));
            let is_broken = |schedule: &Schedule| {
                let left_out = rows.prices.contains(&None);
                left_out && rows.take_in(&self.figures(&rows.rows, schedule)[1..])
            };
            if !schedule.as_ref().is_some_and(is_broken) {
                return Planned { schedule, bound };
            }
            if (effort.stopped)() || rows.taken().count() > self.most_rows {
                return Planned { schedule: None, bound };
            }
        }
    }

    /// Moves the prices of the rows to those of the relaxation.
    pub fn price(&self, rows: &mut Rows, effort: &Effort) {
        let (classes, task) = self.knapsack(rows);
        let relaxed = knapsack::relax(&classes, &task, effort);
        if let Some(relaxed) = relaxed.filter(|relaxed| relaxed.bound.is_finite()) {
            rows.prices.iter_mut().flatten().zip(relaxed.prices).for_each(|(old, new)| *old = new);
        }
    }

    /// Every option that no other beats, for rows that will be asked about many times.
    pub fn list(&self, rows: &Rows) -> Listed {
        let (classes, _) = self.knapsack(rows);
        let (mut listed, mut prices) = (Listed::new(classes.rows()), vec![0.0; classes.rows() + 1]);
        prices[0] = 1.0;
        let request = Request::new(&prices, f64::INFINITY, usize::MAX);
        classes.list(&mut (0..classes.count()), &request, &mut listed);
        listed
    }

    fn knapsack(&self, rows: &Rows) -> (Classes<'a>, Task) {
        let (taken, prices): (Vec<Row>, Vec<f64>) = rows.taken().unzip();
        let Self { problem, members, objective, listed, .. } = *self;
        let task = Task {
            capacities: taken.iter().map(|row| row.room).collect(),
            peak_rows: (0..taken.len()).filter(|&place| taken[place].is_peak).collect(),
            cost_weight_at_peak: self.weight_at_peak,
            alike_rows: (0..taken.len())
                .filter(|&place| self.has_alike_years && !taken[place].is_peak)
                .collect(),
            has_varied_loads: !taken.iter().any(|row| row.limit.is_resource()),
            prices,
            has_close_prices: self.has_close_prices,
            start: Vec::new(),
        };
        let rows = taken.iter().map(|row| row.limit).collect();
        let ceiling = |row: &Row| {
            if row.is_peak || !row.limit.is_resource() {
                f64::INFINITY
            } else {
                row.room * (1.0 + ROUNDING)
            }
        };
        (
            Classes {
                problem,
                members,
                objective,
                rows,
                listed,
                ceilings: taken.iter().map(ceiling).collect(),
            },
            task,
        )
    }

    /// A schedule's objective, and then its load on each of these rows.
    pub fn figures(&self, rows: &[Row], schedule: &Schedule) -> Vec<f64> {
        let (problem, mut course) = (self.problem, Course::default());
        let (mut figures, mut position) = (vec![0.0; rows.len() + 1], 0);
        let limits: Vec<Limit> = rows.iter().map(|row| row.limit).collect();
        for &feeder in &self.members.feeders {
            let formula = Formula::new(problem, feeder, self.objective, &limits);
            for asset in problem.assets_of(feeder) {
                let actions = schedule.of(position);
                position += 1;
                if let Some(table) = self.members.tables.of(problem, asset) {
                    let sequence = table.sequence(tag(problem, asset, actions) as usize);
                    formula.add(&tables::weights(problem, asset), sequence, &mut figures);
                    continue;
                }
                problem.follow(asset, actions, &mut course);
                figures[0] += self.objective.of(problem, asset, &course);
                for (figure, limit) in figures[1..].iter_mut().zip(&limits) {
                    *figure += problem.load(*limit, asset, &course);
                }
            }
        }
        figures
    }
}
