//! One setting of a form, read from its declaration as a flag.

use std::error::Error as _;

use clap::builder::ValueParser;
use clap::{Arg, ArgAction, Command};
use tui_input::Input;

use super::numbers;
use crate::error::Error;
use crate::operations::usage_error;
use crate::tui::dialogs::Choice;
use crate::tui::dialogs::choices::Sought;
use crate::tui::dialogs::choices::with_home;
use crate::tui::wording::with_keys;

pub const YES: &str = "yes";
pub const NO: &str = "no";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Switch,
    /// Only one of its choices will do.
    Closed,
    Open,
    Path(Sought),
}

pub struct Field {
    pub id: String,
    /// Nothing for a word that stands by its position.
    pub flag: Option<String>,
    /// What goes before its value, as in `--map start=`.
    pub prefix: String,
    pub label: String,
    pub value_name: String,
    pub help: String,
    pub heading: Option<String>,
    pub kind: Kind,
    pub is_required: bool,
    pub is_list: bool,
    /// It waits behind "more settings", unless it has been given a value.
    pub is_folded: bool,
    /// It is carried along, and never shown.
    pub is_hidden: bool,
    pub choices: Vec<Choice>,
    pub default: String,
    pub input: Input,
    /// Until it is edited, typing replaces its value.
    pub is_fresh: bool,
    pub problem: Option<String>,
    parser: ValueParser,
}

impl Field {
    pub fn new(argument: &Arg) -> Self {
        let value_name = argument
            .get_value_names()
            .and_then(|names| names.first())
            .map(ToString::to_string)
            .unwrap_or_default();
        let possible = argument.get_possible_values();
        let about = |value: &clap::builder::PossibleValue| {
            value.get_help().map(ToString::to_string).unwrap_or_default()
        };
        let mut choices: Vec<Choice> = possible
            .iter()
            .filter(|value| !value.is_hide_set())
            .map(|value| Choice::new(value.get_name(), about(value)))
            .collect();
        let defaults: Vec<_> =
            argument.get_default_values().iter().map(|value| value.to_string_lossy()).collect();
        let mut default = defaults.join(", ");
        let is_list = matches!(argument.get_action(), ArgAction::Append)
            || argument.get_num_args().is_some_and(|range| range.max_values() > 1);
        let kind = match value_name.as_str() {
            _ if !argument.get_action().takes_values() => {
                (choices, default) =
                    (vec![Choice::new(NO, ""), Choice::new(YES, "")], NO.to_string());
                Kind::Switch
            }
            _ if !choices.is_empty() && !is_list => Kind::Closed,
            "FILE" => Kind::Path(Sought::File),
            "DIR" => Kind::Path(Sought::Folder),
            "PATH" => Kind::Path(Sought::Either),
            _ => Kind::Open,
        };
        if kind == Kind::Closed && default.is_empty() && !argument.is_required_set() {
            choices.insert(0, Choice::new("", "leave it unset"));
        }
        let id = argument.get_id().to_string();
        Self {
            label: argument.get_long().unwrap_or(&id).replace(['-', '_'], " "),
            id,
            flag: argument.get_long().map(|long| format!("--{long}")),
            prefix: String::new(),
            value_name,
            help: with_keys(&argument.get_help().map(ToString::to_string).unwrap_or_default()),
            heading: argument.get_help_heading().map(str::to_string),
            kind,
            is_required: argument.is_required_set(),
            is_folded: argument.is_hide_short_help_set(),
            is_hidden: argument.is_hide_set(),
            is_list,
            choices,
            input: default.as_str().into(),
            default,
            is_fresh: true,
            problem: None,
            parser: argument.get_value_parser().clone(),
        }
    }

    pub fn text(&self) -> &str {
        self.input.value().trim()
    }

    pub fn set(&mut self, value: &str) {
        (self.input, self.is_fresh, self.problem) = (value.into(), true, None);
    }

    /// A list gains the value, and any other field takes it.
    pub fn take(&mut self, value: &str) {
        match self.is_list && !self.text().is_empty() {
            true => self.set(&format!("{}, {value}", self.text())),
            false => self.set(value),
        }
    }

