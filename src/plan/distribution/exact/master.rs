//! The master of the decomposition: a knapsack that takes one known plan for each part, and whose
//! relaxation sets the prices of the shared rows.

use super::part::Part;
use super::question::Row;
use crate::numerics::knapsack::{self, Effort, Groups, Listed, Task};
use crate::numerics::vectors::dot;

/// The share of the rows' whole worth that a row may gain from no price at all, at a width of one.
const FOOTHOLD: f64 = 0.1;
const WIDEST: f64 = 0.9;

/// The box in which the next prices must lie. The master knows few plans, so its prices would
/// swing wildly without one.
#[derive(Debug, Clone)]
pub struct Region {
    pub centre: Vec<f64>,
    /// For each row, as a share of its price.
    widths: Vec<f64>,
    /// For each row: the wall that its price last ran into, as -1 or 1, or else 0.
    walls: Vec<f64>,
    /// The size of each row's loads.
    scales: Vec<f64>,
    /// The least that the rows are taken to be worth together.
    least_worth: f64,
}

impl Region {
    pub fn new(centre: Vec<f64>, width: f64, scales: Vec<f64>, least_worth: f64) -> Self {
        let (widths, walls) = (vec![width; centre.len()], vec![0.0; centre.len()]);
        Self { centre, widths, walls, scales, least_worth }
    }

    /// How far each price may move.
    pub fn reach(&self) -> Vec<f64> {
        let worths = self.centre.iter().zip(&self.scales).map(|(price, scale)| price * scale);
        let worth = worths.sum::<f64>().max(self.least_worth);
        let reach = |row: usize| {
            self.widths[row] * self.centre[row].max(FOOTHOLD * worth / self.scales[row])
        };
        (0..self.centre.len()).map(reach).collect()
    }

    /// The greatest width of a row that has a price.
    pub fn width(&self) -> f64 {
        let priced = self.widths.iter().zip(&self.centre).filter(|(_, price)| **price > 0.0);
        priced.map(|(width, _)| *width).fold(0.0, f64::max)
    }

    pub fn is_at_a_wall(&self) -> bool {
        self.walls.iter().any(|wall| *wall != 0.0)
    }

    /// The box grows where a price keeps running into one wall, and shrinks where it stays inside.
    pub fn move_to(&mut self, prices: Vec<f64>) {
        for (row, reach) in self.reach().into_iter().enumerate() {
            let moved = (prices[row] - self.centre[row]) / reach;
            let wall = if moved.abs() > 0.999 && prices[row] > 0.0 { moved.signum() } else { 0.0 };
            let factor = match wall * self.walls[row] {
                _ if wall == 0.0 => moved.abs().clamp(0.35, 0.7),
                same if same > 0.0 => 1.8,
                _ => 0.8,
            };
            self.widths[row] = (self.widths[row] * factor).clamp(1e-7, WIDEST);
            self.walls[row] = wall;
        }
        self.centre = prices;
    }
}

/// What the master makes least: a weight on the objective, plus the least `peak` for which each
/// row's load is at most its room plus its `lift` times that peak.
pub struct Master {
    pub weight: f64,
    pub rooms: Vec<f64>,
    pub lifts: Vec<f64>,
    /// Above any peak that matters.
    highest_peak: f64,
}

/// The master with mixes of plans allowed.
pub struct Mix {
    pub value: f64,
    pub prices: Vec<f64>,
    /// For each part: the column with the greatest share, and whether it has all of it.
    pub columns: Vec<(usize, bool)>,
}

impl Master {
    /// For the question itself.
    pub fn of_aim(shared: &[Row], scales: &[f64]) -> Self {
        let peak = |(row, scale): (&Row, &f64)| if row.is_peak { 100.0 * scale } else { 0.0 };
        Self {
            weight: 1.0,
            rooms: shared.iter().map(|row| row.room).collect(),
            lifts: shared.iter().map(|row| f64::from(row.is_peak)).collect(),
            highest_peak: shared.iter().zip(scales).map(peak).fold(0.0, f64::max),
        }
    }

