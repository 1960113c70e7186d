//! The sample utility, and the demo that runs every planner on it.

use clap::Args;
use tempfile::TempDir;

use super::importing::{Handling, import_tables};
use super::{Context, Entry, Operation, entry, perform};
use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::report::Report;
use crate::runs::launch;
use crate::store::imports::ImportState;

const TABLES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/sample_tables.rs"));

/// What the list of imports calls it.
const SOURCE: &str = "the sample";

/// The Plans screen opens on the last, and two of its plans are compared.
const RUNS: &[(&str, &[&str])] = &[
    ("calibrate lifetimes", &[]),
    ("calibrate failures", &["--cause", "vegetation"]),
    ("calibrate degradation", &[]),
    ("plan inspection", &["--line", "IZPD"]),
    ("plan vegetation", &[]),
    ("plan generation", &["--system", "RTS"]),
    ("plan portfolio", &[]),
    ("plan distribution", &["--feeder", "Riverside"]),
];

pub fn entries() -> Vec<Entry> {
    vec![entry::<ImportSample>()]
}

#[derive(Args)]
struct ImportSample {}

impl Operation for ImportSample {
    const NAME: &'static str = "import sample";
    const ABOUT: &'static str = "Put the sample utility into an empty database, to practise on";
    const EXAMPLES: &'static [&'static str] = &["gridkeep --db practice.db import sample"];

    fn run(self, context: &Context) -> Result<Report> {
        let imports = context.read()?.imports()?;
        if imports.iter().any(|import| import.state == ImportState::Done && import.source != SOURCE)
        {
            return Err(Error::input(format!(
                "{} holds data of your own, which the sample would mix with",
                context.database.display()
            ))
            .hint("Give --db a new name, or run `gridkeep demo`"));
        }
        import_tables(context, SOURCE, TABLES, &Handling::default())
    }
}

/// The sample in a scratch database, which goes when this is dropped.
pub struct Demo {
    pub context: Context,
    _folder: TempDir,
}

impl Demo {
    pub fn new() -> Result<Self> {
        let folder =
            tempfile::Builder::new().prefix("gridkeep-demo-").tempdir().map_err(|error| {
                Error::failed(format!("cannot make a scratch folder: {error}"))
                    .hint("Set TMPDIR to one that you may write in")
            })?;
        let context = Context::new(folder.path().join("sample.db"));
        ImportSample {}.run(&context)?;
        Ok(Self { context, _folder: folder })
    }

    /// Queues every run, and gives their results and a saved comparison.
    pub fn run(&self) -> Result<Vec<Report>> {
        let mut runs = Vec::new();
        for (name, flags) in RUNS {
            let started = self.perform(name, &[flags, &["--detach"][..]].concat())?;
            runs.extend(started.json.get("run").and_then(|run| run.as_i64()));
        }
        let wait = |run: &i64| self.perform("runs wait", &[&run.to_string()]);
        let mut reports = runs.iter().map(wait).collect::<Result<Vec<_>>>()?;
        if let Some(failure) = reports.iter().find_map(|report| report.failure.clone()) {
            return Err(failure);
        }
        let front = self.context.read()?.plans_of(runs.last().copied().unwrap_or_default())?;
        let plan = |thirds: usize| {
            front.get(front.len() * thirds / 3).map_or(0, |plan| plan.id).to_string()
        };
        let note =
            "Two points of one front: what the lower SAIFI costs, and the jobs that it takes";
        reports.push(self.perform(
            "compare",
            &[&plan(1), &plan(2), "--save", "Riverside: two limits", "--note", note],
        )?);
        Ok(reports)
    }

    fn perform(&self, name: &str, words: &[&str]) -> Result<Report> {
        match self.context.progress.stopped() {
            true => Err(Error::failed("the demo was stopped")),
            false => perform(name, words, &self.context),
        }
    }

    fn cancel_runs(&self) -> Result<()> {
        let store = self.context.write()?;
        let mut active = store.runs()?;
        active.retain(|run| run.status.is_active());
        active.iter().try_for_each(|run| store.ask_to_cancel(run.id))?;
        active
            .iter()
            .try_for_each(|run| launch::wait(&store, run.id, &Progress::default()).map(drop))
    }
}

impl Drop for Demo {
    /// Nobody could read the result of a run that outlived its database.
    fn drop(&mut self) {
        let _ = self.cancel_runs();
    }
}
