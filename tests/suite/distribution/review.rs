//! A stored plan: its reasons, baselines, risk, and its life after approval.

use serde_json::Value;

use super::figures::{only_plan, transformers};
use crate::support::{Scratch, assert_close, assert_mentions, number};

const FORCED: &str =
    "plan distribution --feeder F --years 2 --saifi-limit 0.2 --force-job A:1 --force-job C:2";

fn shown(scratch: &Scratch, line: &str) -> Value {
    scratch.json(&format!("show {}", only_plan(scratch, line)["plan"]))
}

#[test]
fn each_job_has_its_reason_and_its_place() {
    let plan = shown(&transformers(), FORCED);
    let job = &plan["schedule"][0];
    assert_eq!(
        [&job["equipment"], &job["action"], &job["location"], &job["why"]],
        ["A", "full", "Mill Lane", "forced"]
    );
    assert_close(number(&job["interruptions_avoided"]), 100.0 * (0.075 - 0.045) * 2.5, 1e-12);
    assert_close(number(&job["avoided_per_1000"]), 75.0, 1e-12);
    assert_eq!(plan["schedule"].as_array().unwrap().len(), 2);
}

#[test]
fn the_marginal_cost_foretells_that_of_a_tighter_limit() {
    let scratch = Scratch::with_case("feeders");
    let at = |limit: f64| {
        only_plan(&scratch, &format!("plan distribution --feeder N3488 --saifi-limit {limit}"))
    };
    let rise = number(&at(0.445)["cost"]) - number(&at(0.455)["cost"]);
    assert_close(0.01 * number(&at(0.45)["marginal_cost"]), rise, 0.05);
}

#[test]
fn baselines_are_scored_alike_and_an_exported_plan_reads_back() {
    let scratch = Scratch::with_case("rbts-bus2");
    let line = "plan portfolio --saifi-limit 0.4";
    scratch.ok(&format!("export {} --to own.csv", only_plan(&scratch, line)["plan"]));
    let plan = shown(&scratch, &format!("{line} --schedule own.csv --cycle-years 1"));
    let of = |name: &str| {
        plan["baselines"].as_array().unwrap().iter().find(|row| row["baseline"] == name).unwrap()
    };
    assert_eq!(of("own schedule")["cost"], plan["cost"]);
    assert_eq!(of("do nothing")["total_preventive"], 0.0);
    assert_mentions(
        of("do nothing")["remark"].as_str().unwrap(),
        &["over the SAIFI limit in years 2, 3"],
    );
    assert_close(number(&of("1-year cycle")["worst_saifi"]), 0.95 * 0.248211, 1e-5);
    let (worst_first, spent) = (of("worst first"), number(&plan["total_preventive"]));
    assert!((0.9 * spent..=spent).contains(&number(&worst_first["total_preventive"])));
    assert!(
        number(&worst_first["worst_saifi"]) > 0.4
            || number(&worst_first["cost"]) >= number(&plan["lower_bound"])
    );
}

#[test]
fn simulated_risk_matches_the_poisson_law() {
    let scratch = transformers();
    let risk = shown(&scratch, FORCED)["risk"].clone();
    // SAIFI stays within 0.2 only if B and C never fail, and A fails at most once.
    let chance = 1.0 - (-0.045_f64 - 0.048 - 0.091).exp() * 1.045;
    assert!((number(&risk[0]["chance"]) - chance).abs() < 0.008, "{risk}");
    assert_eq!(shown(&scratch, FORCED)["risk"], risk);
    assert_ne!(shown(&scratch, &format!("{FORCED} --seed 2"))["risk"], risk);
}

#[test]
fn a_plan_is_scored_again_by_the_names_of_its_jobs() {
    let scratch = transformers();
    let plan = only_plan(&scratch, FORCED)["plan"].clone();
    scratch.write("more.csv", "feeder,equipment,section,type,failure_rate\nF,0,S,b,0.5\n");
    scratch.ok("import equipment more.csv");
    let scored = scratch.json(&format!("rescore {plan}"));
    assert_close(number(&scored["today"]["saifi"][1]), 0.069125 + 0.5 * 1.44, 1e-12);
    assert_mentions(&scored["warnings"].to_string(), &["over the SAIFI limit", "1 asset"]);
}

#[test]
fn an_approved_plan_shows_which_jobs_are_done() {
    let scratch = transformers();
    let plan = only_plan(
        &scratch,
        &format!("{FORCED} --force-job A:2 --force-job B:1 --start 2020-01-01"),
    )["plan"]
        .clone();
    scratch.write(
        "done.csv",
        "feeder,equipment,date,action\nF,A,2019-12-30,full\nF,A,2021-03-01,full\n\
         F,C,2020-06-01,full\nF,B,2021-01-01,full\n",
    );
    scratch.ok("import maintenance done.csv");
    scratch.ok(&format!("approve {plan}"));
    let jobs = scratch.json(&format!("show {plan}"))["follow_up"].clone();
    let states: Vec<&str> =
        jobs.as_array().unwrap().iter().map(|job| job["state"].as_str().unwrap()).collect();
    assert_eq!(states, ["overdue", "done late", "done", "done early"]);
}
