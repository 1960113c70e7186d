//! A dual simplex method for linear programs of up to a few thousand rows, with prices.
//!
//! Every variable and every row has two finite bounds. So any basis can be made dual feasible by
//! moving variables to their other bound, and columns, rows, costs and bounds may all change
//! between solves without a first phase. That suits column generation and branching.

mod inverse;

use self::inverse::Inverse;

const FEASIBLE: f64 = 1e-8;
const OPTIMAL: f64 = 1e-10;
const SMALLEST_PIVOT: f64 = 1e-7;
/// Pivots between fresh inversions of the basis.
const REFRESH: usize = 1500;

/// Row, coefficient.
pub type Entries = Vec<(usize, f64)>;

/// A column, or the activity of a row.
#[derive(Debug, Clone)]
struct Variable {
    entries: Entries,
    cost: f64,
    lower: f64,
    upper: f64,
    value: f64,
    reduced_cost: f64,
    is_basic: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Optimal,
    Infeasible,
    /// Out of pivots. The prices are still dual feasible.
    Unfinished,
}

/// Minimises the cost of its columns.
#[derive(Debug, Default)]
pub struct Simplex {
    variables: Vec<Variable>,
    /// The variable that holds each row's activity.
    activities: Vec<usize>,
    basis: Vec<usize>,
    inverse: Inverse,
    /// Places in `variables` of removed columns.
    vacant: Vec<usize>,
    pivots: usize,
    /// Multiplications so far, roughly.
    pub work: u64,
}

impl Simplex {
    /// `entries` are column and coefficient. Returns the row's number, from 0.
    pub fn add_row(&mut self, lower: f64, upper: f64, entries: &[(usize, f64)]) -> usize {
        let row = self.activities.len();
        entries
            .iter()
            .for_each(|(column, entry)| self.variables[*column].entries.push((row, *entry)));
        let in_row = |variable: &usize| {
            self.variables[*variable].entries.last().filter(|last| last.0 == row)
        };
        let basic: Vec<f64> =
            self.basis.iter().map(|variable| in_row(variable).map_or(0.0, |last| last.1)).collect();
        self.inverse.border(&basic);
        let activity = self.add_column(0.0, upper, vec![(row, -1.0)]);
        (self.variables[activity].lower, self.variables[activity].is_basic) = (lower, true);
        self.activities.push(activity);
        self.basis.push(activity);
        row
    }

    /// A variable from zero to `upper`. Returns its handle.
    pub fn add_column(&mut self, cost: f64, upper: f64, entries: Entries) -> usize {
        let variable = Variable {
            entries,
            cost,
            lower: 0.0,
            upper,
            value: 0.0,
            reduced_cost: 0.0,
            is_basic: false,
        };
        let column = self.vacant.pop().unwrap_or(self.variables.len());
        match self.variables.get_mut(column) {
            Some(place) => *place = variable,
            None => self.variables.push(variable),
        }
        column
    }

    /// Removes a column unless it is in the basis, and says whether it did.
    pub fn remove_column(&mut self, column: usize) -> bool {
        let variable = &mut self.variables[column];
        if !variable.is_basic {
            (variable.entries, variable.upper, variable.value) = (Vec::new(), 0.0, 0.0);
            self.vacant.push(column);
        }
        !variable.is_basic
    }

    pub fn set_cost(&mut self, column: usize, cost: f64) {
        self.variables[column].cost = cost;
    }

    pub fn set_upper(&mut self, column: usize, upper: f64) {
        self.variables[column].upper = upper;
    }

    pub fn set_row_bounds(&mut self, row: usize, lower: f64, upper: f64) {
        let activity = &mut self.variables[self.activities[row]];
        (activity.lower, activity.upper) = (lower, upper);
    }

    pub fn row_bounds(&self, row: usize) -> (f64, f64) {
        let activity = &self.variables[self.activities[row]];
        (activity.lower, activity.upper)
    }

    pub fn rows(&self) -> usize {
        self.activities.len()
    }

    pub fn value(&self, column: usize) -> f64 {
        self.variables[column].value
    }

    pub fn reduced_cost(&self, column: usize) -> f64 {
        self.variables[column].reduced_cost
    }

