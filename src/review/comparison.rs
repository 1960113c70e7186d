//! Plans side by side. Differences are measured from the first.

use super::differences::{inputs, jobs, settings};
use super::freshness::Freshness;
use super::opening::{Opened, open};
use super::plan::measured;
use super::run::plan_json;
use super::short_name;
use super::trends;
use crate::error::{Error, Result};
use crate::report::{Block, Cell, Chart, Column, Format, Report, Series, Style, Table};
use crate::report::{DETAILS, Role};
use crate::row;
use crate::runs::StoredSettings;
use crate::store::Store;

const MOST_PLANS: usize = 12;

pub fn comparison_report(store: &Store, ids: &[i64]) -> Result<Report> {
    if !(2..=MOST_PLANS).contains(&ids.len()) {
        return Err(Error::input(format!("give from 2 to {MOST_PLANS} plans to compare"))
            .hint("See `gridkeep plans`"));
    }
    let plans = ids.iter().map(|id| open(store, *id)).collect::<Result<Vec<_>>>()?;
    let first = &plans[0];
    let keys =
        |plan: &Opened| plan.study.measures.iter().map(|measure| measure.key).collect::<Vec<_>>();
    if let Some(other) = plans.iter().find(|plan| keys(plan) != keys(first)) {
        return Err(Error::input(format!(
            "plan {} is for {} and plan {} is for {}, so their figures mean different things. \
             Compare plans of one kind",
            first.record.id,
            short_name(&first.run.study),
            other.record.id,
            short_name(&other.run.study)
        )));
    }
    let names: Vec<String> = ids.iter().map(i64::to_string).collect();
    let trends = plans.iter().map(|plan| plan.plan.trends()).collect::<Result<Vec<_>>>()?;
    let mut report =
        Report::new(format!("Plans {} · {}", names.join(", "), short_name(&first.run.study)))
            .with_json(
                "plans",
                plans.iter().map(|plan| plan_json(&plan.record)).collect::<Vec<_>>(),
            )
            .with_json("rows", differences_json(&plans));
    report.summary = trends::summary(&plans, &trends);
    report.currency = store.preference("currency")?;
    let caption = format!("Changes are from plan {}. Less is better.", ids[0]);
    report
        .blocks
        .push(Block::table("Figures", figures(&plans)).caption(caption).on_page("Figures"));
    report.blocks.extend(trends::table(ids, &trends));
    let by_plan = Block::table("By plan", by_plan(&plans)).on_page("Plans").detail();
    report.blocks.push(by_plan);
    report.blocks.extend(jobs(&plans)?);
    let front = fronts(store, &plans)?.map(|chart| Block::chart("Fronts", chart));
    match trends::chart(ids, &trends) {
        Some(chart) => report
            .blocks
            .extend([chart].into_iter().chain(front.map(|front| front.on_page(DETAILS)))),
        None => report.blocks.extend(front.map(|front| front.role(Role::Summary))),
    }
    report
        .blocks
        .extend([settings(&plans), inputs(store, &plans)?].map(|block| block.on_page(DETAILS)));
    for plan in &plans {
        let id = plan.record.id;
        report.warnings.extend(match Freshness::of(store, &plan.run)? {
            Freshness::Changed => {
                Some(format!("Plan {id} is out of date: its inputs have changed since."))
            }
            other => other.warning("").map(|warning| format!("Plan {id}: {warning}")),
        });
    }
    Ok(report)
}

fn figures(plans: &[Opened]) -> Table {
    let mut columns = vec![Column::text("figure")];
    columns.extend(plans.iter().map(|plan| {
        Column::new(
            format!("plan_{}", plan.record.id),
            format!("plan {}", plan.record.id),
            Format::Count,
        )
    }));
    let line = |label: &str, cell: &dyn Fn(&Opened) -> Cell| {
        std::iter::once(label.into()).chain(plans.iter().map(cell)).collect::<Vec<Cell>>()
    };
    let mut rows = vec![line("subject", &|plan| plan.run.subject.as_str().into())];
    for measure in plans[0].study.measures {
        let base = measured(&plans[0].record.figures, measure);
        let value = |plan: &Opened| measured(&plan.record.figures, measure);
        rows.push(line(measure.label, &|plan| {
            value(plan).map(|value| measure.format.cell(value)).into()
        }));
        let change = |plan: &Opened| {
            let (value, base) = value(plan).zip(base).filter(|_| !std::ptr::eq(plan, &plans[0]))?;
            let signed = |format: Format, change: f64| {
                let text = format.number(change);
                if change > 0.0 && text != format.number(0.0) { format!("+{text}") } else { text }
            };
            let mut text = signed(measure.format, value - base);
            if base > 0.0 {
                text += &format!(" ({})", signed(Format::Percent(1), value / base - 1.0));
            }
            Some(Cell::Written(value - base, text.into()))
        };
        rows.push(line("  change", &|plan| change(plan).into()));
    }
    rows.push(line("status", &|plan| plan.run.status.words().into()));
    let remarks = [
        line("label", &|plan| plan.record.label.as_ref().or(plan.run.label.as_ref()).into()),
        line("approved by", &|plan| plan.record.approved_by.as_ref().into()),
    ];
    rows.extend(
        remarks.into_iter().filter(|cells| cells[1..].iter().any(|cell| *cell != Cell::Empty)),
    );
    Table::new(columns, rows)
}

