//! A study's flags, and a stored run's settings as the flags that would give them again.

use clap::{Arg, ArgAction, Args, Command};
use serde_json::Value;

use crate::runs::{Registration, StudyKind};
use crate::settings::{RunSettings, whole};
use crate::store::runs::RunRecord;

/// The flag with which the screens say that a run is a changed copy of an earlier one.
pub(super) const AFTER_RUN: &str = "after-run";

pub(super) fn arguments(study: &Registration, command: Command) -> Command {
    let flag = |name: &'static str, help: &'static str| {
        Arg::new(name).long(name).action(ArgAction::SetTrue).help(help)
    };
    let mut command = study.study.arguments(command);
    if study.can_be_applied() {
        command = command
            .next_help_heading(None)
            .arg(flag("apply", "Make the planners use the result, once it is done"));
    }
    let command = RunSettings::augment_args(command)
        .arg(flag("detach", "Leave it running in the background, and print its number"))
        .arg(Arg::new(AFTER_RUN).long(AFTER_RUN).hide(true).value_parser(whole(1, i64::MAX)));
    match study.kind == StudyKind::Calibration {
        true => command.mut_arg("start", |start| start.hide(true)),
        false => command,
    }
}

/// The flags of a new run that follows this one. Settings at their defaults are left out.
pub fn flags_to_repeat(study: &Registration, run: &RunRecord) -> Vec<String> {
    let command = arguments(study, Command::new(study.name));
    let mut flags = vec![format!("--{AFTER_RUN}={}", run.id)];
    for argument in command.get_arguments().filter(|argument| !argument.is_hide_set()) {
        let Some((flag, value)) =
            argument.get_long().zip(find(&run.settings, argument.get_id().as_str()))
        else {
            continue;
        };
        let values: Vec<String> = match value {
            Value::Bool(true) => {
                flags.push(format!("--{flag}"));
                continue;
            }
            Value::Array(items) => {
                items.iter().filter_map(|item| spelled(item, argument)).collect()
            }
            single => spelled(single, argument).into_iter().collect(),
        };
        if !values
            .iter()
            .map(String::as_str)
            .eq(argument.get_default_values().iter().filter_map(|default| default.to_str()))
        {
            flags.extend(values.iter().map(|value| format!("--{flag}={value}")));
        }
    }
    flags
}

/// A setting is stored under its field's name, within whatever struct holds it.
fn find<'a>(settings: &'a Value, name: &str) -> Option<&'a Value> {
    let fields = settings.as_object()?;
    fields
        .get(name)
        .filter(|value| !value.is_object())
        .or_else(|| fields.values().find_map(|inner| find(inner, name)))
}

fn spelled(value: &Value, argument: &Arg) -> Option<String> {
    // A choice is stored as `monte_carlo` or `MonteCarlo`, and typed as `monte-carlo`.
    let letters = |text: &str| text.replace(['-', '_', ' '], "").to_lowercase();
    match value {
        Value::Number(number) if number.is_f64() => {
            number.as_f64().map(|number| number.to_string())
        }
        Value::Number(number) => Some(number.to_string()),
        Value::String(text) => {
            let choices = argument.get_possible_values();
            let choice = choices.iter().find(|choice| {
                choice.get_name_and_aliases().any(|name| letters(name) == letters(text))
            });
            Some(choice.map_or(text.as_str(), |choice| choice.get_name()).to_string())
        }
        _ => None,
    }
}

/// The flags with which `study` applies the forecast that this run has tested.
pub fn flags_to_apply(study: &Registration, test: &RunRecord) -> Vec<String> {
    let mut flags = flags_to_repeat(study, test);
    flags[0] = "--apply".to_string();
    flags
}
