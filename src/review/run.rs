//! One run as a report.

use std::sync::Arc;

use serde_json::Value;

use super::calibrations::doubts_behind;
use super::freshness::Freshness;
use super::{local_time, short_name};
use crate::error::Result;
use crate::report::{Block, Body, Cell, Column, Fact, Figures, Format, Report, Role, Table};
use crate::runs::{StoredSettings, StudyKind};
use crate::store::Store;
use crate::store::plans::PlanRecord;
use crate::store::runs::RunRecord;

/// "Run 12 · distribution · N1855 · 3 years".
pub fn run_title(run: &RunRecord) -> String {
    let label = run.label.as_ref().map(|label| format!(" · {label}")).unwrap_or_default();
    format!("Run {} · {} · {}{label}", run.id, short_name(&run.study), run.subject)
}

pub fn run_report(store: &Store, run: &RunRecord) -> Result<Report> {
    let plans = store.plans_of(run.id)?;
    let mut picks = Vec::new();
    if !plans.is_empty() {
        let study = crate::studies::of(run)?;
        plans.iter().try_for_each(|plan| study.check_figures(plan))?;
        picks.extend(study.picks(&plans).iter().map(|plan| plan.id));
    }
    let mut report = match store.run_summary(run.id)?.filter(|_| !run.status.is_active()) {
        Some(summary) => crate::studies::of(run)?.study.run_report(
            &StoredSettings::of(run)?,
            &summary,
            &plans,
        )?,
        None => Report::default(),
    };
    show_remarks(&mut report, &plans);
    report.currency = store.preference("currency")?;
    report.title = format!("{} · {}", run_title(run), run.status.words());
    add_warnings(&mut report, run);
    // Applying a calibration changes its own inputs, which is no news.
    let freshness = if plans.is_empty() { Freshness::Current } else { Freshness::of(store, run)? };
    let out_of_date =
        freshness.warning(&format!("`gridkeep runs rerun {}` plans on today's.", run.id));
    report.warnings.splice(0..0, out_of_date.into_iter().chain(doubts_behind(store, run)?));
    let mut outcome = vec![Fact::text("status", run.status.words())];
    if !run.message.is_empty() {
        outcome.push(Fact::text("outcome", &run.message));
    }
    outcome.push(match run.seconds {
        Some(seconds) => Fact::new("seconds", seconds, Format::Significant(3)),
        None => Fact::new("progress", run.progress, Format::Percent(0)),
    });
    if crate::studies::kind_of(run) == Some(StudyKind::Calibration) {
        outcome.push(Fact::text("applied", run.is_applied).key("applied"));
    }
    report.blocks.push(Block::facts("Outcome", outcome).role(Role::Record));
    report
        .blocks
        .push(Block::facts("Settings", provenance(store, run)?).detail().role(Role::Record));

    let own_keys = std::mem::take(&mut report.json);
    report = report
        .with_json("run", run.id)
        .with_json("status", run.status.key())
        .with_json("seconds", run.seconds)
        .with_json("study", run.study.as_str())
        .with_json("message", run.message.as_str())
        .with_json("label", run.label.clone())
        .with_json("progress", run.progress)
        .with_json("out_of_date", freshness.is_out_of_date())
        .with_json("calibrations", store.calibrations_used(run.id)?)
        .with_json(
            "approved_plans",
            plans.iter().filter_map(|plan| plan.approved_at.and(Some(plan.id))).collect::<Vec<_>>(),
        )
        .with_json("picks", picks)
        .with_json("plans", plans.iter().map(plan_json).collect::<Vec<_>>());
    for (key, value) in own_keys {
        report.json.entry(key).or_insert(value);
    }
    Ok(report)
}

