//! The (μ + λ) evolution strategy of Rodrigues, Assis and Resende.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};

use rand::RngExt;
use rayon::prelude::*;

use super::evaluate::{Score, score};
use super::limits::Ledger;
use super::monte_carlo::{Sampling, estimate};
use super::problem::{Problem, Schedule};
use super::sets::{Sets, WeekScore};
use super::{Random, stream};
use crate::progress::Progress;

/// How many schedules are listed, and how many of its best each run hands in.
const LISTED: usize = 10;

#[derive(Debug, Clone, Copy)]
pub struct Evolution {
    /// Both μ and λ.
    pub population: usize,
    pub generations: usize,
    /// Stop after this many generations without gain.
    pub patience: usize,
    pub repeats: usize,
    /// Without it, schedules are scored by convolution.
    pub sampling: Option<Sampling>,
}

#[derive(Debug, Clone)]
pub struct Ranked {
    pub schedule: Schedule,
    pub score: Score,
    /// The share of the runs that came upon it.
    pub incidence: f64,
}

#[derive(Debug, Clone, Default)]
pub struct Evolved {
    /// The best that meet every limit, cheapest first by their exact cost.
    pub best: Vec<Ranked>,
    pub runs: usize,
    pub generations: usize,
    pub evaluations: usize,
}

#[derive(Clone)]
struct Individual {
    starts: Vec<usize>,
    /// How far it is from meeting the limits, then its cost.
    fitness: (f64, f64),
}

impl Individual {
    fn compare(&self, other: &Self) -> std::cmp::Ordering {
        self.fitness.0.total_cmp(&other.fitness.0).then(self.fitness.1.total_cmp(&other.fitness.1))
    }
}

pub fn evolve(problem: &Problem, settings: Evolution, seed: u64, progress: &Progress) -> Evolved {
    if !problem.rules.has_starts {
        return Evolved::default();
    }
    let (classes, done) = (problem.classes(), AtomicUsize::new(0));
    let runs: Vec<Finished> = (0..settings.repeats)
        .into_par_iter()
        .filter(|repeat| *repeat == 0 || !progress.stopped())
        .map(|repeat| {
            let (random, sets) = (stream(seed, repeat as u64), Sets::new(problem));
            let run = Run {
                problem,
                settings,
                classes: &classes,
                progress,
                random,
                sets,
                found: Finished::default(),
            };
            run.evolve(repeat == 0, &done)
        })
        .collect();
    let mut found = BTreeMap::<&[usize], (f64, usize)>::new();
    for individual in runs.iter().flat_map(|run| &run.best) {
        found.entry(&individual.starts).or_insert((individual.fitness.1, 0)).1 += 1;
    }
    let mut found: Vec<_> = found.into_iter().collect();
    found.sort_by(|left, right| left.1.0.total_cmp(&right.1.0));
    let mut best = Vec::new();
    // Sampled costs are noisy, so then every run's best are scored exactly before they are ranked.
    for (starts, (_, count)) in
        found.into_iter().take(if settings.sampling.is_some() { usize::MAX } else { LISTED })
    {
        let schedule = problem.schedule(starts);
        let score = score(problem, &schedule);
        if problem.rules.lole_excess(score.lole_hours) == 0.0 {
            best.push(Ranked { schedule, score, incidence: count as f64 / runs.len() as f64 });
        }
        if progress.stopped() && !best.is_empty() {
            break;
        }
    }
    best.sort_by(|left, right| left.score.cost.total_cmp(&right.score.cost));
    best.truncate(LISTED);
    Evolved {
        best,
        runs: runs.len(),
        generations: runs.iter().map(|run| run.generations).sum(),
        evaluations: runs.iter().map(|run| run.evaluations).sum(),
    }
}

#[derive(Default)]
struct Finished {
    /// Distinct, feasible and in order.
    best: Vec<Individual>,
    generations: usize,
    evaluations: usize,
}

struct Run<'a> {
    problem: &'a Problem<'a>,
    settings: Evolution,
    classes: &'a [Vec<usize>],
    progress: &'a Progress,
    random: Random,
    sets: Sets<'a>,
    found: Finished,
}

