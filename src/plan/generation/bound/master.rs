//! The linear program: each class of tasks picks starts, each week picks a set of units out, and
//! the two agree.
//!
//! Bounds never come from its objective. They are worked out from its prices by Lagrange's
//! argument, which holds for any prices, so rounding in the simplex cannot make a bound false.

use rustc_hash::FxHashMap;

use crate::numerics::simplex::{Ending, Entries, Simplex};
use crate::plan::generation::problem::Problem;
use crate::plan::generation::sets::{Set, Sets};
use crate::progress::Progress;

/// The first price of breaking a row, in typical tasks' costs, and the highest.
const PENALTIES: (f64, f64) = (300.0, 1e9);
/// Above the 1 that a week's row allows, so that the row takes the price and not the column's own
/// bound.
const PATTERN_ROOM: f64 = 2.0;
/// The cap on LOLE in its row's units, which make a typical week's entry about 1.
const LOLE_ROOM: f64 = 50.0;

/// Tasks that can trade places.
#[derive(Debug, Clone)]
pub struct Class {
    pub tasks: Vec<usize>,
    pub kind: usize,
    pub weeks: usize,
    /// The starts still open to it, in order.
    pub starts: Vec<usize>,
}

/// A week and a set of units out in it.
#[derive(Debug, Clone, Copy)]
pub struct Pattern {
    pub week: usize,
    pub set: Set,
    pub column: usize,
}

/// In money.
pub struct Prices {
    /// For each week and kind: what taking a unit out earns.
    pub out: Vec<Vec<f64>>,
    /// A pattern improves the program if its cost less its earnings is below its week's figure.
    pub weeks: Vec<f64>,
    pub lole: f64,
    /// For each class and start: how much more it pays than the class's cheapest.
    pub regrets: Vec<Vec<f64>>,
    /// The bound, less each week's least cost net of earnings.
    pub constant: f64,
}

pub struct Master<'a> {
    problem: &'a Problem<'a>,
    pub classes: Vec<Class>,
    pub simplex: Simplex,
    pub patterns: Vec<Pattern>,
    /// For each class, a column for each start.
    columns: Vec<Vec<usize>>,
    known: FxHashMap<(usize, Set), usize>,
    /// For each week and kind, the row that ties them, if any start covers it.
    ties: Vec<Vec<Option<usize>>>,
    lole_row: Option<usize>,
    /// Rows from this one on are limits and branches on the starts.
    first_side_row: usize,
    /// The row that counts a class's tasks begun by one of its starts.
    counters: FxHashMap<(usize, usize), usize>,
    /// Columns that break a row, at a penalty, so that the program always has a solution.
    breaches: Vec<usize>,
    penalty: f64,
    /// Money for each unit of the objective.
    scale: f64,
    /// Each week's cost with nothing out.
    floors: Vec<f64>,
}

impl<'a> Master<'a> {
    pub fn new(problem: &'a Problem<'a>, classes: Vec<Class>, sets: &mut Sets, scale: f64) -> Self {
        // The first rows say that each week has one pattern, and the next that each task has a
        // start.
        let (mut simplex, weeks) = (Simplex::default(), problem.weeks.len());
        let counts =
            std::iter::repeat_n(1, weeks).chain(classes.iter().map(|class| class.tasks.len()));
        counts.for_each(|count| _ = simplex.add_row(count as f64, count as f64, &[]));
        let mut ties = vec![vec![None; problem.kinds.len()]; weeks];
        let mut columns = vec![Vec::new(); classes.len()];
        for (index, class) in classes.iter().enumerate() {
            for start in &class.starts {
                let mut entries = vec![(weeks + index, 1.0)];
                for ties in &mut ties[*start..start + class.weeks] {
                    entries.push((
                        *ties[class.kind].get_or_insert_with(|| simplex.add_row(0.0, 0.0, &[])),
                        -1.0,
                    ));
                }
                columns[index].push(simplex.add_column(
                    0.0,
                    class.tasks.len() as f64 + 1.0,
                    entries,
                ));
            }
        }
        let lole_row = problem.rules.max_lole.map(|_| simplex.add_row(-1.0, LOLE_ROOM, &[]));
        let (patterns, known, counters, breaches) = Default::default();
        let mut master = Self {
            floors: (0..weeks).map(|week| sets.score(Sets::EMPTY, week).cost).collect(),
            first_side_row: simplex.rows(),
            penalty: PENALTIES.0,
            problem,
            classes,
            simplex,
            patterns,
            columns,
            known,
            ties,
            lole_row,
            counters,
            breaches,
            scale,
        };
        (0..master.first_side_row).for_each(|row| master.allow_breach(row));
        master
    }

