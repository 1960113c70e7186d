//! A bound for nodes whose rows can stand in for each other.
//!
//! Where a job can be done in any year at no loss, the years' budgets have one price, and a split
//! on one year only moves the job to another. Adding the limits up at their prices leaves one row,
//! in which those options are one. That plain multiple-choice knapsack is solved exactly, by
//! dynamic programming from the least to the most costly change. Its optimum is a bound, and its
//! choice says which jobs to do, so that only their years are left to find.

use super::branching::narrow;
use super::node::{Node, Open, Space};
use crate::numerics::vectors::{add_scaled, dot};

/// Options whose weights differ by less than this share count as one.
const SAME: f64 = 1e-5;
const MOST_STATES: usize = 1500;

/// Options of one group that weigh the same in the summed row.
#[derive(Clone, Copy)]
struct Level {
    /// Above those of the group's key, like `excess`.
    weight: f64,
    excess: f64,
    /// The weights that it stands for.
    span: (f64, f64),
}

struct Choices {
    group: usize,
    /// The least excess for a unit of weight among its levels.
    rate: f64,
    levels: std::ops::Range<usize>,
}

#[derive(Clone, Copy)]
struct State {
    weight: f64,
    excess: f64,
    /// Its last change, as a position in the trail.
    last: u32,
}

pub struct Surrogate {
    /// No choice of the node has a lower value.
    pub bound: f64,
    /// For the best choice, if it is under the cutoff: each copy that leaves its key, as its group
    /// and the weights that it may have.
    changes: Option<Vec<(usize, (f64, f64))>>,
    weights: Vec<f64>,
}

/// Whether several limits have the same price, which is the sign of rows that stand in for each
/// other, or only one has any.
pub fn suits(space: &Space, node: &Node) -> bool {
    let worth: f64 = dot(&node.prices, &space.scales);
    let counts =
        |row: &usize| !space.is_peak[*row] && node.prices[*row] * space.scales[*row] > SAME * worth;
    let prices: Vec<f64> = (1..=space.rows()).filter(counts).map(|row| node.prices[row]).collect();
    prices.len() == 1
        || (1..prices.len())
            .any(|row| prices[..row].iter().any(|other| (other - prices[row]).abs() < SAME * other))
}

/// With all the limits summed.
pub fn solve(space: &Space, node: &Node, cutoff: f64, work: &mut u64) -> Surrogate {
    let of_limit = |row: usize| if row == 0 || space.is_peak[row] { 0.0 } else { node.prices[row] };
    let prices: Vec<f64> = (0..node.prices.len()).map(of_limit).collect();
    solve_row(space, node, &Row { prices, share: 1.0, enough: 0.0 }, cutoff, work)
}

/// The bound from what each limit alone must leave unused, where its loads come in a few sizes.
/// The rows share each option's excess equally, so that their losses add up.
pub fn row_by_row(space: &Space, node: &Node, cutoff: f64, work: &mut u64) -> f64 {
    let is_priced = |row: &usize| !space.is_peak[*row] && node.prices[*row] > 0.0;
    let rows: Vec<usize> = (1..=space.rows()).filter(is_priced).collect();
    let (relaxed, share) = (node.bound(), 1.0 / rows.len() as f64);
    let (mut sum, mut greatest) = (0.0, 0.0_f64);
    for &row in &rows {
        let mut prices = vec![0.0; node.prices.len()];
        prices[row] = node.prices[row];
        let enough = 0.2 * share * (cutoff - relaxed);
        let mut loss = |share: f64| {
            let row = Row { prices: prices.clone(), share, enough };
            solve_row(space, node, &row, cutoff, work).bound.max(relaxed)
        };
        let shared = loss(share);
        if shared > relaxed && shared < cutoff {
            greatest = greatest.max(loss(1.0));
        }
        sum += shared - relaxed;
        if greatest.max(shared) >= cutoff {
            return cutoff;
        }
    }
    greatest.max(relaxed + sum).min(cutoff)
}

