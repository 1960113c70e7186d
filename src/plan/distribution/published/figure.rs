//! Each limited figure as charges on the assets' rates, spending and crew hours.

use std::ops::Range;

use crate::plan::distribution::{Limit, Problem};

/// The assets that count.
pub fn assets<'a>(problem: &'a Problem, limit: Limit) -> impl Iterator<Item = usize> + 'a {
    let feeders = 0..problem.network.feeders.len();
    feeders
        .filter(move |&feeder| problem.concerns(limit, feeder))
        .flat_map(|feeder| problem.assets_of(feeder))
}

/// The periods that count.
pub fn periods(problem: &Problem, limit: Limit) -> Range<usize> {
    let length = problem.terms.periods_per_year;
    limit.year().map_or(0..problem.periods(), |year| year * length..(year + 1) * length)
}

/// What a yearly rate of one adds, what one unit of money spent on work adds, and what one crew
/// hour adds.
pub fn charges(problem: &Problem, limit: Limit, asset: usize, period: usize) -> [f64; 3] {
    let length = problem.period_length();
    match limit {
        Limit::YearlyBudget { .. } => [0.0, 1.0, 0.0],
        Limit::CrewHours { .. } => [0.0, 0.0, 1.0],
        Limit::Budget => {
            let discount = problem.discount(period);
            [discount * length * problem.kind(asset).corrective_cost, discount, 0.0]
        }
        _ => [length * problem.load_of_failure(limit, asset), 0.0, 0.0],
    }
}
