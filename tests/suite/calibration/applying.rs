//! What the planners make of an applied calibration.

use serde_json::{Value, json};

use super::row;
use crate::support::{Scratch, assert_close, number};

/// The calibrations that the run records, and its first plan's figure and work.
fn planned(scratch: &Scratch, line: &str, figure: &str) -> (Value, f64, Value) {
    let run = scratch.json(line);
    let plan = scratch.json(&format!("show {}", run["plans"][0]["plan"]));
    (run["calibrations"].clone(), number(&plan[figure]), plan["schedule"].clone())
}

#[test]
fn each_calibration_changes_the_samples_plan_and_undoing_it_restores_the_plan() {
    let scratch = Scratch::with_sample();
    // One factor on every rate leaves the best use of a budget as it was, but not the work that a limit takes.
    for (limit, studies) in [
        (
            "--years 1 --yearly-budget 5000",
            ["degradation", "lifetimes", "lifetimes --data outages"],
        ),
        (
            "--years 3 --saifi-limit 2",
            ["saifi", "failures --resamples 99", "failures --by type --resamples 99"],
        ),
    ] {
        let plan =
            || planned(&scratch, &format!("plan distribution --feeder Riverside {limit}"), "cost");
        let before = plan();
        assert_eq!(before.0, json!([]));
        for study in studies {
            let run = &scratch.json(&format!("calibrate {study} --apply"))["run"];
            let after = plan();
            assert_eq!(after.0, json!([run]), "{study}");
            assert!(after.1 != before.1 && after.2 != before.2, "{study} left the plan as it was");
            scratch.ok(&format!("apply {run} --undo"));
        }
        assert_eq!(plan(), before);
    }
}

#[test]
fn a_vegetation_forecast_serves_the_longest_plan_once_it_is_applied() {
    let scratch = Scratch::with_sample();
    let calibration = scratch.json("calibrate failures --cause vegetation --resamples 99");
    let plan = || planned(&scratch, "plan vegetation --periods 40 --budget 0", "energy_cost");
    let before = plan();
    assert_eq!(before.0, json!([]));
    scratch.ok("apply 1");
    let after = plan();
    assert_eq!(after.0, json!([1]));
    assert_ne!(after.1, before.1);
    assert_eq!(calibration["rows"][0]["expected_by_quarter"].as_array().unwrap().len(), 40);
    scratch.ok("apply 1 --undo");
    assert_eq!(plan(), before);
}

#[test]
fn scaled_rates_predict_the_saifi_of_the_history() {
    let scratch = Scratch::with_sample();
    let years = number(&scratch.json("calibrate saifi --apply")["data"]["years"]);
    // Planned work is no failure.
    let unplanned = "SELECT total(customers) / (SELECT customers FROM feeders WHERE feeder = 'Riverside') \
                     FROM outages WHERE feeder = 'Riverside' AND minutes > 5 AND cause <> 'Planned work'";
    let observed = scratch.select::<f64>(unplanned) / years;
    assert_close(
        number(&row(&scratch.json("feeders")["rows"], "feeder", "Riverside")["saifi"]),
        observed,
        1e-6,
    );
    let again = scratch.json("calibrate saifi");
    assert_close(number(&row(&again["rows"], "feeder", "Riverside")["factor"]), 1.0, 1e-9);
}
