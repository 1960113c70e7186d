//! Phrases that many messages share.

use std::fmt::Display;

use super::Format;

/// A message names this many at most.
const NAMED: usize = 5;

/// "1 feeder", "1,200 feeders".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", Format::Count.number(count as f64), if count == 1 { "" } else { "s" })
}

/// "a, b, c, d, e and 7 more".
pub fn some_of(items: impl IntoIterator<Item = impl Display>) -> String {
    let mut items = items.into_iter();
    let named = items.by_ref().take(NAMED).map(|item| item.to_string()).collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => named,
        more => format!("{named} and {more} more"),
    }
}
