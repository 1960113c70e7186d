//! From a problem to the searches' form, and back.

use super::Method;
use super::choices::{Choices, Sequence};
use crate::error::{Error, Result};
use crate::plan::distribution::{Limit, Limits, Problem, Schedule};
use crate::progress::Progress;

/// These bound the time and memory of the listing, and of the searches over it.
const MOST_FOR_ONE_ASSET: f64 = 5000.0;
const MOST_SEQUENCES: f64 = 500_000.0;
/// Plans may pass a limit by this share of it, which is well inside what the evaluator allows.
pub const ROUNDING: f64 = 1e-10;

pub fn check(problem: &Problem, method: Method) -> Result<()> {
    let counts = || (0..problem.assets.len()).map(|asset| problem.sequence_count(asset));
    let (count, most, whose) = match counts().fold(0.0, f64::max) {
        longest if longest > MOST_FOR_ONE_ASSET => (longest, MOST_FOR_ONE_ASSET, "one asset has"),
        _ => (counts().sum(), MOST_SEQUENCES, "these assets have"),
    };
    if count <= most {
        return Ok(());
    }
    let count = if count < 1e9 { format!("{count}") } else { "over a billion".to_string() };
    Err(Error::input(format!(
        "`{method}` lists every sequence of work, and {whose} {count} where it can take {most}"
    ))
    .hint("Use --method exact")
    .setting("method"))
}

/// One feeder's sequences, with a row for each year of SAIFI and, if it is limited, of SAIDI.
pub struct Listing {
    pub choices: Choices,
    rows: Vec<Limit>,
}

impl Listing {
    /// Nothing if it is stopped first.
    pub fn new(problem: &Problem, limits: &Limits, progress: &Progress) -> Option<Self> {
        let saifi = (0..problem.years()).map(|year| Limit::Saifi { year });
        let rows: Vec<Limit> =
            saifi.chain((0..limits.saidi.len()).map(|year| Limit::Saidi { year })).collect();
        let mut choices = Choices::new(rows.len(), problem.periods());
        for asset in 0..problem.assets.len() {
            let mut sequences = Vec::new();
            let weights = [problem.weight(asset), problem.saidi_weight(asset)];
            problem.each_sequence(asset, |actions, course| {
                let loads = weights
                    .iter()
                    .flat_map(|weight| course.failures.iter().map(move |count| weight * count));
                let loads = loads.take(rows.len()).collect();
                sequences.push(Sequence { actions: actions.to_vec(), cost: course.cost, loads });
            });
            choices.add_asset(sequences);
            if progress.stopped() {
                return None;
            }
        }
        Some(Self { choices, rows })
    }

    /// What the assets may add to each row. The most reliable plan must meet the limits.
    pub fn room(&self, problem: &Problem, limits: &Limits) -> Vec<f64> {
        let own = limits.feeders.first().copied().flatten().unwrap_or(f64::INFINITY);
        let reliable = self.choices.most_reliable();
        let room = |(row, &limit): (usize, &Limit)| {
            let value = match limit {
                Limit::Saidi { year } => limits.saidi[year],
                _ => limits.saifi.get(row).map_or(own, |value| value.min(own)),
            };
            let least: f64 = reliable.iter().map(|&option| self.choices.load(option)[row]).sum();
            let most: f64 =
                (0..reliable.len()).map(|asset| self.choices.heaviest(asset, row)).sum();
            let room = value * (1.0 + ROUNDING) - problem.base_load(limit);
            room.min(2.0 * most).max(least * (1.0 + ROUNDING / 10.0))
        };
        self.rows.iter().enumerate().map(room).collect()
    }

    pub fn schedule(&self, problem: &Problem, picks: &[usize]) -> Schedule {
        let mut schedule = Schedule::idle(picks.len(), problem.periods());
        for (asset, &option) in picks.iter().enumerate() {
            schedule.of_mut(asset).copy_from_slice(self.choices.actions(option));
        }
        schedule
    }
}
