//! The user's own interval for each line, from a file.

use std::collections::BTreeMap;
use std::path::Path;

use crate::error::{Error, Result};

use crate::model::table::Field;
use crate::runs::Source;

const FIELDS: [Field; 2] = [
    Field::text("line").required().or("line name, linha"),
    Field::number("interval_days", 0.01, 1e5)
        .required()
        .or("inspection days, every days, interval, days, dias"),
];
/// An error lists this many rows at most.
const MOST_PROBLEMS: usize = 20;

/// Days by line. An exported plan has a row for each inspection, so a line may repeat.
pub fn read(source: &Source, path: &Path) -> Result<BTreeMap<String, f64>> {
    let known = source.store.names("LINE")?;
    let (mut intervals, mut problems) = (BTreeMap::new(), Vec::new());
    for row in source.list(path, &FIELDS, "")? {
        let (name, days) =
            (row.text("line").unwrap_or_default(), row.number("interval_days").unwrap_or_default());
        let first = *intervals.entry(name.to_string()).or_insert(days);
        if !known.iter().any(|line| line == name) {
            problems.push(row.problem("line", Error::unknown("line", name, &known).to_string()));
        } else if first != days {
            problems.push(row.problem(
                "interval_days",
                format!("an earlier row gives {name} {first} days. Keep one"),
            ));
        }
        if problems.len() == MOST_PROBLEMS {
            problems.push("The rows after these were not checked.".to_string());
            break;
        }
    }
    if problems.is_empty() { Ok(intervals) } else { Err(Error::input(problems.join("\n"))) }
}
