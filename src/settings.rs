//! How settings are declared.
//!
//! A setting is a field of a struct that derives `clap::Args`, `Serialize` and `Deserialize`. The
//! flag, the help line, the form field and the stored run all come from that field:
//!
//! - its doc comment is the help;
//! - its `value_name` is the unit. `FEEDER`, `LINE`, `SYSTEM`, `AREA`, `TYPE`, `FILE`, `DIR`,
//!   `PATH`, `PLAN` and `RUN` also give the form a pick list;
//! - its `value_parser`, one of those below, holds the allowed range;
//! - its `help_heading` groups it with others, among the form's "more settings" and in `--help`.
//!
//! A command's [`Layout`] says which few come first, and which belong to one method.

use chrono::{Datelike, NaiveDate};
use clap::{Args, Command};
use serde::{Deserialize, Serialize};

/// Which feeders a form offers for a command's `FEEDER` settings.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FeederList {
    /// Those that have a network.
    WithSections,
    /// Those that the `sections` or `feeders` tables describe.
    Described,
    /// Also those that only the outage history names.
    Any,
    /// The same, but the command names a new feeder, so none is filled in.
    New,
}

/// How a command's settings are set out, in its form and in its short help.
#[derive(Debug, Clone, Copy)]
pub struct Layout {
    /// The fields to show at first. If empty, they are the first six that have no heading.
    pub main: &'static [&'static str],
    pub only_with: &'static [OnlyWith],
}

impl Layout {
    pub const PLAIN: Self = Self { main: &[], only_with: &[] };
}

/// Settings that have a bearing only while another, `choice`, has one of these values.
#[derive(Debug, Clone, Copy)]
pub struct OnlyWith {
    pub settings: &'static [&'static str],
    pub choice: &'static str,
    pub values: &'static [&'static str],
}

impl OnlyWith {
    pub const fn method(
        values: &'static [&'static str],
        settings: &'static [&'static str],
    ) -> Self {
        Self { settings, choice: "method", values }
    }
}

/// What every run takes, beside its own settings.
#[derive(Debug, Clone, Args, Serialize, Deserialize)]
#[serde(default)]
#[command(next_help_heading = "Run")]
#[non_exhaustive]
pub struct RunSettings {
    /// First day of the plan, so that it shows real years, quarters and dates
    #[arg(long, value_name = "DATE", value_parser = date)]
    pub start: Option<NaiveDate>,
    /// Seed of the random numbers: the same seed gives the same result
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = whole(0, u64::MAX))]
    pub seed: u64,
    /// Stop after this long and keep the best found
    #[arg(long, value_name = "SECONDS", value_parser = number(0.001, 1e7))]
    pub time_limit: Option<f64>,
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = whole(1usize, 1024))]
    pub threads: Option<usize>,
    /// A name for the run, shown in lists
    #[arg(long, value_name = "TEXT")]
    pub label: Option<String>,
}

impl Default for RunSettings {
    fn default() -> Self {
        defaults()
    }
}

/// The settings that an empty command line gives. Required ones must be `Option`s.
///
/// Use it for `Default`, with `#[serde(default)]`, so that runs stored before a setting existed
/// still open.
pub fn defaults<T: Args>() -> T {
    from_flags(&[]).expect("every setting has a default or is optional")
}

/// Parses flags as the command line would, except that none is required.
pub fn from_flags<T: Args>(flags: &[&str]) -> Result<T, clap::Error> {
    let command = T::augment_args(Command::new("gridkeep"))
        .no_binary_name(true)
        .mut_args(|argument| argument.required(false));
    T::from_arg_matches(&command.try_get_matches_from(flags)?)
}

/// A finite number from `least` to `most`.
pub fn number(
    least: f64,
    most: f64,
) -> impl Fn(&str) -> Result<f64, String> + Clone + Send + Sync + 'static {
    move |text| {
        let value = text.trim().parse().ok().filter(|value| (least..=most).contains(value));
        value.ok_or_else(|| {
            format!("give a number from {} to {}", bound_in_words(least), bound_in_words(most))
        })
    }
}

/// A whole number from `least` to `most`.
pub fn whole<T>(
    least: T,
    most: T,
) -> impl Fn(&str) -> Result<T, String> + Clone + Send + Sync + 'static
where
    T: std::str::FromStr + std::fmt::Display + PartialOrd + Copy + Send + Sync + 'static,
{
    move |text| {
        let value = text.trim().parse().ok().filter(|value| (least..=most).contains(value));
        value.ok_or_else(|| format!("give a whole number from {least} to {most}"))
    }
}

pub fn date(text: &str) -> Result<NaiveDate, String> {
    let date = NaiveDate::parse_from_str(text.trim(), "%Y-%m-%d").ok();
    date.filter(|date| (1800..=2200).contains(&date.year()))
        .ok_or_else(|| "give a date as YYYY-MM-DD, from 1800 to 2200".to_string())
}

fn bound_in_words(bound: f64) -> String {
    if bound != 0.0 && !(1e-6..1e7).contains(&bound.abs()) {
        format!("{bound:e}")
    } else {
        bound.to_string()
    }
}
