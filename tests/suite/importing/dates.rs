//! Dates, times, zones and the order of day and month.

use gridkeep::model::table::Kind::{Maintenance, Outages};

use super::{read, refusal, try_read};
use crate::support::assert_mentions;

fn file(starts: &[&str]) -> String {
    format!(
        "start;minutes\n{}",
        starts.iter().map(|start| format!("{start};0\n")).collect::<String>()
    )
}

#[track_caller]
fn first_start(starts: &[&str], flags: &str) -> String {
    read(Outages, file(starts), flags)[0]["start=".len()..][..19].to_string()
}

#[track_caller]
fn minutes(start: &str, end: &str, flags: &str) -> String {
    read(Outages, format!("start,end\n{start},{end}\n"), flags)[0]
        .rsplit('=')
        .next()
        .unwrap()
        .to_string()
}

#[test]
fn one_moment_in_every_form() {
    let forms = [
        "2024-02-29 14:05",
        "2024-02-29T14:05:00",
        "2024-02-29T14:05:00.000Z",
        "2024-02-29 14:05:00-03:00",
        "2024-02-29 14:05:00 +0530",
        "2024/2/29 14:05",
        "20240229T140500",
        "20240229140500",
        "29/02/2024 14:05",
        "29.02.2024 14.05",
        "29-2-24 14h05",
        "02/29/2024\u{a0}14:05",
        "2/29/24 2:05\u{202f}PM",
        "29-FEB-24 02.05.00.000000 PM",
        "29FEB2024:14:05:00",
        "Feb 29, 2024 2:05 p.m.",
        "Thursday, February 29th, 2024 at 2:05pm",
        "Thu Feb 29 14:05:00 2024",
        "29 de fevereiro de 2024 às 14:05",
        "29/fev/2024 14:05",
        "45351.586805556",
        "45351,586805556",
        "1709215500",
        "1709215500000",
    ];
    for form in forms {
        assert_eq!(first_start(&[form], ""), "2024-02-29 14:05:00", "{form}");
    }
}

#[test]
fn noon_and_midnight() {
    assert_eq!(first_start(&["2024-01-31 12:10 AM"], ""), "2024-01-31 00:10:00");
    assert_eq!(first_start(&["2024-01-31 12:10 PM"], ""), "2024-01-31 12:10:00");
    assert_eq!(first_start(&["2024-01-31 24:00"], ""), "2024-02-01 00:00:00");
}

#[test]
fn impossible_dates_are_bad_rows() {
    let forms = [
        "2023-02-29 10:00",
        "2024-13-01",
        "2024-01-31 25:00",
        "2024-01-31 10:61",
        "31/31/2024",
        "soon",
        "2024",
    ];
    for form in
        forms.into_iter().chain(["0000-00-00 00:00:00", "14:05", "2024-01-31 14:05 AM", "########"])
    {
        assert_mentions(
            &refusal(Outages, file(&["2024-01-01", form]), ""),
            &["row 3", "start", form],
        );
    }
}

#[test]
fn the_last_row_can_settle_the_order_of_day_and_month() {
    let with_last = |last| [vec!["01/02/2024 10:00"; 500], vec![last]].concat();
    assert_eq!(first_start(&with_last("13/02/2024 10:00"), ""), "2024-02-01 10:00:00");
    assert_eq!(first_start(&with_last("02/13/2024 10:00"), ""), "2024-01-02 10:00:00");
    let by_its_end = read(Outages, "start,end\n12/01/2024 23:00,13/01/2024 01:00\n", "");
    assert_mentions(&by_its_end[0], &["start=2024-01-12", "minutes=120"]);
}

#[test]
fn an_order_that_the_file_does_not_show_is_never_guessed() {
    let starts = ["01/02/2024 10:00", "03/04/2024 10:00"];
    assert_mentions(
        &refusal(Outages, file(&starts), ""),
        &["row 2", "01/02/2024", "--date-order dmy"],
    );
    assert_eq!(first_start(&starts, "--date-order dmy"), "2024-02-01 10:00:00");
    assert_eq!(first_start(&starts, "--date-order mdy"), "2024-01-02 10:00:00");
    let mixed = file(&["13/02/2024", "02/13/2024"]);
    assert_mentions(
        &refusal(Outages, &mixed, ""),
        &["day first", "in row 2", "month first", "in row 3"],
    );
    assert_mentions(
        &refusal(Outages, &mixed, "--date-order dmy"),
        &["row 3", "no such date in the order dmy"],
    );
}

