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
    assert!(cost() < 0.95 * before);
}

#[test]
fn its_rates_predict_its_record_and_its_line_has_a_best_interval() {
    let scratch = Scratch::with_sample();
    let feeders = scratch.json("feeders")["rows"].take();
    let total = |key: &str| -> f64 {
        let rows = feeders.as_array().unwrap().iter();
        rows.map(|row| row[key].as_f64().unwrap_or(0.0) * number(&row["customers"])).sum()
    };
    assert_close(total("saifi"), total("recorded_saifi"), 0.1);
    assert!(feeders.as_array().unwrap().iter().all(|row| number(&row["equipment"]) > 0.0));

    let days =
        number(&scratch.json("plan inspection --line Ridgeway")["plans"][0]["interval_days"]);
    assert!((60.0..300.0).contains(&days), "{days}");
}
