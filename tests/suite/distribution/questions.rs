//! What a planner asks of a whole utility: areas, objectives, a look-ahead, crews and budgets.

use serde_json::Value;

use super::command::infeasible;
use super::figures::{only_plan, series};
use crate::support::{Scratch, assert_close, assert_mentions, number};

const F1: &str = "plan distribution --feeder F1";

fn worst(years: &Value) -> f64 {
    series(years).into_iter().fold(0.0, f64::max)
}

fn total(years: &Value) -> f64 {
    series(years).into_iter().sum()
}

fn import(scratch: &Scratch, kind: &str, rows: &str) {
    scratch.write("rows.csv", rows);
    scratch.ok(&format!("import {kind} rows.csv"));
}

/// RBTS Bus 2, with F1 and F3 in the north, and hours for its repairs and its jobs.
fn utility() -> Scratch {
    let scratch = Scratch::with_case("rbts-bus2");
    import(&scratch, "feeders", "feeder,area\nF1,north\nF2,south\nF3,north\nF4,south\n");
    let types = "type,corrective_cost,repair_hours\nprimary_line,2050,5\ntransformer,826,40\n";
    import(&scratch, "types", types);
    let actions = "type,action,cost,multiplier,hours\n\
                   primary_line,full,1025,0.95,10\ntransformer,full,423,0.95,30\n";
    import(&scratch, "actions", actions);
    scratch
}

#[test]
fn an_area_is_held_to_the_mean_of_its_feeders() {
    let scratch = utility();
    let line = "plan portfolio --saifi-limit 0.6";
    let free = only_plan(&scratch, line);
    assert_eq!(free["areas"].as_array().unwrap().len(), 0);
    import(&scratch, "areas", "area,name,saifi_limit,saidi_limit\nnorth,Hills,0.4,\nsouth,,,2.2\n");
    let plan = only_plan(&scratch, line);
    assert!(number(&plan["cost"]) > number(&free["cost"]));
    let (north, south) = (&plan["areas"][0], &plan["areas"][1]);
    assert_eq!([&north["area"], &north["name"]], ["north", "Hills"]);
    assert!(worst(&north["saifi"]) <= 0.4 && worst(&south["saidi_hours"]) <= 2.2, "{plan}");

    let shown = scratch.json(&format!("show {}", plan["plan"]));
    let feeders = [&shown["feeders"][0], &shown["feeders"][2]];
    let customers = feeders.map(|feeder| number(&feeder["customers"]));
    let last = feeders.map(|feeder| number(&feeder["saifi"][2]));
    let mean = (last[0] * customers[0] + last[1] * customers[1]) / (customers[0] + customers[1]);
    assert_close(number(&north["saifi"][2]), mean, 1e-12);
    assert!(last[0].max(last[1]) > 0.4, "neither feeder is held to the limit by itself");

    let some = format!("{line} --feeder F1 --feeder F2 --feeder F4");
    assert_mentions(&scratch.warnings(&some), &["Only some of an area's feeders", "north"]);
    assert_mentions(&scratch.fails(2, &format!("{line} --method milp")), &["an area's limit"]);
    scratch.ok("linear-model --saifi-limit 0.6 --to model.lp");
    assert_mentions(&scratch.read("model.lp"), &["area_saifi_1_3", "area_saidi_2_1"]);
}

#[test]
fn a_budget_too_small_for_the_areas_is_told_the_least_that_would_do() {
    let scratch = utility();
    import(&scratch, "areas", "area,saifi_limit\nnorth,0.4\n");
    let run = infeasible(&scratch, "plan portfolio --years 2 --yearly-budget 100");
    let least = number(&run["least_yearly_budget"]);
    let message = run["message"].as_str().unwrap();
    assert_mentions(message, &["SAIFI limit of area north", "--yearly-budget", "is enough"]);
    scratch.ok(&format!("plan portfolio --years 2 --yearly-budget {} --gap 0.1", 1.01 * least));
    infeasible(&scratch, &format!("plan portfolio --years 2 --yearly-budget {}", 0.99 * least));
}

#[test]
fn each_objective_is_best_by_its_own_measure_and_milp_agrees() {
    let scratch = utility();
    type Measure = fn(&Value) -> f64;
    let measures: [(&str, Measure); 4] = [
        ("worst-year", |plan| worst(&plan["saifi"])),
        ("interruptions", |plan| total(&plan["saifi"])),
        ("minutes", |plan| 60.0 * total(&plan["saidi_hours"])),
        ("cost", |plan| number(&plan["cost"])),
    ];
    let line = |aim| format!("{F1} --years 2 --yearly-budget 2000 --objective {aim}");
    let plans = measures.map(|(aim, _)| only_plan(&scratch, &line(aim)));
    for ((aim, measure), plan) in measures.into_iter().zip(&plans) {
        assert!(plans.iter().all(|other| measure(plan) <= measure(other) * (1.0 + 1e-9)), "{aim}");
        assert_close(number(&plan["objective_value"]), measure(plan), 1e-12);
        assert_close(number(&plan["objective_bound"]), measure(plan), 1e-4);
        let peer = only_plan(&scratch, &format!("{} --method milp", line(aim)));
        assert_close(number(&peer["objective_bound"]), measure(plan), 2e-4);
    }
    assert!(total(&plans[2]["saidi_hours"]) < total(&plans[1]["saidi_hours"]));
    let free = only_plan(&scratch, &format!("{F1} --objective cost"));
    assert_eq!(
        only_plan(&scratch, &format!("{F1} --objective cost --method dp"))["cost"],
        free["cost"]
    );
    scratch.ok("plan portfolio --objective cost --method compose");
    assert_mentions(&scratch.fails(2, &format!("{F1} --objective minutes")), &["--yearly-budget"]);
}

