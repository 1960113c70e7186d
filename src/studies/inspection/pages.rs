//! The tables and figures of an inspection plan.

use chrono::{Days, NaiveDate};

use super::summary::Trial;
use crate::numerics::uncertainty::Spread;
use crate::plan::inspection::planner::{LinePlan, Policy};
use crate::plan::inspection::{Bounds, HOURS_A_YEAR, LineModel, states};
use crate::report::{Block, Cell, Column, Fact, Figures, Format, Report, Role, Table};
use crate::row;

const DAYS: Format = Format::Decimals(1);

/// "86.85", or "30".
pub fn days(days: f64) -> String {
    Format::Decimals(2).number(days).trim_end_matches('0').trim_end_matches('.').to_string()
}

/// "min" or "max" for a best interval that a bound holds back.
pub fn bound(plan: &LinePlan) -> Option<&'static str> {
    let Bounds { shortest, longest } = plan.request.bounds;
    let is_sought = plan.request.at_days.is_none() && shortest < longest;
    let found = [(shortest, "min"), (longest, "max")]
        .into_iter()
        .find(|(days, _)| *days == plan.interval_days);
    found.filter(|_| is_sought).map(|(_, name)| name)
}

pub fn plan_list(plans: &[(i64, Figures)]) -> Block {
    let columns = vec![
        Column::new("plan", "plan", Format::Text),
        Column::text("line"),
        Column::new("interval_days", "days", DAYS),
        Column::new("monthly_cost", "cost/month", Format::Money),
        Column::new("yearly_saving", "saves/year", Format::Money),
    ];
    let row = |(id, figures): &(i64, Figures)| {
        let cells = columns[1..]
            .iter()
            .map(|column| figures.get(&column.key).map_or(Cell::Empty, Cell::from));
        std::iter::once(Cell::from(*id)).chain(cells).collect()
    };
    let rows = plans.iter().map(row).collect();
    Block::table("Plans", Table::new(columns, rows))
        .role(Role::Plans)
        .caption("Days between inspections. The saving is on today's.")
}

pub fn totals(plans: &[(i64, Figures)]) -> Block {
    let total = |label: &str, key: &'static str, format: Format| {
        let sum: f64 = plans.iter().filter_map(|(_, figures)| figures.get(key)?.as_f64()).sum();
        Fact::new(label, sum, format).key(key)
    };
    let facts = vec![
        total("cost a month", "monthly_cost", Format::Money),
        total("saving a year", "yearly_saving", Format::Money),
        total("inspections a year", "inspections_a_year", Format::Decimals(1)),
        total("faults a year", "failures_a_year", Format::Decimals(2)),
    ];
    Block::facts("All lines", facts).key("totals")
}

pub fn result(plan: &LinePlan) -> Block {
    let figures = &plan.figures;
    let money = |label: &str, value: f64| Fact::new(label, value, Format::Money);
    let note = match bound(plan) {
        Some("min") => " (the shortest allowed)",
        Some(_) => " (the longest allowed)",
        None => "",
    };
    let span = |low: f64, high: f64| format!("{} to {} days", days(low), days(high));
    let mut facts = vec![
        Fact::text("line", &plan.calibrated.line.name),
        Fact::text("inspect every", format!("{} days{note}", days(plan.interval_days))),
        Fact::text(
            format!("within 1% of least {}", plan.request.objective.name()),
            span(plan.nearly_as_good.shortest, plan.nearly_as_good.longest),
        ),
        Fact::text(
            "today's interval",
            format!("{} days", days(plan.calibrated.line.inspection_days)),
        ),
        money("saving a year on today's", plan.yearly_saving()),
        money("cost a month", figures.monthly_cost),
        money("  penalty for faults", figures.forced_penalty),
        money("  penalty for planned outages", figures.planned_penalty),
        money("  inspections and jobs", figures.work_cost),
        Fact::new("unavailability", figures.unavailability, Format::Percent(5)),
        Fact::new(
            "hours down a year",
            figures.unavailability * HOURS_A_YEAR,
            Format::Significant(4),
        ),
        Fact::new("faults a year", figures.failures_a_year, Format::Significant(3)),
        Fact::new(
            "steps of wear an hour",
            plan.calibrated.model.degradation_rate,
            Format::Significant(6),
        ),
    ];
    if let Some(spread) = plan.cost_spread() {
        let [low, high] = [spread.low, spread.high].map(|cost| Format::Money.number(cost));
        facts.push(money("mean cost under uncertainty", spread.mean));
        facts.extend(spread.deviation.map(|deviation| money("  deviation", deviation)));
        facts.push(Fact::text("  95% interval", format!("{low} to {high}")));
    }
    facts.extend(
        plan.best_intervals
            .iter()
            .map(|each| Fact::text("best for 95% of samples", span(each.low, each.high))),
    );
    Block::facts("Result", facts)
}

/// How many inspections the first year has. A longer interval still shows its first.
pub fn inspections_in_first_year(plan: &LinePlan) -> usize {
    ((365.0 / plan.interval_days) as usize).max(1)
}

pub fn dates(plan: &LinePlan, start: Option<NaiveDate>) -> Block {
    let (line, interval) = (plan.calibrated.line.name.clone(), plan.interval_days);
    let columns = vec![
        Column::text("line"),
        Column::new("inspection", "inspection", Format::Count),
        Column::new("day", "after (days)", Format::Count),
        Column::new("date", if start.is_some() { "date" } else { "" }, Format::Text),
        Column::new("interval_days", "every (days)", DAYS),
    ];
    let table = Table::computed(columns, inspections_in_first_year(plan), move |index| {
        let day = ((index + 1) as f64 * interval).round() as u64;
        let date = start
            .and_then(|start| start.checked_add_days(Days::new(day)))
            .map(|date| date.to_string());
        row![&line, index + 1, day, date, interval]
    });
    let caption = if start.is_some() {
        "The first year."
    } else {
        "The first year. Plan with --start for dates."
    };
    Block::table("Dates", table).key("schedule").caption(caption)
}

