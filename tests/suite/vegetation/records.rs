//! From the user's records to the figures, and what is said of records that fall short.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::command::{least, plans, show};
use crate::support::{Scratch, assert_close, assert_mentions, number, public};

pub fn with_feeders(table: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("feeders.csv", table);
    scratch.ok("import feeders feeders.csv");
    scratch
}

/// The JSON and the warnings.
pub fn plan(scratch: &Scratch, flags: &str) -> (Value, String) {
    let output = scratch.run(&format!("--json plan vegetation {flags}"));
    let warnings = String::from_utf8_lossy(&output.stderr).into_owned();
    assert!(output.status.success(), "{warnings}");
    (serde_json::from_slice(&output.stdout).unwrap(), warnings)
}

#[test]
fn each_setting_gives_the_figure_worked_by_hand() {
    let scratch = with_feeders(
        "feeder,length_km,demand_kw,residential,commercial,industrial,vegetation_rate,\
         restore_hours,last_trimmed\nA,10,100,7,2,1,8,3,2026-01-01\n",
    );
    let chance = 1.0 - (-2.0f64).exp();
    let price = 0.7 * 2.31 + 0.2 * 2.0 + 0.1 * 9.16;
    let age = 365.0 * 4.0 / 365.25;
    for (flags, faults, price) in [
        ("--budget 0", 4.0 * chance, price),
        ("--force-feeder A:2", 1.5 * chance, price),
        ("--budget 0 --risk expected", 8.0, price),
        ("--budget 0 --as-published", 4.0 * chance, 10.0 * price),
        (
            "--budget 0 --residential-price 1 --commercial-price 2 --industrial-price 3",
            4.0 * chance,
            1.4,
        ),
        ("--budget 0 --regrowth 10 --start 2027-01-01", (4.0 * age + 8.0) / 10.0 * chance, price),
        ("--budget 10400 --force-feeder A:1 --regrowth 2 --start 2027-01-01", 3.0 * chance, price),
    ] {
        let (run, _) = plan(&scratch, flags);
        assert_eq!((plans(&run).len(), &run["status"]), (1, &json!("optimal")), "{flags}");
        assert_close(number(&run["plans"][0]["unreliability"]), faults, 1e-4);
        assert_close(number(&run["plans"][0]["energy_cost"]), faults * 300.0 * price, 1e-4);
    }
    assert_eq!(
        least(&plan(&scratch, "--trim-cost-per-km 7").0, "energy_cost")["trimming_cost"],
        70.0
    );
}

#[test]
fn feeders_that_lack_data_or_are_too_long_are_named() {
    let scratch = with_feeders(
        "feeder,length_km,demand_kw,vegetation_rate\nA,10,100,4\nB,,100,4\nC,10,,\nD,130,300,4\n",
    );
    let (run, warnings) = plan(&scratch, "");
    let left_out =
        json!([{"feeder": "B", "lacks": "length_km"}, {"feeder": "C", "lacks": "vegetation_rate"}]);
    assert_eq!((&run["left_out"], &run["too_long"]), (&left_out, &json!(["D"])));
    assert_mentions(
        &warnings,
        &["B (no length_km)", "import feeders", "--cause vegetation", "D (130.0 km)"],
    );
    assert_mentions(
        &warnings,
        &["2.00 hours are assumed", "in proportion to demand", "Built-in prices"],
    );
    assert_mentions(
        &scratch.fails(2, "plan vegetation --feeder B"),
        &["no feeder has the data", "length_km"],
    );
    assert_mentions(&scratch.fails(2, "plan vegetation --force-feeder B"), &["B", "length_km"]);
}

#[test]
fn a_chance_that_saturates_is_pointed_out() {
    let scratch =
        with_feeders("feeder,length_km,demand_kw,vegetation_rate\nA,10,100,20\nB,10,100,60\n");
    assert_mentions(&plan(&scratch, "").1, &["nearly certain on 2 feeders", "--risk expected"]);
    assert!(!plan(&scratch, "--risk expected").1.contains("nearly certain"));
}

