//! Indices against figures worked out from their definitions.

use chrono::{Days, NaiveDate};
use serde_json::{Value, json};

use super::{OUTAGES, column, import, small, with_outages};
use crate::support::{Scratch, assert_close, assert_mentions, number};

fn rows(scratch: &Scratch, flags: &str) -> Value {
    scratch.json(&format!("indices {flags}"))["rows"].take()
}

#[track_caller]
fn assert_figures(row: &Value, expected: &[(&str, f64)]) {
    for (key, value) in expected {
        assert!(
            (number(&row[key]) - value).abs() <= 1e-12 * value,
            "{key} should be {value} in {row}"
        );
    }
}

#[test]
fn each_set_of_rules_counts_its_own_rows() {
    let scratch = small();
    let ieee =
        [("outages", 3.0), ("customers", 440.0), ("customer_minutes", 18_400.0), ("saifi", 1.1)];
    let row = &rows(&scratch, "")[0];
    assert_figures(row, &ieee);
    assert_figures(row, &[("saidi_minutes", 46.0), ("caidi_minutes", 46.0 / 1.1), ("maifi", 0.75)]);
    assert_figures(row, &[("asai", 1.0 - 46.0 / (61.0 * 1440.0))]);
    assert_figures(
        &rows(&scratch, "--rules all")[0],
        &[("outages", 6.0), ("saifi", 1.85), ("customer_minutes", 19_680.0)],
    );
    let prodist = [
        ("outages", 4.0),
        ("saifi", 1.05),
        ("saidi_hours", 10_640.0 / 400.0 / 60.0),
        ("excluded", 1.0),
    ];
    assert_figures(&rows(&scratch, "--rules prodist")[0], &prodist);
    assert_mentions(&scratch.ok("indices --rules prodist"), &["FEC", "DEC (h)"]);
}

#[test]
fn every_grouping_divides_by_its_own_customers() {
    let scratch = small();
    for (by, groups, saifi) in [
        ("year", json!(["2023", "2024"]), json!([0.1, 1.0])),
        ("month", json!(["2023-12", "2024-01", "2024-02"]), json!([0.1, 0.25, 0.75])),
        ("feeder", json!(["F1", "F2"]), json!([1.4, 1.0])),
        ("area", json!(["North", "South"]), json!([1.4, 1.0])),
        (
            "cause",
            json!(["vegetation", "equipment", "animal", "unknown", "weather"]),
            json!([0.85, 0.25, 0.0, 0.0, 0.0]),
        ),
    ] {
        let rows = rows(&scratch, &format!("--by {by}"));
        assert_eq!((column(&rows, "group"), column(&rows, "saifi")), (groups, saifi), "by {by}");
    }
}

#[test]
fn filters_combine_and_include_both_days() {
    let scratch = small();
    for (flags, saifi) in [
        ("--from 2023-12-31 --to 2023-12-31", 0.1),
        ("--from 2024-01-01", 1.0),
        ("--to 2024-01-10 --rules all", 0.35),
        ("--feeder F1 --cause vegetation", 0.4),
        ("--area South --from 2024-02-29", 1.0),
    ] {
        assert_figures(&rows(&scratch, flags)[0], &[("saifi", saifi)]);
    }
    assert_eq!(rows(&scratch, "--from 2030-01-01"), json!([]));
    assert_eq!(rows(&scratch, "--to 2000-01-01 --by feeder"), json!([]));
    assert_eq!(rows(&Scratch::new(), "--by month"), json!([]));
    assert_mentions(&scratch.fails(2, "indices --feeder f1"), &["no feeder \"f1\"", "F1"]);
    assert_mentions(
        &scratch.fails(2, "indices --from 2024-02-01 --to 2024-01-01"),
        &["--from", "after"],
    );
}

