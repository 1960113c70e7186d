//! Hourly load, numbered or with timestamps.

use chrono::{Duration, TimeZone};
use chrono_tz::America::{New_York, Sao_Paulo};
use chrono_tz::{Tz, UTC};

use super::{count, import, query, refused, warned};
use crate::support::{Scratch, assert_mentions};

/// Hours in a row on a zone's clock. The load of each is its number, so a row out of place shows.
fn hours(zone: Tz, [year, month, day]: [u32; 3], count: i64, pattern: &str) -> Vec<String> {
    let first = zone.with_ymd_and_hms(year as i32, month, day, 0, 0, 0).unwrap();
    (0..count)
        .map(|hour| format!("S,{},{}\n", (first + Duration::hours(hour)).format(pattern), hour + 1))
        .collect()
}

fn file(rows: &[String]) -> String {
    format!("system,timestamp,mw\n{}", rows.concat())
}

#[track_caller]
fn assert_in_order(flags: &str, file: &str, hours: usize) {
    let scratch = Scratch::new();
    import(&scratch, &format!("load {flags}"), file);
    assert_eq!((count(&scratch, "load"), count(&scratch, "load WHERE hour = mw")), (hours, hours));
}

#[test]
fn a_leap_year_with_both_clock_changes_has_8784_hours() {
    assert_in_order(
        "--timezone America/New_York",
        &file(&hours(New_York, [2024, 1, 1], 8784, "%m/%d/%Y %I:%M %p")),
        8784,
    );
    assert_in_order("", &file(&hours(New_York, [2024, 1, 1], 8784, "%FT%T%:z")), 8784);
}

#[test]
fn clocks_that_change_at_midnight_and_files_that_run_backwards() {
    for first in [[2018, 2, 16], [2018, 11, 3]] {
        let mut rows = hours(Sao_Paulo, first, 72, "%d/%m/%Y %H:%M");
        assert_in_order("--timezone America/Sao_Paulo --date-order dmy", &file(&rows), 72);
        rows.reverse();
        assert_in_order("--timezone America/Sao_Paulo --date-order dmy", &file(&rows), 72);
    }
}

#[test]
fn a_date_with_the_hour_of_the_day_beside_it() {
    for pattern in ["%F,%-H", "%F,%H:%M"] {
        assert_in_order(
            "",
            &format!("system,date,hour,mw\n{}", hours(UTC, [2024, 2, 28], 72, pattern).concat()),
            72,
        );
    }
    let long_day: String = (1..=25).map(|hour| format!("S,2024-11-03,{hour},{hour}\n")).collect();
    assert_in_order(
        "--timezone America/New_York",
        &format!("system,date,hour,mw\n{long_day}S,2024-11-04,1,26\n"),
        26,
    );
}

#[test]
fn without_the_zone_a_clock_change_is_named_as_a_gap_or_a_repeat() {
    let scratch = Scratch::new();
    let spring = refused(&scratch, "load", &file(&hours(New_York, [2024, 3, 10], 9, "%F %R")));
    assert_mentions(&spring, &["row 4", "gap", "2024-03-10 02:00", "--timezone"]);
    let autumn = refused(&scratch, "load", &file(&hours(New_York, [2024, 11, 3], 9, "%F %R")));
    assert_mentions(&autumn, &["row 4", "2024-11-03 01:00", "repeated: row 3", "--timezone"]);
}

#[test]
fn gaps_and_repeats_are_named_and_a_gap_cannot_be_skipped() {
    let scratch = Scratch::new();
    let mut rows = hours(UTC, [2024, 2, 28], 72, "%F %R");
    rows.drain(24..48);
    assert_mentions(
        &refused(&scratch, "load", &file(&rows)),
        &["the 24 hours from 2024-02-29 00:00"],
    );
    let unused_times = "system,hour,mw,start\nS,1,5,\nS,3,5,\n";
    assert_mentions(
        &refused(&scratch, "load", unused_times),
        &["column hour", "no load for hour 2"],
    );
    let numbered = "system,hour,mw\nS,1,5\nS,2,5\nS,2,6\nS,6,5\n";
    assert_mentions(&refused(&scratch, "load", numbered), &["row 4", "repeated", "hours 3 to 5"]);
    assert_mentions(
        &refused(&scratch, "load --skip-bad", "system,hour,mw\nS,1,5\nS,2,x\nS,3,5\n"),
        &["hour 2"],
    );
    let uneven = "system,start,mw\nS,2024-01-01 00:00,5\nS,2024-01-01 00:17,5\n";
    assert_mentions(&refused(&scratch, "load", uneven), &["one mean load an hour"]);
}

#[test]
fn a_later_file_continues_corrects_or_replaces_the_load() {
    let scratch = Scratch::new();
    let rows = hours(UTC, [2024, 1, 1], 30, "%F %R");
    import(&scratch, "load", &file(&rows[..10]));
    assert_eq!(import(&scratch, "load", &file(&rows[10..20])), [10, 0, 0, 0]);
    assert_eq!(import(&scratch, "load", &file(&rows[15..])), [10, 0, 5, 0]);
    assert_eq!(import(&scratch, "load", "system,start,mw\nS,2024-01-01 03:00,-7\n"), [0, 1, 0, 0]);
    assert_eq!(query(&scratch, "SELECT hour, mw FROM load WHERE hour != mw"), ["4|-7"]);
    let next_year = file(&hours(UTC, [2025, 1, 1], 5, "%F %R"));
    assert_mentions(&refused(&scratch, "load", &next_year), &["--replace"]);
    import(&scratch, "load --replace", &next_year);
    assert_eq!(count(&scratch, "load"), 5);
}

#[test]
fn hours_counted_from_zero_are_renumbered_with_a_note() {
    let scratch = Scratch::new();
    assert_mentions(
        &warned(&scratch, "load --set system=S", "hour,mw\n0,1\n1,2\n"),
        &["renumbered from 1"],
    );
    assert_eq!(count(&scratch, "load WHERE hour = mw"), 2);
}
