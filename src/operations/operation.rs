//! The one shape of every command that is not a run.

use std::path::PathBuf;
use std::sync::Arc;

use clap::{ArgMatches, Command};

use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::report::Report;
use crate::review::spell_out_old_approvals;
use crate::settings::FeederList;
use crate::settings::Layout;
use crate::store::unlocked::read_steadily;
use crate::store::{Access, Store};

/// A struct of settings (see [`crate::settings`]) and what to do with them. The command line
/// prints its report. The screens give it a form, and show the same report.
pub trait Operation: clap::Args + 'static {
    /// Its command, such as "feeders" or "imports undo".
    const NAME: &'static str;
    const ABOUT: &'static str;
    /// Whole command lines, for `--help`.
    const EXAMPLES: &'static [&'static str];
    /// Which feeders its form offers.
    const FEEDERS: FeederList = FeederList::WithSections;
    const EFFECT: Effect = Effect::Acts;
    const LAYOUT: Layout = Layout::PLAIN;

    fn run(self, context: &Context) -> Result<Report>;
}

/// What comes of a command, which tells the screens how to treat its result.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    /// It only reads, so its page can be loaded again when the database changes.
    Reads,
    /// It changes something, or writes a file.
    Acts,
    /// It starts a run, and takes `--detach`.
    StartsRun,
}

#[derive(Clone)]
pub struct Context {
    pub database: PathBuf,
    pub read_only: bool,
    /// Shown as a bar once the work has lasted a moment. Stopped by Ctrl-C or Esc.
    pub progress: Arc<Progress>,
    /// The files and folders that the command was given to read.
    pub inputs: Vec<PathBuf>,
    /// Doubts about how its settings were typed.
    pub warnings: Vec<String>,
}

impl Context {
    pub fn new(database: impl Into<PathBuf>) -> Self {
        Self {
            database: database.into(),
            read_only: false,
            progress: Arc::default(),
            inputs: Vec::new(),
            warnings: Vec::new(),
        }
    }

    pub fn read(&self) -> Result<Store> {
        Store::open(&self.database, Access::Read)
    }

    pub fn write(&self) -> Result<Store> {
        if self.read_only {
            return Err(Error::input(
                "this would change the database, which is open with --read-only",
            )
            .hint("Leave that flag out"));
        }
        let store = Store::open(&self.database, Access::Write)?;
        spell_out_old_approvals(&store)?;
        Ok(store)
    }

    /// Does `read` again if the database changed under a user who cannot lock it.
    pub fn steadily<T>(&self, read: impl FnMut() -> Result<T>) -> Result<T> {
        read_steadily(&self.database, read)
    }

    /// For work that makes no sense on a new database, so that a mistyped name creates none.
    pub fn write_existing(&self) -> Result<Store> {
        self.require_database()?;
        self.write()
    }

    pub fn require_database(&self) -> Result<()> {
        let name = self.database.display();
        match self.database.exists() {
            true => Ok(()),
            false => Err(Error::input(format!("there is no database at {name} yet"))
                .hint("Check --db, or start with `gridkeep import`")),
        }
    }
}

/// A command, whatever its type.
#[derive(Clone)]
pub struct Entry {
    pub name: &'static str,
    pub about: &'static str,
    pub examples: &'static [&'static str],
    pub feeders: FeederList,
    pub effect: Effect,
    pub layout: Layout,
    pub arguments: Arc<dyn Fn(Command) -> Command + Send + Sync>,
    pub run: Arc<Runner>,
}

type Runner = dyn Fn(&ArgMatches, &Context) -> Result<Report> + Send + Sync;

pub fn entry<O: Operation>() -> Entry {
    Entry {
        name: O::NAME,
        about: O::ABOUT,
        examples: O::EXAMPLES,
        feeders: O::FEEDERS,
        effect: O::EFFECT,
        layout: O::LAYOUT,
        arguments: Arc::new(O::augment_args),
        run: Arc::new(|matches, context| {
            O::from_arg_matches(matches)
                .map_err(|error| Error::input(error.to_string()))?
                .run(context)
        }),
    }
}