    /// For the greatest share by which a limit is passed. The limits can be met if that is zero.
    pub fn of_excess(shared: &[Row], scales: &[f64]) -> Self {
        let rows = || shared.iter().zip(scales);
        Self {
            weight: 0.0,
            rooms: rows()
                .map(|(row, scale)| if row.is_peak { 1e3 * scale } else { row.room })
                .collect(),
            lifts: rows().map(|(row, scale)| if row.is_peak { 0.0 } else { *scale }).collect(),
            highest_peak: 100.0,
        }
    }

    /// From the sum of the parts' bounds at prices no higher than these.
    pub fn bound(&self, of_parts: f64, prices: &[f64]) -> f64 {
        let bound = of_parts - dot(prices, &self.rooms);
        match dot(prices, &self.lifts) {
            _ if self.highest_peak == 0.0 => bound,
            lift if lift > 0.0 => bound / lift,
            _ => 0.0,
        }
    }

    fn columns(&self, parts: &[Part]) -> Listed {
        let (mut listed, mut figures) = (Listed::new(self.rooms.len()), Vec::new());
        for part in parts {
            listed.add_group(1);
            for (tag, column) in (0..).zip(&part.columns) {
                figures.clone_from(&column.figures);
                figures[0] *= self.weight;
                listed.add_option(tag, &figures);
            }
        }
        listed
    }

    /// With a region, room may be bought and sold at its walls. Nothing if no mix fits.
    pub fn relax(&self, parts: &[Part], region: Option<&Region>, effort: &Effort) -> Option<Mix> {
        let mut listed = self.columns(parts);
        let nothing = vec![0.0; self.rooms.len() + 1];
        let lifted = self.lifts.iter().map(|lift| -lift * self.highest_peak);
        listed.add_group(1);
        listed.add_option(0, &nothing);
        listed.add_option(1, &[self.highest_peak].into_iter().chain(lifted).collect::<Vec<_>>());
        for region in region.iter() {
            for (row, reach) in region.reach().into_iter().enumerate() {
                let (amount, price) = (200.0 * region.scales[row], region.centre[row]);
                listed.add_group(1);
                listed.add_option(0, &nothing);
                for (tag, amount, price) in
                    [(1, amount, price + reach), (2, -amount, price - reach)]
                {
                    let mut trade = nothing.clone();
                    (trade[0], trade[row + 1]) = (amount * price, -amount);
                    if price > 0.0 {
                        listed.add_option(tag, &trade);
                    }
                }
            }
        }
        let prices = region.map(|region| region.centre.clone()).unwrap_or_default();
        let task = Task { capacities: self.rooms.clone(), prices, ..Task::default() };
        let relaxed = knapsack::relax(&listed, &task, effort)?;
        let largest = |shares: &[(knapsack::Pick, f64)]| {
            let best = shares.iter().max_by(|a, b| a.1.total_cmp(&b.1));
            best.map_or((0, false), |(pick, share)| (pick.tag as usize, *share > 1.0 - 1e-9))
        };
        let of_parts = relaxed.shares.chunk_by(|a, b| a.0.group == b.0.group).take(parts.len());
        let columns = of_parts.map(largest).collect();
        relaxed.bound.is_finite().then_some(Mix {
            value: relaxed.bound,
            prices: relaxed.prices,
            columns,
        })
    }

    /// A column for each part, such that all the rows are kept, and the value of that.
    pub fn choose(
        &self,
        parts: &[Part],
        prices: &[f64],
        effort: &Effort,
    ) -> Option<(Vec<usize>, f64)> {
        let listed = self.columns(parts);
        let task = Task {
            capacities: self.rooms.clone(),
            peak_rows: (0..listed.rows()).filter(|&row| self.lifts[row] > 0.0).collect(),
            prices: prices.to_vec(),
            ..Task::default()
        };
        let best = knapsack::solve(&listed, &task, effort).best?;
        Some((best.picks.iter().map(|pick| pick.tag as usize).collect(), best.value))
    }
}
