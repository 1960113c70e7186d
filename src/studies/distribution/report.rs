//! A run's plans and its front.

use super::budget_front;
use super::compute::{Conflicting, Summary};
use super::figures::PlanFigures;
use super::phrases::Calendar;
use super::phrases::{SAIFI, format_of};
use super::summary;
use crate::error::Result;
use crate::report::{Block, Chart, Column, Fact, Figures, Format, Report, Role, Style, Table};
use crate::row;
use crate::runs::read_figures;
use crate::studies::calibration::record;

pub fn of_run(summary: &Summary, stored: &[(i64, Figures)], calendar: Calendar) -> Result<Report> {
    let plans = stored.iter().map(|(_, figures)| read_figures(figures));
    let plans = plans.collect::<Result<Vec<PlanFigures>>>()?;
    let sentences = match plans.as_slice() {
        [only] => summary::of_plan(only, summary, calendar),
        several => summary::of_front(several, summary, calendar),
    };
    let mut report = Report { summary: sentences, ..Report::default() };
    let ids = stored.iter().map(|(id, _)| *id);
    if budget_front::is_one(&plans) {
        report.blocks.extend(budget_front::blocks(&ids.zip(&plans).collect::<Vec<_>>(), calendar));
    } else if !plans.is_empty() {
        report
            .blocks
            .extend([table(ids.zip(&plans), calendar.periods_per_year), front(summary, &plans)]);
    }
    if !summary.conflicts.is_empty() {
        report.blocks.push(conflicts(&summary.conflicts));
    }
    report.blocks.extend(record::block(&summary.record).map(|block| block.role(Role::Repeated)));
    let [saifi, saidi_hours] = record::recorded(summary.record.whole);
    Ok(report
        .with(network(summary))
        .with_json("recorded_saifi", saifi)
        .with_json("recorded_saidi_hours", saidi_hours))
}

fn table<'a>(
    plans: impl Iterator<Item = (i64, &'a PlanFigures)>,
    periods_per_year: usize,
) -> Block {
    let columns = vec![
        Column::text("plan"),
        Column::new("worst_saifi", "SAIFI", SAIFI),
        Column::new("cost", "cost", Format::Money),
        Column::new("gap", "gap", Format::Percent(3)),
        Column::new("saifi", "trend", Format::Sparkline),
        Column::new("jobs", "jobs", Format::Count),
        Column::new("first_year_preventive", "year 1 work", Format::Money),
        Column::new("saifi_limit", "limit", SAIFI),
    ];
    let line = |(id, plan): (i64, &PlanFigures)| {
        let yearly: Vec<f64> =
            plan.saifi.chunks(periods_per_year).map(|year| year.iter().sum()).collect();
        let first_year: f64 = plan.preventive.iter().take(periods_per_year).sum();
        row![
            id,
            plan.worst_saifi,
            plan.cost,
            plan.gap,
            yearly,
            plan.jobs,
            first_year,
            plan.saifi_limit
        ]
    };
    Block::table("Plans", Table::new(columns, plans.map(line).collect()))
        .role(Role::Plans)
        .caption("SAIFI of the worst year. Cost of work and repairs, discounted to today.")
}

fn front(summary: &Summary, plans: &[PlanFigures]) -> Block {
    let points = plans.iter().map(|plan| (plan.worst_saifi, plan.cost));
    let mut chart = Chart::new("worst-year SAIFI", "cost").with("plans", Style::Plans, points);
    if plans.len() == 1 {
        chart = chart.with("no work", Style::Marks, [summary.no_work]);
    }
    if let Some(own) = summary.own_schedule {
        chart = chart.with("own schedule", Style::Marks, [own]);
    }
    if let (Some(limit), [first, .., last]) = (summary.feeder_limit, plans)
        && (first.worst_saifi..=last.worst_saifi).contains(&limit)
    {
        chart =
            chart.with("feeder's limit", Style::Line, [(limit, last.cost), (limit, first.cost)]);
    }
    Block::chart("Front", chart).role(Role::Front).caption("Lower left is better.")
}

fn conflicts(conflicts: &[Conflicting]) -> Block {
    let columns = vec![
        Column::text("limit"),
        Column::text("year"),
        Column::new("value", "", Format::Text),
        Column::new("lowest", "", Format::Text),
        Column::new("", "asked", Format::Count),
        Column::new("", "lowest possible", Format::Count),
    ];
    let line = |&Conflicting { limit, ref name, year, value, lowest }: &Conflicting| {
        let shown = |value| format_of(limit).cell(value);
        row![name, year.map(|year| year + 1), value, lowest, shown(value), lowest.map(shown)]
    };
    let caption = match conflicts[0].lowest {
        Some(_) => "No plan meets these limits, even one at a time.",
        None => "No plan meets these limits together. Loosen at least one.",
    };
    Block::table("Conflict", Table::new(columns, conflicts.iter().map(line).collect()))
        .key("conflicts")
        .caption(caption)
}

fn network(summary: &Summary) -> Block {
    let [calibrated, own, of_type] = summary.rate_sources;
    let mut facts = vec![
        Fact::new("customers", summary.customers, Format::Count),
        Fact::new("assets", summary.assets, Format::Count),
        Fact::new("  with a calibrated rate", calibrated, Format::Count),
        Fact::new("  with a rate of their own", own, Format::Count),
        Fact::new("  with their type's rate", of_type, Format::Count),
        Fact::new("SAIFI today", summary.saifi_today, SAIFI).key("saifi_today"),
        Fact::new("lowest SAIFI limit that can be met", summary.lowest_saifi, SAIFI)
            .key("lowest_saifi"),
        Fact::new("worst-year SAIFI with no work", summary.no_work.0, SAIFI),
    ];
    let enough = [
        (
            "a yearly budget that is enough",
            "least_yearly_budget",
            summary.least_yearly_budget,
            Format::Money,
        ),
        (
            "crew hours that are enough",
            "least_crew_hours",
            summary.least_crew_hours,
            Format::Decimals(1),
        ),
    ];
    for (label, key, least, format) in enough {
        facts.extend(least.map(|least| Fact::new(label, least, format).key(key)));
    }
    facts.extend(
        summary.feeder_limit.map(|limit| Fact::new("the feeder's own limit", limit, SAIFI)),
    );
    Block::facts("Network", facts).detail()
}
