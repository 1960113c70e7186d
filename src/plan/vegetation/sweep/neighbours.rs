//! Pareto local search: fills the front between solved plans by changing one or two feeders.

use std::sync::Arc;

use super::pricing::{Prices, options_near};
use crate::numerics::pareto::Archive;
use crate::plan::vegetation::evaluate::plus;
use crate::plan::vegetation::front::select_lazily;
use crate::plan::vegetation::savings::Savings;
use crate::plan::vegetation::{Objectives, Plan, Quarters, TRIMMING};
use crate::progress::Progress;

/// A plan's neighbours are made from this many options: those that its prices find closest to call.
const CLOSE_CALLS: usize = 128;
/// Plans closer than this share of the front's span in every objective are one for the search.
const GRAIN: f64 = 1e-3;
/// Each round explores this many plans, evenly along the front.
const ROUND: usize = 64;
/// The search ends after comparing this many points.
const STEPS: f64 = 2e7;

/// A feeder, and the trims that it would take.
type Change = (usize, Quarters);

/// A plan as one or two changes to another, since most are soon dominated.
#[derive(Clone)]
struct Entry {
    base: Arc<Vec<Quarters>>,
    changes: [Option<Change>; 2],
    /// None once it has been explored.
    calls: Option<Arc<Vec<Change>>>,
}

impl Entry {
    fn schedule(&self) -> Vec<Quarters> {
        let mut schedule = self.base.to_vec();
        self.changes.iter().flatten().for_each(|(feeder, trims)| schedule[*feeder] = *trims);
        schedule
    }
}

struct Move {
    change: Change,
    effect: Objectives,
    km: f64,
    added: Quarters,
    dropped: Quarters,
    /// Where it does not fit unless another feeder leaves.
    blocked: Quarters,
}

pub(super) fn close_calls(
    savings: &Savings,
    prices: &Prices,
    schedule: &[Quarters],
) -> Vec<Change> {
    let mut calls: Vec<(f64, Change)> = Vec::new();
    for (feeder, now) in schedule.iter().enumerate() {
        let options =
            options_near(savings.problem, feeder, *now).into_iter().filter(|trims| trims != now);
        let (first, cost) = (calls.len(), prices.of(savings, feeder, *now));
        calls.extend(
            options.map(|trims| (prices.of(savings, feeder, trims) - cost, (feeder, trims))),
        );
        // A feeder that may move must be able to come back.
        let nearest = calls[first..].iter().map(|call| call.0).reduce(f64::min);
        calls.extend(nearest.map(|nearest| (nearest, (feeder, *now))));
    }
    if calls.len() > CLOSE_CALLS {
        calls.select_nth_unstable_by(CLOSE_CALLS, |left, right| {
            left.0.total_cmp(&right.0).then(left.1.cmp(&right.1))
        });
        calls.truncate(CLOSE_CALLS);
    }
    // Collecting in place would keep the whole list's memory.
    calls.iter().map(|(_, change)| *change).collect()
}

pub(super) struct Search<'a> {
    savings: &'a Savings<'a>,
    archive: Archive<Entry, 3>,
    /// The least of each objective so far.
    ideal: Objectives,
    grain: Objectives,
    pairs: usize,
}

impl<'a> Search<'a> {
    pub fn new(savings: &'a Savings<'a>) -> Self {
        Self {
            savings,
            archive: Archive::default(),
            ideal: [f64::INFINITY; 3],
            grain: [0.0; 3],
            pairs: 0,
        }
    }

    /// `schedule` must be feasible.
    pub fn add(&mut self, schedule: Vec<Quarters>, calls: Vec<Change>) {
        let point = self.savings.score(&schedule);
        self.keep(point, || Entry {
            base: Arc::new(schedule),
            changes: [None; 2],
            calls: Some(Arc::new(calls)),
        });
    }