/// One knapsack row, made of a node's limits. The others stay priced.
struct Row {
    /// The weight of each limit in it.
    prices: Vec<f64>,
    /// Of each option's excess.
    share: f64,
    /// A loss under this is not worth proving, and counts as none.
    enough: f64,
}

fn solve_row(space: &Space, node: &Node, row: &Row, cutoff: f64, work: &mut u64) -> Surrogate {
    let (prices, relaxed) = (&row.prices, node.bound());
    let mut weights = Vec::new();
    space.options.charge(&node.options, prices, &mut weights);
    *work += 4 * weights.len() as u64;
    let (mut floor, mut spare) = (relaxed, dot(prices, &node.room));
    let tolerance = 1e-10 * dot(prices, &space.scales);
    let (mut levels, mut stages) = (Vec::new(), Vec::new());
    let mut options: Vec<(f64, f64)> = Vec::new();
    for (group, open) in node.groups.iter().enumerate() {
        let key = open.key as usize;
        let relative = |place: usize| {
            (
                weights[place] - weights[key],
                row.share * (node.charges[place] - node.charges[key]).max(0.0),
            )
        };
        options.clear();
        options.extend(
            open.places().map(relative).filter(|option| option.1 < row.share * (cutoff - relaxed)),
        );
        options.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let (first, same) = (levels.len(), SAME * weights[key].abs());
        let mut at_key = Level { weight: 0.0, excess: 0.0, span: (0.0, 0.0) };
        for alike in options.chunk_by(|a, b| b.0 - a.0 <= same + SAME * b.0.abs()) {
            // The least weight and the least value among them, which flatters each a little.
            let span = (alike[0].0, alike[alike.len() - 1].0);
            let value =
                alike.iter().map(|option| option.1 - option.0).fold(f64::INFINITY, f64::min);
            let level = Level { weight: span.0, excess: value + span.0, span };
            if span.0 <= 0.0 && 0.0 <= span.1 { at_key = level } else { levels.push(level) }
        }
        let lowest = levels[first..].iter().map(|level| level.excess).fold(at_key.excess, f64::min);
        floor += f64::from(open.copies) * lowest;
        spare -= f64::from(open.copies) * at_key.weight;
        for level in &mut levels[first..] {
            (level.weight, level.excess) = (level.weight - at_key.weight, level.excess - lowest);
        }
        let rate =
            levels[first..].iter().map(|level| level.excess / level.weight.abs()).reduce(f64::min);
        stages.extend(rate.map(|rate| Choices { group, rate, levels: first..levels.len() }));
    }
    stages.sort_unstable_by(|a, b| a.rate.total_cmp(&b.rate).then(a.group.cmp(&b.group)));
    let mut table = Table {
        spare,
        tolerance,
        enough: row.enough,
        best: (cutoff - floor, None),
        trail: Vec::new(),
        states: Vec::new(),
        next: Vec::new(),
    };
    let loss = table.fill(node, &stages, &levels, work);
    let change = |step: &(u32, usize, usize)| (step.1, levels[step.2].span);
    let changes = table.best.1.map(|last| {
        let earlier = |step: &&(u32, usize, usize)| table.trail.get(step.0 as usize);
        std::iter::successors(table.trail.get(last as usize), earlier).map(change).collect()
    });
    // Having found nothing under the cutoff is a proof of the cutoff itself, free of rounding. Nor
    // is more proved, since the dearer options were left out.
    let bound =
        if changes.is_none() && loss >= table.best.0 { cutoff } else { cutoff.min(floor + loss) };
    Surrogate { bound, changes, weights }
}

struct Table {
    /// The weight that may be added.
    spare: f64,
    tolerance: f64,
    /// As in [`Row`].
    enough: f64,
    /// The least loss against the relaxation so far, and the last change of the state that has it.
    best: (f64, Option<u32>),
    /// Each change's earlier one, group and level.
    trail: Vec<(u32, usize, usize)>,
    states: Vec<State>,
    next: Vec<(State, Option<usize>)>,
}

impl Table {
    /// The least that a state can lose, if all later changes cost at least `rate` a unit.
    fn promise(&self, state: &State, rate: f64) -> f64 {
        match self.spare - state.weight {
            left if left >= -self.tolerance => state.excess + left.max(0.0) * rate.min(1.0),
            over => state.excess - rate * (over + self.tolerance),
        }
    }

