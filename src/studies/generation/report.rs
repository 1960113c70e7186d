//! The reports of a run and of one plan.

use super::Generation;
use super::calendar::Calendar;
use super::pages::{MEGAWATTS, RISK, cost_split, gantt, margin, sparklines};
use super::scoring::{Plan, Scores};
use crate::error::Result;
use crate::model::generator::Unit;
use crate::plan::generation::evaluate::Score;
use crate::report::{Block, Cell, Column, Fact, Figures, Format, Report, Role, Table};
use crate::report::{Deed, SAVINGS};
use crate::row;
use crate::runs::{PlanView, RunView, read_figures};
use crate::words::counted;

pub fn of_run(run: &RunView<Generation>) -> Result<Report> {
    let Some(((_, figures), best)) = run.plans.first().zip(run.summary.plans.first()) else {
        return Ok(Report::default());
    };
    let calendar = Calendar::new(&run.summary.outline, run.run.start);
    let mut blocks = vec![plans(&run.plans)?];
    blocks.extend((run.plans.len() > 1).then(|| side_by_side(run, &calendar)));
    blocks.extend(
        best.starts
            .iter()
            .any(Option::is_some)
            .then(|| gantt(&calendar, best).role(Role::Repeated)),
    );
    blocks.extend([
        sparklines(&calendar, best).role(Role::Repeated),
        cost_split(best, &read_figures(figures)?, run.summary.without_maintenance)
            .role(Role::Repeated),
        margin(&calendar, best).role(Role::Repeated),
    ]);
    let summary =
        sentence(&calendar, best, &read_figures(figures)?, run.summary.without_maintenance);
    Ok(Report { summary, blocks, ..Report::default() })
}

pub fn of_plan(view: &PlanView<Generation>) -> Result<Report> {
    let (calendar, plan) =
        (Calendar::new(&view.summary.outline, view.case.run.start), &view.schedule);
    let scores: Scores = read_figures(&view.figures)?;
    let blocks = vec![
        margin(&calendar, plan).role(Role::Summary),
        work(view, &calendar),
        figures(&scores),
        gantt(&calendar, plan).on_page("Gantt"),
        sparklines(&calendar, plan).on_page("Weeks"),
        weeks(&calendar, plan).detail().on_page("Weeks"),
        cost_split(plan, &scores, view.summary.without_maintenance).on_page(SAVINGS),
        units(view).detail(),
    ];
    let summary = sentence(&calendar, plan, &scores, view.summary.without_maintenance);
    Ok(Report { summary, blocks, ..Report::default() })
}

fn sentence(calendar: &Calendar, plan: &Plan, scores: &Scores, idle: Score) -> String {
    let [lole, idle_lole] =
        [scores.lole_hours, idle.lole_hours].map(|hours| Format::Significant(3).number(hours));
    let units = calendar.in_order(&plan.starts).len();
    if units == 0 {
        return format!(
            "With no unit out, expect {lole} hours of lost load and a cost of {}.",
            Format::Money.number(scores.cost)
        );
    }
    let least = calendar.reserves(&plan.starts).into_iter().fold(f64::INFINITY, f64::min);
    format!(
        "Take {} out in turn, which adds {} to the cost and leaves a reserve of at least {} MW. Expect {lole} hours of lost load, against {idle_lole} with no maintenance.",
        counted(units, "unit"),
        Format::Money.number(scores.cost - idle.cost),
        Format::Count.number(least)
    )
}

fn plans(plans: &[(i64, Figures)]) -> Result<Block> {
    let scores = plans.iter().map(|(_, figures)| read_figures(figures));
    let scores = scores.collect::<Result<Vec<Scores>>>()?;
    let (has_gap, is_repeated) = (scores[0].gap.is_some(), scores[0].incidence.is_some());
    let columns = vec![
        Column::text("plan"),
        Column::new("cost", "cost", Format::Money),
        Column::new("lole_hours", "LOLE (h)", RISK),
        Column::new("gap", if has_gap { "gap" } else { "" }, Format::Percent(4)),
        Column::new("incidence", if is_repeated { "incidence" } else { "" }, Format::Percent(0)),
    ];
    let line = |((id, _), scores): (&(i64, Figures), &Scores)| {
        row![*id, scores.cost, scores.lole_hours, scores.gap, scores.incidence]
    };
    let caption = match is_repeated {
        true => "Incidence is the share of the runs that came upon the schedule.",
        false => "Expected cost of production and lost load, and hours of lost load.",
    };
    Ok(Block::table("Plans", Table::new(columns, plans.iter().zip(&scores).map(line).collect()))
        .role(Role::Plans)
        .caption(caption))
}

fn side_by_side(run: &RunView<Generation>, calendar: &Calendar) -> Block {
    let plans = &run.summary.plans;
    let mut columns = vec![Column::text("unit")];
    columns
        .extend(run.plans.iter().map(|(id, _)| Column::new("", format!("#{id}"), Format::Count)));
    let line = |(unit, first): (usize, usize)| {
        let mut cells = row![&calendar.outline.units[unit].name, first];
        let other = |plan: &Plan| {
            if plan.starts[unit] == Some(first) { "·".into() } else { plan.starts[unit].into() }
        };
        cells.extend(plans[1..].iter().map(other).collect::<Vec<Cell>>());
        cells
    };
    Block::table(
        "Side by side",
        Table::new(columns, calendar.in_order(&plans[0].starts).into_iter().map(line).collect()),
    )
    .caption("Each plan's start weeks. A dot is the same week as in the first.")
}

