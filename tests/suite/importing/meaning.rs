//! Flags, counts and causes mean what their writer meant, and a column that matters is read or named.

use gridkeep::model::table::Kind::*;
use serde_json::Value;

use super::{count, counts, fault, query, refusal, try_read, values, with_fault};
use crate::support::{Scratch, assert_close, assert_mentions, number};

fn weibull(file: &str) -> Value {
    with_fault("lifetimes", file).0.json("calibrate lifetimes --family weibull")["rows"][0].clone()
}

#[test]
fn f_and_s_are_failure_and_suspension() {
    let fit = weibull("f-s-inverted.csv");
    let found = fit["fits"].as_array().unwrap().iter().find(|fit| fit["family"] == "weibull");
    assert_close(number(&found.unwrap()["parameters"]["shape"]), 1.14, 5e-3);
}

#[test]
fn a_row_may_stand_for_many_units() {
    let fit = weibull("quantity-ignored.csv");
    assert_eq!(fit["units"], 289);
    assert_close(number(&fit["median"]), 518.7, 1e-4);
    for heading in ["count", "Number of units", "Qty"] {
        assert_eq!(
            values(Lifetimes, "count", format!("age,failed,{heading}\n5,1,12\n"), ""),
            ["12"]
        );
    }
    let each = "line,kind,Mean duration (h),Occurrences\nL,failure,2,5\n";
    assert_eq!(values(LineEvents, "hours", each, "--map 'hours=#3'"), ["10"]);
}

#[test]
fn flags_come_as_decimals_letters_words_and_opposites() {
    let (scratch, _) = with_fault("lifetimes", "float-flags.csv");
    assert_eq!((count(&scratch, "lifetimes"), count(&scratch, "lifetimes WHERE failed")), (3, 2));
    let failed = [
        ("censored", "0", "1"),
        ("In service", "no", "yes"),
        ("failed", "T", "F"),
        ("falhou", "S", "N"),
        ("status", "Failed", "Suspended"),
        ("status", "F", "C"),
        ("failed", "1.0", "0.0"),
    ];
    for (heading, yes, no) in failed {
        let file = format!("age,{heading}\n5,{yes}\n6,{no}\n");
        assert_eq!(values(Lifetimes, "failed", file, ""), ["1", "0"], "{heading}");
    }
    let doubtful = try_read(Lifetimes, "age,Censoring flag\n5,0\n", "--map 'failed=#2'").unwrap();
    assert_mentions(
        &(doubtful.rows.concat() + &doubtful.warnings),
        &["failed=1", "means the opposite"],
    );
    assert_mentions(&refusal(Lifetimes, "age,failed\n5,F\n", ""), &["failure or false"]);
    for (heading, yes, no) in [("Unplanned", "N", "Y"), ("Forced", "0", "1"), ("planned", "P", "U")]
    {
        let file = format!("start,minutes,{heading}\n2024-01-01,5,{yes}\n2024-01-02,5,{no}\n");
        assert_eq!(values(Outages, "planned", file, ""), ["1", "0"], "{heading}");
    }
}

#[test]
fn the_sort_of_an_outage_says_whether_it_was_planned() {
    assert_eq!(count(&with_fault("outages", "outage-type.csv").0, "outages WHERE planned"), 1);
    for (heading, yes, no) in
        [("Category", "Scheduled", "Forced"), ("Tipo", "Programada", "Não programada")]
    {
        let file = format!("start,minutes,{heading}\n2024-01-01,5,{yes}\n2024-01-02,5,{no}\n");
        assert_eq!(values(Outages, "planned", file, ""), ["1", "0"], "{heading}");
    }
}

#[test]
fn of_two_columns_that_fit_the_surer_is_read_and_the_other_named() {
    let (scratch, warnings) = with_fault("outages", "two-customer-columns.csv");
    assert_eq!(query(&scratch, "SELECT sum(customers) FROM outages"), ["60"]);
    assert_mentions(&warnings, &["two columns fit customers"]);
    let cases = [
        (Outages, "start,minutes,Clientes,Clientes afetados\n2024-01-01,5,900,7\n", "customers=7"),
        (
            Outages,
            "start,minutes,Customers,Customers without power\n2024-01-01,5,900,7\n",
            "customers=7",
        ),
        (Load, "system,hour,Load,Actual load\nS,1,900,7\n", "mw=7"),
    ];
    for (kind, file, right) in cases {
        let reading = try_read(kind, file, "").unwrap();
        assert_mentions(&reading.rows[0], &[right]);
        assert_mentions(&reading.warnings, &["two columns fit"]);
    }
}

