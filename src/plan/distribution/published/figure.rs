//! Each limited figure as a fixed part, plus charges on the assets' rates and spending.

use std::ops::Range;

use crate::plan::distribution::{Limit, Problem};

/// What no plan changes.
pub fn fixed_part(problem: &Problem, limit: Limit) -> f64 {
    match limit {
        Limit::Saifi { .. } => problem.base_saifi(),
        Limit::Saidi { .. } => problem.base_saidi(),
        Limit::Feeder { feeder, .. } => {
            problem.base[feeder].customers / problem.feeder_customers[feeder]
        }
        Limit::YearlyBudget { .. } | Limit::Budget => 0.0,
    }
}

/// The assets that count.
pub fn assets(problem: &Problem, limit: Limit) -> Range<usize> {
    match limit {
        Limit::Feeder { feeder, .. } => problem.assets_of(feeder),
        _ => 0..problem.assets.len(),
    }
}

/// The periods that count.
pub fn periods(problem: &Problem, limit: Limit) -> Range<usize> {
    let length = problem.terms.periods_per_year;
    match limit {
        Limit::Saifi { year }
        | Limit::Saidi { year }
        | Limit::YearlyBudget { year }
        | Limit::Feeder { year, .. } => year * length..(year + 1) * length,
        Limit::Budget => 0..problem.periods(),
    }
}

/// What a yearly rate of one adds, and what one unit of money spent on work adds.
pub fn charges(problem: &Problem, limit: Limit, asset: usize, period: usize) -> (f64, f64) {
    let length = problem.period_length();
    match limit {
        Limit::Saifi { .. } => (length * problem.weight(asset), 0.0),
        Limit::Saidi { .. } => (length * problem.saidi_weight(asset), 0.0),
        Limit::Feeder { feeder, .. } => {
            (length * problem.assets[asset].interrupted / problem.feeder_customers[feeder], 0.0)
        }
        Limit::YearlyBudget { .. } => (0.0, 1.0),
        Limit::Budget => {
            let discount = problem.discount(period);
            (discount * length * problem.kind(asset).corrective_cost, discount)
        }
    }
}
