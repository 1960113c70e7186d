//! Every sequence of a type, worked out once for a unit of rate and a unit of quantity.
//!
//! Without a floor or a cap, each figure of a sequence is linear in the asset's rate and quantity.
//! So at given prices, one asset's charge for a sequence is a few of its own [`Weights`] times
//! numbers that its whole type shares, and pricing all its sequences takes one short loop.

use super::question::Objective;
use crate::numerics::knapsack::Request;
use crate::numerics::vectors::add_scaled;
use crate::plan::distribution::{Limit, Problem};

/// Beyond this many sequences an asset, it is quicker to prune them period by period.
const MOST_SEQUENCES: f64 = 7000.0;
/// In the tables of all the types together.
const MOST_NUMBERS: f64 = 2e7;
/// Sequences that are charged side by side, which lets the compiler use vector instructions.
const LANES: usize = 8;

/// A table's columns are these for the discounted sum, and then again for each year.
const FAILURES: usize = 0;
/// The failures that follow a renewal, which go by quantity and not by today's rate.
const RENEWED: usize = 1;
const SPENDING: usize = 2;
const CREW_HOURS: usize = 3;
const COLUMNS: usize = 4;

/// What one failure is weighed by.
#[derive(Clone, Copy)]
enum Harm {
    Cost,
    Repair,
    Customers,
    CustomerHours,
}

/// An asset's quantity, its rate times each [`Harm`], and its quantity times each.
pub type Weights = [f64; 9];

#[inline]
pub fn weights(problem: &Problem, index: usize) -> Weights {
    let (asset, repair) = (&problem.assets[index], problem.kind(index).corrective_cost);
    let harms = [repair + asset.interruption_cost, repair, asset.interrupted, asset.customer_hours];
    std::array::from_fn(|place| match place {
        0 => asset.quantity,
        1..5 => asset.rate * harms[place - 1],
        _ => asset.quantity * harms[place - 5],
    })
}

/// Adds `scale` times one of the asset's weights times one of the sequence's numbers to a figure.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Term {
    figure: usize,
    weight: usize,
    column: usize,
    scale: f64,
}

/// How an option's figures follow from a table, for the assets of one feeder.
#[derive(Default, PartialEq)]
pub struct Formula {
    terms: Vec<Term>,
    has_renewal: bool,
}

impl Formula {
    /// The figures are the objective, and then the load on each row.
    pub fn new(problem: &Problem, feeder: usize, objective: &Objective, rows: &[Limit]) -> Self {
        let mut formula = Self { terms: Vec::new(), has_renewal: problem.has_renewal() };
        if objective.cost_weight > 0.0 {
            formula.add_work(0, SPENDING, objective.cost_weight);
            formula.add_failures(0, Harm::Cost, 0, objective.cost_weight);
        }
        let tolls = objective.tolls.iter().map(|&(limit, price)| (0, limit, price));
        let loads = (1..).zip(rows).map(|(figure, &limit)| (figure, limit, 1.0));
        for (figure, limit, scale) in tolls.chain(loads) {
            if problem.concerns(limit, feeder) {
                formula.add_load(problem, figure, limit, scale);
            }
        }
        formula
    }

    fn add_load(&mut self, problem: &Problem, figure: usize, limit: Limit, scale: f64) {
        let first = limit.year().map_or(0, |year| COLUMNS * (year + 1));
        let (harm, customers) = match limit {
            Limit::YearlyBudget { .. } => return self.add_work(figure, first + SPENDING, scale),
            Limit::CrewHours { .. } => return self.add_work(figure, first + CREW_HOURS, scale),
            Limit::Budget => {
                self.add_work(figure, SPENDING, scale);
                (Harm::Repair, 1.0)
            }
            Limit::Saifi { .. } => (Harm::Customers, problem.customers),
            Limit::Saidi { .. } => (Harm::CustomerHours, problem.customers),
            Limit::Feeder { feeder, .. } => (Harm::Customers, problem.feeder_customers[feeder]),
            Limit::AreaSaifi { area, .. } => (Harm::Customers, problem.area_customers[area]),
            Limit::AreaSaidi { area, .. } => (Harm::CustomerHours, problem.area_customers[area]),
        };
        self.add_failures(figure, harm, first, scale / customers);
    }

    fn add_work(&mut self, figure: usize, column: usize, scale: f64) {
        self.terms.push(Term { figure, weight: 0, column, scale });
    }

