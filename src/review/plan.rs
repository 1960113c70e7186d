//! One plan as a report, with what it saves and whether it still holds.

use super::calibrations::doubts_behind;
use super::differences::since_earlier_run;
use super::freshness::Freshness;
use super::opening::{Opened, open, today};
use super::run::{add_warnings, plan_json, provenance};
use super::{local_time, short_name};
use crate::error::Result;
use crate::report::{Block, Body, Cell, Column, Fact, Figures, Format, Report, Role, Table};
use crate::report::{DETAILS, SAVINGS};
use crate::row;
use crate::runs::StoredSettings;
use crate::runs::{Baseline, Measure};
use crate::store::Store;

pub fn plan_report(store: &Store, id: i64) -> Result<Report> {
    let opened = open(store, id)?;
    let Opened { record, run, study, plan } = &opened;
    let mut report = plan.report()?;
    report.title = title(&opened);
    add_warnings(&mut report, run);
    let freshness = Freshness::of(store, run)?;
    let out_of_date = freshness.warning(&format!("`gridkeep rescore {id}` scores it on today's."));
    report.warnings.splice(0..0, out_of_date.into_iter().chain(doubts_behind(store, run)?));
    report.currency = store.preference("currency")?;
    for block in &mut report.blocks {
        if block.key == Some("schedule") || matches!(block.role, Role::Summary | Role::Map) {
            continue;
        }
        block.page = block.page.or(Some(DETAILS));
    }
    report.blocks.extend(since_earlier_run(store, &opened)?);
    let follow_up = match record.approved_at {
        Some(_) => plan.follow_up(&today(store, run)?)?,
        None => Vec::new(),
    };
    // Once the work is under way, its progress takes the tab of the case for it.
    let savings_page = if follow_up.is_empty() { SAVINGS } else { DETAILS };
    if !study.measures.is_empty() {
        let (plan, measures, figures) = (plan.clone(), study.measures, record.figures.clone());
        let block = Block::later("Savings", move || match plan.baselines() {
            Ok(baselines) => Body::Table(savings(measures, &figures, &baselines)),
            Err(error) => Body::Text(error.to_string()),
        });
        report.blocks.push(
            block.key("baselines").on_page(savings_page).caption(
                "Plainer ways to plan, and what each would add. Below zero, it does better.",
            ),
        );
    }
    report.blocks.extend(follow_up);
    report.blocks.extend(pages_of_the_run(store, &opened)?);
    let approval = record
        .approved_by
        .as_ref()
        .zip(record.approved_at)
        .map(|(user, at)| format!("by {user} on {}", local_time(at)));
    let mut facts = vec![Fact::text("approved", approval.unwrap_or_else(|| "no".to_string()))];
    facts.extend(record.label.iter().map(|label| Fact::text("label", label)));
    facts.extend(record.note.iter().map(|note| Fact::text("note", note)));
    facts.push(Fact::text("inputs", freshness.in_words()));
    facts.push(Fact::text(
        "status",
        [run.status.words(), run.message.clone()].join(": ").trim_end_matches(": "),
    ));
    facts.extend(provenance(store, run)?);
    report.blocks.push(Block::facts("Record", facts).role(Role::Record).on_page(DETAILS));
    report.blocks.sort_by_key(|block| (block.page == Some(DETAILS), block.page == Some(SAVINGS)));

    let own_keys = std::mem::replace(&mut report.json, plan_json(record));
    let approved_at = record
        .approved_at
        .and_then(|at| chrono::DateTime::from_timestamp(at, 0))
        .map(|at| at.to_rfc3339());
    report = report
        .with_json("run", run.id)
        .with_json("status", run.status.key())
        .with_json("label", record.label.clone())
        .with_json("note", record.note.clone())
        .with_json("approved_by", record.approved_by.clone())
        .with_json("approved_at", approved_at)
        .with_json("out_of_date", freshness.is_out_of_date())
        .with_json("calibrations", store.calibrations_used(run.id)?);
    report.json.extend(own_keys);
    Ok(report)
}

