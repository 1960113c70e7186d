//! The corridor, the genetic algorithm and their three hybrids (Bacalhau 2015, chapter 7 and 8.6).

use super::choices::Picks;
use super::genetic::Population;
use super::stages::Stages;
use super::tuning::{Method, Place, Tuning};
use super::{Watch, corridor, greedy};

/// A plan within `stages.room`, in which the most reliable plan must fit.
pub fn search(stages: &Stages, method: Method, tuning: &Tuning, seed: u64, watch: &Watch) -> Picks {
    let Stages { choices, room, .. } = *stages;
    let corridor = |centre, place| corridor::improve(stages, centre, &tuning.corridor(place, choices.count()), watch);
    if method == Method::Corridor {
        return corridor(greedy::plan(choices, room), Place::Alone);
    }
    let mut population = Population::new(choices, room, tuning.genetic(method), seed, watch);
    if matches!(method, Method::CorridorGa | Method::Hybrid) {
        population.refine(tuning.refined_share, |picks| corridor(picks, Place::BeforeGenetic));
    }
    let best = population.evolve();
    if matches!(method, Method::GaCorridor | Method::Hybrid) { corridor(best, Place::AfterGenetic) } else { best }
}
