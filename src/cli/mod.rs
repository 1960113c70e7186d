//! The command line.
//!
//! `commands` builds the tree of commands from the list of operations. This file runs the chosen
//! one, and `output` prints its report and its progress. `screens` opens the terminal interface
//! when no command is given.

mod commands;
mod output;
mod screens;

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use clap::{ArgMatches, Command, FromArgMatches};
use commands::Globals;

use crate::error::{Error, Result};
use crate::operations::{self, Context, Entry};
use crate::runs::launch::WORKER_COMMAND;
use crate::runs::worker;
use crate::store::unlocked::read_once;

pub fn main() -> ExitCode {
    // A write past a file size limit then fails like one to a full disk, instead of killing us.
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
    let entries = operations::all();
    let matches = commands::tree(&entries).get_matches();
    match dispatch(&entries, &matches) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            output::tell("error", &error.to_string());
            ExitCode::from(error.exit_status())
        }
    }
}

/// Every command with its flags.
pub fn command() -> Command {
    commands::tree(&operations::all())
}

fn dispatch(entries: &[Entry], matches: &ArgMatches) -> Result<()> {
    let (name, matches) = commands::chosen(matches);
    let globals =
        Globals::from_arg_matches(matches).map_err(|error| Error::input(error.to_string()))?;
    let context = || {
        Ok::<_, Error>(Context {
            read_only: globals.read_only,
            ..Context::new(database(&globals)?)
        })
    };
    if let Some(entry) = entries.iter().find(|entry| entry.name == name) {
        return perform(entry, matches, &context()?, &globals);
    }
    match name.as_str() {
        WORKER_COMMAND => worker::work(
            &context()?.database,
            matches.get_one("run").copied().unwrap_or_default(),
            crate::studies::of,
        ),
        "completions" => print_completions(matches),
        "man" => write_manual(matches.get_one("to")),
        "demo" => screens::demo(&globals),
        _ => screens::open(context()?, &globals),
    }
}

fn database(globals: &Globals) -> Result<PathBuf> {
    let in_data_folder = || {
        directories::ProjectDirs::from("", "", "gridkeep")
            .map(|folders| folders.data_dir().join("gridkeep.db"))
    };
    globals.db.clone().or_else(in_data_folder).ok_or_else(|| {
        Error::input("you have no home folder").hint("Name the database with --db or GRIDKEEP_DB")
    })
}

fn perform(
    entry: &Entry,
    matches: &ArgMatches,
    context: &Context,
    globals: &Globals,
) -> Result<()> {
    let exporting = entry.export_context(matches, context);
    globals.export.iter().try_for_each(|path| exporting.refuse_as_target(path))?;
    // A long export also has a bar, and leaves no draft behind on Ctrl-C.
    let (report, written) = output::with_progress(&context.progress, || {
        let report = entry.perform(matches, context)?;
        let written =
            globals.export.as_ref().map(|path| operations::write_file(&report, path, &exporting));
        Ok::<_, Error>((report, written))
    })?;
    // A long table is read from the database as it is printed.
    read_once(&context.database, || output::print(&report, globals))?;
    if let Some(written) = written {
        output::tell("note", &written?.title);
    }
    report.failure.map_or(Ok(()), Err)
}

fn print_completions(matches: &ArgMatches) -> Result<()> {
    let mut script = Vec::new();
    if let Some(shell) = matches.get_one::<clap_complete::Shell>("shell") {
        clap_complete::generate(*shell, &mut command(), "gridkeep", &mut script);
    }
    output::to_stdout(|out| out.write_all(&script))
}

fn write_manual(folder: Option<&PathBuf>) -> Result<()> {
    let Some(folder) = folder else {
        return output::to_stdout(|out| clap_mangen::Man::new(command()).render(out));
    };
    std::fs::create_dir_all(folder)
        .and_then(|()| clap_mangen::generate_to(command(), folder))
        .map_err(|error| {
            Error::input(format!("cannot write the manual to {}: {error}", folder.display()))
        })
}