    fn allow_breach(&mut self, row: usize) {
        for sign in [1.0, -1.0] {
            self.breaches.push(self.simplex.add_column(self.penalty, 1e5, vec![(row, sign)]));
        }
    }

    pub fn is_breached(&self) -> bool {
        self.breaches.iter().any(|column| self.simplex.value(*column) > 1e-7)
    }

    /// False if it can go no higher.
    pub fn raise_penalty(&mut self) -> bool {
        if self.penalty >= PENALTIES.1 {
            return false;
        }
        self.set_penalty(30.0 * self.penalty);
        true
    }

    /// A high penalty costs precision, so it is kept only while it is needed.
    pub fn reset_penalty(&mut self) {
        self.set_penalty(PENALTIES.0);
    }

    fn set_penalty(&mut self, penalty: f64) {
        self.penalty = penalty;
        self.breaches.iter().for_each(|column| self.simplex.set_cost(*column, penalty));
    }

    /// The LOLE row's units for each hour.
    fn lole_unit(&self) -> f64 {
        self.problem.rules.max_lole.map_or(0.0, |cap| LOLE_ROOM / (cap.max(1e-12) * (1.0 + 1e-11)))
    }

    /// False if it is there already, or takes out a unit that cannot be out that week.
    pub fn add_pattern(&mut self, sets: &mut Sets, week: usize, set: Set) -> bool {
        if self.known.contains_key(&(week, set)) {
            return false;
        }
        let out = sets.counts(set).iter().zip(&self.ties[week]).filter(|(count, _)| **count > 0);
        let Some(mut entries) =
            out.map(|(count, row)| Some(((*row)?, f64::from(*count)))).collect::<Option<Entries>>()
        else {
            return false;
        };
        let score = sets.score(set, week);
        entries.push((week, 1.0));
        entries.extend(self.lole_row.map(|row| (row, score.lole * self.lole_unit())));
        let column = self.simplex.add_column(
            (score.cost - self.floors[week]) / self.scale,
            PATTERN_ROOM,
            entries,
        );
        self.known.insert((week, set), column);
        self.patterns.push(Pattern { week, set, column });
        true
    }

    /// Keeps the program small by dropping the patterns that are furthest from use.
    pub fn thin(&mut self) {
        let kept = 2 * self.simplex.rows();
        if self.patterns.len() > 2 * kept {
            let Self { simplex, patterns, known, .. } = self;
            let distance = |pattern: &Pattern| simplex.reduced_cost(pattern.column).abs();
            patterns.sort_by(|left, right| distance(left).total_cmp(&distance(right)));
            for pattern in
                patterns.extract_if(kept.., |pattern| simplex.remove_column(pattern.column))
            {
                known.remove(&(pattern.week, pattern.set));
            }
        }
    }

    /// Shuts out the patterns that fail the test, and lets the others back in.
    pub fn admit(&mut self, is_allowed: impl Fn(&Pattern) -> bool) {
        for pattern in &self.patterns {
            self.simplex
                .set_upper(pattern.column, if is_allowed(pattern) { PATTERN_ROOM } else { 0.0 });
        }
    }

    /// Lifts every branch on the starts.
    pub fn free_counters(&mut self) {
        for ((class, _), row) in &self.counters {
            self.simplex.set_row_bounds(*row, -1.0, self.classes[*class].tasks.len() as f64 + 1.0);
        }
    }

    /// Limits how many of a class's tasks begin by its start number `place`.
    pub fn limit_begun(&mut self, class: usize, place: usize, least: f64, most: f64) {
        if !self.counters.contains_key(&(class, place)) {
            let entries: Entries =
                self.columns[class][..=place].iter().map(|column| (*column, 1.0)).collect();
            let row =
                self.add_side_row(-1.0, self.classes[class].tasks.len() as f64 + 1.0, &entries);
            self.counters.insert((class, place), row);
        }
        let row = self.counters[&(class, place)];
        let (lower, upper) = self.simplex.row_bounds(row);
        self.simplex.set_row_bounds(row, lower.max(least), upper.min(most));
    }

    fn add_side_row(&mut self, lower: f64, upper: f64, entries: &[(usize, f64)]) -> usize {
        let row = self.simplex.add_row(lower, upper, entries);
        self.allow_breach(row);
        row
    }

    /// Solves it, adding the limits that its solution breaks. False if it did not finish.
    pub fn solve(&mut self, progress: &Progress) -> bool {
        for _ in 0..400 {
            match self.simplex.solve(250) {
                Ending::Optimal if !self.add_broken_limits() => return true,
                Ending::Infeasible => return false,
                _ if progress.stopped() => return false,
                _ => {}
            }
        }
        false
    }

