//! The lists of runs, plans and saved comparisons.

use std::collections::HashMap;

use super::plan::measured;
use super::{local_time, short_name};
use crate::error::Result;
use crate::model::status::Status;
use crate::report::{Cell, Column, Format, Table};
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

pub fn plans_list(store: &Store, plans: &[PlanRecord]) -> Result<Table> {
    let runs: HashMap<i64, RunRecord> =
        store.runs()?.into_iter().map(|run| (run.id, run)).collect();
    let measures: HashMap<&str, &[Measure]> =
        studies::all().iter().map(|study| (study.name, study.measures)).collect();
    let mut columns = ["plan", "run", "kind", "subject"].map(Column::text).to_vec();
    columns.push(Column::new("", "figures", Format::Text));
    columns.extend(["approved_by", "label", "note"].map(Column::text));
    let line = |plan: &PlanRecord| -> Option<Vec<Cell>> {
        let run = runs.get(&plan.run)?;
        let in_words = |measure: &Measure| {
            Some(format!(
                "{} {}",
                measure.label,
                measure.format.number(measured(&plan.figures, measure)?)
            ))
        };
        let figures: Vec<String> = measures
            .get(run.study.as_str())
            .copied()
            .unwrap_or_default()
            .iter()
            .take(2)
            .filter_map(in_words)
            .collect();
        let label = plan.label.as_ref().or(run.label.as_ref());
        Some(row![
            plan.id,
            run.id,
            short_name(&run.study),
            &run.subject,
            figures.join(", "),
            plan.approved_by.as_ref(),
            label,
            plan.note.as_ref()
        ])
    };
    Ok(Table::new(columns, plans.iter().filter_map(line).collect()))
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
