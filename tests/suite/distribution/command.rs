//! The commands as a user meets them: the added limits, conflicts, and bad input.

use serde_json::{Value, json};

use super::figures::{only_plan, series, transformers};
use crate::support::{Scratch, assert_close, assert_mentions, number};

const PLAN: &str = "plan distribution --feeder F";

pub fn infeasible(scratch: &Scratch, line: &str) -> Value {
    let output = scratch.run(&format!("--json {line}"));
    assert_eq!(output.status.code(), Some(1));
    let run: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((&run["status"], &run["plans"]), (&json!("infeasible"), &json!([])));
    run
}

#[test]
fn feeders_and_assets_say_where_each_rate_comes_from() {
    let scratch = transformers();
    scratch.write("types.csv", "type,corrective_cost,failure_rate\na,1000,0.02\n");
    scratch.write("equipment.csv", "feeder,equipment,section,type,quantity\nF,D,S,a,3\n");
    scratch.write("feeders.csv", "feeder,customers\nG,70\n");
    for kind in ["types", "equipment", "feeders"] {
        scratch.ok(&format!("import {kind} {kind}.csv"));
    }
    let rows = scratch.json("feeders")["rows"].clone();
    assert_eq!([&rows[0]["sections"], &rows[0]["equipment"], &rows[0]["customers"]], [4, 4, 600]);
    assert_close(number(&rows[0]["saifi"]), 34.0 / 600.0 + 0.06, 1e-12);
    assert_eq!((&rows[1]["customers"], &rows[1]["saifi"]), (&json!(70), &Value::Null));
    let assets = scratch.json("assets --feeder F");
    assert_eq!(
        [&assets["equipment"][0]["rate_from"], &assets["equipment"][1]["rate_from"]],
        ["type", "equipment"]
    );
    assert_eq!(assets["sections"][0]["interrupted"], 600);
    assert_mentions(&scratch.ok("assets --feeder G"), &["until it has sections"]);
    assert_mentions(&scratch.fails(2, "assets --feeder H"), &["no feeder"]);
}

#[test]
fn a_limit_that_cannot_be_met_gives_the_lowest_that_can() {
    let scratch = transformers();
    let run = infeasible(&scratch, &format!("{PLAN} --saifi-limit 0.04"));
    assert_close(number(&run["lowest_saifi"]), (4.5 + 7.6 + 17.85) / 600.0, 1e-12);
    let message = run["message"].as_str().unwrap();
    assert!(message.ends_with("the lowest that can be met is 0.0499167"), "{message}");
    only_plan(&scratch, &format!("{PLAN} --saifi-limit 0.0499167"));
}

#[test]
fn a_conflict_names_only_the_limits_that_take_part() {
    let scratch = transformers();
    let run = infeasible(
        &scratch,
        &format!("{PLAN} --saifi-limit 0.055,1,1 --yearly-budget 350 --saidi-limit 9"),
    );
    assert_mentions(
        run["message"].as_str().unwrap(),
        &["the SAIFI limit in year 1 and the yearly budget in year 1;"],
    );
    assert_eq!(run["conflicts"].as_array().unwrap().len(), 2);
    let run = infeasible(&scratch, &format!("{PLAN} --yearly-budget 50 --force-job C:2"));
    assert_mentions(
        run["message"].as_str().unwrap(),
        &["yearly budget in year 2", "is 300", "forced"],
    );
}

#[test]
fn a_budget_is_not_spent_on_work_that_gains_nothing() {
    let scratch = transformers();
    let ample = only_plan(&scratch, &format!("{PLAN} --yearly-budget 1e6"));
    let tightest = &scratch.json(PLAN)["plans"][0];
    assert_eq!((&ample["cost"], &ample["saifi"]), (&tightest["cost"], &tightest["saifi"]));
    assert!(number(&ample["total_preventive"]) < 1800.0);
}

