//! The outage history: its indices, causes, list and overview.

mod causes;
mod figures;
mod listing;
mod overview;
mod published;
mod sample;

use serde_json::Value;

use crate::support::Scratch;

/// F1 serves 100 customers and F2 300. One outage lasts exactly 5 minutes, one exactly 3, and one
/// 2.
const OUTAGES: &str = "\
start,minutes,customers,customer_minutes,feeder,cause,excluded
2023-12-31 23:50,60,40,,F1,Tree on line,
2024-01-10 08:00,100,100,7000,F1,XFMR failure,
2024-01-20 09:00,5,200,,F2,Squirrel,
2024-02-05 10:00,3,80,,F2,Lightning,
2024-02-06 11:00,2,20,,F1,,
2024-02-29 12:00,30,300,,F2,Árvore ou vegetação,1
";

const FEEDERS: &str = "feeder,area,customers\nF1,North,100\nF2,South,300\n";

fn import(scratch: &Scratch, kind: &str, table: &str) {
    scratch.write("table.csv", table);
    scratch.ok(&format!("import {kind} table.csv"));
}

fn with_outages(outages: &str) -> Scratch {
    let scratch = Scratch::new();
    import(&scratch, "outages", outages);
    scratch
}

fn small() -> Scratch {
    let scratch = with_outages(OUTAGES);
    import(&scratch, "feeders", FEEDERS);
    scratch
}

/// One key of every row.
fn column(rows: &Value, key: &str) -> Value {
    rows.as_array().unwrap().iter().map(|row| row[key].clone()).collect()
}