/// The run's own pages, such as its front. They stay out of the plan's JSON.
fn pages_of_the_run(store: &Store, opened: &Opened) -> Result<Vec<Block>> {
    let Some(summary) = store.run_summary(opened.run.id)? else { return Ok(Vec::new()) };
    let (settings, plans) = (StoredSettings::of(&opened.run)?, store.plans_of(opened.run.id)?);
    let mut blocks = opened.study.study.run_report(&settings, &summary, &plans)?.blocks;
    blocks
        .retain(|block| block.role == Role::Page || (block.role == Role::Front && plans.len() > 1));
    let unkeyed = |block: Block| {
        let mut block = match block.built() {
            Some(Body::Facts(facts)) => block.holding(Body::Facts(
                facts.iter().map(|fact| Fact { key: None, ..fact.clone() }).collect(),
            )),
            _ => block,
        };
        block.key = None;
        block.role(Role::Page).on_page(DETAILS).detail()
    };
    Ok(blocks.into_iter().map(unkeyed).collect())
}

fn title(opened: &Opened) -> String {
    let label = opened
        .record
        .label
        .as_ref()
        .or(opened.run.label.as_ref())
        .map(|label| format!(" · {label}"))
        .unwrap_or_default();
    let approved = if opened.record.approved_at.is_some() { " · approved" } else { "" };
    format!(
        "Plan {} · {} · {}{label}{approved}",
        opened.record.id,
        short_name(&opened.run.study),
        opened.run.subject
    )
}

pub(super) fn measured(figures: &Figures, measure: &Measure) -> Option<f64> {
    figures.get(measure.key)?.as_f64()
}

fn savings(measures: &[Measure], plan: &Figures, baselines: &[Baseline]) -> Table {
    let mut columns = vec![Column::new("baseline", "instead", Format::Text)];
    for (place, measure) in measures.iter().enumerate() {
        columns.push(Column::new(measure.key, measure.label, measure.format));
        // Two savings are what a line has room for. Programs get them all.
        columns.push(Column::new(
            format!("{}_saved", measure.key),
            if place < 2 { format!("extra {}", measure.label) } else { String::new() },
            measure.format,
        ));
    }
    columns.push(Column::text("remark"));
    let own =
        Baseline { name: "(this plan)".to_string(), figures: plan.clone(), remark: String::new() };
    let line = |(place, baseline): (usize, &Baseline)| {
        let mut cells = row![&baseline.name];
        for measure in measures {
            let value = measured(&baseline.figures, measure);
            let saved = value
                .zip(measured(plan, measure))
                .filter(|_| place > 0)
                .map(|(theirs, ours)| theirs - ours);
            cells.extend(row![value, saved]);
        }
        cells.push(Cell::from(&baseline.remark));
        cells
    };
    Table::new(columns, std::iter::once(&own).chain(baselines).enumerate().map(line).collect())
}

/// The plan's stored figures beside those that the same work gives on today's data.
pub fn rescore_report(store: &Store, id: i64) -> Result<Report> {
    let opened = open(store, id)?;
    let scored = store.consistently(|| opened.plan.rescore(&today(store, &opened.run)?))?;
    let line = |measure: &Measure| {
        let (then, now) =
            (measured(&opened.record.figures, measure), measured(&scored.figures, measure));
        let shown = |value: Option<f64>| value.map(|value| measure.format.cell(value));
        let change =
            then.zip(now).filter(|(then, _)| *then != 0.0).map(|(then, now)| now / then - 1.0);
        row![measure.key, then, now, measure.label, shown(then), shown(now), change]
    };
    let columns = vec![
        Column::new("figure", "", Format::Text),
        Column::new("stored", "", Format::Text),
        Column::new("today", "", Format::Text),
        Column::new("", "figure", Format::Text),
        Column::new("", "as planned", Format::Count),
        Column::new("", "on today's data", Format::Count),
        Column::new("change", "change", Format::Percent(2)),
    ];
    let table = Table::new(columns, opened.study.measures.iter().map(line).collect());
    let mut report = Report::new(format!("{} · scored again", title(&opened)))
        .with(
            Block::table("Today", table)
                .key("rows")
                .caption("The same work on today's records. The stored plan is unchanged."),
        )
        .with_json("plan", id)
        .with_json("today", scored.figures);
    report.warnings.extend(Some(scored.remark).filter(|remark| !remark.is_empty()));
    Ok(report)
}
