//! `trial`, and the published methods through `plan`.

use serde_json::Value;

use crate::support::{Scratch, assert_close, assert_mentions, number};

fn column<'a>(rows: &'a Value, key: &str) -> Vec<&'a Value> {
    rows.as_array().unwrap().iter().map(|row| &row[key]).collect()
}

#[test]
fn a_trial_measures_every_method_and_is_stored() {
    let scratch = Scratch::with_case("rbts-bus2");
    let trial = scratch
        .json("trial --feeder F1 --saifi-limit 0.545 --seeds 3 --seed 7 --target 0.02 --gap 0");
    let methods = ["exact", "milp", "dp", "corridor", "ga", "ga-corridor", "corridor-ga", "hybrid"];
    assert_eq!(column(&trial["rows"], "method"), methods);
    assert_eq!(column(&trial["rows"], "runs"), [1, 1, 1, 1, 3, 3, 3, 3]);
    assert_eq!(column(&trial["attempts"], "seed")[4..7], [7, 8, 9]);
    assert_close(number(&trial["lower_bound"]), 8_641.67, 1e-6);
    for row in trial["rows"].as_array().unwrap() {
        assert_close(1.0 + number(&row["gap"]), number(&row["cost"]) / 8_641.67, 1e-6);
        assert_eq!(row["hits"], row["runs"]);
        let curve = trial["time_to_target"][row["method"].as_str().unwrap()].as_array().unwrap();
        assert_eq!(curve.last().unwrap()[1], 100.0);
    }
    for attempt in trial["attempts"].as_array().unwrap() {
        assert!(number(&attempt["seconds_to_target"]) <= number(&attempt["seconds"]));
    }
    assert_eq!(scratch.json("runs show 1"), trial);
    let text = scratch.ok("runs show 1");
    assert_mentions(&text, &["trial · F1 · 3 years", "8,642", "3/3", "Time to target"]);
    assert!(text.lines().all(|line| line.chars().count() <= 80), "{text}");
}

#[test]
fn a_trial_repeats_what_plan_finds_with_the_same_seed() {
    let scratch = Scratch::with_case("feeders");
    let flags = "--feeder N765 --population 4 --iterations 3";
    let trial =
        scratch.json(&format!("trial {flags} --methods ga --along 0.1 --seeds 2 --target 0"));
    assert_close(number(&trial["saifi_limit"]), 0.311293 + 0.1 * (1.019514 - 0.311293), 1e-5);
    let plan = format!(
        "plan distribution {flags} --method ga --seed 2 --saifi-limit {}",
        trial["saifi_limit"]
    );
    let costs = column(&trial["attempts"], "cost");
    assert_eq!(&scratch.json(&plan)["plans"][0]["cost"], costs[2]);
    assert_ne!(costs[1], costs[2]);
    assert_eq!(
        (&trial["rows"][1]["hits"], &trial["rows"][1]["seconds_to_target"]),
        (&0.into(), &Value::Null)
    );
}

#[test]
fn under_a_budget_the_methods_that_cannot_plan_are_left_out() {
    let scratch = Scratch::with_case("rbts-bus2");
    let trial = scratch.json("trial --feeder F1 --budget 9000");
    assert_eq!(column(&trial["rows"], "method"), ["exact", "milp"]);
    assert_close(number(&trial["rows"][1]["saifi"]), number(&trial["saifi_lower_bound"]), 3e-4);
    assert_eq!(column(&trial["left_out"], "method").len(), 6);
    assert_mentions(
        &scratch.fails(2, "trial --feeder F1 --budget 9000 --methods ga"),
        &["`ga`", "budget"],
    );
    assert_mentions(&scratch.fails(1, "trial --feeder F1 --saifi-limit 0.01"), &["no plan meets"]);
}

#[test]
fn a_portfolio_is_tried_by_its_own_methods() {
    let trial =
        Scratch::with_case("rbts-bus2").json("trial --feeder F1 --feeder F3 --feeder-points 8");
    assert_eq!(column(&trial["rows"], "method"), ["exact", "milp", "compose"]);
    assert_close(number(&trial["rows"][1]["cost"]), number(&trial["rows"][2]["cost"]), 2e-4);
}

#[test]
fn a_time_limit_keeps_the_finished_runs() {
    let flags =
        "--feeder F1 --methods corridor,ga --iterations 10000000 --population 2000 --time-limit 2";
    let trial = Scratch::with_case("rbts-bus2").json(&format!("trial {flags}"));
    assert_eq!(column(&trial["rows"], "method"), ["exact", "corridor"]);
    assert_mentions(&trial["warnings"].to_string(), &["time limit"]);
}

#[test]
fn every_method_makes_a_front_that_can_be_opened() {
    let scratch = Scratch::with_case("rbts-bus2");
    let single = ["milp", "dp", "corridor", "ga", "ga-corridor", "corridor-ga", "hybrid"];
    let single = single.map(|method| format!("distribution --feeder F1 --method {method}"));
    let portfolios =
        ["milp", "compose"].map(|method| format!("portfolio --feeder-points 6 --method {method}"));
    for command in single.iter().chain(&portfolios) {
        let run = scratch.json(&format!("plan {command} --points 4"));
        let costs: Vec<f64> = column(&run["plans"], "cost").into_iter().map(number).collect();
        assert!(costs.len() == 4 && costs.is_sorted_by(|a, b| a > b), "{command}: {costs:?}");
        assert!(
            !scratch.json(&format!("show {}", run["plans"][1]["plan"]))["schedule"]
                .as_array()
                .unwrap()
                .is_empty()
        );
    }
}
