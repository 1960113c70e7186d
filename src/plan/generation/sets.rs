//! Sets of units on maintenance, each convolved once and then known in every week.

use rustc_hash::FxHashMap;

use super::convolution::curves;
use super::problem::Problem;

const MOST_BYTES: usize = 200 << 20;
const UNKNOWN: u32 = u32::MAX;

pub type Set = u32;

/// A week's expected cost and LOLE. The LOLE is left at zero unless it is capped.
#[derive(Debug, Clone, Copy, Default)]
pub struct WeekScore {
    pub cost: f64,
    pub lole: f64,
}

pub struct Sets<'a> {
    problem: &'a Problem<'a>,
    ids: FxHashMap<Box<[u16]>, Set>,
    counts: Vec<u16>,
    /// For each set and kind: the set with one unit fewer, and with one more.
    neighbours: Vec<[Set; 2]>,
    /// Where each set's weeks begin in `scores`.
    places: Vec<u32>,
    scores: Vec<WeekScore>,
    /// Cells touched so far.
    pub work: u64,
    first_work: u64,
}

impl<'a> Sets<'a> {
    pub const EMPTY: Set = 0;

    pub fn new(problem: &'a Problem<'a>) -> Self {
        let (counts, neighbours, places, scores) = Default::default();
        let mut sets = Self {
            problem,
            ids: FxHashMap::default(),
            counts,
            neighbours,
            places,
            scores,
            work: 0,
            first_work: 0,
        };
        sets.find(&vec![0; problem.kinds.len()]);
        sets
    }

    pub fn is_full(&self) -> bool {
        12 * self.counts.len() + 64 * self.places.len() + 16 * self.scores.len() > MOST_BYTES
    }

    /// The work of convolving one set.
    pub fn work_for_each(&mut self) -> f64 {
        self.score(Self::EMPTY, 0);
        self.first_work as f64
    }

    /// How many units of each kind are out.
    pub fn counts(&self, set: Set) -> &[u16] {
        let kinds = self.problem.kinds.len();
        &self.counts[set as usize * kinds..][..kinds]
    }

    pub fn find(&mut self, counts: &[u16]) -> Set {
        if let Some(set) = self.ids.get(counts) {
            return *set;
        }
        let set = self.places.len() as Set;
        self.ids.insert(counts.into(), set);
        self.counts.extend(counts);
        self.neighbours.resize(self.counts.len(), [UNKNOWN; 2]);
        self.places.push(UNKNOWN);
        set
    }

    /// The set with one unit of a kind more, or one fewer.
    #[inline]
    pub fn step(&mut self, set: Set, kind: usize, more: bool) -> Set {
        let link = set as usize * self.problem.kinds.len() + kind;
        if self.neighbours[link][usize::from(more)] == UNKNOWN {
            let mut counts = self.counts(set).to_vec();
            counts[kind] = if more { counts[kind] + 1 } else { counts[kind] - 1 };
            self.neighbours[link][usize::from(more)] = self.find(&counts);
        }
        self.neighbours[link][usize::from(more)]
    }

    #[inline]
    pub fn score(&mut self, set: Set, week: usize) -> WeekScore {
        if self.places[set as usize] == UNKNOWN {
            self.convolve(set);
        }
        self.scores[self.places[set as usize] as usize + week]
    }

    /// The set that is out in each week.
    pub fn of_starts(&mut self, starts: &[usize]) -> Vec<Set> {
        self.problem
            .counts_out(&self.problem.schedule(starts))
            .iter()
            .map(|counts| self.find(counts))
            .collect()
    }

    pub fn total(&mut self, starts: &[usize]) -> WeekScore {
        self.of_starts(starts).into_iter().enumerate().fold(
            WeekScore::default(),
            |sum, (week, set)| {
                let score = self.score(set, week);
                WeekScore { cost: sum.cost + score.cost, lole: sum.lole + score.lole }
            },
        )
    }

    #[cold]
    fn convolve(&mut self, set: Set) {
        let problem = self.problem;
        let curves = curves(
            &problem.kinds,
            problem.grid,
            self.counts(set),
            problem.lost_load_cost,
            problem.peak(),
        );
        self.places[set as usize] = self.scores.len() as u32;
        self.scores.extend(problem.weeks.iter().map(|week| {
            WeekScore {
                cost: curves.cost.shortfall(week.hours.iter().copied()).0,
                lole: problem
                    .rules
                    .max_lole
                    .map_or(0.0, |_| curves.supply.shortfall(week.hours.iter().copied()).1),
            }
        }));
        let work = curves.work + 600 * problem.weeks.len() as u64;
        self.work += work;
        if set == Self::EMPTY {
            self.first_work = work;
        }
    }
}
