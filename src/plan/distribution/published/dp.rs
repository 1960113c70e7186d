//! Dynamic programming over all the states (Bacalhau 2015, chapters 4 and 5).

use super::choices::Picks;
use super::stages::{Recursion, Stages};
use super::{Watch, greedy};

/// The most numbers in one stage's candidates, which bounds memory.
const LARGEST_STAGE: usize = 6_000_000;
/// The most numbers in the candidates of all the stages, which bounds time.
const MOST_WORK: usize = 60_000_000;
/// So as to give up early, the stages to come are taken to be this many times smaller than the
/// present one.
const SHRINKING: usize = 8;

pub enum Ending {
    /// Without merging, this plan is optimal.
    Finished(Picks),
    Stopped(Picks),
    TooManyStates {
        states: usize,
        stage: usize,
    },
}

pub fn solve(stages: &Stages, merge: f64, watch: &Watch) -> Ending {
    let choices = stages.choices;
    // No state is worth keeping that must end dearer than a plan already known.
    let known = greedy::plan(choices, stages.room);
    let known_cost = choices.total_cost(&known);
    let mut dearest = known_cost * (1.0 + 1e-9) - choices.total_cost(&choices.cheapest());
    let mut recursion = Recursion::new(stages);
    let (mut states, mut work) = (1, 0);
    for (stage, &asset) in stages.order.iter().enumerate() {
        let size = states * choices.options(asset).len() * choices.rows;
        work += size;
        let to_come = size * (stages.order.len() - stage) / SHRINKING;
        if size > LARGEST_STAGE || work + to_come > MOST_WORK {
            return Ending::TooManyStates { states, stage };
        }
        dearest += choices.cost(choices.options(asset).start);
        let mut window = stages.window(stage);
        window.dearest = dearest;
        recursion.expand(&window);
        recursion.sift(merge * stages.merge_unit, watch.progress);
        recursion.commit();
        states = recursion.survivors.len();
        watch.advance(stage + 1, stages.order.len());
        if watch.progress.stopped() {
            return Ending::Stopped(known);
        }
    }
    Ending::Finished(
        recursion.best().filter(|picks| choices.total_cost(picks) < known_cost).unwrap_or(known),
    )
}
