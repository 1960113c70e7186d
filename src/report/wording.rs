//! Advice for readers who are not at a command line.
//!
//! Warnings, captions and hints are written once, with a setting as `--name` and a command in
//! backticks after `gridkeep`. The screens and exported pages name the setting as a form does, and
//! put a key, or only the command's name, for the command.

/// The text as an exported page gives it.
pub fn for_a_page(text: &str) -> String {
    without_flags(text, |command| format!("\"{}\"", command_name(command)))
}

/// `reword` is given each command without the word `gridkeep`.
pub fn without_flags(text: &str, reword: impl Fn(&str) -> String) -> String {
    let as_fields = |prose: &str| prose.split(' ').map(as_field).collect::<Vec<_>>().join(" ");
    let pieces: Vec<&str> = text.split('`').collect();
    let piece = |(place, piece): (usize, &&str)| match piece.strip_prefix("gridkeep ") {
        _ if place.is_multiple_of(2) => as_fields(piece),
        // A backtick that nothing closes is part of someone's text.
        _ if place + 1 == pieces.len() => format!("`{}", as_fields(piece)),
        Some(command) => reword(command),
        None if piece.starts_with("--") => as_fields(piece),
        None => format!("`{piece}`"),
    };
    pieces.iter().enumerate().map(piece).collect()
}

/// `import sections` of `import sections FILE --replace`.
pub fn command_name(command: &str) -> String {
    let words = command.split(' ').take_while(|word| word.starts_with(char::is_lowercase));
    words.collect::<Vec<_>>().join(" ")
}

/// `--saifi-limit,` becomes `"saifi limit",`.
fn as_field(word: &str) -> String {
    let (opening, rest) = word.split_at(usize::from(word.starts_with('(')));
    let Some(flag) = rest.strip_prefix("--").filter(|flag| flag.starts_with(char::is_lowercase))
    else {
        return word.to_string();
    };
    let name = flag.trim_end_matches(|letter: char| !letter.is_alphanumeric());
    format!("{opening}\"{}\"{}", name.replace('-', " "), &flag[name.len()..])
}