    pub fn entries(&self, column: usize) -> &[(usize, f64)] {
        &self.variables[column].entries
    }

    /// The rise in the least cost for each unit by which a row's binding bound rises.
    pub fn price(&self, row: usize) -> f64 {
        self.variables[self.activities[row]].reduced_cost
    }

    pub fn objective(&self) -> f64 {
        self.variables.iter().map(|variable| variable.cost * variable.value).sum()
    }

    pub fn solve(&mut self, most_pivots: usize) -> Ending {
        self.recompute();
        for _ in 0..most_pivots {
            let Some(position) = self.leaving() else { return Ending::Optimal };
            if !self.pivot(position) {
                if self.pivots == 0 {
                    return Ending::Infeasible;
                }
                // Rounding may have hidden the way on.
                self.pivots = REFRESH;
            }
            if self.pivots >= REFRESH {
                self.invert();
                self.recompute();
            }
        }
        Ending::Unfinished
    }

    /// Reduced costs and values from the inverse, with each other variable at the bound that suits
    /// its cost.
    fn recompute(&mut self) {
        let costs: Vec<f64> =
            self.basis.iter().map(|variable| self.variables[*variable].cost).collect();
        let prices = self.inverse.combine_rows(&costs);
        let mut remainder = vec![0.0; prices.len()];
        for variable in &mut self.variables {
            if variable.is_basic {
                variable.reduced_cost = 0.0;
                continue;
            }
            variable.reduced_cost = variable.cost - product(&variable.entries, &prices);
            let stays_up =
                variable.value >= variable.upper && variable.reduced_cost < 10.0 * OPTIMAL;
            let is_up = stays_up || variable.reduced_cost < -10.0 * OPTIMAL;
            variable.value = if is_up { variable.upper } else { variable.lower };
            variable
                .entries
                .iter()
                .for_each(|(row, entry)| remainder[*row] -= entry * variable.value);
        }
        for (variable, value) in self.basis.iter().zip(self.inverse.times(&sparse(&remainder))) {
            self.variables[*variable].value = value;
        }
        self.work += (prices.len().pow(2) + 30 * self.variables.len()) as u64;
    }

    /// The basic variable furthest outside its bounds, by dual steepest edge.
    fn leaving(&self) -> Option<usize> {
        let mut best = (0.0, None);
        for (position, variable) in
            self.basis.iter().map(|variable| &self.variables[*variable]).enumerate()
        {
            let excess = (variable.lower - variable.value).max(variable.value - variable.upper);
            if excess > FEASIBLE && excess * excess > best.0 * self.inverse.weight(position) {
                best = (excess * excess / self.inverse.weight(position), Some(position));
            }
        }
        best.1
    }

    /// False if no variable can bring this one within its bounds.
    fn pivot(&mut self, position: usize) -> bool {
        let leaving = self.basis[position];
        let Variable { value, lower, upper, .. } = self.variables[leaving];
        let (sign, target) = if value > upper { (1.0, upper) } else { (-1.0, lower) };
        let row = self.inverse.row(position);
        let slopes: Entries = (self.variables.iter().enumerate())
            .filter(|(_, variable)| !variable.is_basic)
            .map(|(index, variable)| (index, sign * product(&variable.entries, row)))
            .filter(|(_, slope)| *slope != 0.0)
            .collect();
        let Some((entering, slope, flipped)) = self.entering(&slopes, (value - target).abs())
        else {
            return false;
        };

        let step = (self.variables[entering].reduced_cost / slope).max(0.0);
        slopes
            .iter()
            .for_each(|(index, slope)| self.variables[*index].reduced_cost -= step * slope);
        self.variables[entering].reduced_cost = 0.0;
        self.variables[leaving].reduced_cost = -sign * step;
        self.flip(&flipped);
        let direction = self.inverse.times(&self.variables[entering].entries);
        let distance = (self.variables[leaving].value - target) / direction[position];
        self.shift_basic(&direction, distance);
        self.variables[entering].value += distance;
        self.variables[leaving].value = target;
        (self.variables[entering].is_basic, self.variables[leaving].is_basic) = (true, false);
        self.basis[position] = entering;
        self.work += self.inverse.replace(position, &direction)
            + 20 * (self.variables.len() + direction.len()) as u64;
        self.pivots += 1;
        true
    }