/// The same figures as numbers, to sort and to reckon with in a workbook.
fn by_plan(plans: &[Opened]) -> Table {
    let measures = plans[0].study.measures;
    let mut columns = vec![Column::text("plan")];
    for measure in measures {
        columns.push(Column::new(measure.key, measure.label, measure.format));
        columns.push(Column::new(format!("{}_change", measure.key), "change", measure.format));
    }
    let line = |plan: &Opened| {
        let mut cells = row![plan.record.id];
        for measure in measures {
            let [value, base] =
                [plan, &plans[0]].map(|plan| measured(&plan.record.figures, measure));
            cells.extend(row![value, value.zip(base).map(|(value, base)| value - base)]);
        }
        cells
    };
    Table::new(columns, plans.iter().map(line).collect())
}

fn differences_json(plans: &[Opened]) -> serde_json::Value {
    let line = |measure: &crate::runs::Measure| {
        let values: Vec<Option<f64>> =
            plans.iter().map(|plan| measured(&plan.record.figures, measure)).collect();
        let differences: Vec<Option<f64>> =
            values.iter().map(|value| Some((*value)? - values[0]?)).collect();
        serde_json::json!({ "figure": measure.key, "values": values, "differences": differences })
    };
    plans[0].study.measures.iter().map(line).collect()
}

/// The fronts of the plans' runs on one chart, with the plans marked. Runs that draw no front
/// of their own are placed by their first two measures.
fn fronts(store: &Store, plans: &[Opened]) -> Result<Option<Chart>> {
    let mut runs: Vec<&Opened> = Vec::new();
    for plan in plans {
        if runs.iter().all(|other| other.run.id != plan.run.id) {
            runs.push(plan);
        }
    }
    let mut own = Vec::new();
    for plan in &runs {
        own.push(own_front(store, plan)?);
    }
    let axes = |front: &Option<Chart>| {
        front.as_ref().map(|chart| (chart.x_label.clone(), chart.y_label.clone()))
    };
    let shared_axes =
        axes(&own[0]).filter(|_| own.iter().all(|front| axes(front) == axes(&own[0])));
    let (mut chart, by_measures) = match (&shared_axes, plans[0].study.measures) {
        (Some((x, y)), _) => (Chart::new(x, y), None),
        (None, [main, second, ..]) => (Chart::new(second.label, main.label), Some((second, main))),
        _ => return Ok(None),
    };
    let mut marks = Vec::new();
    for (plan, front) in runs.iter().zip(own) {
        let members = store.plans_of(plan.run.id)?;
        let points: Vec<Option<(f64, f64)>> = match by_measures {
            Some((x, y)) => members
                .iter()
                .map(|member| measured(&member.figures, x).zip(measured(&member.figures, y)))
                .collect(),
            None => front
                .into_iter()
                .flat_map(|chart| chart.series)
                .flat_map(|series| series.points)
                .map(Some)
                .collect(),
        };
        for (member, point) in members
            .iter()
            .zip(&points)
            .filter(|(member, _)| plans.iter().any(|plan| plan.record.id == member.id))
        {
            marks.extend(point.map(|point| Series {
                name: format!("plan {}", member.id),
                style: Style::Marks,
                points: vec![point],
            }));
        }
        chart =
            chart.with(format!("run {}", plan.run.id), Style::Points, points.into_iter().flatten());
    }
    chart.series.extend(marks);
    Ok(Some(chart))
}

/// The run's first chart of its plans, with that series alone.
fn own_front(store: &Store, plan: &Opened) -> Result<Option<Chart>> {
    let Some(summary) = store.run_summary(plan.run.id)? else { return Ok(None) };
    let report = plan.study.study.run_report(
        &StoredSettings::of(&plan.run)?,
        &summary,
        &store.plans_of(plan.run.id)?,
    )?;
    Ok(report.front().and_then(|chart| {
        let front = chart.series.iter().find(|series| series.style == Style::Plans)?;
        Some(Chart { series: vec![front.clone()], ..chart.clone() })
    }))
}