#[test]
fn among_plans_equal_in_their_worst_year_the_other_years_count() {
    let scratch = Scratch::with_case("three-levels");
    let line = "plan distribution --feeder L600 --yearly-budget 20000";
    let plan = only_plan(&scratch, line);
    let held =
        format!("{line} --objective interruptions --saifi-limit {}", 1.001 * worst(&plan["saifi"]));
    let best = only_plan(&scratch, &format!("{held} --gap 0.001"));
    assert_close(total(&plan["saifi"]), total(&best["saifi"]), 0.004);
}

#[test]
fn a_look_ahead_is_the_start_of_the_longer_plan() {
    let scratch = utility();
    let line = format!("{F1} --saifi-limit 0.6,0.5 --years 2");
    assert_mentions(&scratch.warnings(&line), &["cliff", "year 3", "--look-ahead"]);
    let ahead = format!("{line} --look-ahead 2");
    assert!(!scratch.warnings(&ahead).contains("cliff"));
    let plan = only_plan(&scratch, &ahead);
    let long = only_plan(&scratch, &format!("{F1} --saifi-limit 0.6,0.5,0.5,0.5 --years 4"));
    let outlook = &plan["outlook"];
    assert_eq!(
        [series(&plan["saifi"]), series(&outlook["saifi"])].concat(),
        series(&long["saifi"])
    );
    assert_eq!((&outlook["whole_cost"], &plan["lower_bound"]), (&long["cost"], &Value::Null));
    let spent = |year| number(&plan["preventive"][year]) + number(&plan["corrective"][year]);
    assert_close(number(&plan["cost"]), spent(0) / 1.15 + spent(1) / 1.15 / 1.15, 1e-12);
    let shown = scratch.json(&format!("show {}", plan["plan"]));
    assert!(shown["schedule"].as_array().unwrap().iter().all(|job| number(&job["period"]) <= 2.0));
    assert_mentions(
        &scratch.fails(2, &format!("{F1} --budget 9000 --look-ahead 1")),
        &["--yearly-budget"],
    );
}

#[test]
fn crew_hours_hold_in_each_year() {
    let scratch = utility();
    let line = format!("{F1} --years 2 --crew-hours 45,20");
    let plan = only_plan(&scratch, &line);
    let hours = series(&plan["crew_hours"]);
    assert!(hours[0] <= 45.0 && hours[1] <= 20.0 && hours[0] > 20.0, "{plan}");
    let peer = only_plan(&scratch, &format!("{line} --method milp"));
    assert_close(worst(&peer["saifi"]), worst(&plan["saifi"]), 1e-4);
    assert_mentions(&scratch.fails(2, &format!("{line} --method ga")), &["crew hours"]);
    let run = infeasible(&scratch, &format!("{F1} --crew-hours 5 --saifi-limit 0.3"));
    only_plan(
        &scratch,
        &format!("{F1} --crew-hours {} --saifi-limit 0.3", run["least_crew_hours"]),
    );
    assert_mentions(&Scratch::with_case("rbts-bus2").fails(2, &line), &["hours", "import actions"]);
}

#[test]
fn a_budget_front_has_the_plan_of_each_budget() {
    let scratch = utility();
    let run = scratch.json(&format!("{F1} --budget-front 90000,1000,0,3000,80000"));
    let plans = run["plans"].as_array().unwrap();
    let budgets: Vec<f64> = plans.iter().map(|plan| number(&plan["yearly_budget"])).collect();
    assert_eq!(budgets, [0.0, 1000.0, 3000.0, 80000.0, 90000.0]);
    for (plan, budget) in plans.iter().zip(budgets).take(3) {
        let alone = only_plan(&scratch, &format!("{F1} --yearly-budget {budget}"));
        assert_close(worst(&plan["saifi"]), worst(&alone["saifi"]), 1e-4);
        assert!(worst(&plan["preventive"]) <= budget);
    }
    assert_eq!(scratch.json(&format!("show {}", plans[1]["plan"]))["years"][0]["budget"], 1000.0);
    let limited = format!("{F1} --budget-front 10,9000 --saifi-limit 0.3");
    assert_mentions(
        &scratch.warnings(&limited),
        &["No plan meets the limits on a yearly budget of 10"],
    );
    assert_mentions(
        &scratch.fails(2, &format!("{limited} --yearly-budget 5")),
        &["--budget-front"],
    );
}
