//! The forward recursion that `dp` and `corridor` share: a stage is an asset, and a state is what
//! the assets so far add to each limited figure (Bacalhau 2015, 4.3).

use super::choices::{Choices, Picks};
use super::dominance;
use crate::progress::Progress;

/// The order in which assets are decided, and what those still to come allow.
pub struct Stages<'a> {
    pub choices: &'a Choices,
    pub room: &'a [f64],
    /// Greatest effect first, so that the range of useful states shrinks early.
    pub order: Vec<usize>,
    /// By stage and row: above this, no work on the later assets can meet the limit.
    ceilings: Vec<f64>,
    /// By stage and row: under this, the limit holds whatever the later assets get.
    floors: Vec<f64>,
    /// The merging distance that ρ = 1 stands for.
    pub merge_unit: f64,
}

impl<'a> Stages<'a> {
    pub fn new(choices: &'a Choices, room: &'a [f64]) -> Self {
        let effects: Vec<f64> = (0..choices.assets()).map(|asset| choices.effect(asset)).collect();
        let mut order: Vec<usize> = (0..choices.assets()).collect();
        order.sort_by(|a, b| effects[*b].total_cmp(&effects[*a]));
        let median = order.get(order.len() / 2).map_or(0.0, |asset| effects[*asset]);
        let mut stages = Self {
            choices,
            room,
            order,
            ceilings: Vec::new(),
            floors: Vec::new(),
            merge_unit: 100.0 * median,
        };
        stages.ceilings =
            stages.room_left(|asset, row| choices.load(choices.options(asset).end - 1)[row]);
        stages.floors = stages.room_left(|asset, row| choices.heaviest(asset, row));
        stages
    }

    /// By stage and row: the room that is left if each later asset adds `load`.
    pub fn room_left(&self, load: impl Fn(usize, usize) -> f64) -> Vec<f64> {
        let rows = self.choices.rows;
        let mut left = self.room.repeat(self.order.len());
        for stage in (1..self.order.len()).rev() {
            for row in 0..rows {
                left[(stage - 1) * rows + row] =
                    left[stage * rows + row] - load(self.order[stage], row);
            }
        }
        left
    }

    pub fn window(&self, stage: usize) -> Window {
        let rows = stage * self.choices.rows..(stage + 1) * self.choices.rows;
        Window {
            floor: self.floors[rows.clone()].to_vec(),
            ceiling: self.ceilings[rows].to_vec(),
            dearest: f64::MAX,
        }
    }
}

/// The states that a stage admits.
pub struct Window {
    /// A state gains nothing by lying under this.
    pub floor: Vec<f64>,
    pub ceiling: Vec<f64>,
    pub dearest: f64,
}

#[derive(Default)]
struct States {
    costs: Vec<f64>,
    loads: Vec<f64>,
    /// The state of the stage before, and the option taken.
    steps: Vec<(u32, u32)>,
}

impl States {
    fn clear(&mut self) {
        self.costs.clear();
        self.loads.clear();
        self.steps.clear();
    }
}

/// One pass through the stages. Each stage is `expand`, `sift`, then `commit`.
pub struct Recursion<'a> {
    stages: &'a Stages<'a>,
    states: States,
    candidates: States,
    /// The candidates' loads, raised to the window's floor.
    points: Vec<f64>,
    /// The candidates still in, cheapest first.
    pub survivors: Vec<u32>,
    history: Vec<Vec<(u32, u32)>>,
}

impl<'a> Recursion<'a> {
    pub fn new(stages: &'a Stages<'a>) -> Self {
        let states =
            States { costs: vec![0.0], loads: vec![0.0; stages.choices.rows], steps: Vec::new() };
        let (points, survivors, history) = Default::default();
        Self { stages, states, candidates: States::default(), points, survivors, history }
    }

    /// Tries each option of the next asset on each state.
    pub fn expand(&mut self, window: &Window) {
        let choices = self.stages.choices;
        let Self { states, candidates, points, .. } = self;
        candidates.clear();
        points.clear();
        for option in choices.options(self.stages.order[self.history.len()]) {
            let (price, added) = (choices.cost(option), choices.load(option));
            for (state, (cost, load)) in
                states.costs.iter().zip(states.loads.chunks_exact(choices.rows)).enumerate()
            {
                let sums = load.iter().zip(added).map(|(load, added)| load + added);
                if cost + price <= window.dearest
                    && sums.clone().zip(&window.ceiling).all(|(sum, most)| sum <= *most)
                {
                    candidates.costs.push(cost + price);
                    candidates.steps.push((state as u32, option as u32));
                    points.extend(
                        sums.clone().zip(&window.floor).map(|(sum, floor)| sum.max(*floor)),
                    );
                    candidates.loads.extend(sums);
                }
            }
        }
        self.survivors.clear();
        self.survivors.extend(0..candidates.costs.len() as u32);
        // Each option's candidates are in order already, which a merge sort makes use of.
        self.survivors.sort_by(|a, b| {
            candidates.costs[*a as usize].total_cmp(&candidates.costs[*b as usize])
        });
    }

    pub fn load(&self, candidate: u32) -> &[f64] {
        let rows = self.stages.choices.rows;
        &self.candidates.loads[candidate as usize * rows..][..rows]
    }

    pub fn sift(&mut self, distance: f64, progress: &Progress) {
        dominance::sift(
            &self.points,
            self.stages.choices.rows,
            distance,
            &mut self.survivors,
            progress,
        );
    }

    /// Puts a candidate back among the survivors.
    pub fn spare(&mut self, candidate: u32) {
        if !self.survivors.contains(&candidate) {
            let cost = |state: u32| self.candidates.costs[state as usize];
            let place = self.survivors.partition_point(|&other| cost(other) < cost(candidate));
            self.survivors.insert(place, candidate);
        }
    }

    /// Makes the survivors the states of this stage.
    pub fn commit(&mut self) {
        let rows = self.stages.choices.rows;
        self.states.clear();
        for &state in &self.survivors {
            self.states.costs.push(self.candidates.costs[state as usize]);
            self.states
                .loads
                .extend_from_slice(&self.candidates.loads[state as usize * rows..][..rows]);
        }
        self.history.push(
            self.survivors.iter().map(|&state| self.candidates.steps[state as usize]).collect(),
        );
    }

    /// The plan that leads to the cheapest state of the last stage.
    pub fn best(&self) -> Option<Picks> {
        let mut picks = vec![0; self.history.len()];
        let mut state = 0;
        for (steps, &asset) in self.history.iter().zip(&self.stages.order).rev() {
            let &(before, option) = steps.get(state)?;
            picks[asset] = option as usize;
            state = before as usize;
        }
        Some(picks)
    }
}