    fn add_failures(&mut self, figure: usize, harm: Harm, first: usize, scale: f64) {
        self.terms.push(Term {
            figure,
            weight: 1 + harm as usize,
            column: first + FAILURES,
            scale,
        });
        if self.has_renewal {
            self.terms.push(Term {
                figure,
                weight: 5 + harm as usize,
                column: first + RENEWED,
                scale,
            });
        }
    }

    /// Whether its work alone is above the ceiling of any row.
    pub fn overfills(&self, weights: &Weights, sequence: &[f64], ceilings: &[f64]) -> bool {
        let mut of_work = self.terms.iter().filter(|term| term.figure > 0 && term.weight == 0);
        of_work.any(|term| weights[0] * sequence[term.column] > ceilings[term.figure - 1])
    }

    /// Adds the figures of an asset on a sequence to `figures`.
    #[inline]
    pub fn add(&self, weights: &Weights, sequence: &[f64], figures: &mut [f64]) {
        for term in &self.terms {
            figures[term.figure] += term.scale * weights[term.weight] * sequence[term.column];
        }
    }
}

/// One type's sequences. A sequence's number has its actions as digits, the first period lowest.
pub struct Table {
    width: usize,
    numbers: Vec<f64>,
    /// For each year: the fewest failures for a unit of rate, short of renewal.
    fewest: Vec<f64>,
}

/// For each type, its table if it has one.
pub struct Tables(Vec<Option<Table>>);

impl Tables {
    pub fn new(problem: &Problem) -> Self {
        let types = &problem.network.types;
        let numbers = types
            .iter()
            .map(|kind| sequences(problem, kind.actions.len()).min(MOST_SEQUENCES))
            .sum::<f64>()
            * (COLUMNS * (problem.years() + 1)) as f64;
        let mut tables: Vec<Option<Table>> = types.iter().map(|_| None).collect();
        if numbers <= MOST_NUMBERS && !problem.is_clamped() {
            for asset in (0..problem.assets.len()).filter(|&asset| is_usual(problem, asset)) {
                let table = &mut tables[problem.assets[asset].kind as usize];
                if table.is_none() && problem.sequence_count(asset) <= MOST_SEQUENCES {
                    *table = Some(Table::new(problem, asset));
                }
            }
        }
        Self(tables)
    }

    /// Those that any sequence leaves the asset in a year. Roughly, if it has no table of its own.
    #[inline]
    pub fn fewest_failures(&self, problem: &Problem, asset: usize, year: usize) -> f64 {
        let asset = &problem.assets[asset];
        asset.rate * self.0[asset.kind as usize].as_ref().map_or(1.0, |table| table.fewest[year])
    }

    /// Nothing if the asset is unlike the others of its type, or has too many sequences.
    #[inline]
    pub fn of(&self, problem: &Problem, asset: usize) -> Option<&Table> {
        self.0[problem.assets[asset].kind as usize].as_ref().filter(|_| is_usual(problem, asset))
    }
}

/// Whether every type has few enough sequences for a table.
pub fn are_few(problem: &Problem) -> bool {
    problem
        .network
        .types
        .iter()
        .all(|kind| sequences(problem, kind.actions.len()) <= MOST_SEQUENCES)
}

fn sequences(problem: &Problem, actions: usize) -> f64 {
    (actions as f64).powi(problem.periods() as i32)
}

#[inline]
fn is_usual(problem: &Problem, asset: usize) -> bool {
    !problem.assets[asset].is_ruled && problem.assets[asset].ageing == 1.0
}

impl Table {
    fn new(problem: &Problem, example: usize) -> Self {
        let (kind, width) = (problem.kind(example), COLUMNS * (problem.years() + 1));
        let mut numbers = vec![0.0; width * problem.sequence_count(example) as usize];
        for (mut digits, row) in numbers.chunks_mut(width).enumerate() {
            let (mut rate, mut renewed) = (1.0, 0.0);
            for period in 0..problem.periods() {
                let place = digits % kind.actions.len();
                digits /= kind.actions.len();
                let (action, multiplier) =
                    (&kind.actions[place], problem.multiplier(example, period, place));
                (rate, renewed) = match action.renews {
                    true => (0.0, kind.new_rate.unwrap_or(0.0)),
                    false => (rate * multiplier, renewed * multiplier),
                };
                let length = problem.period_length();
                let added =
                    [rate * length, renewed * length, action.cost, action.hours.unwrap_or(0.0)];
                add_scaled(&mut row[..COLUMNS], problem.discount(period), &added);
                add_scaled(&mut row[COLUMNS * (problem.year_of(period) + 1)..], 1.0, &added);
            }
        }
        let fewest = |year: usize| {
            let failures = numbers.chunks(width).map(|row| row[COLUMNS * (year + 1) + FAILURES]);
            failures.filter(|failures| *failures > 0.0).reduce(f64::min).unwrap_or(1.0)
        };
        Self { width, fewest: (0..problem.years()).map(fewest).collect(), numbers }
    }

