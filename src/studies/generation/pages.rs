//! The pages that a run and a plan both have.

use super::calendar::Calendar;
use super::scoring::{Plan, Scores};
use crate::plan::generation::evaluate::Score;
use crate::report::{Block, Chart, Column, Format, Style, Table};
use crate::row;

pub const MEGAWATTS: Format = Format::Count;
pub const RISK: Format = Format::Significant(4);

fn scale(calendar: &Calendar) -> String {
    match calendar.weeks_a_character() {
        1 => "A character is a week.".to_string(),
        weeks => format!("A character is {weeks} weeks."),
    }
}

pub fn gantt(calendar: &Calendar, plan: &Plan) -> Block {
    let columns = vec![
        Column::text("unit"),
        Column::new("", calendar.ruler(), Format::Timeline),
        Column::new("", "MW", MEGAWATTS),
    ];
    let line = |(unit, start): (usize, usize)| {
        let mut out = vec![0.0; calendar.outline.peaks.len()];
        out[calendar.indices(unit, start)].fill(1.0);
        let unit = &calendar.outline.units[unit];
        row![&unit.name, calendar.squeezed(&out), unit.capacity_mw]
    };
    let rows = calendar.in_order(&plan.starts).into_iter().map(line).collect();
    Block::table("Gantt", Table::new(columns, rows))
        .caption(format!("When each unit is out. {}", scale(calendar)))
}

pub fn sparklines(calendar: &Calendar, plan: &Plan) -> Block {
    let columns = vec![
        Column::new("", "weekly", Format::Text),
        Column::new("", calendar.ruler(), Format::Sparkline),
        Column::new("", "most", Format::Significant(3)),
    ];
    let line = |name: &str, values: &[f64]| {
        row![name, calendar.squeezed(values), values.iter().copied().reduce(f64::max)]
    };
    let rows = vec![
        line("load MW", &calendar.outline.peaks),
        line("out MW", &calendar.megawatts_out(&plan.starts)),
        line("reserve MW", &calendar.reserves(&plan.starts)),
        line("LOLE h", &plan.weeks.iter().map(|week| week.lole_hours).collect::<Vec<_>>()),
    ];
    Block::table("Trends", Table::new(columns, rows))
        .caption("Peak load, capacity on maintenance, reserve, and hours of lost load.")
}

/// The exact figures, beside those without maintenance and any simulated ones.
pub fn cost_split(plan: &Plan, scores: &Scores, without_maintenance: Score) -> Block {
    let simulated = |title: &'static str| if scores.monte_carlo.is_some() { title } else { "" };
    let unless_simulated =
        |title: &'static str| if scores.monte_carlo.is_some() { "" } else { title };
    let columns = vec![
        Column::new("", "expected", Format::Text),
        Column::new(
            "",
            if scores.monte_carlo.is_some() { "exact" } else { "this plan" },
            Format::Count,
        ),
        Column::new("", simulated("Monte Carlo"), Format::Count),
        Column::new("", simulated("std. error"), Format::Count),
        Column::new("", "no maintenance", Format::Count),
        Column::new("", unless_simulated("added"), Format::Count),
    ];
    let exact = Score::total(&plan.weeks);
    let price = if exact.eens_mwh > 0.0 {
        (exact.cost - exact.production_cost) / exact.eens_mwh
    } else {
        0.0
    };
    let line = |name: &str, format: Format, figure: &dyn Fn(Score) -> f64| {
        let shown = |score: Score| format.cell(figure(score));
        row![
            name,
            shown(exact),
            scores.monte_carlo.map(|estimate| shown(estimate.mean)),
            scores.monte_carlo.map(|estimate| shown(estimate.standard_error)),
            shown(without_maintenance),
            format.cell(figure(exact) - figure(without_maintenance)),
        ]
    };
    let rows = vec![
        line("production", Format::Money, &|score| score.production_cost),
        line("lost load", Format::Money, &|score| price * score.eens_mwh),
        line("total cost", Format::Money, &|score| score.cost),
        line("EENS (MWh)", RISK, &|score| score.eens_mwh),
        line("LOLE (h)", RISK, &|score| score.lole_hours),
    ];
    let caption = match (scores.lower_bound, scores.monte_carlo) {
        (Some(bound), _) => {
            format!(
                "No schedule within the limits costs less than {}.",
                Format::Money.number(bound)
            )
        }
        (None, Some(estimate)) => {
            format!("Monte Carlo drew {} samples.", Format::Count.number(estimate.samples as f64))
        }
        (None, None) => {
            "EENS is the energy not supplied, and LOLE the hours of lost load.".to_string()
        }
    };
    Block::table("Cost", Table::new(columns, rows)).caption(caption)
}

pub fn margin(calendar: &Calendar, plan: &Plan) -> Block {
    let weeks = || (calendar.outline.first_week..).map(|week| week as f64);
    let peaks = || calendar.outline.peaks.iter().copied();
    let in_service = calendar
        .reserves(&plan.starts)
        .into_iter()
        .zip(peaks())
        .map(|(reserve, peak)| reserve + peak);
    let installed: f64 = calendar.outline.units.iter().map(|unit| unit.capacity_mw).sum();
    let chart = Chart::new("week", "MW")
        .with("in service", Style::Steps, weeks().zip(in_service))
        .with("peak load", Style::Steps, weeks().zip(peaks()))
        .with("no maintenance", Style::Steps, weeks().zip(peaks().map(|_| installed)));
    Block::chart("Margin", chart)
        .caption("The capacity that is not on maintenance, against each week's peak load.")
}
