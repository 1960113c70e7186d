//! The hybrid genetic algorithm of Reis (2007), as Bacalhau (2015, chapter 3) describes it.
//!
//! A gene is the investment in one asset, from 0 (its cheapest sequence of actions) to 1 (its
//! most reliable), with the sequences between at even steps.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::choices::{Choices, Picks};
use super::{Watch, exchange, greedy};

/// The first plans see each asset's benefit multiplied by up to e to this power, either way.
const START_NOISE: f64 = 0.5;
/// The population has converged when its costs differ by less than this share.
const CONVERGED: f64 = 1e-7;

#[derive(Debug, Clone, Copy)]
pub struct Parameters {
    pub population: usize,
    pub iterations: usize,
    pub crossover_rate: f64,
    pub mutation_rate: f64,
    /// Δ, in steps between an asset's sequences. By default a mutation moves a few assets.
    pub mutation_width: Option<f64>,
}

/// Kept decoded: its genes are the investments that its picks stand for.
struct Individual {
    picks: Picks,
    cost: f64,
}

pub struct Population<'a> {
    choices: &'a Choices,
    room: &'a [f64],
    parameters: Parameters,
    watch: &'a Watch<'a>,
    random: ChaCha8Rng,
    members: Vec<Individual>,
}

impl<'a> Population<'a> {
    /// Randomised greedy plans. Even when stopped, it has one.
    pub fn new(
        choices: &'a Choices,
        room: &'a [f64],
        parameters: Parameters,
        seed: u64,
        watch: &'a Watch,
    ) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut members = Vec::new();
        while members.is_empty()
            || (members.len() < parameters.population && !watch.progress.stopped())
        {
            let favour: Vec<f64> = (0..choices.assets())
                .map(|_| random.random_range(-START_NOISE..START_NOISE).exp())
                .collect();
            let mut picks = choices.cheapest();
            greedy::complete(choices, room, &mut picks, |asset| favour[asset]);
            let cost = choices.total_cost(&picks);
            watch.found(cost);
            members.push(Individual { picks, cost });
        }
        Self { choices, room, parameters, watch, random, members }
    }

    /// Passes a share of the individuals through `improve`.
    pub fn refine(&mut self, share: f64, improve: impl Fn(Picks) -> Picks) {
        let count = (share * self.members.len() as f64).ceil() as usize;
        for member in
            self.members.iter_mut().take(count).take_while(|_| !self.watch.progress.stopped())
        {
            member.picks = improve(std::mem::take(&mut member.picks));
            member.cost = self.choices.total_cost(&member.picks);
        }
    }

    /// Steady state: each iteration's child competes with its parents. Returns the best plan.
    pub fn evolve(mut self) -> Picks {
        for iteration in 0..self.parameters.iterations {
            if self.watch.progress.stopped() || (iteration > 0 && self.has_converged()) {
                break;
            }
            let parents = [self.tournament(), self.tournament()];
            let child = self.breed(parents);
            let weaker =
                parents[usize::from(self.members[parents[1]].cost > self.members[parents[0]].cost)];
            let is_repeat = self
                .members
                .iter()
                .any(|member| member.cost == child.cost && member.picks == child.picks);
            if child.cost < self.members[weaker].cost && !is_repeat {
                self.watch.found(child.cost);
                self.members[weaker] = child;
            }
            self.watch.advance(iteration + 1, self.parameters.iterations);
        }
        self.members
            .into_iter()
            .min_by(|a, b| a.cost.total_cmp(&b.cost))
            .map(|best| best.picks)
            .unwrap_or_default()
    }

    fn has_converged(&self) -> bool {
        let first = self.members[0].cost;
        self.members.iter().all(|member| (member.cost - first).abs() <= CONVERGED * first)
    }

    fn tournament(&mut self) -> usize {
        let [one, other] = [(); 2].map(|()| self.random.random_range(0..self.members.len()));
        if self.members[one].cost <= self.members[other].cost { one } else { other }
    }

    fn breed(&mut self, parents: [usize; 2]) -> Individual {
        let Self { choices, room, parameters, random, .. } = self;
        let [mother, father] = parents.map(|parent| &self.members[parent].picks);
        // Genes are worked on in steps rather than from 0 to 1, which changes neither operator.
        let mut genes: Vec<f64> = mother.iter().map(|&option| option as f64).collect();
        if random.random_bool(parameters.crossover_rate) {
            for (gene, &other) in
                genes.iter_mut().zip(father).filter(|(gene, other)| **gene != **other as f64)
            {
                *gene += random.random::<f64>() * (other as f64 - *gene);
            }
        }
        let few_assets = 0.5 / (1.0 - (8.0 / genes.len() as f64).min(0.6));
        let width = parameters.mutation_width.unwrap_or(few_assets);
        for gene in &mut genes {
            let draw = f64::from(random.random::<f32>());
            if draw < parameters.mutation_rate {
                *gene += width * (2.0 * draw / parameters.mutation_rate - 1.0);
            }
        }
        let mut picks = decode(choices, room, &genes);
        let differs =
            |asset: &usize| mother[*asset] != father[*asset] || picks[*asset] != mother[*asset];
        let assets: Vec<usize> = (0..picks.len()).filter(differs).collect();
        exchange::improve(choices, room, &mut picks, &assets, random);
        Individual { cost: choices.total_cost(&picks), picks }
    }
}

/// Gives each asset the sequence nearest to its investment, then repairs the plan, favouring the
/// assets with most investment left unspent.
fn decode(choices: &Choices, room: &[f64], genes: &[f64]) -> Picks {
    let nearest = |asset: usize| {
        let options = choices.options(asset);
        ((genes[asset] + 0.5) as usize).clamp(options.start, options.end - 1)
    };
    let mut picks: Picks = (0..genes.len()).map(nearest).collect();
    let priority = |asset: usize| 1.0 + (genes[asset] - nearest(asset) as f64).clamp(-0.5, 0.5);
    greedy::complete(choices, room, &mut picks, priority);
    picks
}
