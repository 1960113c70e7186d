//! `runs …`, and applying a calibration.

use clap::Args;

use super::starting::{ending, follow_unless_detached};
use super::{Context, Entry, Operation, entry};
use crate::error::{Error, Result};
use crate::model::status::Status;
use crate::operations::Effect;
use crate::report::{Block, Report};
use crate::review::{run_report, runs_table};
use crate::runs::launch;
use crate::store::Store;
use crate::store::runs::RunRecord;

pub fn entries() -> Vec<Entry> {
    vec![
        entry::<Apply>(),
        entry::<List>(),
        entry::<Show>(),
        entry::<Wait>(),
        entry::<Cancel>(),
        entry::<Rerun>(),
        entry::<Label>(),
        entry::<Delete>(),
    ]
}

#[derive(Args)]
struct Which {
    /// The run's number [default: the latest]
    #[arg(value_name = "RUN")]
    run: Option<i64>,
}

impl Which {
    fn find(&self, store: &Store) -> Result<RunRecord> {
        store.run(self.run.map_or_else(|| store.latest_run(), Ok)?)
    }
}

#[derive(Args)]
struct List {}

impl Operation for List {
    const NAME: &'static str = "runs list";
    const EFFECT: Effect = Effect::Reads;
    const ABOUT: &'static str = "List the runs, newest first";
    const EXAMPLES: &'static [&'static str] = &["gridkeep runs list"];

    fn run(self, context: &Context) -> Result<Report> {
        Ok(Report::new("Runs")
            .with(Block::table("Runs", runs_table(&context.read()?.runs()?)).key("rows")))
    }
}

#[derive(Args)]
struct Show {
    #[command(flatten)]
    which: Which,
}

impl Operation for Show {
    const NAME: &'static str = "runs show";
    const EFFECT: Effect = Effect::Reads;
    const ABOUT: &'static str = "Show a run's result, or how far it has come";
    const EXAMPLES: &'static [&'static str] =
        &["gridkeep runs show 12", "gridkeep runs show 12 --full"];

    fn run(self, context: &Context) -> Result<Report> {
        let store = context.read()?;
        run_report(&store, &self.which.find(&store)?)
    }
}

#[derive(Args)]
struct Wait {
    #[command(flatten)]
    which: Which,
}

impl Operation for Wait {
    const NAME: &'static str = "runs wait";
    const ABOUT: &'static str = "Wait for a run to end, and show its result";
    const EXAMPLES: &'static [&'static str] = &["gridkeep runs wait 12"];

    fn run(self, context: &Context) -> Result<Report> {
        let store = context.read()?;
        ending(&store, &launch::wait(&store, self.which.find(&store)?.id, &context.progress)?)
    }
}

#[derive(Args)]
struct Cancel {
    /// The run's number [default: the latest of your own]
    #[arg(value_name = "RUN")]
    run: Option<i64>,
}

impl Operation for Cancel {
    const NAME: &'static str = "runs cancel";
    const ABOUT: &'static str = "Stop a run, and keep the plans that it has found";
    const EXAMPLES: &'static [&'static str] = &["gridkeep runs cancel 12"];

    fn run(self, context: &Context) -> Result<Report> {
        let store = context.write_existing()?;
        let mut run = store.run(self.run.map_or_else(|| store.own_latest_run(), Ok)?)?;
        let mut title = format!("Run {} had already ended: {}", run.id, run.status.words());
        if run.status.is_active() {
            store.ask_to_cancel(run.id)?;
            run = launch::wait(&store, run.id, &context.progress)?;
            title = format!("Run {}: {}", run.id, run.message);
        }
        Ok(Report::new(title).with_json("run", run.id).with_json("status", run.status.key()))
    }
}

#[derive(Args)]
struct Rerun {
    #[command(flatten)]
    which: Which,
    /// Leave it running in the background, and print its number
    #[arg(long)]
    detach: bool,
}

impl Operation for Rerun {
    const NAME: &'static str = "runs rerun";
    const EFFECT: Effect = Effect::StartsRun;
    const ABOUT: &'static str = "Start a new run with the same settings, on today's data";
    const EXAMPLES: &'static [&'static str] = &["gridkeep runs rerun 12"];

    fn run(self, context: &Context) -> Result<Report> {
        let store = context.write_existing()?;
        let run = self.which.find(&store)?;
        let started = launch::start_again(&store, &crate::studies::of(&run)?, &run)?;
        follow_unless_detached(&store, started, self.detach, context)
    }
}

#[derive(Args)]
struct Label {
    /// The run's number
    #[arg(value_name = "RUN")]
    run: i64,
    /// Its new label. Without one, the label is removed
    #[arg(value_name = "TEXT")]
    label: Option<String>,
}

impl Operation for Label {
    const NAME: &'static str = "runs label";
    const ABOUT: &'static str = "Give a run a label";
    const EXAMPLES: &'static [&'static str] = &["gridkeep runs label 12 'Budget round 2'"];

    fn run(self, context: &Context) -> Result<Report> {
        let store = context.write_existing()?;
        store.label_run(
            store.run(self.run)?.id,
            self.label.as_deref().filter(|label| !label.is_empty()),
        )?;
        Ok(Report::new(format!("The label of run {} is saved", self.run))
            .with_json("run", self.run))
    }
}

#[derive(Args)]
struct Delete {
    /// The run's number
    #[arg(value_name = "RUN")]
    run: i64,
}

impl Operation for Delete {
    const NAME: &'static str = "runs delete";
    const ABOUT: &'static str = "Delete a run and its plans, unless one is approved";
    const EXAMPLES: &'static [&'static str] = &["gridkeep runs delete 12"];

    fn run(self, context: &Context) -> Result<Report> {
        context.write_existing()?.delete_run(self.run)?;
        Ok(Report::new(format!("Run {} is deleted", self.run)).with_json("run", self.run))
    }
}

#[derive(Args)]
struct Apply {
    /// The calibration's run number
    #[arg(value_name = "RUN")]
    run: i64,
    /// Take it back: the rates that it replaced hold again
    #[arg(long)]
    undo: bool,
}

impl Operation for Apply {
    const NAME: &'static str = "apply";
    const ABOUT: &'static str = "Make the planners use a calibration, or take that back";
    const EXAMPLES: &'static [&'static str] = &["gridkeep apply 7", "gridkeep apply 7 --undo"];

    fn run(self, context: &Context) -> Result<Report> {
        let store = context.write_existing()?;
        let run = store.run(self.run)?;
        let id = run.id;
        let done = |title: String| {
            Report::new(title).with_json("run", id).with_json("applied", !self.undo)
        };
        if self.undo {
            return match store.take_back(id)? {
                true => Ok(done(format!("Calibration {id} is taken back"))),
                false => Err(Error::input(format!(
                    "run {id} is not applied, so there is nothing to take back"
                ))),
            };
        }
        let values = match store.run_summary(id)?.filter(|_| run.status == Status::Done) {
            Some(summary) => crate::studies::of(&run)?.study.calibrated_values(&summary)?,
            None => Vec::new(),
        };
        if values.is_empty() {
            return Err(Error::input(format!(
                "run {id} ({}, {}) gives no rate that a planner uses",
                run.study,
                run.status.words()
            ))
            .hint(format!("`gridkeep runs show {id}` says what it found")));
        }
        store.apply(id, &values)?;
        Ok(done(format!("Calibration {id} is applied: new plans use its {} values", values.len()))
            .with_json("values", values.len()))
    }
}
