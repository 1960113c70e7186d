//! The sample's generated history gives back what it was generated with.

use serde_json::json;

use super::column;
use crate::support::{Scratch, assert_close, number};

#[test]
fn its_storms_are_major_events_and_its_calibration_changes_the_plan() {
    let scratch = Scratch::with_sample();
    let storms =
        json!(["2017-02-23", "2019-08-10", "2021-11-27", "2022-02-18", "2024-01-21", "2025-07-14"]);
    assert_eq!(
        column(&scratch.json("indices --to 2025-07-31")["major_event_days"], "date"),
        storms
    );

    let cost = || {
        number(
            &scratch.json("plan distribution --feeder Riverside --saifi-limit 3")["plans"][0]["cost"],
        )
    };
    let before = cost();
    let types = scratch.json("calibrate degradation --apply")["rows"].take();
    let lines = types.as_array().unwrap().iter().find(|row| row["type"] == "primary_line").unwrap();
    assert_close(number(&lines["multipliers"]["none"]), 1.15, 0.1);
    assert_close(number(&lines["multipliers"]["full"]), 0.7, 0.1);
    assert!(cost() > 2.0 * before);
}
