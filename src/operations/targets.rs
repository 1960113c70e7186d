//! Keeping a command from writing over its own input, or over the database.

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use clap::{ArgMatches, Command};

use super::operation::Context;
use crate::error::{Error, Result};
use crate::model::table::Kind;
use crate::store::Store;

/// The settings that name a file to write. Every other path is read.
const OUTPUTS: [&str; 3] = ["to", "rejects", "backup"];

/// The paths that a command was given: those to read, and those to write.
pub(super) fn paths(command: &Command, matches: &ArgMatches) -> (Vec<PathBuf>, Vec<PathBuf>) {
    let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
    for id in command.get_arguments().map(|argument| argument.get_id().as_str()) {
        let paths = matches.try_get_many::<PathBuf>(id).ok().flatten().into_iter().flatten();
        if OUTPUTS.contains(&id) { &mut outputs } else { &mut inputs }.extend(paths.cloned());
    }
    (inputs, outputs)
}

impl Context {
    /// Fails if writing to `target` would destroy the database or an input, under whatever name.
    pub fn refuse_as_target(&self, target: &Path) -> Result<()> {
        let is_database =
            Store::files_of(&self.database).iter().any(|file| is_same_file(file, target));
        let what = match is_database {
            true => "the database itself",
            false if self.inputs.iter().any(|input| reads(input, target)) => {
                "a file that this command uses"
            }
            false => return Ok(()),
        };
        Err(Error::input(format!("{} is {what}", target.display()))
            .hint("Choose another name")
            .value(target.to_string_lossy()))
    }
}

fn reads(input: &Path, target: &Path) -> bool {
    if input == Path::new("-") {
        return target.is_file() && is_same_file(Path::new("/dev/stdin"), target);
    }
    let Ok(folder) = input.read_dir() else { return is_same_file(input, target) };
    // The bad rows of `sections.csv` go to `sections.rejected.csv`, which may be written again.
    let is_table = |file: &Path| {
        Kind::of_file(file).is_some() && !file.to_string_lossy().contains(".rejected")
    };
    folder
        .flatten()
        .map(|entry| entry.path())
        .any(|file| is_table(&file) && is_same_file(&file, target))
}

/// Sees through symbolic and hard links, and compares the places of files that do not exist yet.
fn is_same_file(one: &Path, other: &Path) -> bool {
    let place = |path: &Path| {
        let path = std::path::absolute(path).ok()?;
        Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?))
    };
    match (one.metadata(), other.metadata()) {
        (Ok(one), Ok(other)) => (one.dev(), one.ino()) == (other.dev(), other.ino()),
        _ => place(one).is_some_and(|one| Some(one) == place(other)),
    }
}
