//! Looking after the database file.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::{Context, Entry, Operation, entry};
use crate::error::{Error, Result};
use crate::operations::Effect;
use crate::report::{Block, Fact, Report};
use crate::store::{Store, unlocked};

pub fn entries() -> Vec<Entry> {
    vec![
        entry::<Backup>(),
        entry::<Check>(),
        entry::<Show>(),
        entry::<Currency>(),
        entry::<Journal>(),
    ]
}

fn existing(context: &Context) -> Result<Store> {
    context.require_database()?;
    context.read()
}

#[derive(Args)]
struct Backup {
    /// The copy to write
    #[arg(id = "backup", value_name = "FILE")]
    file: PathBuf,
    /// Replace that file if it exists
    #[arg(long)]
    overwrite: bool,
}

impl Operation for Backup {
    const NAME: &'static str = "backup";
    const ABOUT: &'static str = "Copy the database, even while others are writing to it";
    const EXAMPLES: &'static [&'static str] = &["gridkeep backup monday.db"];

    fn run(self, context: &Context) -> Result<Report> {
        let store = existing(context)?;

        let name = self.file.display();
        if self.file.exists() && !self.overwrite {
            return Err(Error::input(format!("{name} exists, and was left untouched"))
                .hint("Choose another name, or add --overwrite")
                .setting("overwrite"));
        }
        store.back_up(&self.file)?;
        // The copy is confirmed and in place, so a later write is no reason to make it again.
        unlocked::never_repeat();
        Ok(Report::new(format!("Wrote {name}")).with_json("file", name.to_string()))
    }
}

#[derive(Args)]
struct Check {}

impl Operation for Check {
    const NAME: &'static str = "check";
    const ABOUT: &'static str =
        "Verify the database: its pages, its references and every stored result";
    const EXAMPLES: &'static [&'static str] = &["gridkeep check", "gridkeep --db monday.db check"];

    fn run(self, context: &Context) -> Result<Report> {
        let store = existing(context)?;
        let faults = store.faults()?;
        let name = context.database.display();
        let mut report = Report::new(format!("{name} is whole"))
            .with_json("ok", faults.is_empty())
            .with_json("faults", faults.clone());
        report.warnings.extend(store.drive_warning()?);
        if !faults.is_empty() {
            report.title = format!("{name} is damaged");
            report.blocks.push(Block::text("Faults", faults.join("\n")));
            report.failure = Some(
                Error::input(format!("{name} is damaged, and was left untouched"))
                    .hint("Restore a backup"),
            );
        }
        Ok(report)
    }
}

#[derive(Args)]
struct Show {}

impl Operation for Show {
    const NAME: &'static str = "config show";
    const EFFECT: Effect = Effect::Reads;
    const ABOUT: &'static str = "Show where the database is, and its settings";
    const EXAMPLES: &'static [&'static str] = &["gridkeep config show"];

    fn run(self, context: &Context) -> Result<Report> {
        let store = context.read()?;
        let journal = context.database.exists().then(|| store.journal_mode()).transpose()?;
        let facts = vec![
            Fact::text("database", context.database.display().to_string()).key("database"),
            Fact::text("currency", store.preference("currency")?).key("currency"),
            Fact::text(
                "journal",
                journal.map(|mode| if mode == "wal" { "wal" } else { "rollback" }),
            )
            .key("journal"),
        ];
        Ok(Report::new("Settings").with(Block::facts("Settings", facts)))
    }
}

#[derive(Args)]
struct Currency {
    /// Such as R$ or EUR. Nothing is converted
    #[arg(value_name = "NAME")]
    name: String,
}

impl Operation for Currency {
    const NAME: &'static str = "config currency";
    const ABOUT: &'static str = "Name the currency that all money is in";
    const EXAMPLES: &'static [&'static str] = &["gridkeep config currency EUR"];

    fn run(self, context: &Context) -> Result<Report> {
        context.write()?.set_preference("currency", &self.name)?;
        Ok(Report::new(format!("Money is in {}", self.name)).with_json("currency", self.name))
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum JournalMode {
    /// For a local disk: reading and writing go on together
    Wal,
    /// For a network drive: readers and writers take turns
    Rollback,
}

#[derive(Args)]
struct Journal {
    /// Change it while nobody else has the database open
    #[arg(value_name = "MODE")]
    mode: JournalMode,
}

impl Operation for Journal {
    const NAME: &'static str = "config journal";
    const ABOUT: &'static str = "Choose how SQLite journals its writes";
    const EXAMPLES: &'static [&'static str] = &["gridkeep config journal rollback"];

    fn run(self, context: &Context) -> Result<Report> {
        let store = context.write()?;
        store.use_rollback_journal(self.mode == JournalMode::Rollback)?;
        Show {}.run(context)
    }
}
