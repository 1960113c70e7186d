//! What each of several yearly budgets buys, as a table and a chart.

use super::figures::PlanFigures;
use super::phrases::{Calendar, SAIFI, shown_if};
use crate::report::{Block, Cell, Chart, Column, Format, Role, Style, Table};
use crate::row;

/// Whether these are the plans of `--budget-front`.
pub fn is_one(plans: &[PlanFigures]) -> bool {
    matches!(plans, [first, .., last] if first.yearly_budget < last.yearly_budget)
}

/// Each plan comes with its number.
pub fn blocks(plans: &[(i64, &PlanFigures)], calendar: Calendar) -> [Block; 2] {
    let yearly = |by_period: &[f64]| -> Vec<f64> {
        by_period.chunks(calendar.periods_per_year).map(|year| year.iter().sum()).collect()
    };
    let years = plans.first().map_or(0, |(_, plan)| yearly(&plan.saifi).len());
    let has_hours = plans.iter().any(|(_, plan)| plan.saidi_hours.is_some());
    let mut columns =
        vec![Column::text("plan"), Column::new("yearly_budget", "budget a year", Format::Money)];
    columns.extend(
        (0..years)
            .map(|year| Column::new(format!("saifi_{}", year + 1), calendar.year(year), SAIFI)),
    );
    columns.extend([
        shown_if(has_hours, "mean_saidi_hours", "SAIDI (h)", SAIFI),
        Column::new("cost", "cost", Format::Money),
        Column::new("jobs", "jobs", Format::Count),
        Column::new("gap", "gap", Format::Percent(3)),
    ]);
    let line = |&(id, plan): &(i64, &PlanFigures)| {
        let hours = plan.saidi_hours.as_ref().map(|hours| hours.iter().sum::<f64>() / years as f64);
        let saifi = yearly(&plan.saifi).into_iter().map(Cell::from).collect();
        [row![id, plan.yearly_budget], saifi, row![hours, plan.cost, plan.jobs, plan.gap]].concat()
    };
    let table = Block::table("Plans", Table::new(columns, plans.iter().map(line).collect()))
        .role(Role::Plans)
        .caption("What each budget buys: the SAIFI of each year. SAIDI is the years' mean.");
    let points =
        plans.iter().map(|(_, plan)| (plan.yearly_budget.unwrap_or(0.0), plan.worst_saifi));
    let chart = Chart::new("budget a year", "worst-year SAIFI").with("plans", Style::Plans, points);
    [table, Block::chart("Front", chart).role(Role::Front).caption("Lower left is better.")]
}