#[test]
fn the_added_terms_move_rates_as_described() {
    let scratch = transformers();
    let saifi = |flags: &str| {
        series(&only_plan(&scratch, &format!("{PLAN} --years 2 --saifi-limit 9 {flags}"))["saifi"])
    };
    assert_close(saifi("--rate-cap 1.25")[1], 1.25 * 34.0 / 600.0, 1e-12);
    assert_close(
        saifi("--rate-floor 0.95 --force-job C:1")[0],
        (7.5 + 9.6 + 21.0 * 0.95) / 600.0,
        1e-12,
    );
    let halves = saifi("--periods-per-year 2");
    assert_eq!(halves.len(), 4);
    assert_close(halves[1], 0.074 / 2.0, 1e-12);
    scratch.write("years.csv", "type,action,year,multiplier\nc,none,2,1.1\n");
    assert_close(saifi("--multipliers years.csv")[1], (11.25 + 11.52 + 27.3 * 1.1) / 600.0, 1e-12);

    scratch.write("types.csv", "type,corrective_cost,new_rate\nc,1000,0.01\n");
    scratch.write("actions.csv", "type,action,cost,multiplier,renews\nc,replace,5000,1,yes\n");
    scratch.ok("import types types.csv");
    scratch.ok("import actions actions.csv");
    assert_close(
        saifi("--rate-floor 0.9 --force-job C:1:replace")[0],
        (7.5 + 9.6 + 3.0) / 600.0,
        1e-12,
    );
}

#[test]
fn bad_settings_and_lists_are_refused_with_their_place() {
    let scratch = transformers();
    scratch.write(
        "jobs.csv",
        "feeder,equipment,period,action\nF,Z,1,full\nF,A,4,full\nF,B,1,paint\nH,A,1,full\n",
    );
    for flag in ["force", "forbid", "schedule"] {
        let message = scratch.fails(2, &format!("{PLAN} --{flag} jobs.csv"));
        assert_mentions(
            &message,
            &["jobs.csv", "row 2", "no such equipment", "from 1 to 3", "none, full", "row 5"],
        );
    }
    for (flags, words) in [
        ("--saifi-limit 0,5", "decimal point"),
        ("--saifi-limit 1 --points 5", "either"),
        ("--yearly-budget 1,000,000", "thousands marks"),
        ("--force-job A", "needs its period"),
        ("--force-job A:soon", "EQUIPMENT:PERIOD:ACTION"),
        ("--force-job A:1 --forbid-job F/A", "no action in period 1"),
        ("--periods-per-year 3", "4 for quarters"),
        ("--method compose", "hybrid"),
    ] {
        assert_mentions(&scratch.fails(2, &format!("{PLAN} {flags}")), &[words]);
    }
    assert_eq!(scratch.json("runs list")["rows"], json!([]));
}

#[test]
fn a_plan_says_when_it_used_built_in_prices() {
    let scratch = Scratch::new();
    scratch.write("in/sections.csv", "feeder,section,parent,customers\nF,S,,10\n");
    scratch.write(
        "in/equipment.csv",
        "feeder,equipment,section,type,failure_rate\nF,A,S,transformer,0.02\n",
    );
    scratch.ok("import folder in");
    let plan = only_plan(&scratch, &format!("{PLAN} --saifi-limit 1"));
    assert_mentions(
        &scratch.json(&format!("show {}", plan["plan"]))["warnings"].to_string(),
        &["Built-in", "transformer"],
    );
    assert_eq!(transformers().json(PLAN)["warnings"], json!([]));
}

#[test]
fn threads_do_not_change_a_front() {
    let scratch = Scratch::with_case("feeders");
    let costs = |threads: usize| {
        let run = scratch.json(&format!(
            "plan distribution --feeder N765 --points 12 --gap 0.001 --threads {threads}"
        ));
        run["plans"]
            .as_array()
            .unwrap()
            .iter()
            .map(|plan| number(&plan["cost"]))
            .collect::<Vec<_>>()
    };
    assert_eq!(costs(1), costs(3));
}

#[test]
fn a_time_limit_keeps_a_plan_with_a_valid_bound() {
    let scratch = Scratch::with_case("feeders");
    let run = scratch
        .json("plan distribution --feeder N1855 --saifi-limit 0.391 --gap 0 --time-limit 0.001");
    let plan = &run["plans"][0];
    assert!(
        number(&plan["lower_bound"]) <= 405_063.845 && number(&plan["cost"]) >= 405_063.835,
        "{run}"
    );
    assert!(number(&plan["worst_saifi"]) <= 0.391 + 1e-9);
}
