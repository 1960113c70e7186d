//! Hints as the screens give them: with a form's fields for flags, and keys for commands.

use super::keys::{Action, BINDINGS};
use crate::error::Error;
use crate::report::wording::{command_name, without_flags};

/// The commands that have a key of their own. The first that fits is taken.
const KEYS: &[(&str, Action)] = &[
    ("imports", Action::Imports),
    ("import", Action::Import),
    ("plans", Action::AllPlans),
    ("plan", Action::NewRun),
    ("calibrate", Action::NewRun),
    ("runs rerun", Action::Rerun),
    ("runs cancel", Action::Cancel),
    ("rescore", Action::Rescore),
    ("indices", Action::Indices),
    ("compare", Action::Compare),
    ("approve", Action::Approve),
    ("apply", Action::Apply),
    ("edit", Action::Edit),
    ("export", Action::Export),
    ("jobs", Action::Pack),
];

/// The message as it is, since it may quote the user's files, and then the hint.
pub fn on_screen(error: &Error) -> String {
    Error { hint: error.hint.as_deref().map(with_keys), ..error.clone() }.to_string()
}

/// Any text of ours, as the screens give it.
pub fn with_keys(text: &str) -> String {
    without_flags(text, as_key)
}

/// `import sections FILE` becomes `"import sections" (key i)`.
fn as_key(command: &str) -> String {
    let action = match KEYS.iter().find(|(start, _)| command.starts_with(start)) {
        _ if command.ends_with("--undo") || command.ends_with("--withdraw") => Action::Undo,
        Some((_, action)) => *action,
        None => Action::Commands,
    };

    let binding = BINDINGS.iter().find(|binding| binding.action == action);
    let key = binding.map(|binding| binding.shown).unwrap_or_default();
    match action {
        Action::Undo => format!("key {key}"),
        _ => format!("\"{}\" (key {key})", command_name(command)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hint_names_fields_and_keys() {
        let error = Error::input("--x is a feeder")
            .hint("Raise --saifi-limit, or use `gridkeep import sections FILE`");
        let shown = r#"--x is a feeder. Raise "saifi limit", or use "import sections" (key i)"#;
        assert_eq!(on_screen(&error), shown);
    }
}
