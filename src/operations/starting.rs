//! Each study's command: `plan …` and `calibrate …`.

use std::path::Path;
use std::sync::Arc;

use clap::{ArgMatches, FromArgMatches};

use super::next_steps::after_run;
use super::study_flags::{AFTER_RUN, arguments};
use super::{Context, Effect, Entry};
use crate::error::{Error, Result};
use crate::model::status::Status;
use crate::report::Report;
use crate::review::{run_report, run_title};
use crate::runs::launch::Started;
use crate::runs::{Registration, StoredSettings, StudyKind, launch};
use crate::settings::RunSettings;
use crate::store::Store;
use crate::store::runs::RunRecord;
use crate::studies;

pub fn entries() -> Vec<Entry> {
    studies::all().into_iter().map(entry).collect()
}

fn entry(study: Registration) -> Entry {
    let declaring = study.clone();
    Entry {
        name: study.name,
        about: study.about,
        examples: study.examples,
        feeders: study.feeders,
        effect: Effect::StartsRun,
        layout: study.layout,
        arguments: Arc::new(move |command| arguments(&declaring, command)),
        run: Arc::new(move |matches, context| start(&study, matches, context)),
    }
}

fn start(study: &Registration, matches: &ArgMatches, context: &Context) -> Result<Report> {
    let settings = StoredSettings {
        study: study.study.settings(matches)?,
        run: RunSettings::from_arg_matches(matches)
            .map_err(|error| Error::input(error.to_string()))?,
        apply: study.can_be_applied() && matches.get_flag("apply"),
        after_run: matches.get_one(AFTER_RUN).copied(),
    };
    let store = context.write_existing()?;
    context.progress.say("reading the inputs");
    // The earlier run's copy stands in for a file that is not where it was.
    let mut files =
        settings.after_run.map(|run| store.run_files(run)).transpose()?.unwrap_or_default();
    files.retain(|path, _| {
        context.inputs.iter().any(|input| input == Path::new(path) && !input.exists())
    });
    let started = launch::start(&store, study, &settings, files, context.warnings.clone())?;
    follow_unless_detached(&store, started, matches.get_flag("detach"), context)
}

/// The result of a run that has just started, or with `detach` only its number.
pub(super) fn follow_unless_detached(
    store: &Store,
    started: Started,
    detach: bool,
    context: &Context,
) -> Result<Report> {
    if detach {
        let run = store.run(started.run)?;
        return Ok(Report::new(format!("{} has started", run_title(&run))).with_json("run", run.id));
    }
    let (run, error) = started.follow(store, &context.progress)?;
    if let Some(error) = error.clone().filter(Error::is_input) {
        return Err(error);
    }
    let mut report = ending(store, &run)?;
    if report.failure.is_none() {
        // Advice that cannot be worked out must not hide the result.
        report.next = after_run(store, &run).unwrap_or_default();
    }
    if let Some(error) = error {
        report.failure = Some(Error::failed(format!("run {} failed: {error}", run.id)));
    }
    Ok(report)
}

/// A run's report, marked as a failure unless the run has what was asked for.
pub(super) fn ending(store: &Store, run: &RunRecord) -> Result<Report> {
    let mut report = run_report(store, run)?;
    let is_empty_handed = match run.status {
        Status::Queued
        | Status::Running
        | Status::Infeasible
        | Status::Failed
        | Status::Interrupted => true,
        Status::Cancelled => run.plans == 0,
        Status::BestFound => run.plans == 0 && studies::kind_of(run) == Some(StudyKind::Planner),
        Status::Optimal | Status::WithinGap | Status::Done => false,
    };
    if is_empty_handed {
        report.failure = Some(Error::failed(format!(
            "run {} ({}): {}",
            run.id,
            run.status.words(),
            run.message
        )));
    }
    Ok(report)
}