#[test]
fn two_digit_years() {
    assert_eq!(first_start(&["31/12/99"], ""), "1999-12-31 00:00:00");
    assert_eq!(first_start(&["05/01/24", "31/01/24"], ""), "2024-01-05 00:00:00");
    let year_first = ["24-01-05", "24-01-31"];
    assert_mentions(&refusal(Outages, file(&year_first), ""), &["--date-order ymd"]);
    assert_eq!(first_start(&year_first, "--date-order ymd"), "2024-01-05 00:00:00");
}

#[test]
fn date_and_time_in_two_columns() {
    let files = [
        ("Start Date,Start Time,End Date,End Time\n2024-01-31,23:30,2024-02-01,0:15\n", ""),
        ("Data Início,Hora Início,Data Fim,Hora Fim\n31/01/2024,2330,01/02/2024,0015\n", ""),
        ("Date,Time Off,Time On\n2024-01-31,11:30 PM,12:15 AM\n", ""),
        ("Date,Time,minutes\n2024-01-31 00:00:00,1899-12-30 23:30:00,45\n", ""),
        ("Date,Start Time,minutes\n2024-02-05,2024-01-31 23:30,45\n", ""),
        ("start,time,minutes\n2024-01-31 23:30,0:45,45\n", ""),
        ("a,b,minutes\n2024-01-31,23:30,45\n", "--map start=a+b"),
    ];
    for (file, flags) in files {
        assert_eq!(
            read(Outages, file, flags),
            ["start=2024-01-31 23:30:00, end=2024-02-01 00:15:00, minutes=45"]
        );
    }
    assert_mentions(
        &refusal(Outages, "date,time,minutes\n2024-01-31,,5\n", ""),
        &["row 2", "date+time"],
    );
}

#[test]
fn a_zone_gives_true_lengths_across_clock_changes() {
    const ZONE: &str = "--timezone America/New_York";
    assert_eq!(minutes("2024-03-10 01:30", "2024-03-10 03:30", ""), "120");
    assert_eq!(minutes("2024-03-10 01:30", "2024-03-10 03:30", ZONE), "60");
    assert_eq!(minutes("2024-11-03 00:30", "2024-11-03 02:30", ZONE), "180");
    assert_eq!(minutes("2024-11-03 01:50", "2024-11-03 01:10", ZONE), "20");
    assert_eq!(minutes("2024-11-03T01:50-04:00", "2024-11-03T01:10-05:00", ""), "20");
    assert_mentions(
        &refusal(Outages, "start,end\n2024-11-03 01:50,2024-11-03 01:10\n", ""),
        &["--timezone"],
    );
    assert_mentions(&refusal(Outages, file(&["2024-03-10 02:30"]), ZONE), &["skipped this time"]);
}

#[test]
fn universal_times_land_on_the_local_day() {
    const ZONE: &str = "--timezone America/Sao_Paulo";
    for start in ["2024-02-01T01:00:00Z", "1706749200"] {
        assert_eq!(first_start(&[start], ZONE), "2024-01-31 22:00:00");
    }
    assert_mentions(
        &read(Outages, "Start (UTC),minutes\n2024-02-01 01:00,5\n", ZONE)[0],
        &["start=2024-01-31 22:00"],
    );
    assert_mentions(
        &try_read(Outages, file(&["1706749200"]), "").unwrap().warnings,
        &["UTC", "--timezone"],
    );
}

#[test]
fn a_date_column_drops_the_time() {
    let rows = read(
        Maintenance,
        "feeder,equipment,date,action\nF,T,31/01/2024 14:05,full\nF,T,1998,None\n",
        "",
    );
    assert_eq!(
        rows,
        [
            "feeder=F, equipment=T, date=2024-01-31, action=full",
            "feeder=F, equipment=T, date=1998-01-01, action=none"
        ]
    );
}

#[test]
fn one_date_serves_a_start_and_an_end_that_are_only_times() {
    let files = [
        "Date,Start,End\n2024-01-01,23:30,01:15\n",
        "Date,Time Off,Time On\n2024-01-01,2330,0115\n",
    ];
    for file in files {
        assert_eq!(
            super::values(gridkeep::model::table::Kind::Outages, "minutes", file, ""),
            ["105"]
        );
    }
}
