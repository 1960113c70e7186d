//! `plan vegetation` on the 25 feeders of `tests/cases/vegetation`.

use serde_json::{Value, json};

use crate::support::{Scratch, assert_close, assert_mentions, number};

pub fn plans(run: &Value) -> &Vec<Value> {
    run["plans"].as_array().unwrap()
}

pub fn least<'a>(run: &'a Value, key: &str) -> &'a Value {
    plans(run)
        .iter()
        .min_by(|left, right| number(&left[key]).total_cmp(&number(&right[key])))
        .unwrap()
}

pub fn show(scratch: &Scratch, plan: &Value) -> Value {
    scratch.json(&format!("show {}", plan["plan"]))
}

fn periods_of(shown: &Value, feeder: &str) -> Vec<u64> {
    let rows = shown["schedule"].as_array().unwrap().iter();
    rows.filter(|row| row["feeder"] == feeder).map(|row| row["period"].as_u64().unwrap()).collect()
}

fn baseline<'a>(shown: &'a Value, name: &str) -> &'a Value {
    shown["baselines"].as_array().unwrap().iter().find(|row| row["baseline"] == name).unwrap()
}

#[test]
fn under_a_budget_the_default_reaches_the_optima_of_highs() {
    let scratch = Scratch::with_case("vegetation");
    for (budget, energy, unreliability) in [
        (100_000.0, 833_467.88, 1.806528),
        (250_000.0, 652_034.79, 1.485419),
        (500_000.0, 574_361.16, 1.304161),
    ] {
        let run = scratch.json(&format!("plan vegetation --budget {budget} --points 20"));
        assert_close(number(&least(&run, "energy_cost")["energy_cost"]), energy, 1e-4);
        assert_close(number(&least(&run, "unreliability")["unreliability"]), unreliability, 1e-4);
        assert!(plans(&run).iter().all(|plan| number(&plan["trimming_cost"]) <= budget));
        assert_close(number(&least(&run, "trimming_cost")["energy_cost"]), 1_047_828.18, 1e-8);
        assert_close(number(&least(&run, "trimming_cost")["unreliability"]), 2.281075, 1e-6);
    }
}

#[test]
fn a_plan_shows_its_work_quarters_and_savings() {
    let scratch = Scratch::with_case("vegetation");
    let run = scratch.json("plan vegetation --km-limit 120,60 --points 10 --start 2027-04-01");
    assert_eq!((plans(&run).len(), run["marked"].as_array().unwrap().len()), (10, 5));
    let plan = least(&run, "energy_cost");
    let shown = show(&scratch, plan);
    let sum = |key: &str| {
        shown["schedule"].as_array().unwrap().iter().map(|row| number(&row[key])).sum::<f64>()
    };
    assert_close(sum("length_km") * 1040.0, number(&plan["trimming_cost"]), 1e-12);
    assert_close(
        sum("energy_cost_saved"),
        number(&baseline(&shown, "do nothing")["energy_cost_saved"]),
        1e-9,
    );
    for (quarter, limit) in
        shown["quarters"].as_array().unwrap().iter().zip([120.0, 60.0, 120.0, 60.0])
    {
        assert!(number(&quarter["km"]) <= limit + 1e-6 && quarter["km_limit"] == limit);
    }
    let worst_first = baseline(&shown, "worst first");
    assert!(
        number(&worst_first["trimming_cost_saved"]) <= 1e-6
            && number(&worst_first["energy_cost_saved"]) > 0.0
    );
    assert_eq!(baseline(&shown, "4-year cycle")["remark"], "");
    assert_mentions(
        &scratch.ok(&format!("show {}", plan["plan"])),
        &["Calendar", "2027 Q2", "2028 Q1"],
    );
    let compared = scratch.json(&format!("compare 1 {}", plan["plan"]));
    assert_eq!(compared["job_counts"][1]["added"], plan["trims"]);
}

