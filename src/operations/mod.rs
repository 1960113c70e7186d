//! What a user can ask for. The command line and the screens are two fronts over this one list.

pub mod assets;
mod chains;
mod comparing;
pub mod history;
pub mod importing;
pub mod linear_models;
mod operation;
mod reviewing;
mod running;
pub mod sample;
mod starting;
mod upkeep;

use clap::{ArgMatches, Command};
pub use operation::{Context, Entry, Operation, entry};
pub use reviewing::write_file;

use crate::error::{Error, Result};
use crate::report::Report;
use crate::store::naming_damage;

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
    entry.perform(&matches.map_err(|error| Error::input(usage_in_words(&error)))?, context)
}

/// The first paragraph of one of clap's messages, on one line.
pub fn usage_in_words(error: &clap::Error) -> String {
    let message = error.to_string();
    let lines: Vec<&str> =
        message.lines().map(str::trim).take_while(|line| !line.is_empty()).collect();
    lines.join(" ").trim_start_matches("error: ").to_string()
}

impl Entry {
    pub fn perform(&self, matches: &ArgMatches, context: &Context) -> Result<Report> {
        (self.run)(matches, context).map_err(|error| naming_damage(error, &context.database))
    }

    /// Its flags and help, under the last word of its name.
    pub fn command(&self) -> Command {
        let command =
            (self.arguments)(Command::new(self.name.rsplit(' ').next().unwrap_or(self.name)));
        let examples: String =
            self.examples.iter().map(|example| format!("\n  {example}")).collect();
        // A negative value then reaches its parser, which gives the allowed range.
        let command = command.mut_args(|argument| {
            let takes_value = argument.get_action().takes_values();
            argument.allow_negative_numbers(takes_value)
        });
        command.about(self.about).long_about(None).after_help(format!("Examples:{examples}"))
    }
}
