//! The one shape of every command that is not a run.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::{ArgMatches, Command};

use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::report::Report;
use crate::store::{Access, Store};

/// A struct of settings (see [`crate::settings`]) and what to do with them. The command line
/// prints its report. The screens give it a form, and show the same report.
pub trait Operation: clap::Args + 'static {
    /// Its command, such as "feeders" or "imports undo".
    const NAME: &'static str;
    const ABOUT: &'static str;
    /// Whole command lines, for `--help`.
    const EXAMPLES: &'static [&'static str];

    fn run(self, context: &Context) -> Result<Report>;
}

#[derive(Clone)]
pub struct Context {
    pub database: PathBuf,
    pub read_only: bool,
    /// Shown as a bar once the work has lasted a moment. Stopped by Ctrl-C or Esc.
    pub progress: Arc<Progress>,
}

impl Context {
    pub fn new(database: impl Into<PathBuf>) -> Self {
        Self { database: database.into(), read_only: false, progress: Arc::default() }
    }

    pub fn read(&self) -> Result<Store> {
        Store::open(&self.database, Access::Read)
    }

    pub fn write(&self) -> Result<Store> {
        if self.read_only {
            return Err(Error::input(
                "this would change the database, which is open with --read-only. Leave that flag \
                 out",
            ));
        }
        Store::open(&self.database, Access::Write)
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
            false => Err(Error::input(format!(
                "there is no database at {name} yet. Check --db, or start with `gridkeep import`"
            ))),
        }
    }

    /// Keeps a file that is about to be written from being the database itself.
    pub fn refuse_as_target(&self, path: &Path) -> Result<()> {
        match path
            .canonicalize()
            .is_ok_and(|path| self.database.canonicalize().is_ok_and(|database| database == path))
        {
            true => Err(Error::input(format!(
                "{} is the database itself. Choose another name",
                path.display()
            ))),
            false => Ok(()),
        }
    }
}

/// A command, whatever its type.
#[derive(Clone)]
pub struct Entry {
    pub name: &'static str,
    pub about: &'static str,
    pub examples: &'static [&'static str],
    pub arguments: Arc<dyn Fn(Command) -> Command + Send + Sync>,
    pub run: Arc<Runner>,
}

type Runner = dyn Fn(&ArgMatches, &Context) -> Result<Report> + Send + Sync;

pub fn entry<O: Operation>() -> Entry {
    Entry {
        name: O::NAME,
        about: O::ABOUT,
        examples: O::EXAMPLES,
        arguments: Arc::new(O::augment_args),
        run: Arc::new(|matches, context| {
            O::from_arg_matches(matches)
                .map_err(|error| Error::input(error.to_string()))?
                .run(context)
        }),
    }
}