#[test]
fn feeders_with_nothing_to_gain_are_left_alone() {
    let rows: String = (0..30).map(|index| format!("F{index},10,0,0\n")).collect();
    let scratch = with_feeders(&format!("feeder,length_km,demand_kw,vegetation_rate\n{rows}"));
    for flags in [
        "",
        "--km-limit 0",
        "--trim-cost-per-km 0",
        "--regrowth 4 --periods 9 --effort 0.01",
        "--method nsga2 --generations 5",
    ] {
        let (run, _) = plan(&scratch, flags);
        assert_eq!(
            (plans(&run).len(), &run["plans"][0]["trimming_cost"]),
            (1, &json!(0.0)),
            "{flags}"
        );
    }
}

#[test]
fn an_applied_calibration_replaces_the_rates_and_a_short_one_is_called_thin() {
    let scratch = with_feeders(
        "feeder,length_km,demand_kw,customers,vegetation_rate\nA,10,100,50,0\nB,10,100,50,99\n",
    );
    let faults: String =
        (1..=30).map(|day| format!("2024-01-{day:02} 10:00,180,A,tree,20\n")).collect();
    scratch.write(
        "outages.csv",
        format!("start,minutes,feeder,cause,customers\n{faults}2024-01-09 12:00,180,B,tree,20\n"),
    );
    scratch.ok("import outages outages.csv");
    let calibration = scratch
        .json("calibrate failures --cause vegetation --from 2024-01-01 --to 2024-01-31 --apply");
    let (run, warnings) = plan(&scratch, "--budget 10400 --risk expected");
    assert_mentions(&warnings, &["thin", "31 days"]);
    assert_eq!(run["calibrations"], json!([calibration["run"]]));
    let shown = show(&scratch, least(&run, "energy_cost"));
    assert_eq!(
        (&shown["schedule"][0]["feeder"], &shown["calendar"][1]["risk_from"]),
        (&json!("A"), &json!("calibration"))
    );
    let untrimmed = &run["plans"][0];
    assert_close(
        number(&untrimmed["energy_cost"]),
        number(&untrimmed["unreliability"]) * 2.0 * 300.0 * 2.31,
        1e-9,
    );
}

#[test]
#[ignore = "needs the published files"]
fn public_aneel_records_lead_to_a_plan() {
    let scratch = Scratch::new();
    scratch.ok(&format!("import outages '{}'", public("outages/aneel-2024-01.csv")));
    let calibration = scratch.json("calibrate failures --cause vegetation --apply");
    let names: BTreeSet<&str> = calibration["rows"]
        .as_array()
        .unwrap()
        .iter()
        .map(|row| row["group"].as_str().unwrap())
        .collect();
    assert_mentions(&scratch.fails(2, "plan vegetation"), &["length_km", "import feeders"]);

    let row = |(index, name): (usize, &&str)| {
        format!("\"{name}\",{},{}\n", 15 + index * 7 % 50, 1500 + index * 331 % 4000)
    };
    scratch.write(
        "feeders.csv",
        format!(
            "feeder,length_km,demand_kw\n{}",
            names.iter().enumerate().map(row).collect::<String>()
        ),
    );
    scratch.ok("import feeders feeders.csv");
    let (run, warnings) = plan(&scratch, "--km-limit 600 --risk expected --points 20");
    assert_mentions(&warnings, &["thin"]);
    assert_eq!((plans(&run).len(), &run["left_out"]), (20, &json!([])));
    let shown = show(&scratch, least(&run, "energy_cost"));
    assert_eq!(shown["calendar"].as_array().unwrap().len(), names.len());
    assert!(number(&shown["energy_cost"]) < 0.9 * number(&run["plans"][0]["energy_cost"]));
}