    /// A class's columns for the starts in a range, each with this coefficient.
    fn starting(
        &self,
        class: usize,
        from: usize,
        before: usize,
        entry: f64,
    ) -> impl Iterator<Item = (usize, f64)> {
        let place =
            |start: usize| self.classes[class].starts.partition_point(|other| *other < start);
        self.columns[class][place(from)..place(before)].iter().map(move |column| (*column, entry))
    }

    fn add_broken_limits(&mut self) -> bool {
        let (rules, weeks) = (&self.problem.rules, self.problem.weeks.len());
        let class_of = |task: usize| self.classes.iter().position(|class| class.tasks[0] == task);
        let mut rows: Vec<(f64, Entries)> = Vec::new();
        let mut check = |most: f64, entries: Entries| {
            if entries
                .iter()
                .map(|(column, entry)| entry * self.simplex.value(*column))
                .sum::<f64>()
                > most + 1e-6
            {
                rows.push((most, entries));
            }
        };
        for resource in &rules.resources {
            let uses: Entries = resource
                .uses
                .iter()
                .filter_map(|(task, used)| Some((class_of(*task)?, *used)))
                .collect();
            let largest = uses.iter().map(|(_, used)| *used).fold(1e-9, f64::max);
            for (week, room) in resource.room.iter().enumerate() {
                let covering = |(class, used): &(usize, f64)| {
                    self.starting(
                        *class,
                        (week + 1).saturating_sub(self.classes[*class].weeks),
                        week + 1,
                        used / largest,
                    )
                };
                check(room / largest, uses.iter().flat_map(covering).collect());
            }
        }
        for (earlier, later) in
            rules.orders.iter().filter_map(|order| class_of(order.0).zip(class_of(order.1)))
        {
            for week in 1..=weeks {
                let finished = self.starting(
                    earlier,
                    0,
                    week.saturating_sub(self.classes[earlier].weeks),
                    -1.0,
                );
                check(0.0, self.starting(later, 0, week, 1.0).chain(finished).collect());
            }
        }
        for (most, entries) in &rows {
            self.add_side_row(most.min(0.0) - 2.0, *most, entries);
        }
        !rows.is_empty()
    }

    pub fn prices(&self) -> Prices {
        let price = |row: usize| self.scale * self.simplex.price(row);
        let first_tie = self.problem.weeks.len() + self.classes.len();
        let mut constant = 0.0;
        for row in self.lole_row.into_iter().chain(self.first_side_row..self.simplex.rows()) {
            let (lower, upper) = self.simplex.row_bounds(row);
            constant += (price(row) * lower).min(price(row) * upper);
        }
        let mut regrets = Vec::new();
        for (class, columns) in self.classes.iter().zip(&self.columns) {
            let payment = |column: &usize| {
                let entries =
                    self.simplex.entries(*column).iter().filter(|(row, _)| *row >= first_tie);
                -entries.map(|(row, entry)| entry * price(*row)).sum::<f64>()
            };
            let least = columns.iter().map(payment).fold(f64::INFINITY, f64::min);
            constant += least * class.tasks.len() as f64;
            regrets.push(columns.iter().map(|column| payment(column) - least).collect());
        }
        Prices {
            out: self
                .ties
                .iter()
                .map(|ties| ties.iter().map(|row| row.map_or(0.0, price)).collect())
                .collect(),
            weeks: self
                .floors
                .iter()
                .enumerate()
                .map(|(week, floor)| floor + price(week))
                .collect(),
            lole: self.lole_row.map_or(0.0, |row| -price(row) * self.lole_unit()),
            regrets,
            constant,
        }
    }

    /// For each of a class's starts, how many of its tasks have begun by then.
    pub fn begun(&self, class: usize) -> Vec<f64> {
        let add = |sum: &mut f64, column: &usize| {
            *sum += self.simplex.value(*column);
            Some(*sum)
        };
        self.columns[class].iter().scan(0.0, add).collect()
    }

    /// A schedule near the solution: a task begins once `share` of it has.
    pub fn rounded(&self, share: f64) -> Vec<usize> {
        let mut starts = vec![0; self.problem.tasks.len()];
        for (index, class) in self.classes.iter().enumerate() {
            let begun = self.begun(index);
            for (rank, task) in class.tasks.iter().enumerate() {
                let place = begun.iter().position(|begun| *begun >= rank as f64 + share);
                starts[*task] = class.starts[place.unwrap_or(begun.len() - 1)];
            }
        }
        starts
    }

    pub fn in_use(&self) -> impl Iterator<Item = (Pattern, f64)> {
        self.patterns
            .iter()
            .map(|pattern| (*pattern, self.simplex.value(pattern.column)))
            .filter(|used| used.1 > 1e-6)
    }
}
