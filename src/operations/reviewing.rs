//! Reading, annotating, approving and exporting plans.

use std::path::{Path, PathBuf};

use clap::Args;

use super::comparing::saved_report;
use super::next_steps::{after_approval, after_export};
use super::{Context, Entry, Operation, entry};
use crate::error::Result;
use crate::operations::Effect;
use crate::report::Preview;
use crate::report::{Block, Report, export};
use crate::review::{approve, local_time, plan_report, plans_list, rescore_report, run_report};
use crate::review::{pack_report, picked_plans};
use crate::settings::whole;
use crate::store::plans::Remark;

pub fn entries() -> Vec<Entry> {
    vec![
        entry::<Plans>(),
        entry::<Show>(),
        entry::<Rescore>(),
        entry::<Label>(),
        entry::<Note>(),
        entry::<Approve>(),
        entry::<Export>(),
    ]
}

#[derive(Args)]
struct Plans {
    /// Only this run's
    #[arg(long, value_name = "RUN")]
    run: Option<i64>,
    /// Only the approved ones
    #[arg(long)]
    approved: bool,
    /// Only those that are approved, labelled or noted, and each run's pick
    #[arg(long, conflicts_with = "run")]
    picks: bool,
}

impl Operation for Plans {
    const NAME: &'static str = "plans";
    const EFFECT: Effect = Effect::Reads;
    const ABOUT: &'static str = "List the stored plans";
    const EXAMPLES: &'static [&'static str] = &["gridkeep plans --approved"];

    fn run(self, context: &Context) -> Result<Report> {
        let store = context.read()?;
        let mut plans = match self.run {
            Some(run) => store.plans_of(store.run(run)?.id)?,
            None if self.picks => picked_plans(&store)?,
            None => store.plans()?,
        };
        plans.retain(|plan| !self.approved || plan.approved_at.is_some());
        let preview = if self.picks { Preview::Always } else { Preview::WhenWide };
        let table = plans_list(&store, &plans)?.previewed(preview);
        let context = context.clone();
        let table = table.opening(move |index| {
            Report::or_error(context.read().and_then(|store| plan_report(&store, plans[index].id)))
        });
        Ok(Report::new("Plans").with(Block::table("Plans", table).key("rows")))
    }
}

#[derive(Args)]
struct Show {
    /// The plan's number
    #[arg(value_name = "PLAN")]
    plan: i64,
}

impl Operation for Show {
    const NAME: &'static str = "show";
    const EFFECT: Effect = Effect::Reads;
    const ABOUT: &'static str = "Show a plan: what it means, its work list and its figures";
    const EXAMPLES: &'static [&'static str] = &["gridkeep show 41", "gridkeep --json show 41"];

    fn run(self, context: &Context) -> Result<Report> {
        plan_report(&context.read()?, self.plan)
    }
}

#[derive(Args)]
struct Rescore {
    /// The plan's number
    #[arg(value_name = "PLAN")]
    plan: i64,
}

impl Operation for Rescore {
    const NAME: &'static str = "rescore";
    const EFFECT: Effect = Effect::Reads;
    const ABOUT: &'static str = "Score a plan's work on today's data";
    const EXAMPLES: &'static [&'static str] = &["gridkeep rescore 41"];

    fn run(self, context: &Context) -> Result<Report> {
        rescore_report(&context.read()?, self.plan)
    }
}

#[derive(Args)]
struct Remarking {
    /// The plan's number
    #[arg(value_name = "PLAN")]
    plan: i64,
    /// The new text. Without any, the old one is removed
    #[arg(value_name = "TEXT")]
    text: Option<String>,
}

impl Remarking {
    fn save(&self, context: &Context, remark: Remark, word: &str) -> Result<Report> {
        context.write_existing()?.remark_on_plan(
            self.plan,
            remark,
            self.text.as_deref().unwrap_or(""),
        )?;
        Ok(Report::new(format!("The {word} of plan {} is saved", self.plan))
            .with_json("plan", self.plan))
    }
}

#[derive(Args)]
struct Label {
    #[command(flatten)]
    remarking: Remarking,
}

impl Operation for Label {
    const NAME: &'static str = "label";
    const ABOUT: &'static str = "Give a plan a short name";
    const EXAMPLES: &'static [&'static str] = &["gridkeep label 41 'Preferred'"];

    fn run(self, context: &Context) -> Result<Report> {
        self.remarking.save(context, Remark::Label, "label")
    }
}

#[derive(Args)]
struct Note {
    #[command(flatten)]
    remarking: Remarking,
}

