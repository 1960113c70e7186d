//! Phrases that many messages share.

use std::fmt::Display;

/// "1 feeder", "1,200 feeders".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count as f64, 0), if count == 1 { "" } else { "s" })
}

/// "a, b, c, d, e and 7 more".
pub fn some_of(items: impl IntoIterator<Item = impl Display>) -> String {
    first_of(items, 5)
}

/// "a, b and c".
pub fn and_list(items: &[String]) -> String {
    match items {
        [before @ .., last] if !before.is_empty() => format!("{} and {last}", before.join(", ")),
        _ => items.concat(),
    }
}

/// "a, b, c and 2 more", naming `most` of them.
pub fn first_of(items: impl IntoIterator<Item = impl Display>, most: usize) -> String {
    let mut items = items.into_iter();
    let named =
        items.by_ref().take(most).map(|item| item.to_string()).collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => named,
        more => format!("{named} and {more} more"),
    }
}

/// "7 feeders (A, B, C, D and 3 more)". Nothing if there are none.
pub fn listed<'a>(noun: &str, names: impl IntoIterator<Item = &'a String>) -> Option<String> {
    let names: Vec<&String> = names.into_iter().collect();
    (!names.is_empty()).then(|| format!("{} ({})", counted(names.len(), noun), first_of(&names, 4)))
}

/// With thousands marks.
pub fn grouped(value: f64, places: usize) -> String {
    if value.abs() >= 1e18 {
        return format!("{value:.3e}");
    }
    let plain = format!("{:.places$}", value.abs());
    let whole = plain.find('.').unwrap_or(plain.len());
    let mut text = String::with_capacity(plain.len() + 6);
    if value < 0.0 && plain.bytes().any(|digit| (b'1'..=b'9').contains(&digit)) {
        text.push('-');
    }
    for (index, digit) in plain.char_indices() {
        if index > 0 && index < whole && (whole - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// One word of a command that is to be pasted. It is quoted if a shell would not take it as it is.
pub fn shell_word(word: &str) -> String {
    let is_plain = word.chars().all(|letter| letter.is_alphanumeric() || "-_./=".contains(letter));
    if is_plain { word.to_string() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}
