//! The sample utility, and the demo that runs every planner on it.

use clap::Args;
use tempfile::TempDir;

use super::importing::{Handling, import_tables};
use super::next_steps::next_year;
use super::{Context, Entry, Operation, entry, perform};
use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::report::Report;
use crate::runs::launch;
use crate::store::imports::ImportState;

const TABLES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/sample_tables.rs"));

/// What the list of imports calls it.
const SOURCE: &str = "the sample";

/// The planners use these. Each rests on the one before, so they run in turn.
const CALIBRATIONS: &[(&str, &str)] =
    &[("calibrate degradation", "--apply"), ("calibrate failures", "--cause vegetation --apply")];

/// The run whose middle plan the demo approves and opens.
const BUDGETS: &str =
    "--feeder Riverside --budget-front 5000,10000,20000 --objective interruptions";

/// These fill in while the user looks around.
const OTHER_RUNS: &[(&str, &str)] = &[
    ("plan vegetation", "--along-network --risk expected --km-limit 80 --points 30"),
    ("plan inspection", "--line Ridgeway"),
    ("plan portfolio", "--yearly-budget 200000 --objective interruptions"),
    ("plan generation", "--system RTS"),
    ("calibrate lifetimes", ""),
    ("calibrate backtest", ""),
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
        let next = "`gridkeep feeders` lists its feeders, and `gridkeep` alone opens the screens.";
        Ok(Report {
            next: next.into(),
            ..import_tables(context, SOURCE, TABLES, &Handling::default())?
        })
    }
}

/// The sample in a scratch database, which goes when this is dropped.
pub struct Demo {
    pub context: Context,
    _folder: TempDir,
}

/// What the demo has ready when it opens.
pub struct Prepared {
    pub approved: i64,
    pub reports: Vec<Report>,
    pub comparison: Report,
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

    /// Calibrates, plans three budgets, saves their comparison and approves the middle one.
    pub fn prepare(&self) -> Result<Prepared> {
        let mut reports = Vec::new();
        for (name, flags) in CALIBRATIONS {
            reports.push(self.perform(name, flags.split_whitespace())?);
        }
        let flags = format!("{BUDGETS} {}", next_year());
        let front = self.perform("plan distribution", flags.split_whitespace())?;
        let run = front.json.get("run").and_then(|run| run.as_i64()).unwrap_or_default();
        reports.push(front);

        let plans: Vec<i64> =
            self.context.read()?.plans_of(run)?.iter().map(|plan| plan.id).collect();
        let approved = plans.get(plans.len() / 2).copied().unwrap_or_default();
        self.perform("approve", [&approved.to_string(), "--note=The middle one of three budgets"])?;
        let names: Vec<String> = plans.iter().map(i64::to_string).collect();
        let saving = ["--save=Riverside: three budgets", "--note=What each yearly budget buys"];
        let comparison = self.perform("compare", names.iter().map(String::as_str).chain(saving))?;
        Ok(Prepared { approved, reports, comparison })
    }

    /// Queues the other planners, and gives their results.
    pub fn run_the_rest(&self) -> Result<Vec<Report>> {
        let mut runs = Vec::new();
        for (name, flags) in OTHER_RUNS {
            let flags = format!("{flags} {} --detach", next_year());
            let started = self.perform(name, flags.split_whitespace())?;
            runs.extend(started.json.get("run").and_then(|run| run.as_i64()));
        }
        runs.iter().map(|run| self.perform("runs wait", [run.to_string().as_str()])).collect()
    }

    fn perform<'a>(&self, name: &str, words: impl IntoIterator<Item = &'a str>) -> Result<Report> {
        if self.context.progress.stopped() {
            return Err(Error::failed("the demo was stopped"));
        }
        let report = perform(name, &Vec::from_iter(words), &self.context)?;
        // The scratch database is gone before any next step could be taken.
        report.failure.clone().map_or(Ok(Report { next: String::new(), ..report }), Err)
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