    pub fn count(&self) -> usize {
        self.numbers.len() / self.width
    }

    #[inline]
    pub fn sequence(&self, number: usize) -> &[f64] {
        &self.numbers[number * self.width..][..self.width]
    }

    /// What the sequences are charged at these prices of a formula's figures.
    pub fn tariff(&self, formula: &Formula, prices: &[f64]) -> Tariff {
        let mut parts: Vec<(usize, Vec<f64>)> = Vec::new();
        for term in formula.terms.iter().filter(|term| prices[term.figure] > 0.0) {
            let place = parts.iter().position(|part| part.0 == term.weight).unwrap_or_else(|| {
                parts.push((term.weight, vec![0.0; self.count().next_multiple_of(LANES)]));
                parts.len() - 1
            });
            let price = prices[term.figure] * term.scale;
            for (charge, row) in
                parts[place].1.iter_mut().zip(self.numbers.chunks_exact(self.width))
            {
                *charge += price * row[term.column];
            }
        }
        // They are added up three at a time.
        let nothing = (0, vec![0.0; self.count().next_multiple_of(LANES)]);
        parts.resize(parts.len().max(1).next_multiple_of(3), nothing);
        // The spare lanes repeat the first sequence, which leaves the least charge as it is.
        for (_, charges) in &mut parts {
            let first = charges[0];
            charges[self.count()..].fill(first);
        }
        Tariff { count: self.count(), parts }
    }
}

/// For some of the [`Weights`]: what each sequence is charged for one unit of it.
pub struct Tariff {
    count: usize,
    parts: Vec<(usize, Vec<f64>)>,
}

/// Lists that are used again from asset to asset.
#[derive(Default)]
pub struct Ranking {
    charges: Vec<[f64; LANES]>,
    /// The charge and the number of each sequence within the window, in no order.
    pub near: Vec<(f64, usize)>,
}

impl Ranking {
    /// Finds the sequences whose charge is as near the least as the request asks. Returns the
    /// least, and that distance.
    pub fn find(
        &mut self,
        tariff: &Tariff,
        weights: &Weights,
        is_barred: Option<&dyn Fn(usize) -> bool>,
        request: &Request,
    ) -> (f64, f64) {
        // Unlike `f64::min`, this compiles to one instruction.
        let lower = |one: f64, other: f64| if one < other { one } else { other };
        self.charges.resize(tariff.count.div_ceil(LANES), [0.0; LANES]);
        let mut lowest = [f64::INFINITY; LANES];
        for (turn, parts) in tariff.parts.as_chunks::<3>().0.iter().enumerate() {
            let [x, y, z] = parts.each_ref().map(|part| weights[part.0]);
            let [a, b, c] = parts.each_ref().map(|part| part.1.as_chunks::<LANES>().0);
            lowest = [f64::INFINITY; LANES];
            for (((sums, a), b), c) in self.charges.iter_mut().zip(a).zip(b).zip(c) {
                let before = if turn == 0 { [0.0; LANES] } else { *sums };
                *sums = std::array::from_fn(|lane| {
                    before[lane] + x * a[lane] + y * b[lane] + z * c[lane]
                });
                lowest = std::array::from_fn(|lane| lower(lowest[lane], sums[lane]));
            }
        }
        if let Some(is_barred) = is_barred {
            lowest = [f64::INFINITY; LANES];
            for (number, charge) in self.charges.as_flattened_mut().iter_mut().enumerate() {
                if number >= tariff.count || is_barred(number) {
                    *charge = f64::INFINITY;
                }
                lowest[number % LANES] = lower(lowest[number % LANES], *charge);
            }
        }
        let least = lowest.into_iter().fold(f64::INFINITY, lower);
        let radius = request.within.min(request.share * least);
        let highest = (least + radius).min(f64::MAX);
        self.near.clear();
        for lane in (0..LANES).filter(|&lane| lowest[lane] <= highest) {
            for (place, charges) in self.charges.iter().enumerate() {
                if charges[lane] <= highest && place * LANES + lane < tariff.count {
                    self.near.push((charges[lane], place * LANES + lane));
                }
            }
        }
        (least, radius)
    }
}