fn work(view: &PlanView<Generation>, calendar: &Calendar) -> Block {
    let columns = vec![
        Column::text("unit"),
        Column::new("start_week", "week", Format::Count),
        Column::new("weeks", "weeks", Format::Count),
        Column::new("first_day", calendar.if_dated("from"), Format::Text),
        Column::new("last_day", calendar.if_dated("to"), Format::Text),
        Column::new("capacity_mw", "MW", MEGAWATTS),
        Column::new("least_reserve_mw", "reserve MW", MEGAWATTS),
        Column::new("limits", "held by", Format::Text),
    ];
    let (input, reserves) = (&view.case.input, calendar.reserves(&view.schedule.starts));
    let line = |(position, start): (usize, usize)| {
        let unit = &input.system.units[position];
        let last_day =
            calendar.first_day(start + unit.maintenance_weeks).and_then(|day| day.pred_opt());
        let is_fixed = input.terms.fixed.iter().any(|(fixed, _)| *fixed == position);
        row![
            &unit.name,
            start,
            unit.maintenance_weeks,
            calendar.first_day(start).map(|day| day.to_string()),
            last_day.map(|day| day.to_string()),
            unit.capacity_mw,
            reserves[calendar.indices(position, start)].iter().copied().reduce(f64::min),
            own_limits(unit, is_fixed, input.terms.plant_limit.is_some()),
        ]
    };
    let rows: Vec<_> = calendar.in_order(&view.schedule.starts).into_iter().map(line).collect();
    let caption = match rows.is_empty() {
        true => "This plan maintains nothing.",
        false => "Each outage, and the least reserve over the peak load while it lasts.",
    };
    let fixes: Vec<String> = calendar
        .in_order(&view.schedule.starts)
        .into_iter()
        .map(|(unit, start)| format!("--fix={}:{start}", input.system.units[unit].name))
        .collect();
    let table = Table::new(columns, rows)
        .with_deeds(move |row, deed| (deed == Deed::Force).then(|| vec![fixes[row].clone()]));
    Block::table("Work", table).key("schedule").caption(caption)
}

fn figures(scores: &Scores) -> Block {
    let mut facts = vec![
        Fact::new("expected cost", scores.cost, Format::Money),
        Fact::new("  of production", scores.production_cost, Format::Money),
        Fact::new("  of lost load", scores.unserved_cost, Format::Money),
        Fact::new("no schedule costs less than", scores.lower_bound, Format::Money),
        Fact::new("could be bettered by at most", scores.gap, Format::Percent(4)),
        Fact::new("energy not supplied, EENS (MWh)", scores.eens_mwh, RISK),
        Fact::new("hours of lost load, LOLE", scores.lole_hours, RISK),
    ];
    facts.retain(|fact| fact.value != Cell::Empty);
    Block::facts("Figures", facts)
}

fn own_limits(unit: &Unit, is_fixed: bool, limits_plants: bool) -> String {
    let limits = [
        is_fixed.then(|| "fixed".to_string()),
        unit.earliest_week.map(|week| format!("from week {week}")),
        unit.latest_week.map(|week| format!("by week {week}")),
        unit.after.as_ref().map(|other| format!("after {other}")),
        unit.plant.as_ref().filter(|_| limits_plants).map(|plant| format!("plant {plant}")),
    ];
    limits.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

fn weeks(calendar: &Calendar, plan: &Plan) -> Block {
    let columns = vec![
        Column::new("week", "week", Format::Count),
        Column::new("first_day", calendar.if_dated("from"), Format::Text),
        Column::new("peak_mw", "load MW", MEGAWATTS),
        Column::new("out_mw", "out MW", MEGAWATTS),
        Column::new("reserve_mw", "reserve MW", MEGAWATTS),
        Column::new("lole_hours", "LOLE (h)", Format::Significant(3)),
        Column::new("cost", "cost", Format::Money),
        Column::new("eens_mwh", "", RISK),
        Column::new("production_cost", "", Format::Money),
    ];
    let (out, reserves) = (calendar.megawatts_out(&plan.starts), calendar.reserves(&plan.starts));
    let rows = plan.weeks.iter().enumerate().map(|(index, score)| {
        let week = calendar.outline.first_week + index;
        row![
            week,
            calendar.first_day(week).map(|day| day.to_string()),
            calendar.outline.peaks[index],
            out[index],
            reserves[index],
            score.lole_hours,
            score.cost,
            score.eens_mwh,
            score.production_cost,
        ]
    });
    Block::table("Weeks", Table::new(columns, rows.collect()))
        .key("weekly")
        .caption("Each week, with its peak load.")
}

fn units(view: &PlanView<Generation>) -> Block {
    let columns = vec![
        Column::text("unit"),
        Column::new("capacity_mw", "MW", MEGAWATTS),
        Column::new("cost_per_mwh", "a MWh", Format::Decimals(2)),
        Column::new("forced_outage_rate", "forced out", Format::Percent(2)),
        Column::text("rate_from"),
    ];
    let input = &view.case.input;
    let line = |(unit, is_calibrated): (&Unit, &bool)| {
        let source = if *is_calibrated { "calibration" } else { "its column" };
        row![&unit.name, unit.capacity_mw, unit.cost_per_mwh, unit.forced_outage_rate, source]
    };
    Block::table(
        "Units",
        Table::new(
            columns,
            input.system.units.iter().zip(&input.is_calibrated).map(line).collect(),
        ),
    )
    .key("units")
    .caption("The units as the plan took them.")
}