/// The safety margin between two policies' costs, and the overlap of their densities.
fn distance(one: &Policy, other: &Policy) -> Vec<Cell> {
    let spreads = one.spread.as_ref().zip(other.spread.as_ref());
    row![
        spreads.and_then(|(one, other)| one.safety_margin(other)),
        spreads.and_then(|(one, other)| one.density.overlap(&other.density)),
    ]
}

fn distance_columns() -> Vec<Column> {
    vec![
        Column::new("safety_margin", "margin", Format::Decimals(2)),
        Column::new("overlap", "overlap", Format::Percent(1)),
    ]
}

pub fn policies(plan: &LinePlan) -> Block {
    let own = vec![
        Column::text("policy"),
        Column::new("interval_days", "days", DAYS),
        Column::new("monthly_cost", "cost/month", Format::Money),
        Column::new("sd", "deviation", Format::Money),
    ];
    let rest = vec![
        Column::new("hours_down_a_year", "h down/yr", Format::Decimals(2)),
        Column::new("unavailability", "", Format::Text),
        Column::new("mean", "", Format::Text),
    ];
    let row = |(place, policy): (usize, &Policy)| {
        let Policy { name, interval_days, figures, spread } = policy;
        let spread = spread.as_ref();
        [
            row![
                name,
                *interval_days,
                figures.monthly_cost,
                spread.and_then(|spread| spread.deviation)
            ],
            if place == plan.chosen {
                vec![Cell::Empty; 2]
            } else {
                distance(policy, &plan.policies[plan.chosen])
            },
            row![
                figures.unavailability * HOURS_A_YEAR,
                figures.unavailability,
                spread.map(|spread| spread.mean)
            ],
        ]
        .concat()
    };
    let mut table = Table::new(
        [own, distance_columns(), rest].concat(),
        plan.policies.iter().enumerate().map(row).collect(),
    );
    if let Some(pairs) = margins(plan) {
        table = table.opening(move |_| Report::new("Each pair of policies").with(pairs.clone()));
    }
    let caption = "How far each cost is from this plan's: in deviations, and by shared density.";
    Block::table("Policies", table).key("policies").caption(caption)
}

pub fn margins(plan: &LinePlan) -> Option<Block> {
    let method = plan.spread_method?;
    let saving = Column::new("monthly_saving", "saves/month", Format::Money);
    let columns =
        [vec![Column::text("policy"), Column::text("against"), saving], distance_columns()]
            .concat();
    let mut rows = Vec::new();
    for (place, one) in plan.policies.iter().enumerate() {
        for other in &plan.policies[..place] {
            let saving = other.figures.monthly_cost - one.figures.monthly_cost;
            rows.push([row![&one.name, &other.name, saving], distance(one, other)].concat());
        }
    }
    let caption =
        format!("By {}. A wide margin and a small overlap tell two apart.", method.name());
    Some(
        Block::table("Margins", Table::new(columns, rows)).key("margins").caption(caption).detail(),
    )
}

pub fn methods(trials: &[Trial]) -> Block {
    let money = |key: &str, title: &str| Column::new(key, title, Format::Money);
    let mut columns = vec![
        Column::text("method"),
        money("mean", "mean"),
        money("sd", "deviation"),
        money("low", "low"),
        money("high", "high"),
        Column::new("dispersion", "dispersion", Format::Percent(0)),
        Column::new("milliseconds", "ms", Format::Decimals(2)),
    ];
    let has_remark = trials.iter().any(|trial| trial.spread.is_err());
    columns.push(Column::new("remark", if has_remark { "remark" } else { "" }, Format::Text));
    let row = |Trial { method, spread, seconds }: &Trial| {
        let figure = |read: fn(&Spread) -> Option<f64>| spread.as_ref().ok().and_then(read);
        row![
            method.name(),
            figure(|spread| Some(spread.mean)),
            figure(|spread| spread.deviation),
            figure(|spread| Some(spread.low)),
            figure(|spread| Some(spread.high)),
            figure(Spread::dispersion),
            spread.is_ok().then_some(1000.0 * seconds),
            spread.as_ref().err(),
        ]
    };
    Block::table("Methods", Table::new(columns, trials.iter().map(row).collect()))
        .key("methods")
        .caption("Cost a month. Dispersion is the 95% interval, low to high, over the mean.")
}

pub fn states(plan: &LinePlan) -> Block {
    Block::table("States", state_table(&plan.calibrated.model, plan.interval_days))
        .key("states")
        .caption("Where the line spends its time. Stage 1 is as good as new.")
        .detail()
}

pub fn state_table(model: &LineModel, interval_days: f64) -> Table {
    let columns = vec![
        Column::text("state"),
        Column::new("probability", "probability", Format::Significant(5)),
        Column::new("hours_a_year", "hours a year", Format::Decimals(2)),
        Column::new("entries_a_year", "times a year", Format::Decimals(3)),
        Column::text("down"),
    ];
    let row = |state: states::State| {
        row![
            state.name,
            state.probability,
            state.probability * HOURS_A_YEAR,
            state.entries_a_year,
            state.is_down
        ]
    };
    Table::new(columns, states::states(model, interval_days).into_iter().map(row).collect())
}
