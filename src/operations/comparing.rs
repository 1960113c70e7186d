//! `compare`, and the comparisons that were saved.

use clap::Args;
use clap::builder::NonEmptyStringValueParser;

use super::{Context, Entry, Operation, entry};
use crate::error::Result;
use crate::operations::Effect;
use crate::report::{Block, Fact, Report};
use crate::review::{comparison_report, comparisons_table, local_time};
use crate::store::Store;

pub fn entries() -> Vec<Entry> {
    vec![entry::<Compare>(), entry::<List>(), entry::<Show>(), entry::<Delete>()]
}

pub(super) fn saved_report(store: &Store, name: &str) -> Result<Report> {
    let saved = store.comparison(name)?;
    let mut report = comparison_report(store, &saved.plans)?;
    report.title = format!("{name} · {}", report.title);
    let facts = vec![
        Fact::text("name", name).key("name"),
        Fact::text("note", saved.note).key("note"),
        Fact::text("saved", format!("by {} on {}", saved.user, local_time(saved.saved_at))),
    ];
    Ok(report.with(Block::facts("Note", facts)))
}

#[derive(Args)]
struct Compare {
    /// Two or more plans. Differences are measured from the first
    #[arg(value_name = "PLAN", required = true)]
    plans: Vec<i64>,
    /// Keep the comparison under this name
    #[arg(long, value_name = "NAME", value_parser = NonEmptyStringValueParser::new())]
    save: Option<String>,
    /// A note to keep with it
    #[arg(long, value_name = "TEXT", requires = "save")]
    note: Option<String>,
}

impl Operation for Compare {
    const NAME: &'static str = "compare";
    const ABOUT: &'static str =
        "Set plans side by side: figures, fronts, jobs, settings and inputs";
    const EXAMPLES: &'static [&'static str] = &[
        "gridkeep compare 41 45",
        "gridkeep compare 41 45 --save 'Two budgets' --export budgets.html",
    ];

    fn run(self, context: &Context) -> Result<Report> {
        let report = comparison_report(&context.read()?, &self.plans)?;
        let Some(name) = self.save else { return Ok(report) };
        let store = context.write_existing()?;
        store.save_comparison(&name, self.note.as_deref(), &self.plans)?;
        saved_report(&store, &name)
    }
}

#[derive(Args)]
struct List {}

impl Operation for List {
    const NAME: &'static str = "comparisons list";
    const EFFECT: Effect = Effect::Reads;
    const ABOUT: &'static str = "List the saved comparisons";
    const EXAMPLES: &'static [&'static str] = &["gridkeep comparisons list"];

    fn run(self, context: &Context) -> Result<Report> {
        let saved = context.read()?.comparisons()?;
        let caption = if saved.is_empty() {
            "None yet. Compare some plans, and save that under a name."
        } else {
            ""
        };
        let context = context.clone();
        let table = comparisons_table(&saved).opening(move |index| {
            Report::or_error(
                context.read().and_then(|store| saved_report(&store, &saved[index].name)),
            )
        });
        Ok(Report::new("Saved comparisons")
            .with(Block::table("Comparisons", table).key("rows").caption(caption)))
    }
}

#[derive(Args)]
struct Show {
    /// The name that it was saved under
    #[arg(value_name = "COMPARISON")]
    name: String,
}

impl Operation for Show {
    const NAME: &'static str = "comparisons show";
    const EFFECT: Effect = Effect::Reads;
    const ABOUT: &'static str = "Open a saved comparison";
    const EXAMPLES: &'static [&'static str] = &["gridkeep comparisons show 'Two budgets'"];

    fn run(self, context: &Context) -> Result<Report> {
        saved_report(&context.read()?, &self.name)
    }
}

#[derive(Args)]
struct Delete {
    /// The name that it was saved under
    #[arg(value_name = "COMPARISON")]
    name: String,
}

impl Operation for Delete {
    const NAME: &'static str = "comparisons delete";
    const ABOUT: &'static str = "Delete a saved comparison. Its plans stay";
    const EXAMPLES: &'static [&'static str] = &["gridkeep comparisons delete 'Two budgets'"];

    fn run(self, context: &Context) -> Result<Report> {
        context.write_existing()?.delete_comparison(&self.name)?;
        Ok(Report::new(format!("The comparison \"{}\" is deleted", self.name))
            .with_json("name", self.name))
    }
}
