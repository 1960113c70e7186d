//! Figures that were computed independently: optima proved by HiGHS, and a published example.

use serde_json::Value;

use crate::support::{Scratch, assert_close, number, public};

/// A feeder, its years, its SAIFI today, the span of its front, and costs at three limits.
type Known = (&'static str, usize, f64, [f64; 2], [(f64, f64); 3]);

pub fn series(value: &Value) -> Vec<f64> {
    value.as_array().unwrap().iter().map(number).collect()
}

pub fn only_plan(scratch: &Scratch, line: &str) -> Value {
    let run = scratch.json(line);
    assert_eq!(run["plans"].as_array().unwrap().len(), 1, "{run}");
    assert!(run["status"] == "optimal" || run["status"] == "within_gap", "{run}");
    run["plans"][0].clone()
}

fn assert_near_bound(plan: &Value) {
    let (cost, bound) = (number(&plan["cost"]), number(&plan["lower_bound"]));
    assert!(bound <= cost && cost <= bound * 1.0001, "{plan}");
    assert!(
        series(&plan["saifi"])
            .iter()
            .all(|saifi| *saifi <= number(&plan["saifi_limit"]) * (1.0 + 1e-9)),
        "{plan}"
    );
}

fn assert_optimum(plan: &Value, optimum: f64, known_within: f64) {
    assert_near_bound(plan);
    assert!(number(&plan["lower_bound"]) <= optimum + 0.005, "the bound is not valid: {plan}");
    assert!(number(&plan["cost"]) >= optimum * (1.0 - known_within) - 0.005, "{plan}");
}

fn reproduce(
    scratch: &Scratch,
    (feeder, years, today, span, costs): Known,
    points: usize,
) -> usize {
    assert!(
        (number(&scratch.json(&format!("assets --feeder {feeder}"))["saifi"]) - today).abs() < 1e-6
    );
    let command = format!("plan distribution --feeder {feeder} --years {years}");
    for (limit, optimum) in costs {
        let known_within = if feeder == "L600" { 1e-5 } else { 0.0 };
        assert_optimum(
            &only_plan(scratch, &format!("{command} --saifi-limit {limit}")),
            optimum,
            known_within,
        );
    }
    let run = scratch.json(&format!("{command} --points {points}"));
    let plans = run["plans"].as_array().unwrap();
    plans.iter().for_each(assert_near_bound);
    for (plan, end) in [&plans[0], &plans[plans.len() - 1]].into_iter().zip(span) {
        assert!((number(&plan["worst_saifi"]) - end).abs() < 1e-6, "{plan}");
    }
    let falls = |pair: &[Value]| number(&pair[0]["cost"]) > number(&pair[1]["cost"]);
    assert!(plans.windows(2).all(falls));
    plans.len()
}

#[test]
fn rbts_bus_2() {
    let scratch = Scratch::with_case("rbts-bus2");
    reproduce(
        &scratch,
        (
            "F1",
            3,
            0.247993,
            [0.235593, 0.853828],
            [(0.297, 13_554.16), (0.545, 8_641.67), (0.792, 6_532.10)],
        ),
        30,
    );
    assert!(
        (number(&scratch.json("plan portfolio --points 1")["saifi_today"]) - 0.248211).abs() < 1e-6
    );
}

#[test]
fn generated_feeders() {
    let scratch = Scratch::with_case("feeders");
    for known in [
        (
            "N34",
            3,
            0.35,
            [0.298160, 0.996355],
            [(0.368, 14_471.88), (0.647, 8_593.39), (0.927, 6_355.03)],
        ),
        (
            "N765",
            3,
            0.35,
            [0.311293, 1.019514],
            [(0.382, 197_563.92), (0.665, 69_495.26), (0.949, 53_359.76)],
        ),
        (
            "N1855",
            3,
            0.35,
            [0.316829, 1.059735],
            [(0.391, 405_063.84), (0.688, 145_136.04), (0.985, 132_078.54)],
        ),
        (
            "N3488",
            3,
            0.35,
            [0.306031, 0.975600],
            [(0.373, 747_934.11), (0.641, 274_423.64), (0.909, 235_448.52)],
        ),
    ] {
        reproduce(&scratch, known, 4);
    }
}

#[test]
fn three_levels_of_work() {
    let known = (
        "L600",
        4,
        0.35,
        [0.308910, 1.477991],
        [(0.426, 149_663.14), (0.893, 74_379.77), (1.361, 65_777.73)],
    );
    reproduce(&Scratch::with_case("three-levels"), known, 2);
}

#[test]
#[ignore = "needs the published files"]
fn public_feeder_ulau01() {
    let scratch = Scratch::new();
    scratch.ok(&format!("import folder '{}'", public("ulau01")));
    let known = (
        "ULAU01",
        3,
        2.797614,
        [2.631784, 9.417926],
        [(3.31, 511_183.69), (6.025, 406_197.93), (8.739, 377_415.92)],
    );
    // The limits 8.482 and 8.716 have the same optimum, which is listed once.
    assert_eq!(reproduce(&scratch, known, 30), 29);
}

#[test]
fn a_budget() {
    let plan = only_plan(
        &Scratch::with_case("feeders"),
        "plan distribution --feeder N765 --budget 100000",
    );
    assert_close(number(&plan["worst_saifi"]), 0.52708, 1.1e-4);
    assert!(number(&plan["saifi_lower_bound"]) <= 0.527085 && number(&plan["cost"]) <= 100_000.0);
    assert!(plan["lower_bound"].is_null() && plan["saifi_limit"].is_null());
}

#[test]
fn a_portfolio_costs_less_than_its_feeders_held_apart() {
    let scratch = Scratch::with_case("feeders");
    let together = only_plan(&scratch, "plan portfolio --saifi-limit 0.5");
    assert_optimum(&together, 682_422.68, 0.0);
    let shares = scratch.json(&format!("show {}", together["plan"]))["feeders"].clone();
    let total =
        |key: &str| shares.as_array().unwrap().iter().map(|feeder| number(&feeder[key])).sum();
    assert_close(total("cost"), number(&together["cost"]), 1e-12);
    assert_close(total("saifi_share"), 1.0, 1e-12);

    scratch.write("feeders.csv", "feeder,saifi_limit\nN34,0.5\nN765,0.5\nN1855,0.5\nN3488,0.5\n");
    scratch.ok("import feeders feeders.csv");
    assert_optimum(&only_plan(&scratch, "plan portfolio --saifi-limit 0.5"), 729_060.29, 0.0);
}

/// Three transformers, after Bacalhau (2015, 4.3).
pub fn transformers() -> Scratch {
    let scratch = Scratch::new();
    scratch.write(
        "in/sections.csv",
        "feeder,section,parent,customers\nF,S,,0\nF,SA,S,100\nF,SB,S,200\nF,SC,S,300\n",
    );
    scratch.write(
        "in/types.csv",
        "type,corrective_cost,repair_hours\na,1000,2\nb,1000,4\nc,1000,10\n",
    );
    scratch.write(
        "in/actions.csv",
        "type,action,cost,multiplier\na,none,0,1.5\na,full,100,0.9\nb,none,0,1.2\nb,full,200,0.95\nc,none,0,1.3\nc,full,300,0.85\n",
    );
    scratch.write(
        "in/equipment.csv",
        "feeder,equipment,section,type,failure_rate,location\nF,A,SA,a,0.05,Mill Lane\n\
         F,B,SB,b,0.04,\nF,C,SC,c,0.07,\n",
    );
    scratch.ok("import folder in");
    scratch
}

#[test]
fn the_published_example() {
    let scratch = transformers();
    let plan = only_plan(&scratch, "plan distribution --feeder F --years 1 --saifi-limit 1");
    assert_close(series(&plan["saifi"])[0], 0.074, 1e-12);
    assert_close(
        series(&plan["saidi_hours"])[0],
        0.075 * 2.0 / 6.0 + 0.048 * 4.0 / 3.0 + 0.091 * 10.0 / 2.0,
        1e-12,
    );
    let plan = only_plan(
        &scratch,
        "plan distribution --feeder F --years 2 --saifi-limit 1 --force-job A:1 --force-job C:2",
    );
    assert_close(series(&plan["saifi"])[0], 0.069, 1e-12);
    assert_close(series(&plan["saifi"])[1], 0.069125, 1e-12);
    assert_eq!(series(&plan["preventive"]), [100.0, 300.0]);
    assert_close(
        number(&plan["cost"]),
        (100.0 + 184.0) / 1.15 + (300.0 + 202.45) / 1.15 / 1.15,
        1e-12,
    );
}

/// The relaxation is over 1% off here, since a budget holds only a few jobs of a few prices.
#[test]
fn a_small_yearly_budget_is_planned_to_the_gap() {
    let plan = only_plan(&Scratch::with_case("rbts-bus2"), "plan portfolio --yearly-budget 8000");
    assert_close(number(&plan["worst_saifi"]), 0.40243, 1.2e-4);
    assert!(number(&plan["saifi_lower_bound"]) <= 0.402435);
    assert!(series(&plan["preventive"]).iter().all(|spent| *spent <= 8000.0));
}
