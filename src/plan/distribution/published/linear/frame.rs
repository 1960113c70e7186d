//! What both forms share: the objective, and a row for each limit.

use super::model::{Model, Sense, Terms};
use crate::plan::distribution::published::figure;
use crate::plan::distribution::published::listing::ROUNDING;
use crate::plan::distribution::{Goal, Limit, Limits, MINUTES, Problem};

/// One asset in one period, in terms of a model's columns.
#[derive(Debug, Clone, Default)]
pub struct Cell {
    /// Its yearly rate.
    pub rate: Terms,
    /// The cost of its work.
    pub spending: Terms,
    pub crew_hours: Terms,
}

/// `cells` go asset by asset, and period by period within each. Under a budget, returns the column
/// that holds the worst year's SAIFI.
pub fn complete(
    model: &mut Model,
    problem: &Problem,
    goal: Goal,
    limits: &Limits,
    cells: &[Cell],
) -> Option<usize> {
    let terms = |limit: Limit| {
        let mut terms = Terms::new();
        for asset in figure::assets(problem, limit) {
            for period in figure::periods(problem, limit) {
                let charges = figure::charges(problem, limit, asset, period);
                let cell = &cells[asset * problem.periods() + period];
                let figures = [&cell.rate, &cell.spending, &cell.crew_hours];
                for (charge, figure) in
                    charges.into_iter().zip(figures).filter(|(charge, _)| *charge != 0.0)
                {
                    let charge = charge * scale(problem, limit);
                    terms.extend(figure.iter().map(|&(column, value)| (column, charge * value)));
                }
            }
        }
        terms
    };
    for (limit, value) in limits.each(problem.years()) {
        let room = value * (1.0 + ROUNDING) - problem.base_load(limit);
        model.require(name(limit), terms(limit), Sense::AtMost, room * scale(problem, limit));
    }
    let total = |limit: fn(usize) -> Limit, unit: f64| -> Terms {
        let all = (0..problem.years()).flat_map(|year| terms(limit(year)));
        all.map(|(column, value)| (column, unit * value)).collect()
    };
    let sum = match goal {
        Goal::LeastCost | Goal::Front(_) => Some(cost(problem, cells)),
        Goal::LeastInterruptions => Some(total(|year| Limit::Saifi { year }, 1.0)),
        Goal::LeastMinutes => Some(total(|year| Limit::Saidi { year }, MINUTES)),
        Goal::LeastSaifi => None,
    };
    if let Some(sum) = sum {
        model.minimise(&sum);
        return None;
    }
    let worst = model.continuous("worst_saifi".to_string());
    model.minimise(&[(worst, 1.0)]);
    for year in 0..problem.years() {
        let mut terms = terms(Limit::Saifi { year });
        terms.push((worst, -problem.customers));
        let room = 0.0 - problem.base_saifi() * problem.customers;
        model.require(format!("worst_{}", year + 1), terms, Sense::AtMost, room);
    }
    Some(worst)
}

/// The goal's value, from that of a model's objective. Sums of interruptions and of minutes are
/// modelled over all the customers, and without those of the base rates.
pub fn goal_value(problem: &Problem, goal: Goal, objective: f64) -> f64 {
    let years = problem.years() as f64;
    match goal {
        Goal::LeastInterruptions => objective / problem.customers + years * problem.base_saifi(),
        Goal::LeastMinutes => {
            objective / problem.customers + years * MINUTES * problem.base_saidi()
        }
        _ => objective,
    }
}

/// The discounted cost of the work, the repairs and the customers' losses.
fn cost(problem: &Problem, cells: &[Cell]) -> Terms {
    let mut terms = Terms::new();
    for (place, cell) in cells.iter().enumerate() {
        let discount = problem.discount(place % problem.periods());
        let on_rate =
            discount * problem.period_length() * problem.failure_cost(place / problem.periods());
        terms.extend(cell.rate.iter().map(|&(column, rate)| (column, on_rate * rate)));
        terms.extend(cell.spending.iter().map(|&(column, cost)| (column, discount * cost)));
    }
    terms
}

/// One asset's part of an index can be smaller than a solver's tolerance, so rows count customers.
fn scale(problem: &Problem, limit: Limit) -> f64 {
    match limit {
        Limit::Saifi { .. } | Limit::Saidi { .. } => problem.customers,
        Limit::Feeder { feeder, .. } => problem.feeder_customers[feeder],
        Limit::AreaSaifi { area, .. } | Limit::AreaSaidi { area, .. } => {
            problem.area_customers[area]
        }
        Limit::YearlyBudget { .. } | Limit::Budget | Limit::CrewHours { .. } => 1.0,
    }
}

fn name(limit: Limit) -> String {
    match limit {
        Limit::Saifi { year } => format!("saifi_{}", year + 1),
        Limit::Saidi { year } => format!("saidi_{}", year + 1),
        Limit::YearlyBudget { year } => format!("budget_{}", year + 1),
        Limit::Budget => "budget".to_string(),
        Limit::CrewHours { year } => format!("crew_hours_{}", year + 1),
        Limit::AreaSaifi { area, year } => format!("area_saifi_{}_{}", area + 1, year + 1),
        Limit::AreaSaidi { area, year } => format!("area_saidi_{}_{}", area + 1, year + 1),
        Limit::Feeder { feeder, year } => format!("feeder_{}_{}", feeder + 1, year + 1),
    }
}
