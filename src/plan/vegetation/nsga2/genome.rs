//! The chromosome: a bit for each feeder, quarter after quarter. Its operators, repair and score.

use rand::RngExt;
use rand_distr::Exp1;

use super::Random;
use crate::plan::vegetation::evaluate::plus;
use crate::plan::vegetation::quarters::set_bits;
use crate::plan::vegetation::savings::Savings;
use crate::plan::vegetation::{Feeder, Objectives, Problem, Quarters};

pub(super) struct Individual {
    pub genes: Vec<u64>,
    pub fingerprint: u64,
    pub objectives: Objectives,
    /// How far it oversteps limits that repair could not meet without dropping forced work.
    pub violation: f64,
    pub rank: usize,
    pub crowding: f64,
}

/// A feeder and a quarter.
type Trim = (u32, u32);

pub(super) struct Coding<'a> {
    savings: &'a Savings<'a>,
    problem: &'a Problem,
    /// Each quarter starts a new word.
    words: usize,
    open: Vec<u64>,
    forced: Vec<u64>,
    /// Feeders that must be trimmed, in a quarter that is left to us. The longest come first.
    due: Vec<usize>,
    /// What the forced trims leave of each quarter.
    room: Vec<f64>,
    untrimmed: Objectives,
}

impl<'a> Coding<'a> {
    pub fn new(savings: &'a Savings<'a>) -> Self {
        let problem = savings.problem;
        let words = problem.feeders.len().div_ceil(64);
        let encode = |quarters: &dyn Fn(&Feeder) -> Quarters| {
            let mut genes = vec![0; words * problem.periods()];
            for (index, feeder) in problem.feeders.iter().enumerate() {
                quarters(feeder)
                    .iter()
                    .for_each(|quarter| genes[quarter * words + index / 64] |= 1 << (index % 64));
            }
            genes
        };
        let is_settled =
            |feeder: &Feeder| problem.regrowth.is_none() && !feeder.rule.forced.is_empty();
        let is_due = |feeder: &Feeder| feeder.rule.is_due && feeder.rule.forced.is_empty();
        let mut due: Vec<usize> =
            (0..problem.feeders.len()).filter(|index| is_due(&problem.feeders[*index])).collect();
        due.sort_by(|left, right| {
            problem.feeders[*right].length_km.total_cmp(&problem.feeders[*left].length_km)
        });
        let taken = problem.kilometres(&problem.forced()).into_iter().enumerate();
        Self {
            savings,
            problem,
            words,
            open: encode(&|feeder| {
                if is_settled(feeder) { Quarters::NONE } else { problem.open(feeder) }
            }),
            forced: encode(&|feeder| feeder.rule.forced),
            due,
            room: taken.map(|(quarter, km)| problem.km_room(quarter) - km).collect(),
            untrimmed: problem.score(&problem.untrimmed()),
        }
    }

    pub fn genes(&self) -> usize {
        self.problem.feeders.len() * self.problem.periods()
    }

    /// A founder. Each has its own density of trims, so that they range from idle to full.
    pub fn random(&self, random: &mut Random) -> Vec<u64> {
        let mut genes = vec![0; self.open.len()];
        self.mutate(&mut genes, random.random::<f64>() / self.problem.periods() as f64, random);
        genes
    }

    /// Two-point crossover.
    pub fn cross(&self, [one, other]: &mut [Vec<u64>; 2], random: &mut Random) {
        let feeders = self.problem.feeders.len();
        // Swapping the tails twice swaps what lies between the cuts.
        for _ in 0..2 {
            let cut = random.random_range(0..self.genes());
            let (word, bit) = self.place(cut % feeders, cut / feeders);
            let differing = (one[word] ^ other[word]) & !(bit - 1);
            one[word] ^= differing;
            other[word] ^= differing;
            one[word + 1..].swap_with_slice(&mut other[word + 1..]);
        }
    }

    /// Flips each bit with this chance, by drawing the gaps between flips.
    pub fn mutate(&self, genes: &mut [u64], chance: f64, random: &mut Random) {
        if chance <= 0.0 {
            return;
        }
        let feeders = self.problem.feeders.len();
        let mean_gap = -1.0 / (-chance).ln_1p();
        let mut gap = || (random.sample::<f64, _>(Exp1) * mean_gap) as u32 as usize;
        let mut feeder = gap();
        for quarter in genes.chunks_mut(self.words) {
            while feeder < feeders {
                quarter[feeder / 64] ^= 1 << (feeder % 64);
                feeder += 1 + gap();
            }
            feeder -= feeders;
        }
    }

    /// Repairs and scores. `trims` is working space.
    pub fn raise(
        &self,
        mut genes: Vec<u64>,
        trims: &mut Vec<Trim>,
        random: &mut Random,
    ) -> Individual {
        self.drop_closed_and_repeated(&mut genes);
        let fixed = self.fix(&mut genes, random);
        let violation =
            self.drop_excess(&mut genes, fixed.as_ref().unwrap_or(&self.forced), trims, random);
        let mix = |hash: u64, word: &u64| {
            let wide = u128::from(hash ^ word) * 0x9e37_79b9_7f4a_7c15;
            wide as u64 ^ (wide >> 64) as u64
        };
        let fingerprint = genes.iter().fold(0x243f_6a88_85a3_08d3, mix);
        Individual {
            objectives: self.score(&genes),
            genes,
            fingerprint,
            violation,
            rank: 0,
            crowding: 0.0,
        }
    }

