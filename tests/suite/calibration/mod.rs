mod applying;
mod beside;
mod confidence;
mod coverage;
mod degradation;
mod draws;
mod failures;
mod finite;
mod forecasts;
mod generated;
mod intervals;
mod lifetimes;
mod mathematics;
mod published;
mod records;
mod storms;
mod utility;

use serde_json::Value;

use crate::support::Scratch;

/// The row of a result that has this name under `key`.
fn row<'a>(rows: &'a Value, key: &str, name: &str) -> &'a Value {
    let found = rows.as_array().unwrap().iter().find(|row| row[key] == name);
    found.unwrap_or_else(|| panic!("no {key} {name} in {rows}"))
}

/// The names under `key`, in order.
fn names<'a>(rows: &'a Value, key: &str) -> Vec<&'a str> {
    rows.as_array().unwrap().iter().map(|row| row[key].as_str().unwrap()).collect()
}

fn warnings(result: &Value) -> String {
    result["warnings"].to_string()
}

/// Plans, and opens the plan that the run picks.
fn shown(scratch: &Scratch, line: &str) -> Value {
    scratch.json(&format!("show {}", scratch.json(line)["picks"][0]))
}
