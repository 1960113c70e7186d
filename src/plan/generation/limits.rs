//! The limits on a schedule, and a running account of how far a schedule is from meeting them.

use super::task::Task;

/// An amount within this of a limit meets it.
pub const SLACK: f64 = 1e-7;

#[derive(Debug, Clone)]
pub struct Limit {
    /// In the user's words.
    pub name: String,
    pub rule: Rule,
}

#[derive(Debug, Clone)]
pub enum Rule {
    /// The range of a task's start, which may reach outside the period.
    Starts {
        task: usize,
        first: i64,
        last: i64,
    },
    After {
        earlier: usize,
        later: usize,
    },
    Shared(Resource),
    Lole(f64),
}

/// Crews, a plant or the reserve: something that tasks take up while they last.
#[derive(Debug, Clone)]
pub struct Resource {
    /// Task, amount.
    pub uses: Vec<(usize, f64)>,
    /// What there is in each week.
    pub room: Vec<f64>,
}

/// Limits arranged by task.
#[derive(Debug, Clone, Default)]
pub struct Rules {
    /// Each task's first and last start, narrowed by the order of tasks.
    pub windows: Vec<(usize, usize)>,
    /// False if some task has no start at all. The windows then mean nothing.
    pub has_starts: bool,
    /// Earlier task, later task.
    pub orders: Vec<(usize, usize)>,
    pub orders_of: Vec<Vec<usize>>,
    pub resources: Vec<Resource>,
    /// For each task: resource, amount.
    pub uses: Vec<Vec<(usize, f64)>>,
    pub max_lole: Option<f64>,
}

impl Rules {
    pub fn new<'a>(
        tasks: &[Task],
        weeks: usize,
        limits: impl IntoIterator<Item = &'a Limit>,
    ) -> Self {
        let length = |task: usize| tasks[task].weeks as i64;
        let mut windows: Vec<(i64, i64)> =
            (0..tasks.len()).map(|task| (0, weeks as i64 - length(task))).collect();
        let mut rules = Self {
            orders_of: vec![Vec::new(); tasks.len()],
            uses: vec![Vec::new(); tasks.len()],
            ..Self::default()
        };
        for limit in limits {
            match limit.rule {
                Rule::Starts { task, first, last } => {
                    windows[task] = (windows[task].0.max(first), windows[task].1.min(last));
                }
                Rule::After { earlier, later } => {
                    rules.orders_of[earlier].push(rules.orders.len());
                    rules.orders_of[later].push(rules.orders.len());
                    rules.orders.push((earlier, later));
                }
                Rule::Shared(ref resource) => {
                    for (task, amount) in &resource.uses {
                        rules.uses[*task].push((rules.resources.len(), *amount));
                    }
                    rules.resources.push(resource.clone());
                }
                Rule::Lole(cap) => rules.max_lole = Some(cap),
            }
        }
        // A circle of orders narrows its windows until one is empty.
        loop {
            rules.has_starts = windows.iter().all(|(first, last)| first <= last);
            let before = windows.clone();
            for (earlier, later) in rules.orders.iter().copied() {
                windows[later].0 = windows[later].0.max(windows[earlier].0 + length(earlier));
                windows[earlier].1 = windows[earlier].1.min(windows[later].1 - length(earlier));
            }
            if !rules.has_starts || before == windows {
                break;
            }
        }
        rules.windows = windows
            .iter()
            .map(|(first, last)| (*first as usize, (*last).max(0) as usize))
            .collect();
        rules
    }

    /// How far a LOLE is over its cap, as a share of the cap.
    pub fn lole_excess(&self, lole: f64) -> f64 {
        self.max_lole.map_or(0.0, |cap| ((lole - cap) / cap.max(1e-12) - 1e-12).max(0.0))
    }
}

/// A schedule's use of resources and its breaches of order, kept up to date as tasks move.
pub struct Ledger<'a> {
    tasks: &'a [Task],
    rules: &'a Rules,
    pub starts: Vec<usize>,
    /// For each resource, the room left in each week.
    left: Vec<Vec<f64>>,
    /// One over each resource's mean use.
    scales: Vec<f64>,
    /// In thousandths of a task-week. Whole, so that it returns to exactly zero.
    breach: i64,
}

impl<'a> Ledger<'a> {
    pub fn new(tasks: &'a [Task], rules: &'a Rules, starts: Vec<usize>) -> Self {
        let left: Vec<Vec<f64>> =
            rules.resources.iter().map(|resource| resource.room.clone()).collect();
        let scale = |resource: &Resource| {
            resource.uses.len().max(1) as f64
                / resource.uses.iter().map(|(_, amount)| amount).sum::<f64>().max(1e-3)
        };
        let scales: Vec<f64> = rules.resources.iter().map(scale).collect();
        let breach = left
            .iter()
            .zip(&scales)
            .flat_map(|(left, scale)| left.iter().map(|left| over(*left, *scale)))
            .sum();
        let mut ledger = Self { tasks, rules, starts, left, scales, breach };
        (0..tasks.len()).for_each(|task| ledger.take(task, 1.0));
        ledger.breach += (0..rules.orders.len()).map(|order| ledger.overlap(order)).sum::<i64>();
        ledger
    }

    /// Zero if every resource and order is respected. Otherwise roughly in task-weeks.
    pub fn breach(&self) -> f64 {
        self.breach as f64 / 1000.0
    }

    pub fn place(&mut self, task: usize, start: usize) {
        let overlaps = |ledger: &Self| {
            ledger.rules.orders_of[task].iter().map(|order| ledger.overlap(*order)).sum::<i64>()
        };
        self.breach -= overlaps(self);
        self.take(task, -1.0);
        self.starts[task] = start;
        self.take(task, 1.0);
        self.breach += overlaps(self);
    }

    fn take(&mut self, task: usize, sign: f64) {
        for (resource, amount) in &self.rules.uses[task] {
            let scale = self.scales[*resource];
            for left in &mut self.left[*resource][self.starts[task]..][..self.tasks[task].weeks] {
                self.breach -= over(*left, scale);
                *left -= sign * amount;
                self.breach += over(*left, scale);
            }
        }
    }

    fn overlap(&self, order: usize) -> i64 {
        let (earlier, later) = self.rules.orders[order];
        1000 * (self.starts[earlier] + self.tasks[earlier].weeks).saturating_sub(self.starts[later])
            as i64
    }
}

/// Any breach counts a quarter, so that a megawatt too many is not nearly free.
fn over(left: f64, scale: f64) -> i64 {
    if left < -SLACK { 250 + (-left * scale * 1000.0).min(1e12) as i64 } else { 0 }
}
