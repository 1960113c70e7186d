//! A feeder or an area with limits of its own, and the plans that have been made for it.

use rustc_hash::FxHashMap;

use super::block::{Block, Rows};
use super::classes::Members;
use super::question::{BoundedPlan, Objective, Question, Row};
use crate::numerics::knapsack::Effort;
use crate::plan::distribution::{Limit, Problem, Schedule};

/// An area in which more feeders than this have limits of their own is not one part. Its limits
/// count as shared.
const MOST_LIMITED_FEEDERS: usize = 8;

/// One plan for one part.
pub struct Column {
    pub schedule: Schedule,
    /// Its objective, then its load on each shared row.
    pub figures: Vec<f64>,
    /// Those of the shared rows, when it was planned. Empty if it was not planned quickly at any.
    pub prices: Vec<f64>,
}

pub struct Part {
    pub members: Members,
    pub own: Rows,
    pub columns: Vec<Column>,
    /// The greatest share of one of its own limits that the loose plan takes up.
    pub fullness: f64,
    has_been_planned: bool,
}

/// A part's feeders, and the rows that are its own.
type Outline = (Vec<usize>, Vec<Row>);

/// The rows that are shared, and the parts.
pub fn divide(question: &Question) -> (Vec<Row>, Vec<Outline>) {
    let (problem, mut shared) = (question.problem, question.shared_rows());
    let mut of_feeders = vec![Vec::new(); problem.network.feeders.len()];
    let mut of_areas = vec![Vec::new(); problem.terms.areas.len()];
    for row in question.local_rows() {
        match row.limit {
            Limit::Feeder { feeder, .. } => of_feeders[feeder].push(row),
            Limit::AreaSaifi { area, .. } | Limit::AreaSaidi { area, .. } => {
                of_areas[area].push(row)
            }
            _ => shared.push(row),
        }
    }
    let (mut parts, mut is_placed) = (Vec::new(), vec![false; of_feeders.len()]);
    for (area, mut rows) in problem.terms.areas.iter().zip(of_areas) {
        let limited = area.feeders.iter().filter(|&&feeder| !of_feeders[feeder].is_empty());
        if rows.is_empty() || limited.count() > MOST_LIMITED_FEEDERS {
            shared.extend(rows);
            continue;
        }
        for &feeder in &area.feeders {
            rows.append(&mut of_feeders[feeder]);
            is_placed[feeder] = true;
        }
        parts.push((area.feeders.clone(), rows));
    }
    let alone = of_feeders.into_iter().enumerate().filter(|(feeder, _)| !is_placed[*feeder]);
    parts.extend(alone.map(|(feeder, rows)| (vec![feeder], rows)));
    (shared, parts)
}

/// What every part is planned against.
pub struct Common<'a> {
    pub problem: &'a Problem<'a>,
    pub objective: Objective,
    pub shared: Vec<Row>,
}

impl Part {
    pub fn new(members: Members, rows: Vec<Row>) -> Self {
        let own = Rows { prices: vec![None; rows.len()], rows };

        Self { members, own, columns: Vec::new(), fullness: f64::INFINITY, has_been_planned: false }
    }

    /// Starts the parts' own rows from their prices in the answer to a like question.
    pub fn recall(parts: &mut [Self], like: &BoundedPlan) {
        let known: FxHashMap<Limit, f64> = like.prices.iter().copied().collect();
        for Self { own, .. } in parts {
            own.prices = own.rows.iter().map(|row| known.get(&row.limit).copied()).collect();
        }
    }

    /// Adds its share of a schedule for all the feeders. Returns how full that leaves its own
    /// limits: infinite if it breaks any, and is not added.
    pub fn add_from(&mut self, common: &Common, whole: &Schedule) -> f64 {
        let assets = |&feeder: &usize| whole.part(common.problem.assets_of(feeder));
        let schedule =
            Schedule::joined(self.members.feeders.iter().map(assets), common.problem.periods());
        let (figures, loads) = self.figures(common, &schedule);
        self.own.take_in(&loads);
        let share = |(row, load): (&Row, &f64)| {
            if *load <= row.room { load / row.room } else { f64::INFINITY }
        };
        let fullness = self.own.rows.iter().zip(&loads).map(share).fold(0.0, f64::max);
        if fullness <= 1.0 {
            self.add(Column { schedule, figures, prices: Vec::new() });
        }
        fullness
    }

    /// Plans it alone, at a weight on the objective and prices on the shared rows. Returns a bound
    /// on that charge.
    pub fn plan(&mut self, common: &Common, weight: f64, prices: &[f64], effort: &Effort) -> f64 {
        if (effort.stopped)() {
            return 0.0;
        }
        let own_aim = if weight > 0.0 { &common.objective } else { &Objective::default() };
        let tolls = common.shared.iter().map(|row| row.limit).zip(prices.iter().copied());
        let objective = own_aim.with_tolls(tolls);
        let block = Block::new(common.problem, &self.members, &objective);
        let block = Block { has_close_prices: self.has_been_planned, ..block };
        let planned = block.plan(&mut self.own, None, effort, &|_, _, _| {});
        self.has_been_planned = true;
        if let Some(schedule) = planned.schedule {
            let (figures, loads) = self.figures(common, &schedule);
            self.own.leave_out_slack(&loads);
            let is_quick = effort.work == 0 && weight > 0.0;
            let prices = if is_quick { prices.to_vec() } else { Vec::new() };
            self.add(Column { schedule, figures, prices });
        }
        planned.bound.max(0.0)
    }

    fn add(&mut self, column: Column) {
        if self.columns.iter().all(|known| known.figures != column.figures) {
            self.columns.push(column);
        }
    }

    /// A column's figures, and the loads on the part's own rows.
    fn figures(&self, common: &Common, schedule: &Schedule) -> (Vec<f64>, Vec<f64>) {
        let rows = [common.shared.as_slice(), &self.own.rows].concat();
        let block = Block::new(common.problem, &self.members, &common.objective);
        let mut figures = block.figures(&rows, schedule);
        let loads = figures.split_off(common.shared.len() + 1);
        (figures, loads)
    }
}

/// Writes the schedule of some feeders into one for all of them.
pub fn write(problem: &Problem, feeders: &[usize], schedule: &Schedule, whole: &mut Schedule) {
    let mut first = 0;
    for assets in feeders.iter().map(|&feeder| problem.assets_of(feeder)) {
        whole.set_part(assets.start, &schedule.part(first..first + assets.len()));
        first += assets.len();
    }
}