    pub fn schedule(&self, genes: &[u64]) -> Vec<Quarters> {
        let mut schedule = self.problem.untrimmed();
        self.each_trim(genes, |feeder, quarter| schedule[feeder] = schedule[feeder].with(quarter));
        schedule
    }

    fn place(&self, feeder: usize, quarter: usize) -> (usize, u64) {
        (quarter * self.words + feeder / 64, 1 << (feeder % 64))
    }

    fn each_trim(&self, genes: &[u64], mut visit: impl FnMut(usize, usize)) {
        for (quarter, words) in genes.chunks(self.words).enumerate() {
            for (word, bits) in words.iter().enumerate() {
                set_bits(*bits).for_each(|bit| visit(word * 64 + bit, quarter));
            }
        }
    }

    /// Where nothing grows back only a feeder's first trim does any good.
    fn drop_closed_and_repeated(&self, genes: &mut [u64]) {
        for column in 0..self.words {
            let mut trimmed = 0;
            for word in (column..genes.len()).step_by(self.words) {
                genes[word] = genes[word] & self.open[word] & !trimmed | self.forced[word];
                if self.problem.regrowth.is_none() {
                    trimmed |= genes[word];
                }
            }
        }
    }

    /// Gives each due feeder a trim, in a quarter with room if any has it. Returns the bits that
    /// repair must leave, if not just `forced`.
    fn fix(&self, genes: &mut [u64], random: &mut Random) -> Option<Vec<u64>> {
        let mut fixed = (!self.due.is_empty()).then(|| self.forced.clone())?;
        let mut room = self.room.clone();
        for index in &self.due {
            let feeder = &self.problem.feeders[*index];
            let open = self.problem.open(feeder);
            let roomy: Quarters =
                open.iter().filter(|quarter| feeder.length_km <= room[*quarter]).collect();
            let choices = if roomy.is_empty() { open } else { roomy };
            let places = |quarters: Quarters| {
                quarters.iter().map(|quarter| (quarter, self.place(*index, quarter)))
            };
            let present = places(choices).find(|(_, (word, bit))| genes[*word] & bit != 0);
            let chosen = present
                .or_else(|| places(choices).nth(random.random_range(0..choices.count().max(1))));
            if let Some((quarter, (word, bit))) = chosen {
                if self.problem.regrowth.is_none() {
                    places(open).for_each(|(_, (word, bit))| genes[word] &= !bit);
                }
                room[quarter] -= feeder.length_km;
                genes[word] |= bit;
                fixed[word] |= bit;
            }
        }
        Some(fixed)
    }

    /// Drops trims at random until each quarter and then the budget is met. Returns what is still
    /// over.
    fn drop_excess(
        &self,
        genes: &mut [u64],
        fixed: &[u64],
        trims: &mut Vec<Trim>,
        random: &mut Random,
    ) -> f64 {
        let feeders = &self.problem.feeders;
        let mut drop_one = |genes: &mut [u64], trims: &mut Vec<Trim>, first: usize| {
            let (feeder, quarter) =
                trims.swap_remove(random.random_range(first as u32..trims.len() as u32) as usize);
            let (word, bit) = self.place(feeder as usize, quarter as usize);
            genes[word] &= !bit;
            &feeders[feeder as usize]
        };
        let (mut violation, mut spent) = (0.0, 0.0);
        trims.clear();
        for quarter in 0..self.problem.periods() {
            let (first, mut km) = (trims.len(), 0.0);
            for column in 0..self.words {
                let word = quarter * self.words + column;
                for bit in set_bits(genes[word]) {
                    let feeder = column * 64 + bit;
                    km += feeders[feeder].length_km;
                    spent += feeders[feeder].trim_cost;
                    if fixed[word] >> bit & 1 == 0 {
                        trims.push((feeder as u32, quarter as u32));
                    }
                }
            }
            let room = self.problem.km_room(quarter);
            while km > room && trims.len() > first {
                let dropped = drop_one(genes, trims, first);
                km -= dropped.length_km;
                spent -= dropped.trim_cost;
            }
            violation += excess(km, room);
        }
        let room = self.problem.money_room();
        while spent > room && !trims.is_empty() {
            spent -= drop_one(genes, trims, 0).trim_cost;
        }
        violation + excess(spent, room)
    }

    fn score(&self, genes: &[u64]) -> Objectives {
        if self.problem.regrowth.is_some() {
            return self.savings.score(&self.schedule(genes));
        }
        let mut objectives = self.untrimmed;
        self.each_trim(genes, |feeder, quarter| {
            let saved = self.savings.of_trim(feeder, None, quarter);
            objectives = plus(objectives, self.problem.feeders[feeder].objectives(1.0, -saved));
        });
        objectives
    }
}

/// As a share of the room. Taking away all that was added may leave a trace, which is no excess.
fn excess(used: f64, room: f64) -> f64 {
    if used > room.max(1e-3) { (used - room) / room.max(1.0) } else { 0.0 }
}