#[test]
fn without_customers_served_it_gives_the_totals_and_says_what_is_missing() {
    let scratch = with_outages(OUTAGES);
    let report = scratch.json("indices");
    assert!(report["rows"][0]["saifi"].is_null() && report["rows"][0]["saidi_minutes"].is_null());
    assert_figures(&report["rows"][0], &[("caidi_minutes", 18_400.0 / 440.0)]);
    assert_mentions(&report["warnings"].to_string(), &["F1, F2", "`feeders` table"]);

    import(&scratch, "sections", "feeder,section,parent,customers\nF1,a,,20\nF1,b,a,50\n");
    assert_eq!(column(&rows(&scratch, "--by feeder"), "saifi"), json!([2.0, null]));
    assert!(rows(&scratch, "")[0]["saifi"].is_null());
    import(&scratch, "feeders", "feeder,customers\nF1,140\nF2,300\n");
    assert_figures(&rows(&scratch, "")[0], &[("saifi", 1.0)]);
}

#[test]
fn an_areas_count_is_the_mean_of_its_months_and_never_a_feeders() {
    let scratch = with_outages(
        "start,minutes,customers,feeder,area,served\n2024-01-05 10:00,10,100,F1,A,1000\n\
         2024-01-06 10:00,10,100,F1,A,1000\n2024-02-05 10:00,10,100,F1,A,2000\n\
         2024-01-07 10:00,10,50,F2,B,500\n",
    );
    assert_eq!(column(&rows(&scratch, "--by area"), "served"), json!([1500.0, 500.0]));
    assert_eq!(column(&rows(&scratch, "--by month"), "served"), json!([1500.0, 2500.0]));
    assert_figures(&rows(&scratch, "")[0], &[("saifi", 350.0 / 2000.0)]);
    assert_eq!(column(&rows(&scratch, "--by feeder"), "saifi"), json!([null, null]));
    assert!(rows(&scratch, "--feeder F1")[0]["saifi"].is_null());
}

#[test]
fn an_open_outage_counts_under_every_rule_but_has_no_duration() {
    let table = "id,start,end,customers,served\n1,2024-01-05 10:00,2024-01-05 11:00,10,100\n\
                 2,2024-01-06 10:00,,30,100\n";
    let scratch = with_outages(table);
    for rules in ["all", "ieee1366", "prodist"] {
        let report = scratch.json(&format!("indices --rules {rules}"));
        assert_figures(
            &report["rows"][0],
            &[("outages", 2.0), ("saifi", 0.4), ("saidi_minutes", 6.0), ("caidi_minutes", 60.0)],
        );
        assert_mentions(&report["warnings"].to_string(), &["1 outage still open"]);
    }
    import(&scratch, "outages", &table.replace(",,", ",2024-01-06 10:20,"));
    assert_figures(&rows(&scratch, "")[0], &[("outages", 2.0), ("saidi_minutes", 12.0)]);
}

#[test]
fn a_major_event_day_is_above_the_threshold_of_the_five_years_before() {
    // Daily SAIDI is 1 and 4 in turn, so alpha is ln 2, and beta is ln 2 times the root of 100/99.
    let threshold = 2.0 * 2f64.powf(2.5 * (100.0f64 / 99.0).sqrt());
    let day = |number: u64| NaiveDate::from_ymd_opt(2019, 1, 1).unwrap() + Days::new(number * 18);
    let mut table = String::from("start,minutes,customers,served\n2018-06-01 10:00,9000,100,100\n");
    table.extend(
        (0..100).map(|number| {
            format!("{} 10:00,{},10,100\n", day(number), [10, 40][number as usize % 2])
        }),
    );
    table +=
        "2024-03-01 10:00,114,10,100\n2024-03-02 10:00,60,10,100\n2024-03-02 23:59,55,10,100\n";
    let scratch = with_outages(&table);
    for flags in ["--from 2024-01-01", "--from 2024-01-01 --by cause"] {
        let report = scratch.json(&format!("indices {flags}"));
        assert_eq!(column(&report["major_event_days"], "date"), json!(["2024-03-02"]));
        assert_close(number(&report["major_event_days"][0]["threshold"]), threshold, 1e-12);
        let without =
            [("saifi_without_major_events", 0.1), ("saidi_minutes_without_major_events", 11.4)];
        assert_figures(&report["rows"][0], &without);
        assert_figures(&report["rows"][0], &[("saifi", 0.3), ("saidi_minutes", 22.9)]);
    }
}
