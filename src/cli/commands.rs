//! The tree of commands, built from the list of operations.

use std::path::PathBuf;

use clap::{Arg, ArgMatches, Args, Command, value_parser};

use crate::operations::Entry;
use crate::runs::launch::WORKER_COMMAND;

#[derive(Debug, Args)]
#[command(next_help_heading = "Everywhere")]
pub struct Globals {
    /// The database [default: gridkeep.db in your data folder]
    #[arg(long, global = true, env = "GRIDKEEP_DB", hide_env_values = true, value_name = "FILE")]
    pub db: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long, global = true)]
    pub json: bool,
    /// Change nothing in the database
    #[arg(long, global = true, hide_short_help = true)]
    pub read_only: bool,
    /// Draw with ASCII characters only
    #[arg(long, global = true, hide_short_help = true)]
    pub ascii: bool,
    /// Print every page and every row
    #[arg(long, global = true, hide_short_help = true)]
    pub full: bool,
    /// Also write the result to a csv, json, xlsx, html or geojson file
    #[arg(long, global = true, value_name = "FILE")]
    pub export: Option<PathBuf>,
}

const EXAMPLES: &str = "Without a command, gridkeep opens its screens.

Examples:
  gridkeep demo
  gridkeep import folder my-feeder/
  gridkeep plan distribution --feeder F1 --saifi-limit 0.5
  gridkeep export 1 --to plan.xlsx";

fn group_about(name: &str) -> &'static str {
    match name {
        "plan" => "Start a planner",
        "calibrate" => "Estimate failure and degradation rates from history",
        "runs" => "List, follow, cancel, repeat and delete runs",
        "imports" => "List the imports, or take one back",
        "causes" => "See and change how causes are classed",
        "comparisons" => "List, open and delete saved comparisons",
        "config" => "See and change the database's settings",
        _ => "",
    }
}

pub fn tree(entries: &[Entry]) -> Command {
    let mut commands: Vec<Command> = Vec::new();
    for entry in entries {
        let first = entry.name.split(' ').next().unwrap_or(entry.name);
        if commands.iter().any(|command| command.get_name() == first) {
            continue;
        }
        let is_member =
            |other: &&Entry| other.name.split_once(' ').is_some_and(|(group, _)| group == first);
        let members = entries.iter().filter(is_member).map(Entry::command);
        commands.push(match entries.iter().find(|other| other.name == first) {
            Some(own) => own.command().subcommands(members).subcommand_negates_reqs(true),
            None => Command::new(first)
                .about(group_about(first))
                .subcommands(members)
                .subcommand_required(true)
                .arg_required_else_help(true),
        });
    }
    let shell = Arg::new("shell")
        .value_name("SHELL")
        .required(true)
        .value_parser(value_parser!(clap_complete::Shell));
    let run = Arg::new("run").required(true).value_parser(value_parser!(i64));
    let folder = Arg::new("to").long("to").value_name("DIR").value_parser(value_parser!(PathBuf));
    let root = Command::new("gridkeep")
        .version(env!("CARGO_PKG_VERSION"))
        .max_term_width(110)
        .subcommand(
            Command::new("demo")
                .about("Try every planner on a sample utility, in a scratch database"),
        )
        .subcommands(commands)
        .subcommand(
            Command::new("completions")
                .about("Print a completion script for a shell")
                .arg(shell)
                .after_help(
                    "Examples:\n  gridkeep completions bash > \
                     ~/.local/share/bash-completion/completions/gridkeep",
                ),
        )
        .subcommand(
            Command::new("man")
                .about("Print the manual page")
                .arg(folder.help("Write a page for every command into this folder instead"))
                .after_help(
                    "Examples:\n  gridkeep man | man -l -\n  gridkeep man --to \
                     ~/.local/share/man/man1",
                ),
        )
        .subcommand(Command::new(WORKER_COMMAND).hide(true).arg(run));
    Globals::augment_args(root)
        .next_help_heading(None)
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .after_help(EXAMPLES)
}

/// The command's full name, such as "runs list", and its own flags.
pub fn chosen(matches: &ArgMatches) -> (String, &ArgMatches) {
    let (mut words, mut matches) = (Vec::new(), matches);
    while let Some((word, inner)) = matches.subcommand() {
        words.push(word);
        matches = inner;
    }
    (words.join(" "), matches)
}