    /// The bound-flipping ratio test: the variable that enters, its slope, and those passed on the
    /// way.
    fn entering(
        &self,
        slopes: &[(usize, f64)],
        mut excess: f64,
    ) -> Option<(usize, f64, Vec<usize>)> {
        let breakpoint = |(index, slope): &(usize, f64)| {
            let variable = &self.variables[*index];
            let can_help = if *slope > 0.0 {
                variable.value < variable.upper
            } else {
                variable.value > variable.lower
            };
            (can_help && slope.abs() > SMALLEST_PIVOT)
                .then(|| (variable.reduced_cost / slope, *index, *slope))
        };
        let mut breakpoints: Vec<(f64, usize, f64)> =
            slopes.iter().filter_map(breakpoint).collect();
        let mut flipped = Vec::new();
        loop {
            // Harris: of those that tie within the tolerance, the largest pivot is the safest.
            let reach =
                breakpoints.iter().map(|(ratio, _, slope)| ratio.max(0.0) + OPTIMAL / slope.abs());
            let reach = reach.fold(f64::INFINITY, f64::min);
            let tied: Vec<_> = breakpoints.extract_if(.., |(ratio, ..)| *ratio <= reach).collect();
            let (_, index, slope) =
                *tied.iter().max_by(|left, right| left.2.abs().total_cmp(&right.2.abs()))?;
            let range = |index: usize| self.variables[index].upper - self.variables[index].lower;
            excess -= tied.iter().map(|(_, index, slope)| slope.abs() * range(*index)).sum::<f64>();
            if excess <= FEASIBLE {
                return Some((index, slope, flipped));
            }
            flipped.extend(tied.iter().map(|(_, index, _)| index));
        }
    }

    fn flip(&mut self, flipped: &[usize]) {
        if flipped.is_empty() {
            return;
        }
        let mut change = vec![0.0; self.rows()];
        for index in flipped {
            let variable = &mut self.variables[*index];
            let other =
                if variable.value < variable.upper { variable.upper } else { variable.lower };
            variable
                .entries
                .iter()
                .for_each(|(row, entry)| change[*row] += entry * (other - variable.value));
            variable.value = other;
        }
        self.shift_basic(&self.inverse.times(&sparse(&change)), 1.0);
    }

    fn shift_basic(&mut self, direction: &[f64], distance: f64) {
        for (variable, rate) in self.basis.iter().zip(direction) {
            self.variables[*variable].value -= distance * rate;
        }
    }

    /// Builds the inverse afresh. A column that depends on the others gives way to a row's
    /// activity.
    fn invert(&mut self) {
        let mut wanted = std::mem::replace(&mut self.basis, self.activities.clone());
        let mut is_open: Vec<bool> =
            self.basis.iter().map(|variable| !self.variables[*variable].is_basic).collect();
        wanted.iter().for_each(|variable| self.variables[*variable].is_basic = false);
        wanted.retain(|variable| !self.activities.contains(variable));
        wanted.sort_by_key(|variable| self.variables[*variable].entries.len());
        self.inverse.reset();
        for variable in wanted {
            let direction = self.inverse.times(&self.variables[variable].entries);
            let open = (0..direction.len()).filter(|position| is_open[*position]);
            let best = open
                .max_by(|left, right| direction[*left].abs().total_cmp(&direction[*right].abs()));
            if let Some(position) = best.filter(|position| direction[*position].abs() > 1e-9) {
                self.work +=
                    self.inverse.replace(position, &direction) + 10 * direction.len() as u64;
                (self.basis[position], is_open[position]) = (variable, false);
            }
        }
        self.basis.iter().for_each(|variable| self.variables[*variable].is_basic = true);
        self.pivots = 0;
    }
}

fn product(entries: &[(usize, f64)], dense: &[f64]) -> f64 {
    entries.iter().map(|(row, entry)| entry * dense[*row]).sum()
}

fn sparse(dense: &[f64]) -> Entries {
    dense.iter().copied().enumerate().filter(|(_, value)| *value != 0.0).collect()
}