    /// Returns a bound on the loss, which is the best one unless it had to give up.
    fn fill(&mut self, node: &Node, stages: &[Choices], levels: &[Level], work: &mut u64) -> f64 {
        let start = State { weight: 0.0, excess: 0.0, last: u32::MAX };
        self.note(start);
        self.states.push(start);
        for stage in stages {
            for _ in 0..node.groups[stage.group].copies {
                if self.best.0 < self.enough {
                    return 0.0;
                }
                if self.states.len() > MOST_STATES {
                    let promises = self.states.iter().map(|state| self.promise(state, stage.rate));
                    return promises.fold(self.best.0, f64::min);
                }
                *work += 3 * (self.states.len() * (1 + stage.levels.len())) as u64;
                if !self.extend(stage, levels) {
                    break;
                }
            }
            if self.states.is_empty() {
                break;
            }
        }
        self.best.0
    }

    fn note(&mut self, state: State) {
        let loss = self.promise(&state, f64::INFINITY);
        if loss < self.best.0 {
            self.best = (loss, Some(state.last));
        }
    }

    /// Lets one copy of a group change. False if that gave no new state.
    fn extend(&mut self, stage: &Choices, levels: &[Level]) -> bool {
        let mut next = std::mem::take(&mut self.next);
        next.clear();
        next.extend(self.states.iter().map(|state| (*state, None)));
        for place in stage.levels.clone() {
            let Level { weight, excess, .. } = levels[place];
            let changed = |state: &State| State {
                weight: state.weight + weight,
                excess: state.excess + excess,
                ..*state
            };
            next.extend(self.states.iter().map(|state| (changed(state), Some(place))));
        }
        next.retain(|(state, _)| self.promise(state, stage.rate) < self.best.0);
        next.sort_by(|a, b| a.0.weight.total_cmp(&b.0.weight));
        self.states.clear();
        let (known, mut least_value) = (self.trail.len(), f64::INFINITY);
        for &(mut state, level) in &next {
            if state.excess - state.weight >= least_value {
                continue;
            }
            least_value = state.excess - state.weight;
            if let Some(level) = level {
                self.trail.push((state.last, stage.group, level));
                state.last = self.trail.len() as u32 - 1;
                self.note(state);
            }
            self.states.push(state);
        }
        self.next = next;
        self.trail.len() > known
    }
}

impl Surrogate {
    /// The node in which each copy may take only the options of the weight that the best choice
    /// gives it. Groups whose options differ by less than `free` keep them all.
    pub fn lifted(&self, space: &Space, node: &Node, free: f64) -> Option<Node> {
        let changes = self.changes.as_ref()?;
        let mut lifted = Node { groups: Vec::new(), options: Vec::new(), ..node.clone() };
        for (group, open) in node.groups.iter().enumerate() {
            let key = open.key as usize;
            let same = SAME * self.weights[key].abs();
            let spans =
                changes.iter().filter(|change| change.0 == group).map(|change| (change.1, 1));
            let staying = open.copies - spans.clone().count() as u32;
            for ((low, high), copies) in
                spans.chain([((-same, same), staying)]).filter(|span| span.1 > 0)
            {
                let first = lifted.options.len() as u32;
                let fits = |place: &usize| {
                    (low - free..=high + free).contains(&(self.weights[*place] - self.weights[key]))
                };
                lifted.options.extend(open.places().filter(fits).map(|place| node.options[place]));
                lifted.groups.push(Open {
                    copies,
                    first,
                    end: lifted.options.len() as u32,
                    key: first,
                });
                add_scaled(&mut lifted.room, f64::from(copies), space.figures(node.options[key]));
                add_scaled(
                    &mut lifted.room,
                    -f64::from(copies),
                    space.figures(lifted.options[first as usize]),
                );
            }
        }
        lifted.restart(space);
        Some(narrow(space, &lifted, None, f64::INFINITY).unwrap_or(lifted))
    }
}