    pub fn has_list(&self) -> bool {
        matches!(self.kind, Kind::Path(_))
            || (self.kind != Kind::Switch && !self.choices.is_empty())
    }

    pub fn step(&mut self, is_forward: bool) {
        let count = self.choices.len().max(1);
        let place = self.choices.iter().position(|choice| choice.value == self.text());
        let next =
            place.map_or(0, |place| if is_forward { place + 1 } else { place + count - 1 } % count);
        if let Some(choice) = self.choices.get(next).cloned() {
            self.set(&choice.value);
        }
    }

    /// The choice in hand, if there is something to say of it.
    pub fn chosen(&self) -> Option<&Choice> {
        self.choices.iter().find(|choice| {
            choice.value == self.text() && !choice.value.is_empty() && !choice.about.is_empty()
        })
    }

    /// What stands beside the value: its unit, or what the choice means.
    pub fn remark(&self) -> String {
        if let Some(choice) = self.chosen() {
            return choice.about.clone();
        }
        // What "20k" or "8%" was taken for is shown before it is used.
        let read = numbers::read(self.text(), &self.value_name, self.is_list)
            .map(|values| values.join(" then "));
        if let Some(read) = read.filter(|read| read != self.text() && !read.is_empty()) {
            return format!("= {read}");
        }
        match self.value_name.as_str() {
            _ if self.has_list() => "(list)".to_string(),
            "DATE" => "YYYY-MM-DD".to_string(),
            _ if self.kind == Kind::Switch || self.value_name.len() == 1 => String::new(),
            "TEXT" | "NAME" => String::new(),
            unit => unit.to_lowercase().replace(['_', '-'], " "),
        }
    }

    fn values(&self) -> Vec<String> {
        if let Some(numbers) = numbers::read(self.text(), &self.value_name, self.is_list) {
            return numbers;
        }
        let text = self.text();
        let is_one_name = self.choices.iter().any(|choice| choice.value == text);
        let parts: Vec<&str> = match self.is_list && !is_one_name {
            true => text
                .split(|letter| letter == ',' || (letter == ' ' && self.value_name == "PLAN"))
                .collect(),
            false => vec![text],
        };
        let is_path = matches!(self.kind, Kind::Path(_));
        let values = parts.into_iter().map(str::trim).filter(|part| !part.is_empty());
        values.map(|value| if is_path { with_home(value) } else { value.to_string() }).collect()
    }

    /// Its words on a command line. A default is left out, since it may conflict with another flag.
    pub fn words(&self) -> Vec<String> {
        match &self.flag {
            Some(_) if self.text() == self.default => Vec::new(),
            Some(flag) if self.kind == Kind::Switch => vec![flag.clone()],
            Some(flag) if !self.prefix.is_empty() => {
                vec![format!("{flag}={}{}", self.prefix, self.values().concat())]
            }
            Some(flag) => self.values().iter().map(|value| format!("{flag}={value}")).collect(),
            None => self.values(),
        }
    }

    /// Sets `problem` to what its own parser says of it.
    pub fn check(&mut self) {
        let alone = Command::new("form")
            .no_binary_name(true)
            .arg(Arg::new("value").value_parser(self.parser.clone()));
        let refusal = |value: &String| {
            let error = alone.clone().try_get_matches_from(["--", value]).err()?;
            Some(error.source().map_or_else(|| usage_error(&error).message, ToString::to_string))
        };
        self.problem = match self.kind {
            Kind::Switch => None,
            _ if self.is_required && self.text().is_empty() => Some("this is needed".to_string()),
            _ => self.values().iter().find_map(refusal),
        };
    }

    /// Whether this is the field to change, for the error to go away.
    pub fn is_concerned_by(&self, error: &Error) -> bool {
        let flag = self.flag.as_deref().filter(|_| self.prefix.is_empty());
        let is_named = flag
            .zip(error.setting.as_deref())
            .is_some_and(|(flag, setting)| flag.strip_prefix("--") == Some(setting));
        is_named || error.value.as_ref().is_some_and(|value| self.values().contains(value))
    }
}
