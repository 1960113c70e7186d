//! What a user can ask for. The command line and the screens are two fronts over this one list.
//!
//! An `Operation` is a struct of settings with a `run` that returns a report, and `all` lists them.
//! `starting` makes one from each study. `Entry::perform` runs any of them behind the same guards:
//! `targets` protects inputs from being overwritten, and `commas` points out ambiguous lists.

pub mod assets;
mod carrying_out;
mod chains;
mod commas;
mod comparing;
pub mod history;
pub mod importing;
pub mod linear_models;
mod next_steps;
mod operation;
mod reviewing;
mod running;
pub mod sample;
mod starting;
mod study_flags;
mod targets;
mod upkeep;

use clap::error::{ContextKind, ContextValue};
use clap::{Arg, ArgMatches, Command, Id};
pub use operation::{Context, Effect, Entry, Operation, entry};
pub use reviewing::write_file;
pub use study_flags::{flags_to_apply, flags_to_repeat};

use crate::error::{Error, ErrorKind, Result};
use crate::report::Report;
use crate::store::waiting;

pub fn all() -> Vec<Entry> {
    [
        importing::entries(),
        sample::entries(),
        assets::entries(),
        history::entries(),
        starting::entries(),
        linear_models::entries(),
        chains::entries(),
        running::entries(),
        reviewing::entries(),
        carrying_out::entries(),
        comparing::entries(),
        upkeep::entries(),
    ]
    .concat()
}

pub fn find(name: &str) -> Result<Entry> {
    all()
        .into_iter()
        .find(|entry| entry.name == name)
        .ok_or_else(|| Error::input(format!("there is no command `{name}`")))
}

/// Runs a command as the command line would.
pub fn perform(name: &str, words: &[impl AsRef<str>], context: &Context) -> Result<Report> {
    let entry = find(name)?;
    let matches =
        entry.command().no_binary_name(true).try_get_matches_from(words.iter().map(AsRef::as_ref));
    entry.perform(&matches.map_err(|error| usage_error(&error))?, context)
}

/// One of clap's refusals as an error of ours: its first paragraph, and the flag that it concerns.
pub fn usage_error(error: &clap::Error) -> Error {
    let message = error.to_string();
    let lines: Vec<&str> =
        message.lines().map(str::trim).take_while(|line| !line.is_empty()).collect();
    let argument = match error.get(ContextKind::InvalidArg) {
        Some(ContextValue::String(argument)) => Some(argument),
        Some(ContextValue::Strings(arguments)) => arguments.first(),
        _ => None,
    };
    let setting = argument.and_then(|argument| argument.strip_prefix("--")?.split(' ').next());
    Error {
        setting: setting.map(str::to_string),
        ..Error::input(lines.join(" ").trim_start_matches("error: "))
    }
}

impl Entry {
    /// Runs it, behind the guards that every command has.
    pub fn perform(&self, matches: &ArgMatches, context: &Context) -> Result<Report> {
        let command = self.command();
        let (inputs, outputs) = targets::paths(&command, matches);
        let context = Context {
            inputs,
            warnings: commas::other_readings(&command, matches),
            ..context.clone()
        };
        outputs.iter().try_for_each(|output| context.refuse_as_target(output))?;
        let result = waiting::watched_by(&context.progress, || {
            context.steadily(|| (self.run)(matches, &context))
        });
        let mut report = result.map_err(|mut error| {
            // SQLite reports damage when it reaches it, without saying in which file.
            if error.kind == ErrorKind::Damaged {
                error.message = format!("{}: {}", context.database.display(), error.message);
            }
            error
        })?;
        let untold =
            context.warnings.into_iter().filter(|warning| !report.warnings.contains(warning));
        report.warnings.splice(0..0, untold.collect::<Vec<_>>());
        Ok(report)
    }

    /// The context in which to export its result: one that protects every file that it names.
    pub fn export_context(&self, matches: &ArgMatches, context: &Context) -> Context {
        let (inputs, outputs) = targets::paths(&self.command(), matches);
        Context { inputs: [inputs, outputs].concat(), ..context.clone() }
    }

    /// The few settings that a form and the short help show. The rest are folded away.
    fn main_settings(&self, command: &Command) -> Vec<Id> {
        const MOST: usize = 6;
        /// Whoever starts a run wants these, whatever the study.
        const OF_ANY_RUN: [&str; 3] = ["start", "label", "apply"];
        let shown = || command.get_arguments().filter(|argument| !argument.is_hide_set());
        let is_of_any_run = |argument: &&Arg| {
            self.effect == Effect::StartsRun && OF_ANY_RUN.contains(&argument.get_id().as_str())
        };
        let mut main: Vec<&Arg> = shown().filter(is_of_any_run).collect();
        let own = shown().filter(|argument| !is_of_any_run(argument));
        match self.layout.main {
            // Folding one or two away would save nothing.
            [] if shown().count() <= MOST + 2 => main.extend(own),
            [] => main.extend(
                own.filter(|argument| argument.get_help_heading().is_none())
                    .take(MOST - main.len()),
            ),
            named => {
                main.extend(own.filter(|argument| named.contains(&argument.get_id().as_str())))
            }
        }
        main.extend(
            shown().filter(|argument| argument.is_required_set() || argument.is_positional()),
        );
        main.into_iter().map(|argument| argument.get_id().clone()).collect()
    }

    /// Its flags and help, under the last word of its name.
    pub fn command(&self) -> Command {
        let command =
            (self.arguments)(Command::new(self.name.rsplit(' ').next().unwrap_or(self.name)));
        let examples: String =
            self.examples.iter().map(|example| format!("\n  {example}")).collect();
        let main = self.main_settings(&command);
        let command = command.mut_args(|argument| {
            let is_main = main.contains(argument.get_id());
            argument.hide_short_help(!is_main)
        });
        // A negative value then reaches its parser, which gives the allowed range.
        let command = command.mut_args(|argument| {
            let takes_value = argument.get_action().takes_values();
            argument.allow_negative_numbers(takes_value)
        });
        command.about(self.about).long_about(None).after_help(format!("Examples:{examples}"))
    }
}
