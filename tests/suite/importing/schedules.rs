//! A plan's own workbook is a schedule, and lists may spell names in any case.

use crate::support::{Scratch, assert_mentions};

/// The first plan of a run, exported in both forms and given back. Returns how each was scored.
fn given_back(scratch: &Scratch, line: &str) -> [serde_json::Value; 2] {
    let plan = scratch.json(line)["plans"][0]["plan"].clone();
    ["csv", "xlsx"].map(|form| {
        scratch.ok(&format!("export {plan} --to plan-{plan}.{form}"));
        let again = scratch.json(&format!("{line} --schedule plan-{plan}.{form}"));
        let shown = scratch.json(&format!("show {}", again["plans"][0]["plan"]));
        let savings = shown["baselines"].as_array().unwrap_or_else(|| panic!("{shown}"));
        savings
            .iter()
            .find(|row| row.to_string().contains("own schedule"))
            .unwrap_or_else(|| panic!("{shown}"))
            .clone()
    })
}

#[test]
fn a_workbook_scores_as_its_csv_does() {
    let cases = [
        ("rbts-bus2", "distribution --feeder F1 --budget 9000"),
        ("rbts-bus2", "distribution --feeder F1 --budget 9000 --start 2027-01-01"),
        ("rbts-bus2", "distribution --feeder F1 --budget 6111"),
        ("rbts-bus2", "portfolio --budget 20000 --start 2027-02-15"),
        (
            "vegetation",
            "vegetation --points 5 --method nsga2 --population 20 --generations 3 --start 2027-01-01",
        ),
        ("line", "inspection --line IZPD"),
    ];
    for (case, line) in cases {
        let [csv, workbook] = given_back(&Scratch::with_case(case), &format!("plan {line}"));
        assert_eq!(csv, workbook, "{line}");
    }
}

#[test]
fn dates_need_their_start_and_names_take_their_known_spelling() {
    let scratch = Scratch::with_case("rbts-bus2");
    scratch.write("jobs.csv", "feeder,equipment,when,action\nf1,MAIN-1,2028,Full\n");
    let line = "plan distribution --feeder F1 --budget 9000 --schedule jobs.csv";
    assert_mentions(&scratch.fails(2, line), &["row 2", "2028", "--start"]);
    let warnings = scratch.warnings(&format!("{line} --start 2027-01-01"));
    assert_mentions(
        &warnings,
        &["\"f1\" as \"F1\"", "\"MAIN-1\" as \"main-1\"", "\"Full\" as \"full\""],
    );
}
