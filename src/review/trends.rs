//! Plans compared year by year, since a plan that is best in its worst year may lose in the others.

use super::differences::moved;
use super::opening::Opened;
use crate::report::{Block, Cell, Chart, Column, Format, Role, Style, Table};
use crate::row;
use crate::runs::Trend;
use crate::words::and_list;

/// The summary speaks of this many plans beside the first.
const MOST_TOLD: usize = 3;

/// How each plan differs from the first. `trends` has those of each plan.
pub(super) fn summary(plans: &[Opened], trends: &[Vec<Trend>]) -> String {
    let first = plans[0].record.id;
    let against_first = |(plan, own): (&Opened, &Vec<Trend>)| {
        let id = plan.record.id;
        if let ([spent, bought, ..], [base_spent, base_bought, ..]) = (&own[..], &trends[0][..]) {
            return format!(
                "Plan {id} spends {} plan {first}, and its {} is {}.",
                spending(spent, base_spent),
                bought.label,
                outcome(bought, base_bought)
            );
        }
        let changes: Vec<String> = plan
            .study
            .measures
            .iter()
            .filter_map(|measure| moved(measure, &plans[0], plan))
            .collect();
        match changes.is_empty() {
            true => format!("Plan {id} has the same figures as plan {first}."),
            false => format!("Against plan {first}, plan {id} has {}.", and_list(&changes)),
        }
    };
    let mut sentences: Vec<String> =
        plans.iter().zip(trends).skip(1).take(MOST_TOLD).map(against_first).collect();
    if plans.len() > MOST_TOLD + 1 {
        sentences.push("The figures have the others.".to_string());
    }
    sentences.join(" ")
}

/// "12,000 more than".
fn spending(own: &Trend, base: &Trend) -> String {
    let total = |trend: &Trend| trend.values.iter().map(|(_, value)| value).sum::<f64>();
    let difference = total(own) - total(base);
    match own.format.number(difference.abs()) {
        _ if difference.abs() < 0.005 => "the same as".to_string(),
        amount if difference > 0.0 => format!("{amount} more than"),
        amount => format!("{amount} less than"),
    }
}

/// "lower in 2028 and 2029, but higher in 2027". Figures that are written alike count as equal.
fn outcome(own: &Trend, base: &Trend) -> String {
    let (mut lower, mut higher, mut shared) = (Vec::new(), Vec::new(), 0);
    for ((period, value), (_, other)) in own.values.iter().zip(&base.values) {
        shared += 1;
        if own.format.number(*value) != own.format.number(*other) {
            if value < other { &mut lower } else { &mut higher }.push(period.clone());
        }
    }
    let when = |periods: &[String]| match periods.len() {
        count if count == shared => "throughout".to_string(),
        count if count > 3 => format!("in {count} periods of {shared}"),
        _ => format!("in {}", and_list(periods)),
    };
    match (lower.is_empty(), higher.is_empty()) {
        (true, true) => "the same throughout".to_string(),
        (false, true) => format!("lower {}", when(&lower)),
        (true, false) => format!("higher {}", when(&higher)),
        (false, false) => format!("lower {}, but higher {}", when(&lower), when(&higher)),
    }
}

/// A row for each figure and period, and a column for each plan.
pub(super) fn table(ids: &[i64], trends: &[Vec<Trend>]) -> Option<Block> {
    let mut columns =
        vec![Column::text("figure"), Column::text("when"), Column::new("values", "", Format::Text)];
    columns.extend(ids.iter().map(|id| Column::new("", format!("plan {id}"), Format::Count)));
    let longest = trends.iter().max_by_key(|own| own.first().map(|trend| trend.values.len()))?;
    let mut rows = Vec::new();
    for trend in longest {
        for (period, (name, _)) in trend.values.iter().enumerate() {
            let of_plan = |own: &Vec<Trend>| {
                Some(own.iter().find(|other| other.label == trend.label)?.values.get(period)?.1)
            };
            let values: Vec<f64> =
                trends.iter().map(|own| of_plan(own).unwrap_or(f64::NAN)).collect();
            let mut cells = row![trend.label, name, values.clone()];
            cells.extend(
                values.iter().map(|value| trend.format.cell(*value)).collect::<Vec<Cell>>(),
            );
            rows.push(cells);
        }
    }
    let block = Block::table("Years", Table::new(columns, rows)).key("years");
    (!longest.is_empty())
        .then(|| block.caption("Each plan through time, from its own first period."))
}

/// What each plan buys, through time.
pub(super) fn chart(ids: &[i64], trends: &[Vec<Trend>]) -> Option<Block> {
    let shown = trends[0].get(1).filter(|trend| trend.values.len() > 1)?;
    let span = format!("{} to {}", shown.values.first()?.0, shown.values.last()?.0);
    let mut chart = Chart::new(span, shown.label);
    for (id, own) in ids.iter().zip(trends) {
        let points = (1..).map(f64::from).zip(own.get(1)?.values.iter().map(|(_, value)| *value));
        chart = chart.with(format!("plan {id}"), Style::Line, points);
    }
    Some(Block::chart(shown.label, chart).role(Role::Summary))
}
