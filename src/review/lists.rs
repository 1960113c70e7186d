//! The lists of runs, plans and saved comparisons.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use super::freshness::Freshness;
use super::plan::measured;
use super::{local_time, short_name};
use crate::error::Result;
use crate::model::status::Status;
use crate::report::{Column, Format, Table};
use crate::runs::Measure;
use crate::store::Store;
use crate::store::comparisons::SavedComparison;
use crate::store::plans::PlanRecord;
use crate::store::runs::RunRecord;
use crate::{row, studies};

/// Values of the convergence curve that a list has room for.
const CURVE: usize = 8;

pub fn runs_table(runs: &[RunRecord]) -> Table {
    let columns = vec![
        Column::text("run"),
        Column::new("", "kind", Format::Text),
        Column::text("subject"),
        Column::new("", "status", Format::Text),
        Column::new("", "plans", Format::Count),
        Column::new("", "convergence", Format::Sparkline),
        Column::text("label"),
        Column::new("seconds", "seconds", Format::Decimals(1)),
        Column::text("user"),
        Column::text("started"),
        Column::new("plans", "", Format::Text),
        Column::new("study", "", Format::Text),
        Column::new("status", "", Format::Text),
        Column::new("progress", "", Format::Text),
        Column::new("message", "", Format::Text),
        Column::new("applied", "", Format::Text),
    ];
    let line = |run: &RunRecord| {
        let status = match run.status {
            Status::Running => format!("running {:.0}%", run.progress * 100.0),
            _ if run.is_applied => "applied".to_string(),
            _ if run.approved_plans > 0 => "approved".to_string(),
            status => status.words(),
        };
        let kind = run.study.rsplit(' ').next();
        row![
            run.id,
            kind,
            &run.subject,
            status,
            Some(run.plans).filter(|plans| *plans > 0),
            convergence(&run.trace),
            run.label.as_ref(),
            run.seconds,
            &run.user,
            local_time(run.created_at),
            run.plans,
            &run.study,
            run.status.key(),
            run.progress,
            &run.message,
            run.is_applied,
        ]
    };
    Table::new(columns, runs.iter().map(line).collect())
}

/// Evenly spaced values, measured from the least so that small gains show.
fn convergence(trace: &[f64]) -> Vec<f64> {
    let count = trace.len().min(CURVE);
    let least = trace.iter().copied().fold(f64::INFINITY, f64::min);
    (0..count).map(|place| trace[place * (trace.len() - 1) / (count - 1).max(1)] - least).collect()
}

/// The plans as a table, with those that are out of date marked.
pub fn plans_list(store: &Store, plans: &[PlanRecord]) -> Result<Table> {
    let runs = runs_by_id(store)?;
    let hidden = |key: &str| Column::new(key, "", Format::Text);
    let mut columns =
        vec![Column::text("plan"), hidden("run"), Column::text("kind"), Column::text("subject")];
    columns.extend(["state", "label", "figures"].map(|title| Column::new("", title, Format::Text)));
    columns.extend([
        Column::text("approved_by"),
        hidden("label"),
        Column::text("note"),
        hidden("out_of_date"),
        Column::new("", "run", Format::Text),
    ]);
    let (mut rows, mut verdicts) = (Vec::new(), HashMap::new());
    for plan in plans {
        let Some(run) = runs.get(&plan.run) else { continue };
        let is_out_of_date = match verdicts.entry(run.id) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => *new.insert(Freshness::of(store, run)?.is_out_of_date()),
        };
        let mark = match is_out_of_date {
            Some(false) => None,
            Some(true) => Some("out of date"),
            None => Some("unchecked"),
        };
        let state = [plan.approved_at.map(|_| "approved"), mark]
            .into_iter()
            .flatten()
            .collect::<Vec<_>>()
            .join(", ");
        let label = plan.label.as_ref().or(run.label.as_ref());
        rows.push(row![
            plan.id,
            run.id,
            short_name(&run.study),
            &run.subject,
            state,
            label,
            main_figures(run, plan),
            plan.approved_by.as_ref(),
            label,
            plan.note.as_ref(),
            is_out_of_date,
            run.id
        ]);
    }
    Ok(Table::new(columns, rows))
}

/// The plans worth a first look: the approved ones, and then those with a label or a note and each
/// run's picks, from the newest run.
pub fn picked_plans(store: &Store) -> Result<Vec<PlanRecord>> {
    let (runs, mut picked) = (runs_by_id(store)?, Vec::new());
    for plans in store.plans()?.chunk_by(|one, other| one.run == other.run) {
        let study = runs.get(&plans[0].run).and_then(|run| studies::of(run).ok());
        // Once a run has an approved plan, that is its pick.
        let is_settled = plans.iter().any(|plan| plan.approved_at.is_some());
        let picks =
            study.filter(|_| !is_settled).map(|study| study.picks(plans)).unwrap_or_default();
        let is_remarked = |plan: &PlanRecord| {
            plan.approved_at.is_some() || plan.label.is_some() || plan.note.is_some()
        };
        picked.extend(
            plans
                .iter()
                .filter(|plan| is_remarked(plan) || picks.iter().any(|pick| pick.id == plan.id))
                .cloned(),
        );
    }
    picked.sort_by_key(|plan| plan.approved_at.is_none());
    Ok(picked)
}

/// Each plan's number, and a line that tells it from the others.
pub fn plan_choices(store: &Store) -> Result<Vec<(i64, String)>> {
    let runs = runs_by_id(store)?;
    let choice = |plan: PlanRecord| {
        let run = runs.get(&plan.run)?;
        let label = plan.label.as_deref().or(run.label.as_deref()).unwrap_or_default();
        let parts = [short_name(&run.study), &run.subject, &main_figures(run, &plan), label];
        Some((plan.id, parts.join("  ")))
    };
    Ok(store.plans()?.into_iter().filter_map(choice).collect())
}

fn runs_by_id(store: &Store) -> Result<HashMap<i64, RunRecord>> {
    Ok(store.runs()?.into_iter().map(|run| (run.id, run)).collect())
}

/// "cost 1,200, worst SAIFI 0.5000".
fn main_figures(run: &RunRecord, plan: &PlanRecord) -> String {
    let in_words = |measure: &Measure| match measured(&plan.figures, measure) {
        Some(value) => format!("{} {}", measure.label, measure.format.number(value)),
        None => format!("{} unreadable", measure.label),
    };
    let measures = studies::of(run).map(|study| study.measures).unwrap_or_default();
    measures.iter().take(2).map(in_words).collect::<Vec<_>>().join(", ")
}

pub fn comparisons_table(saved: &[SavedComparison]) -> Table {
    let line = |saved: &SavedComparison| {
        let plans: Vec<String> = saved.plans.iter().map(i64::to_string).collect();
        row![
            &saved.name,
            plans.join(" "),
            &saved.user,
            local_time(saved.saved_at),
            saved.note.as_ref()
        ]
    };
    Table::new(
        ["name", "plans", "user", "saved", "note"].map(Column::text).to_vec(),
        saved.iter().map(line).collect(),
    )
}
