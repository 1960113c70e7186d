//! NSGA-II (Deb and others, 2002), as Souza, Biscaro and Mantovani apply it.

mod genome;

use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use self::genome::{Coding, Individual};
use super::savings::Savings;
use super::{ENERGY, Objectives, Plan, Problem};
use crate::numerics::pareto;
use crate::progress::Progress;

/// Repeats are bred again this many times at most, since a small problem runs out of new plans.
const MATINGS: usize = 4;
/// Below this many genes in a generation, sharing it among threads costs more than it saves.
const GENES_FOR_A_THREAD: usize = 200_000;

#[derive(Debug, Clone, Copy)]
pub struct Parameters {
    pub population: usize,
    pub generations: usize,
    /// The chance that a pair is crossed.
    pub crossover: f64,
    /// The chance that a bit is flipped.
    pub mutation: f64,
    pub seed: u64,
}

/// The bytes that parents and children take together.
pub fn memory(problem: &Problem, population: usize) -> usize {
    2 * population * problem.periods() * problem.feeders.len().div_ceil(64) * 8
}

/// The feasible plans of the last generation's first front.
pub fn evolve(problem: &Problem, parameters: &Parameters, progress: &Progress) -> Vec<Plan> {
    let savings = Savings::new(problem);
    let coding = Coding::new(&savings);
    let mut nursery =
        Nursery { coding: &coding, random: Random::seed_from_u64(parameters.seed), progress };
    let size = parameters.population;

    let founders = nursery.fill(&[], size, |random| [coding.random(random), coding.random(random)]);
    let mut population = survivors(founders, size);
    for generation in 1..=parameters.generations {
        if progress.stopped() {
            break;
        }
        let children = nursery.fill(&population, size, |random| {
            let mut pair = [(); 2].map(|()| tournament(&population, random).genes.clone());
            if random.random_bool(parameters.crossover) {
                coding.cross(&mut pair, random);
            }
            pair.iter_mut().for_each(|genes| coding.mutate(genes, parameters.mutation, random));
            pair
        });
        population.extend(children);
        population = survivors(population, size);

        progress.advance(generation, parameters.generations);
        if generation.is_multiple_of(parameters.generations.div_ceil(100)) {
            progress.say(format!("generation {generation} of {}", parameters.generations));
            progress.trace(
                best(&population).map(|best| best.objectives[ENERGY]).fold(f64::INFINITY, f64::min),
            );
        }
    }
    best(&population)
        .map(|best| Plan { schedule: coding.schedule(&best.genes), objectives: best.objectives })
        .collect()
}

fn best(population: &[Individual]) -> impl Iterator<Item = &Individual> {
    population.iter().filter(|individual| individual.rank == 0 && individual.violation == 0.0)
}

/// Of two drawn at random, the one in the better front, or else the less crowded.
fn tournament<'a>(population: &'a [Individual], random: &mut Random) -> &'a Individual {
    let [one, other] = [(); 2].map(|()| &population[random.random_range(0..population.len())]);
    if (one.rank, -one.crowding) <= (other.rank, -other.crowding) { one } else { other }
}

/// Whole fronts while they fit, and then the least crowded of the next. Those that repair could
/// not mend come last, by how far they overstep.
fn survivors(mut candidates: Vec<Individual>, size: usize) -> Vec<Individual> {
    candidates.sort_by(|left, right| left.violation.total_cmp(&right.violation));
    let feasible = candidates.partition_point(|individual| individual.violation == 0.0);
    let points: Vec<Objectives> =
        candidates[..feasible].iter().map(|individual| individual.objectives).collect();
    let mut is_kept = vec![false; candidates.len()];
    let mut places = size;
    for (rank, front) in pareto::fronts(&points).into_iter().enumerate() {
        if places == 0 {
            break;
        }
        let mut members: Vec<(f64, usize)> =
            pareto::crowding(&points, &front).into_iter().zip(front).collect();
        if members.len() > places {
            members.select_nth_unstable_by(places, |left, right| {
                right.0.total_cmp(&left.0).then(left.1.cmp(&right.1))
            });
            members.truncate(places);
        }
        places -= members.len();
        for (crowding, index) in members {
            (candidates[index].rank, candidates[index].crowding, is_kept[index]) =
                (rank, crowding, true);
        }
    }
    for index in (feasible..candidates.len()).take(places) {
        (candidates[index].rank, is_kept[index]) = (index, true);
    }
    candidates
        .into_iter()
        .zip(is_kept)
        .filter_map(|(individual, is_kept)| is_kept.then_some(individual))
        .collect()
}

struct Nursery<'a> {
    coding: &'a Coding<'a>,
    random: Random,
    progress: &'a Progress,
}

impl Nursery<'_> {
    /// Up to `count` repaired and scored individuals, unlike each other and unlike the `living`.
    /// Each pair has its own random numbers, so threads do not change the result.
    fn fill(
        &mut self,
        living: &[Individual],
        count: usize,
        breed: impl Fn(&mut Random) -> [Vec<u64>; 2] + Sync,
    ) -> Vec<Individual> {
        let mut known: FxHashSet<u64> =
            living.iter().map(|individual| individual.fingerprint).collect();
        known.reserve(count);
        let mut born = Vec::with_capacity(count);
        for _ in 0..MATINGS {
            let pairs = (count - born.len()).div_ceil(2);
            let seed: u64 = self.random.random();
            let litter = |scratch: &mut Vec<_>, pair: usize| {
                // Even a run stopped at once has one pair to show.
                (pair == 0 || !self.progress.stopped()).then(|| {
                    let mut random = Random::seed_from_u64(seed ^ pair as u64);
                    breed(&mut random).map(|genes| self.coding.raise(genes, scratch, &mut random))
                })
            };
            let share = GENES_FOR_A_THREAD.div_ceil(2 * self.coding.genes());
            let litters: Vec<_> =
                (0..pairs).into_par_iter().with_min_len(share).map_init(Vec::new, litter).collect();
            born.extend(
                litters
                    .into_iter()
                    .flatten()
                    .flatten()
                    .filter(|child| known.insert(child.fingerprint)),
            );
            born.truncate(count);
        }
        born
    }
}
