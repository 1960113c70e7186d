//! Dynamic programming in a corridor round a plan: PDREE (Bacalhau 2015, chapter 6).

use super::Watch;
use super::choices::{Picks, within};
use super::stages::{Recursion, Stages};

/// The search ends after this many passes in a row that save nothing.
const PATIENCE: usize = 2;
/// A smaller saving than this share of the cost is kept, but counts as none.
const LEAST_SAVING: f64 = 1e-5;
const MOST_PASSES: usize = 100;
/// The step by which the merging distance follows the number of states.
const COARSER: f64 = 1.2;

#[derive(Debug, Clone, Copy)]
pub struct Parameters {
    /// β: the share of its width that the corridor keeps from one stage to the next.
    pub opening: f64,
    /// τ: multiplies β after each pass.
    pub narrowing: f64,
    /// ρ, in units of [`Stages::merge_unit`].
    pub merge: f64,
    /// The share of each asset's effect that widens the corridor.
    pub width: f64,
    /// The merging distance grows to hold a stage near this many states.
    pub states: usize,
}

/// Improves a plan that meets the limits.
pub fn improve(
    stages: &Stages,
    mut centre: Picks,
    parameters: &Parameters,
    watch: &Watch,
) -> Picks {
    let mut cost = stages.choices.total_cost(&centre);
    watch.found(cost);
    let mut opening = parameters.opening;
    let mut idle = 0;
    for _ in 0..MOST_PASSES {
        idle += 1;
        if let Some(picks) = pass(stages, &centre, opening, parameters, watch) {
            let new_cost = stages.choices.total_cost(&picks);
            if new_cost < cost * (1.0 - LEAST_SAVING) {
                idle = 0;
            }
            if new_cost < cost {
                (centre, cost) = (picks, new_cost);
                watch.found(cost);
            }
        }
        if idle >= PATIENCE || watch.progress.stopped() {
            break;
        }
        opening *= parameters.narrowing;
    }
    centre
}

fn pass(
    stages: &Stages,
    centre: &[usize],
    opening: f64,
    parameters: &Parameters,
    watch: &Watch,
) -> Option<Picks> {
    let choices = stages.choices;
    // The centre's path, moved up by its slack: a state under it can finish as the centre does.
    let path = stages.room_left(|asset, row| choices.load(centre[asset])[row]);
    let least_distance = parameters.merge * stages.merge_unit;
    let mut recursion = Recursion::new(stages);
    let (mut opened, mut coarseness) = (0.0, 1.0 / parameters.states as f64);
    for (stage, path) in path.chunks_exact(choices.rows).enumerate() {
        let effect = choices.effect(stages.order[stage]);
        opened = opening * (opened + parameters.width * effect);
        let width = opened.max(effect);
        let mut window = stages.window(stage);
        for (row, middle) in path.iter().enumerate() {
            window.floor[row] = window.floor[row].max(middle - width);
            window.ceiling[row] = window.ceiling[row].min(middle + width);
        }
        recursion.expand(&window);
        let safe =
            recursion.survivors.iter().copied().find(|&state| within(recursion.load(state), path));
        loop {
            recursion.sift(least_distance.max(coarseness * width), watch.progress);
            let count = recursion.survivors.len();
            coarseness =
                if count > parameters.states { coarseness * COARSER } else { coarseness / COARSER }
                    .max(1e-4);
            if count <= 2 * parameters.states {
                break;
            }
        }
        // Merging must not lose every way of meeting the limits.
        safe.into_iter().for_each(|state| recursion.spare(state));
        recursion.commit();
        watch.advance(stage + 1, stages.order.len());
        if watch.progress.stopped() {
            return None;
        }
    }
    recursion.best()
}