impl Run<'_> {
    fn evolve(mut self, is_traced: bool, done: &AtomicUsize) -> Finished {
        let Evolution { population: size, generations, patience, repeats, .. } = self.settings;
        let advance = |by: usize| {
            self.progress.advance(done.fetch_add(by, Ordering::Relaxed) + by, generations * repeats)
        };
        let windows = &self.problem.rules.windows;
        let drawn = (0..size).map(|_| {
            windows.iter().map(|(first, last)| self.random.random_range(*first..=*last)).collect()
        });
        let drawn = drawn.collect();
        let mut population = self.evaluate(drawn);
        population.sort_by(Individual::compare);
        let mut stagnant = 0;
        while self.found.generations < generations
            && stagnant < patience
            && !self.progress.stopped()
        {
            let best = population[0].fitness;
            let clones = population.iter().map(|parent| self.mutated(&parent.starts)).collect();
            population.extend(self.evaluate(clones));
            population.sort_by(Individual::compare);
            population.truncate(size);
            stagnant = if population[0].fitness < best { 0 } else { stagnant + 1 };
            self.found.generations += 1;
            advance(1);
            if is_traced {
                self.progress.trace(population[0].fitness.1);
            }
        }
        advance(generations - self.found.generations);
        self.found
    }

    /// One gene moves by a random step with a random sign, wrapping round within its window.
    fn mutated(&mut self, parent: &[usize]) -> Vec<usize> {
        let mut starts = parent.to_vec();
        if !starts.is_empty() {
            let gene = self.random.random_range(0..starts.len());
            let (first, last) = self.problem.rules.windows[gene];
            let width = last - first + 1;
            let step = self.random.random_range(1..width.max(2));
            let step = if self.random.random() { step } else { width - step };
            starts[gene] = first + (starts[gene] - first + step) % width;
        }
        starts
    }

    /// Once stopped, it scores only the first.
    fn evaluate(&mut self, schedules: Vec<Vec<usize>>) -> Vec<Individual> {
        let (problem, progress) = (self.problem, self.progress);
        let is_first = self.found.evaluations == 0;
        let is_wanted = |index: usize| !progress.stopped() || (is_first && index == 0);
        let scores: Vec<Option<WeekScore>> = match self.settings.sampling {
            Some(sampling) => {
                let seed: u64 = self.random.random();
                let sample = |(index, starts): (usize, &Vec<usize>)| {
                    let seed = seed.wrapping_add(index as u64);
                    let sampled = || {
                        estimate(problem, &problem.schedule(starts), sampling, seed, progress).mean
                    };
                    // An estimate that the stop cut short could win by luck.
                    let mean = is_wanted(index).then(sampled).filter(|_| is_wanted(index))?;
                    Some(WeekScore { cost: mean.cost, lole: mean.lole_hours })
                };
                schedules.par_iter().enumerate().map(sample).collect()
            }
            None => {
                let convolve = |(index, starts): (usize, &Vec<usize>)| {
                    if self.sets.is_full() {
                        self.sets = Sets::new(problem);
                    }
                    is_wanted(index).then(|| self.sets.total(starts))
                };
                schedules.iter().enumerate().map(convolve).collect()
            }
        };
        let individual = |(starts, score): (Vec<usize>, Option<WeekScore>)| {
            let ledger = Ledger::new(&problem.tasks, &problem.rules, starts);
            let fitness = (ledger.breach() + problem.rules.lole_excess(score?.lole), score?.cost);
            Some(Individual { starts: ledger.starts, fitness })
        };
        let individuals: Vec<Individual> =
            schedules.into_iter().zip(scores).filter_map(individual).collect();
        self.found.evaluations += individuals.len();
        individuals.iter().for_each(|individual| self.remember(individual));
        individuals
    }

    /// Schedules that differ only in which of two like units goes first count as one.
    fn remember(&mut self, individual: &Individual) {
        let best = &mut self.found.best;
        let place = best.partition_point(|other| other.compare(individual).is_le());
        if individual.fitness.0 > 0.0 || place >= LISTED {
            return;
        }
        let mut individual = individual.clone();
        for class in self.classes {
            let mut starts: Vec<usize> =
                class.iter().map(|task| individual.starts[*task]).collect();
            starts.sort_unstable();
            class.iter().zip(starts).for_each(|(task, start)| individual.starts[*task] = start);
        }
        if best.iter().all(|other| other.starts != individual.starts) {
            best.insert(place, individual);
            best.truncate(LISTED);
        }
    }
}
