//! Finds the sets of units whose cost in a week, net of what the prices pay for them, is low.
//!
//! While prices rise up the merit order, taking a unit out costs more the more is out already. So
//! what each unit adds to a set is the least that it adds to any larger set, which prunes the
//! search.

use super::master::{Class, Prices};
use crate::plan::generation::limits::SLACK;
use crate::plan::generation::problem::Problem;
use crate::plan::generation::sets::{Set, Sets};
use crate::progress::Progress;

/// What may be out in each week, judged by the kinds of unit alone.
pub struct Room<'a> {
    problem: &'a Problem<'a>,
    /// The kinds that are maintained, largest first.
    pub kinds: Vec<usize>,
    /// For each week and kind.
    most: Vec<Vec<u16>>,
    /// For each resource: a kind, and the least that each number of its units takes.
    needs: Vec<Vec<(usize, Vec<f64>)>>,
}

impl<'a> Room<'a> {
    pub fn new(problem: &'a Problem<'a>, classes: &[Class]) -> Self {
        let mut most = vec![vec![0; problem.kinds.len()]; problem.weeks.len()];
        for class in classes {
            for (week, most) in most.iter_mut().enumerate() {
                if class.starts.iter().any(|start| (*start..start + class.weeks).contains(&week)) {
                    most[class.kind] += class.tasks.len() as u16;
                }
            }
        }
        let mut kinds: Vec<usize> = (0..problem.kinds.len())
            .filter(|kind| most.iter().any(|most| most[*kind] > 0))
            .collect();
        kinds.sort_by(|left, right| {
            problem.kinds[*right].capacity.total_cmp(&problem.kinds[*left].capacity)
        });
        let needs = |resource: usize| {
            let used = |task: usize| {
                problem.rules.uses[task]
                    .iter()
                    .find(|used| used.0 == resource)
                    .map_or(0.0, |used| used.1)
            };
            let of_kind = |kind: &usize| {
                let tasks =
                    (0..problem.tasks.len()).filter(|task| problem.tasks[*task].kind == *kind);
                let mut amounts: Vec<f64> = tasks.map(used).chain([0.0]).collect();
                amounts.sort_by(f64::total_cmp);
                (1..amounts.len()).for_each(|count| amounts[count] += amounts[count - 1]);
                (amounts[amounts.len() - 1] > 0.0).then_some((*kind, amounts))
            };
            kinds.iter().filter_map(of_kind).collect()
        };
        let needs = (0..problem.rules.resources.len()).map(needs).collect();
        Self { problem, kinds, most, needs }
    }

    /// The set with one more unit of a kind, if that may be out in the week.
    pub fn with(&self, sets: &mut Sets, week: usize, set: Set, kind: usize) -> Option<Set> {
        let counts = sets.counts(set);
        let need = |(other, amounts): &(usize, Vec<f64>)| {
            amounts[usize::from(counts[*other]) + usize::from(*other == kind)]
        };
        let fits = counts[kind] < self.most[week][kind]
            && (self.needs.iter().zip(&self.problem.rules.resources)).all(|(needs, resource)| {
                needs.iter().map(need).sum::<f64>() <= resource.room[week] + SLACK
            });
        fits.then(|| sets.step(set, kind, true))
    }
}

pub fn net_cost(sets: &mut Sets, prices: &Prices, week: usize, set: Set) -> f64 {
    let score = sets.score(set, week);
    let earned: f64 = sets
        .counts(set)
        .iter()
        .zip(&prices.out[week])
        .map(|(count, price)| f64::from(*count) * price)
        .sum();
    score.cost + prices.lole * score.lole - earned
}

/// The sets one unit added, dropped or exchanged away.
pub fn neighbours(
    room: &Room,
    sets: &mut Sets,
    week: usize,
    set: Set,
    exchanges: bool,
) -> Vec<Set> {
    let mut found = Vec::new();
    for kind in &room.kinds {
        found.extend(room.with(sets, week, set, *kind));
        if sets.counts(set)[*kind] > 0 {
            let fewer = sets.step(set, *kind, false);
            found.push(fewer);
            if exchanges {
                found.extend(
                    room.kinds.iter().filter_map(|other| room.with(sets, week, fewer, *other)),
                );
            }
        }
    }
    found
}

/// A search of every set that may be out in one week.
pub struct Listing<'a, 'b> {
    pub room: &'a Room<'a>,
    pub sets: &'a mut Sets<'b>,
    pub prices: &'a Prices,
    pub progress: &'a Progress,
    /// It gives up once the sets' work passes this.
    pub most_work: u64,
    pub week: usize,
    /// Sets are wanted if their net cost is below this. It falls when too many are found.
    pub below: f64,
    pub most_found: usize,
    pub found: Vec<(f64, Set)>,
}

impl Listing<'_, '_> {
    /// Every set below the returned net cost, cheapest first. `None` if it gave up.
    pub fn run(mut self) -> Option<(Vec<(f64, Set)>, f64)> {
        let is_convex = self.room.problem.prices_rise();
        self.visit(Sets::EMPTY, 0, 0.0, is_convex)?;
        self.trim();
        Some((self.found, self.below))
    }

    fn trim(&mut self) {
        self.found.sort_by(|left, right| left.0.total_cmp(&right.0));
        if let Some(first_dropped) = self.found.get(self.most_found) {
            self.below = first_dropped.0;
        }
        self.found.truncate(self.most_found);
    }

    /// Visits a set, and those that add to it from the kinds numbered `first` on.
    fn visit(&mut self, set: Set, first: usize, earned: f64, is_convex: bool) -> Option<()> {
        let (room, week, prices) = (self.room, self.week, self.prices);
        self.sets.work += 60 * (room.kinds.len() - first) as u64;
        if self.sets.work > self.most_work || self.sets.is_full() || self.progress.stopped() {
            return None;
        }
        let score = self.sets.score(set, week);
        if room.problem.rules.lole_excess(score.lole) > 0.0 {
            return Some(());
        }
        let net = score.cost + prices.lole * score.lole - earned;
        if net < self.below {
            self.found.push((net, set));
            if self.found.len() > 2 * self.most_found {
                self.trim();
            }
        }
        // The most that units of the smaller kinds could still take off the net cost.
        let mut gain = 0.0;
        for (place, kind) in room.kinds.iter().copied().enumerate().skip(first).rev() {
            let Some(larger) = room.with(self.sets, week, set, kind) else { continue };
            let next = self.sets.score(larger, week);
            let rise = next.cost - score.cost - prices.out[week][kind];
            let others = f64::from(room.most[week][kind] - self.sets.counts(larger)[kind]);
            gain -= others * rise.min(0.0);
            // LOLE never falls as more goes out, though it need not rise ever faster.
            let least = net + rise + prices.lole * (next.lole - score.lole) - gain;
            if least < self.below || !is_convex || prices.lole < 0.0 {
                self.visit(larger, place, earned + prices.out[week][kind], is_convex)?;
            }
            gain -= rise.min(0.0);
        }
        Some(())
    }
}