#[test]
fn an_exported_plan_reads_back_as_the_users_own_schedule() {
    let scratch = Scratch::with_case("vegetation");
    let run = scratch.json("plan vegetation --points 5");
    let plan = least(&run, "energy_cost");
    scratch.ok(&format!("export {} --to own.csv", plan["plan"]));
    let again = scratch.json("plan vegetation --points 5 --km-limit 60 --schedule own.csv");
    let shown = show(&scratch, &plans(&again)[0]);
    assert_eq!(baseline(&shown, "own schedule")["energy_cost"], plan["energy_cost"]);
    assert_mentions(
        baseline(&shown, "own schedule")["remark"].as_str().unwrap(),
        &["km over in quarter 1"],
    );

    scratch.write("late.csv", "feeder,period\nV01,1\nV02,5\n");
    assert_mentions(
        &scratch.fails(2, "plan vegetation --schedule late.csv"),
        &["late.csv", "row 3", "--periods"],
    );
    scratch.write("wrong.csv", "feeder,period\nV1,1\n");
    assert_mentions(
        &scratch.fails(2, "plan vegetation --schedule wrong.csv"),
        &["wrong.csv", "row 2", "V01"],
    );
}

#[test]
fn forced_and_forbidden_work_holds_in_every_plan() {
    let scratch = Scratch::with_case("vegetation");
    scratch.write("force.csv", "Feeder;Quarter\nV15;3\nV18;\n");
    for method in ["knapsack", "nsga2 --population 40 --generations 30"] {
        let rules =
            "--force force.csv --force-feeder V10:4 --forbid-feeder V07 --forbid-feeder V18:1";
        for plan in
            plans(&scratch.json(&format!("plan vegetation --points 5 {rules} --method {method}")))
        {
            let shown = show(&scratch, plan);
            assert_eq!(
                ["V15", "V10", "V07"].map(|feeder| periods_of(&shown, feeder)),
                [vec![3], vec![4], vec![]]
            );
            assert!(matches!(periods_of(&shown, "V18")[..], [2..=4]));
        }
    }
}

#[test]
fn rules_that_cannot_be_kept_say_why() {
    let scratch = Scratch::with_case("vegetation");
    for (status, flags, words) in [
        (2, "--force-feeder V01 --forbid-feeder V01", "both forced and forbidden"),
        (2, "--force-feeder V01:1 --force-feeder V01:2", "--regrowth"),
        (2, "--force-feeder V01:9", "--periods"),
        (2, "--km-limit 1,2,3,4,5", "5 values"),
        (1, "--force-feeder V04 --km-limit 40", "--km-limit to 49.9"),
        (1, "--force-feeder V04:1 --force-feeder V20:1 --force-feeder V21:1", "150.6 km"),
        (1, "--force-feeder V04 --budget 1000", "--budget to 51896"),
        (
            1,
            "--force-feeder V04 --force-feeder V20 --force-feeder V21 --periods 2 --km-limit 80",
            "not fitted",
        ),
    ] {
        assert_mentions(&scratch.fails(status, &format!("plan vegetation {flags}")), &[words]);
    }
}

#[test]
fn a_seed_gives_one_front_on_any_number_of_threads() {
    let scratch = Scratch::with_case("vegetation");
    for method in ["knapsack --points 12", "nsga2 --population 3000 --generations 3 --points 12"] {
        let front = |threads: usize| {
            let run =
                scratch.json(&format!("plan vegetation --method {method} --threads {threads}"));
            plans(&run)
                .iter()
                .map(|plan| json!([plan["energy_cost"], plan["gap"]]))
                .collect::<Vec<_>>()
        };
        assert_eq!(front(1), front(3));
    }
}

#[test]
fn a_plan_is_scored_again_on_todays_records() {
    let scratch = Scratch::with_case("vegetation");
    let run = scratch.json("plan vegetation --points 5 --force-feeder V09:1");
    let plan = least(&run, "energy_cost");
    scratch.write("longer.csv", "feeder,length_km\nV09,108.6\n");
    scratch.ok("import feeders longer.csv");
    let line = format!("rescore {}", plan["plan"]);
    let today = &scratch.json(&line)["today"];
    assert_close(
        number(&today["trimming_cost"]),
        number(&plan["trimming_cost"]) + 104_000.0,
        1e-12,
    );
    assert_mentions(
        &String::from_utf8_lossy(&scratch.run(&line).stderr),
        &["km over in quarter 1"],
    );
    assert_eq!(show(&scratch, plan)["trimming_cost"], plan["trimming_cost"]);
}