impl Operation for Note {
    const NAME: &'static str = "note";
    const ABOUT: &'static str = "Write a note on a plan";
    const EXAMPLES: &'static [&'static str] = &["gridkeep note 41 'Needs a second crew in year 1'"];

    fn run(self, context: &Context) -> Result<Report> {
        self.remarking.save(context, Remark::Note, "note")
    }
}

#[derive(Args)]
struct Approve {
    /// The plan's number
    #[arg(value_name = "PLAN")]
    plan: i64,
    /// A note to keep with the plan
    #[arg(long, value_name = "TEXT", conflicts_with = "withdraw")]
    note: Option<String>,
    /// Withdraw the approval, so that the plan can be changed or deleted
    #[arg(long)]
    withdraw: bool,
}

impl Operation for Approve {
    const NAME: &'static str = "approve";
    const ABOUT: &'static str =
        "Approve a plan in your name, which keeps it from being changed or deleted";
    const EXAMPLES: &'static [&'static str] =
        &["gridkeep approve 41 --note 'Board meeting of 3 March'"];

    fn run(self, context: &Context) -> Result<Report> {
        let store = context.write_existing()?;
        let warnings = match self.withdraw {
            true => store.withdraw_approval(self.plan).map(|()| Vec::new())?,
            false => approve(&store, self.plan, self.note.as_deref())?,
        };
        let plan = store.plan(self.plan)?;
        let title = match plan.approved_by.as_ref().zip(plan.approved_at) {
            Some((user, at)) => {
                format!("Plan {} is approved by {user} on {}", plan.id, local_time(at))
            }
            None => format!("The approval of plan {} is withdrawn", plan.id),
        };
        let next = plan.approved_at.map(|_| after_approval(plan.id)).unwrap_or_default();
        Ok(Report { warnings, next, ..Report::new(title) }
            .with_json("plan", plan.id)
            .with_json("approved_by", plan.approved_by))
    }
}

#[derive(Args)]
struct Export {
    /// The plan's number
    #[arg(value_name = "PLAN", required_unless_present_any = ["run", "comparison"])]
    plan: Option<i64>,
    /// A whole run or calibration instead
    #[arg(long, value_name = "RUN", conflicts_with_all = ["plan", "comparison"])]
    run: Option<i64>,
    /// A saved comparison instead
    #[arg(long, value_name = "COMPARISON", conflicts_with = "plan")]
    comparison: Option<String>,
    /// Only the jobs of this year, as a work pack: 1 for the plan's first, or one such as 2027
    #[arg(long, value_name = "YEAR", requires = "plan", value_parser = whole(1usize, 2300))]
    year: Option<usize>,
    /// The file to write. Its ending gives the format: csv, json, xlsx, html or geojson
    #[arg(long, value_name = "FILE")]
    to: PathBuf,
}

impl Operation for Export {
    const NAME: &'static str = "export";
    const ABOUT: &'static str = "Write a plan, run, calibration or comparison to a file";
    const EXAMPLES: &'static [&'static str] = &[
        "gridkeep export 41 --to plan.xlsx",
        "gridkeep export 41 --year 2027 --to pack.html",
        "gridkeep export --run 7 --to calibration.html",
        "gridkeep indices --by year --export indices.csv",
    ];

    fn run(self, context: &Context) -> Result<Report> {
        // The file is written only from a reading that is known to be whole.
        let report = context.steadily(|| {
            let store = context.read()?;
            match (self.run, &self.comparison) {
                (Some(run), _) => run_report(&store, &store.run(run)?),
                (_, Some(name)) => saved_report(&store, name),
                _ => match (self.plan.unwrap_or_default(), self.year) {
                    (plan, Some(year)) => pack_report(&store, plan, year),
                    (plan, None) => plan_report(&store, plan),
                },
            }
        })?;
        let plan =
            self.plan.map(|plan| context.steadily(|| context.read()?.plan(plan))).transpose()?;
        let next = plan.as_ref().map(after_export).unwrap_or_default();
        Ok(Report { next, ..write_file(&report, &self.to, context)? })
    }
}

/// Exports any report, and says so.
pub fn write_file(report: &Report, path: &Path, context: &Context) -> Result<Report> {
    context.refuse_as_target(path)?;
    context.progress.say("writing the file");
    let omissions = export::write(report, path, &context.progress)?;
    let title = [vec![format!("Wrote {}", path.display())], omissions].concat().join(". ");
    let mut done = Report::new(title).with_json("file", path.to_string_lossy());
    done.warnings.clone_from(&report.warnings);
    Ok(done)
}