#[test]
fn a_column_that_bears_on_the_result_is_named_if_it_is_not_read() {
    let cases = [
        (Equipment, "feeder,equipment,section,type,Length\nF,E,S,t,75\n", "Length"),
        (Outages, "start,minutes,No. of premises off\n2024-01-01,5,7\n", "No. of premises off"),
        (Lifetimes, "age,failed,N\n5,1,4\n6,0,90\n", "\"N\""),
        (
            GeneratorOutages,
            "system,unit,start,end,Type\nS,U,2024-01-01,2024-01-02,Planned\nS,U,2024-02-01,2024-02-02,Forced\n",
            "Type",
        ),
        (Feeders, "feeder,Length (furlongs)\nA,5\n", "its unit"),
        (Types, "type,corrective_cost,MTBF\nt,1,25\n", "one over it"),
        (Feeders, "feeder,Peak demand (MW)\nA,5\n", "not the peak"),
        (Feeders, "feeder,demand_kva\nA,5\n", "its unit"),
        (Feeders, "feeder,length_km,Unit\nA,5,mi\n", "holds units"),
    ];
    for (kind, file, named) in cases {
        assert_mentions(&try_read(kind, file, "").unwrap().warnings, &[named, "was not read"]);
    }
    let harmless = "start,minutes,customers,Crew,Remarks\n2024-01-01,5,7,North,none\n";
    assert_eq!(try_read(Outages, harmless, "").unwrap().warnings, "");
}

#[test]
fn causes_are_classed_by_their_sense() {
    let (scratch, _) = with_fault("outages", "causes.csv");
    let more = "start,minutes,cause\n2024-04-01,60,Cause pending\n2024-04-02,60,Switchgear\n2024-04-03,60,Sabotage\n";
    super::import(&scratch, "outages", more);
    let listed = scratch.json("outages --reverse");
    let classes: Vec<String> = listed["rows"]
        .as_array()
        .unwrap()
        .iter()
        .map(|row| row["cause_class"].as_str().unwrap().replace('_', " "))
        .collect();
    assert_eq!(
        classes[..6],
        ["unknown", "equipment", "equipment", "third party", "third party", "other"]
    );
    assert_eq!(classes[6..], ["unknown", "equipment", "third party"]);
}

#[test]
fn unknown_is_an_empty_cell() {
    let (scratch, _) = with_fault("outages", "unknown.csv");
    assert_eq!(
        query(&scratch, "SELECT minutes, customers FROM outages ORDER BY start"),
        ["60|", "|200", "60|50"]
    );
    assert_eq!(
        values(Feeders, "customers", "feeder,customers\nA,TBD\nB,desconhecido\n", ""),
        ["", ""]
    );
    assert_eq!(
        values(Outages, "cause", "start,minutes,cause\n2024-01-01,5,Unknown\n", ""),
        ["Unknown"]
    );
}

#[test]
fn customer_minutes_do_in_place_of_a_length() {
    let (scratch, _) = with_fault("outages", "customer-minutes-only.csv");
    assert_eq!(query(&scratch, "SELECT count(*), sum(customer_minutes) FROM outages"), ["3|4290"]);
    assert_eq!(values(Outages, "minutes", "start,CMI,CI\n2024-01-01,600,10\n", ""), ["60"]);
    assert_eq!(
        values(Outages, "minutes", "start,Customer hours,customers\n2024-01-01,5,10\n", ""),
        ["30"]
    );
}

#[test]
fn a_rejected_row_leaves_its_name_to_a_later_one() {
    let line = fault("generator_outages --set system=W --skip-bad", "repeat-of-rejected.csv");
    assert_eq!(counts(&Scratch::new(), &line), [2, 0, 0, 1]);
    for (kind, file) in
        [("feeders", "feeder,customers\nA,x\nA,5\n"), ("areas", "area,saifi_limit\nA,-1\nA,5\n")]
    {
        assert_eq!(
            super::import(&Scratch::new(), &format!("{kind} --skip-bad"), file),
            [1, 0, 0, 1]
        );
    }
}
