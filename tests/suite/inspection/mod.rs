//! The inspection of lines, and the Markov chains and uncertainty behind it.

mod chains;
mod figures;
mod markov;
mod optimum;
mod records;
mod simulation;
mod uncertainty;

use serde_json::Value;

use crate::support::Scratch;

/// The figures of the one plan that these flags give.
fn plan(scratch: &Scratch, flags: &str) -> Value {
    scratch.json(&format!("plan inspection {flags}"))["plans"][0].clone()
}

/// The row that has `name` under `key`.
fn row<'a>(rows: &'a Value, key: &str, name: &str) -> &'a Value {
    rows.as_array()
        .unwrap()
        .iter()
        .find(|row| row[key] == name)
        .unwrap_or_else(|| panic!("no {name} in {rows}"))
}

/// `value` rounds to `printed`, to as many digits as that has.
#[track_caller]
fn assert_prints(value: &Value, printed: &str) {
    let digits = printed.split(['.', 'e']).nth(1).map_or(0, str::len);
    let value = crate::support::number(value);
    assert_eq!(
        if printed.contains('e') {
            format!("{value:.digits$e}")
        } else {
            format!("{value:.digits$}")
        },
        printed
    );
}

/// A database with these rows of `lines` and of `line_events`.
fn with_lines(lines: &str, events: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write(
        "in/lines.csv",
        format!("line,base_payment,observed_years,inspection_days,wait_hours\n{lines}\n"),
    );
    scratch.write("in/line_events.csv", format!("line,kind,count,hours\n{events}\n"));
    scratch.ok("import folder in");
    scratch
}
