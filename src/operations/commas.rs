//! Lists of numbers that may have been meant as one number.
//!
//! A comma parts the values of a list, and also marks decimals or thousands in much of the world.
//! The list is the reading that holds, and the other one is named in a warning.

use clap::{ArgMatches, Command};

pub(super) fn other_readings(command: &Command, matches: &ArgMatches) -> Vec<String> {
    let mut warnings = Vec::new();
    for argument in
        command.get_arguments().filter(|argument| argument.get_value_delimiter() == Some(','))
    {
        let parts =
            matches.try_get_raw(argument.get_id().as_str()).ok().flatten().into_iter().flatten();
        let parts: Vec<&str> = parts.filter_map(|part| part.to_str()).collect();
        let is_money = argument
            .get_value_names()
            .is_some_and(|names| names.iter().any(|name| name == "MONEY"));
        if let Some((flag, number)) = argument.get_long().zip(as_one_number(&parts, is_money)) {
            warnings.push(format!(
                "--{flag} {} was read as a list of {} values. If you meant one number, write \
                 {number}.",
                parts.join(","),
                parts.len()
            ));
        }
    }
    warnings
}

fn as_one_number(parts: &[&str], is_money: bool) -> Option<String> {
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let (first, rest) =
        parts.split_first().filter(|(first, rest)| is_digits(first) && !rest.is_empty())?;
    let is_group = |part: &&str| {
        part.split('.').next().is_some_and(|whole| whole.len() == 3 && is_digits(whole))
    };
    match rest {
        _ if is_money && first.len() <= 3 && rest.iter().all(is_group) => Some(parts.concat()),
        [decimals] if is_digits(decimals) && (!is_money || decimals.len() <= 2) => {
            Some(format!("{first}.{decimals}"))
        }
        _ => None,
    }
}
