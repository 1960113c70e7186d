//! Simulated annealing over start weeks, with a rising penalty on broken limits.

use rand_distr::{Distribution, Exp1};

use super::moves::propose;
use crate::plan::generation::Random;
use crate::plan::generation::limits::Ledger;
use crate::plan::generation::problem::Problem;
use crate::plan::generation::sets::WeekScore;
use crate::progress::Progress;

/// Moves between changes of temperature and penalty.
const ROUND: usize = 50;
/// A LOLE 1% over its cap counts as a fifth of a task-week of breach.
const LOLE_WEIGHT: f64 = 20.0;

/// The cost of each week, as tasks enter and leave it.
pub trait WeekCosts {
    fn toggle(&mut self, week: usize, task: usize, out: bool);

    fn score(&mut self, week: usize) -> WeekScore;

    /// The share of its allowance of work that it has used.
    fn spent(&self) -> f64 {
        0.0
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Cooling {
    /// What a typical task adds to the cost. The temperatures are shares of it.
    pub scale: f64,
    pub from: f64,
    pub to: f64,
    pub moves: usize,
}

#[derive(Debug, Clone)]
pub struct Found {
    pub starts: Vec<usize>,
    pub cost: f64,
    /// Zero if it meets every limit.
    pub breach: f64,
}

impl Found {
    pub fn compare(&self, other: &Self) -> std::cmp::Ordering {
        self.breach.total_cmp(&other.breach).then(self.cost.total_cmp(&other.cost))
    }
}

/// The best schedule that it passes. `costs` must stand at `starts`.
pub fn anneal(
    problem: &Problem,
    costs: &mut impl WeekCosts,
    starts: &[usize],
    cooling: Cooling,
    random: &mut Random,
    progress: &Progress,
) -> Found {
    let mut walk = Walk::new(problem, costs, starts);
    let mut best = Found {
        starts: starts.to_vec(),
        cost: walk.total.cost,
        breach: walk.breach(walk.total.lole, 1.0),
    };
    let rounds = if starts.is_empty() { 0 } else { cooling.moves.div_ceil(ROUND) };
    let (mut penalty, mut change) = (cooling.scale, Vec::new());
    let growth = (40.0 / rounds as f64).clamp(0.02, 0.3).exp();
    for round in 0..rounds {
        let done = (round as f64 / rounds as f64).max(walk.costs.spent());
        if done >= 1.0 || progress.stopped() {
            break;
        }
        let temperature = cooling.scale * cooling.from * (cooling.to / cooling.from).powf(done);
        let mut met_limits = false;
        for _ in 0..ROUND {
            propose(problem, &walk.ledger.starts, random, &mut change);
            let luck: f64 = Exp1.sample(random);
            if !change.is_empty() && walk.attempt(&mut change, penalty, temperature * luck) {
                let (breach, cost) = (walk.breach(walk.total.lole, 1.0), walk.total.cost);
                met_limits |= breach == 0.0;
                if (breach, cost) < (best.breach, best.cost) {
                    best.starts.copy_from_slice(&walk.ledger.starts);
                    (best.breach, best.cost) = (breach, cost);
                }
            }
        }
        // The penalty hovers where the walk is inside the limits about half of the time.
        met_limits |= walk.breach(walk.total.lole, 1.0) == 0.0;
        penalty = if met_limits { penalty / growth } else { penalty * growth }
            .clamp(3.0 * temperature, 1e4 * cooling.scale);
    }
    best
}

struct Walk<'a, C> {
    problem: &'a Problem<'a>,
    costs: &'a mut C,
    ledger: Ledger<'a>,
    weeks: Vec<WeekScore>,
    total: WeekScore,
    touched: Vec<(usize, WeekScore)>,
    is_touched: Vec<bool>,
}

impl<'a, C: WeekCosts> Walk<'a, C> {
    fn new(problem: &'a Problem<'a>, costs: &'a mut C, starts: &[usize]) -> Self {
        let weeks: Vec<WeekScore> =
            (0..problem.weeks.len()).map(|week| costs.score(week)).collect();
        let total = WeekScore {
            cost: weeks.iter().map(|week| week.cost).sum(),
            lole: weeks.iter().map(|week| week.lole).sum(),
        };
        let ledger = Ledger::new(&problem.tasks, &problem.rules, starts.to_vec());
        Self {
            problem,
            costs,
            ledger,
            is_touched: vec![false; weeks.len()],
            weeks,
            total,
            touched: Vec::new(),
        }
    }

    fn breach(&self, lole: f64, lole_weight: f64) -> f64 {
        self.ledger.breach() + lole_weight * self.problem.rules.lole_excess(lole)
    }

    /// Makes the change if it adds less than `allowance` to the penalised cost.
    fn attempt(&mut self, change: &mut [(usize, usize)], penalty: f64, allowance: f64) -> bool {
        let breach = self.breach(self.total.lole, LOLE_WEIGHT);
        self.exchange(change);
        let mut total = self.total;
        for (week, score) in &mut self.touched {
            *score = self.costs.score(*week);
            total.cost += score.cost - self.weeks[*week].cost;
            total.lole += score.lole - self.weeks[*week].lole;
        }
        let rise = total.cost - self.total.cost
            + penalty * (self.breach(total.lole, LOLE_WEIGHT) - breach);
        let accepted = rise < allowance;
        if accepted {
            self.total = total;
            self.touched.iter().for_each(|(week, score)| self.weeks[*week] = *score);
        } else {
            change.reverse();
            self.exchange(change);
        }
        self.touched.drain(..).for_each(|(week, _)| self.is_touched[week] = false);
        accepted
    }

    /// Moves each task to its start in `change`, and leaves its old start there.
    fn exchange(&mut self, change: &mut [(usize, usize)]) {
        for (task, start) in change {
            let (old, new, length) =
                (self.ledger.starts[*task], *start, self.problem.tasks[*task].weeks);
            let differing = old.abs_diff(new).min(length);
            let (left, entered) = if old < new {
                (old, new + length - differing)
            } else {
                (old + length - differing, new)
            };
            for offset in 0..differing {
                for (week, out) in [(left + offset, false), (entered + offset, true)] {
                    self.costs.toggle(week, *task, out);
                    if !std::mem::replace(&mut self.is_touched[week], true) {
                        self.touched.push((week, WeekScore::default()));
                    }
                }
            }
            self.ledger.place(*task, new);
            *start = old;
        }
    }
}