/// Adds approvals and labels to the list of plans, if any plan has one.
fn show_remarks(report: &mut Report, plans: &[PlanRecord]) {
    const LONGEST: usize = 10;
    let remark = |plan: &PlanRecord| match plan.approved_at {
        Some(_) => Some("approved".to_string()),
        None => plan.label.as_ref().map(|label| label.chars().take(LONGEST).collect()),
    };
    let remarks: Vec<Option<String>> = plans.iter().map(remark).collect();
    for block in report.blocks.iter_mut().filter(|_| remarks.iter().any(Option::is_some)) {
        let Some(Body::Table(table)) = block.built() else { continue };
        if block.role == Role::Plans && table.count() == plans.len() {
            let mut columns = table.columns.clone();
            columns.insert(1, Column::new("", "label", Format::Text));
            let mut rows: Vec<Vec<Cell>> = table.iter().collect();
            rows.iter_mut()
                .zip(&remarks)
                .for_each(|(row, remark)| row.insert(1, remark.as_ref().into()));
            *block = block.holding(Body::Table(Table {
                columns,
                rows: Arc::new(rows),
                ..table.clone()
            }));
            return;
        }
    }
}

pub(super) fn add_warnings(report: &mut Report, run: &RunRecord) {
    let own = std::mem::replace(&mut report.warnings, run.warnings.clone());
    report.warnings.extend(own.into_iter().filter(|warning| !run.warnings.contains(warning)));
}

pub(super) fn plan_json(plan: &PlanRecord) -> Figures {
    let mut keys = Figures::from_iter([("plan".to_string(), plan.id.into())]);
    keys.extend(plan.figures.clone());
    keys
}

/// Who ran it, with which program, rates and settings.
pub(super) fn provenance(store: &Store, run: &RunRecord) -> Result<Vec<Fact>> {
    let mut facts = vec![Fact::text(
        "run",
        format!(
            "{}, by {} on {}, with gridkeep {}",
            run.id,
            run.user,
            local_time(run.created_at),
            run.version
        ),
    )];
    for calibration in store.calibrations_used(run.id)? {
        facts.push(Fact::text("rates from", run_title(&store.run(calibration)?)));
    }
    if let Some(currency) = store.preference("currency")? {
        facts.push(Fact::text("money in", currency));
    }
    let untouched = further_defaults(run);
    let settings = settings_in_words(run).into_iter().filter(|(name, value)| {
        !untouched.contains(&(name.clone(), value.replace('_', "-").replace(',', "")))
    });
    facts.extend(settings.map(|(name, value)| Fact::text(name, value)));
    Ok(facts)
}

/// The defaults of the settings that stand under a heading. Most belong to methods that the run did
/// not use.
fn further_defaults(run: &RunRecord) -> Vec<(String, String)> {
    let Ok(study) = crate::studies::of(run) else { return Vec::new() };
    let command = study.study.arguments(clap::Command::new(study.name));
    let default = |argument: &clap::Arg| {
        let value = argument.get_help_heading().and(argument.get_default_values().first())?;
        Some((argument.get_id().as_str().replace('_', " "), value.to_string_lossy().into_owned()))
    };
    command.get_arguments().filter_map(default).collect()
}

/// Each setting that has a value, under its name.
pub(super) fn settings_in_words(run: &RunRecord) -> Vec<(String, String)> {
    fn in_words(value: &Value) -> String {
        match value.as_f64().filter(|_| value.is_f64()) {
            Some(number) if number.fract() == 0.0 => Format::Count.number(number),
            Some(number) => number.to_string(),
            None => Cell::from(value).display(Format::Text, false),
        }
    }
    fn walk(name: &str, value: &Value, found: &mut Vec<(String, String)>) {
        let words = match value {
            Value::Object(fields) => {
                return fields.iter().for_each(|(name, value)| walk(name, value, found));
            }
            Value::Null | Value::Bool(false) => return,
            Value::Array(items) => items.iter().map(in_words).collect::<Vec<_>>().join("; "),
            _ => in_words(value),
        };
        if !words.is_empty() {
            found.push((name.replace('_', " "), words));
        }
    }
    let mut found = Vec::new();
    walk("", &run.settings, &mut found);
    found
}
