//! Load as markets publish it. The load of each hour is its number, so a row out of place shows.

use chrono::{DateTime, Duration, TimeZone, Timelike};
use chrono_tz::America::Chicago;
use chrono_tz::Tz;

use super::{count, import, query, refused, warned, with_fault};
use crate::support::{Scratch, assert_mentions};

const LOAD: &str = "SELECT strftime('%d %H:%M', start, 'unixepoch'), mw FROM load ORDER BY hour";

#[test]
fn hours_are_stamped_by_their_end() {
    let flags = "load --set system=E --date-order mdy --timezone America/Chicago";
    let (scratch, _) = with_fault(flags, "hour-ending-spring.csv");
    assert_eq!(
        query(&scratch, LOAD),
        ["09 23:00|100", "10 00:00|101", "10 01:00|102", "10 03:00|103", "10 04:00|104"]
    );
}

#[test]
fn the_actual_load_of_each_interval_is_read() {
    let (scratch, _) = with_fault("load --set system=E", "entsoe-interval.csv");
    assert_eq!(query(&scratch, LOAD), ["14 00:00|500", "14 01:00|480", "14 02:00|460"]);
    let spring = "Time (CET/CEST),Actual Total Load [MW]\n26.03.2023 01:00 - 26.03.2023 02:00,1\n26.03.2023 02:00 - 26.03.2023 03:00,\n26.03.2023 03:00 - 26.03.2023 04:00,2\n";
    import(&scratch, "load --set system=E --replace", spring);
    assert_eq!(query(&scratch, LOAD), ["26 01:00|1", "26 03:00|2"]);
}

#[test]
fn every_way_to_stamp_both_nights_gives_the_same_hours() {
    type Writer = fn(DateTime<Tz>) -> String;
    fn end(start: DateTime<Tz>) -> DateTime<Tz> {
        start + Duration::hours(1)
    }
    fn is_repeat(start: DateTime<Tz>) -> bool {
        (start - Duration::hours(1)).hour() == start.hour()
    }
    fn passed(start: DateTime<Tz>) -> Duration {
        start - Chicago.from_local_datetime(&start.date_naive().into()).unwrap()
    }
    let ways: [(&str, i64, Writer); 12] = [
        ("Date,Hour Ending", 60, |at| {
            format!("{},{:02}:00", at.date_naive(), (at.hour() + 1) % 24)
        }),
        ("Hour Ending", 60, |at| format!("{} {:02}", at.date_naive(), at.hour() + 1)),
        ("SETTLEMENTDATE", 30, |at| (at + Duration::minutes(30)).format("%Y/%m/%d %T").to_string()),
        ("Hour Ending", 60, |at| {
            format!(
                "{} {:02}:00{}",
                at.date_naive(),
                at.hour() + 1,
                if is_repeat(at) { " DST" } else { "" }
            )
        }),
        ("timestamp", 60, |at| format!("{} {:02}:00", at.date_naive(), at.hour() + 1)),
        ("Interval Ending", 60, |at| end(at).format("%F %R").to_string()),
        ("Interval End", 60, |at| end(at).to_rfc3339()),
        ("Date,HE", 60, |at| {
            format!("{},{}{}", at.date_naive(), at.hour() + 1, if is_repeat(at) { "*" } else { "" })
        }),
        ("Date,Hour", 60, |at| {
            format!("{},{}", at.date_naive(), if is_repeat(at) { 25 } else { at.hour() + 1 })
        }),
        ("Settlement Date,Settlement Period", 30, |at| {
            format!("{},{}", at.date_naive(), passed(at).num_minutes() / 30 + 1)
        }),
        ("timestamp", 15, |at| at.format("%F %R").to_string()),
        ("Interval Ending", 15, |at| (at + Duration::minutes(15)).format("%F %R").to_string()),
    ];
    for (month, day) in [(3, 9), (11, 2)] {
        let first = Chicago.with_ymd_and_hms(2024, month, day, 0, 0, 0).unwrap();
        let expected: Vec<String> = (0..72)
            .map(|hour| format!("{}|{}", (first + Duration::hours(hour)).format("%d %R"), hour + 1))
            .collect();
        for (heading, step, write) in ways {
            let row = |minute: i64| {
                format!("{},{}\n", write(first + Duration::minutes(minute)), minute / 60 + 1)
            };
            let rows: String = (0..72 * 60).step_by(step as usize).map(row).collect();
            let scratch = Scratch::new();
            import(
                &scratch,
                "load --set system=S --timezone America/Chicago",
                &format!("{heading},MW\n{rows}"),
            );
            assert_eq!(query(&scratch, LOAD), expected, "{heading}, {step} minutes");
        }
    }
}

#[test]
fn short_steps_give_the_mean_of_power_and_the_sum_of_energy() {
    let file = |heading: &str| {
        format!(
            "system,time stamp,{heading}\nS,2024-01-01 00:00,10\nS,2024-01-01 00:30,20\nS,2024-01-01 01:00,30\n"
        )
    };
    let scratch = Scratch::new();
    assert_mentions(
        &warned(&scratch, "load", &file("MW")),
        &["steps of 30 minutes", "lacks some steps in 1 hour"],
    );
    assert_eq!(query(&scratch, LOAD), ["01 00:00|15", "01 01:00|30"]);
    assert_mentions(&refused(&scratch, "load", &file("Load (MWh)")), &["row 4", "1 of 2 steps"]);
    import(&scratch, "load", &(file("Load (MWh)") + "S,2024-01-01 01:30,40\n"));
    assert_eq!(query(&scratch, LOAD), ["01 00:00|30", "01 01:00|70"]);
    assert_mentions(
        &refused(&scratch, "load", &(file("MW") + "S,2024-01-01 00:30,9\n")),
        &["row 5", "repeated"],
    );
    import(&scratch, "load --replace --stamped end", &file("MW"));
    assert_eq!((count(&scratch, "load"), &*query(&scratch, LOAD)[1]), (2, "01 00:00|25"));
}

#[test]
fn the_systems_zones_are_used_only_if_they_are_newer() {
    // A zone file with no past, whose one rule brings summer time back to Brazil.
    let counts = [0, 0, 0, 0, 1, 4].map(u32::to_be_bytes).concat();
    let part =
        [&b"TZif2"[..], &[0; 15], &counts, &(-10_800_i32).to_be_bytes(), b"\0\0-03\0"].concat();
    let rules = [&part[..], &part, b"\n<-03>3<-02>,M11.1.0/0,M2.3.0/0\n"].concat();
    for (release, minutes) in [("2099a", "180"), ("2019a", "240")] {
        let scratch = Scratch::new();
        scratch.write("zones/America/Sao_Paulo", &rules);
        scratch.write("zones/tzdata.zi", format!("# version {release}\n"));
        scratch.write("outages.csv", "start,end\n2024-11-02 22:00,2024-11-03 02:00\n");
        let mut command =
            scratch.command("import outages outages.csv --timezone america/sao_paulo");
        assert!(command.env("TZDIR", scratch.path("zones")).output().unwrap().status.success());
        assert_eq!(query(&scratch, "SELECT minutes FROM outages"), [minutes]);
    }
}