    /// At most `count` of the plans that it finds.
    pub fn run(mut self, count: usize, effort: f64, progress: &Progress) -> Vec<Plan> {
        let worst =
            |axis: usize| self.archive.points().iter().map(|point| point[axis]).fold(0.0, f64::max);
        self.grain = std::array::from_fn(|axis| GRAIN * (worst(axis) - self.ideal[axis]));
        loop {
            let mut waiting: Vec<&mut Entry> =
                self.archive.items_mut().iter_mut().filter(|entry| entry.calls.is_some()).collect();
            let stride = waiting.len().div_ceil(ROUND).max(1);
            let taken = waiting
                .iter_mut()
                .rev()
                .step_by(stride)
                .filter_map(|entry| Some((entry.schedule(), entry.calls.take()?)));
            let round: Vec<_> = taken.collect();
            if round.is_empty()
                || progress.stopped()
                || (self.archive.steps() + self.pairs) as f64 > STEPS * effort
            {
                break;
            }
            round
                .into_iter()
                .take_while(|_| !progress.stopped())
                .for_each(|(schedule, calls)| self.explore(Arc::new(schedule), &calls));
        }
        let (points, entries): (Vec<Objectives>, Vec<Entry>) = self.archive.into_entries().unzip();
        select_lazily(self.savings.problem, &points, |index| entries[index].schedule(), count)
    }

    fn keep(&mut self, point: Objectives, entry: impl FnOnce() -> Entry) {
        self.ideal = std::array::from_fn(|axis| self.ideal[axis].min(point[axis]));
        self.archive.offer(point, entry);
    }

    fn explore(&mut self, base: Arc<Vec<Quarters>>, calls: &Arc<Vec<Change>>) {
        let (savings, problem) = (self.savings, self.savings.problem);
        let lengths = problem.kilometres(&base).into_iter().enumerate();
        let room: Vec<f64> = lengths.map(|(quarter, km)| problem.km_room(quarter) - km).collect();
        let as_move = |&(feeder, trims): &Change| {
            let (before, after) =
                (savings.score_feeder(feeder, base[feeder]), savings.score_feeder(feeder, trims));
            let (km, added) = (problem.feeders[feeder].length_km, trims.except(base[feeder]));
            Move {
                change: (feeder, trims),
                effect: std::array::from_fn(|axis| after[axis] - before[axis]),
                km,
                added,
                dropped: base[feeder].except(trims),
                blocked: added.iter().filter(|quarter| km > room[*quarter]).collect(),
            }
        };
        let moves: Vec<Move> =
            calls.iter().filter(|(feeder, trims)| base[*feeder] != *trims).map(as_move).collect();
        self.pairs += moves.len() * moves.len() / 2 + 4 * base.len();
        let (origin, money) = (savings.score(&base), problem.money_room());
        let mut offer = |effect: Objectives, changes: [Option<Change>; 2]| {
            let point = plus(origin, effect);
            // Sums drift in their last bits, and a plan must not come back as better than itself.
            let padded = point.map(|value| value + value.abs() * 1e-12);
            if effect.iter().all(|change| *change >= 0.0)
                || point[TRIMMING] > money
                || self.archive.covers(&padded)
            {
                return;
            }
            if (0..3).any(|axis| padded[axis] < self.ideal[axis])
                || !self.archive.crowds(&point, &self.grain)
            {
                self.keep(point, || Entry {
                    base: base.clone(),
                    changes,
                    calls: Some(calls.clone()),
                });
            }
        };
        for (index, one) in moves.iter().enumerate() {
            if one.blocked.is_empty() {
                offer(one.effect, [Some(one.change), None]);
            }
            for other in moves[..index].iter().filter(|other| fit_together(one, other, &room)) {
                offer(plus(one.effect, other.effect), [Some(one.change), Some(other.change)]);
            }
        }
    }
}

fn fit_together(one: &Move, other: &Move, room: &[f64]) -> bool {
    let net = |own: &Move, quarter: usize| {
        own.km * (f64::from(own.added.has(quarter)) - f64::from(own.dropped.has(quarter)))
    };
    one.blocked.except(other.dropped).and(other.blocked.except(one.dropped)).is_empty()
        && one.change.0 != other.change.0
        && one
            .added
            .and(other.added)
            .iter()
            .all(|quarter| net(one, quarter) + net(other, quarter) <= room[quarter])
}
