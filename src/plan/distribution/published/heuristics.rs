//! The corridor, the genetic algorithm and their three hybrids (Bacalhau 2015, chapter 7 and 8.6).

use super::choices::Picks;
use super::genetic::Population;
use super::stages::Stages;
use super::tuning::{Method, Place, Tuning};
use super::{Watch, corridor, greedy};
use crate::error::{Error, Result};

/// The most numbers in a population, in the states of all the stages, or in one stage's candidates.
/// This bounds memory.
const MOST_HELD: usize = 12_000_000;

/// A plan within `stages.room`, in which the most reliable plan must fit.
pub fn search(
    stages: &Stages,
    method: Method,
    tuning: &Tuning,
    seed: u64,
    watch: &Watch,
) -> Result<Picks> {
    let Stages { choices, room, .. } = *stages;
    let corridor = |centre, place, watch| {
        corridor::improve(stages, centre, &tuning.corridor(place, choices.count()), watch)
    };
    let genetic = tuning.genetic(method);
    let fit = |flag: &str, count: usize, numbers_each: usize| match MOST_HELD / numbers_each.max(1)
    {
        most if count > most => Err(Error::input(format!(
            "on this feeder, `{method}` has memory for {flag} {most} at most"
        ))
        .hint("Lower it, or use --method exact")
        .setting("method")),
        _ => Ok(()),
    };
    if method != Method::Ga {
        let widest = (0..choices.assets())
            .map(|asset| choices.options(asset).len() * choices.rows)
            .max()
            .unwrap_or(0);
        fit(
            "--corridor-states",
            tuning.corridor_states.unwrap_or(0),
            widest.max(choices.assets()),
        )?;
    }
    if method == Method::Corridor {
        return Ok(corridor(greedy::plan(choices, room), Place::Alone, watch));
    }
    fit("--population", genetic.population, choices.assets())?;
    let without_bar = watch.without_bar();
    let mut population = Population::new(choices, room, genetic, seed, watch);
    if matches!(method, Method::CorridorGa | Method::Hybrid) {
        population.refine(tuning.refined_share, |picks| {
            corridor(picks, Place::BeforeGenetic, &without_bar)
        });
    }
    let best = population.evolve();
    let ends_in_corridor = matches!(method, Method::GaCorridor | Method::Hybrid);
    Ok(if ends_in_corridor { corridor(best, Place::AfterGenetic, &without_bar) } else { best })
}
