//! Comparing, approving and keeping plans, whichever planner made them.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::support::{Scratch, assert_close, assert_mentions, number};

fn with_front() -> Scratch {
    let scratch = Scratch::with_case("feeders");
    scratch.ok("plan distribution --feeder N765 --points 5");
    scratch
}

#[test]
fn a_comparison_gives_the_differences_of_its_plans() {
    let scratch = with_front();
    let [first, second] = [2, 4].map(|plan| scratch.json(&format!("show {plan}")));
    let comparison = scratch.json("compare 2 4");
    let cost =
        comparison["rows"].as_array().unwrap().iter().find(|row| row["figure"] == "cost").unwrap();
    assert_close(
        number(&cost["differences"][1]),
        number(&second["cost"]) - number(&first["cost"]),
        1e-12,
    );

    let jobs = |plan: &Value| -> BTreeSet<String> {
        let job = |job: &Value| format!("{} {} {}", job["equipment"], job["action"], job["period"]);
        plan["schedule"].as_array().unwrap().iter().map(job).collect()
    };
    let changes = comparison["jobs"].as_array().unwrap();
    let count = |change: &str| changes.iter().filter(|row| row["change"] == change).count();
    assert_eq!(count("added") + count("moved"), jobs(&second).difference(&jobs(&first)).count());
    assert_eq!(count("dropped") + count("moved"), jobs(&first).difference(&jobs(&second)).count());
}

#[test]
fn a_comparison_names_the_settings_and_inputs_that_differ() {
    let scratch = with_front();
    scratch.write("types.csv", "type,corrective_cost\nrecloser,98765\n");
    scratch.ok("import types types.csv");
    scratch.ok("plan distribution --feeder N765 --points 5 --interest 0.07");
    assert_mentions(
        &scratch.ok("compare 2 7 --full"),
        &["interest", "0.15", "0.07", "1200 to 98765 for recloser"],
    );
}

#[test]
fn a_saved_comparison_reopens_and_holds_its_plans() {
    let scratch = with_front();
    let saved = scratch.json("compare 1 2 3 --save Budgets --note 'For the board'");
    assert_eq!(scratch.json("comparisons show Budgets"), saved);
    assert_eq!(saved["note"], "For the board");
    assert_mentions(&scratch.fails(2, "runs delete 1"), &["Budgets"]);
    scratch.ok("comparisons delete Budgets");
    scratch.ok("runs delete 1");
    assert_mentions(&scratch.fails(2, "show 1"), &["no plan 1"]);
}

#[test]
fn an_approved_plan_is_neither_changed_nor_deleted() {
    let scratch = with_front();
    scratch.ok("label 2 Preferred");
    scratch.ok("approve 2 --note Agreed");
    let plan = scratch.json("show 2");
    assert_eq!(plan["approved_by"], gridkeep::store::user());
    assert!(plan["approved_at"].is_string());
    for line in ["label 2 Other", "note 2 Other", "runs delete 1"] {
        assert_mentions(&scratch.fails(2, line), &["approved", "--withdraw"]);
    }
    assert_eq!(scratch.json("show 2"), plan);
    scratch.ok("approve 2 --withdraw");
    scratch.ok("runs delete 1");
}

#[test]
fn a_later_import_marks_a_plan_and_leaves_its_figures() {
    let scratch = with_front();
    let before = scratch.json("show 3");
    scratch.write("other.csv", "feeder,section,parent,customers\nElsewhere,S1,,10\n");
    scratch.ok("import sections other.csv");
    assert_eq!(scratch.json("show 3"), before);

    scratch.write("types.csv", "type,corrective_cost\nrecloser,98765\n");
    scratch.ok("import types types.csv");
    let after = scratch.json("show 3");
    assert_eq!(after["out_of_date"], true);
    for key in ["cost", "saifi", "schedule", "baselines"] {
        assert_eq!(after[key], before[key], "{key}");
    }
    assert!(number(&scratch.json("rescore 3")["today"]["cost"]) > number(&before["cost"]));
    scratch.ok("imports undo 3");
    assert_eq!(scratch.json("show 3"), before);
}

#[test]
fn every_planners_plans_are_compared_rescored_and_exported() {
    let scratch = Scratch::with_sample();
    let mut plans = Vec::new();
    for (line, cost) in [
        ("plan distribution --feeder F1 --budget 9000", "cost"),
        ("plan portfolio --points 2", "cost"),
        ("plan inspection --line IZPD", "monthly_cost"),
        ("plan vegetation --budget 400000 --points 5", "energy_cost"),
        ("plan generation --system RTS --no-bound --effort 0.1", "cost"),
    ] {
        let plan = scratch.json(line)["plans"].as_array().unwrap().last().unwrap().clone();
        let id = &plan["plan"];
        assert_close(
            number(&scratch.json(&format!("rescore {id}"))["today"][cost]),
            number(&plan[cost]),
            1e-9,
        );
        assert!(
            scratch.json(&format!("show {id}"))["baselines"].as_array().unwrap().len() >= 3,
            "{line}"
        );
        assert_eq!(scratch.json(&format!("compare {id} {id}"))["rows"][0]["differences"][1], 0.0);
        for format in ["json", "xlsx", "html", "csv"] {
            scratch.ok(&format!("export {id} --to plan.{format}"));
        }
        // Its own schedule, read back, scores as it did. The first baseline is the new plan itself.
        let again = scratch.json(&format!("{line} --schedule plan.csv"));
        let shown = scratch.json(&format!("show {}", again["plans"][0]["plan"]));
        let is_same = |row: &&Value| {
            row[cost].as_f64().is_some_and(|own| (own / number(&plan[cost]) - 1.0).abs() < 1e-6)
        };
        let skipped = usize::from(again["status"] != "done");
        assert!(
            shown["baselines"].as_array().unwrap().iter().skip(skipped).any(|row| is_same(&row)),
            "{line}"
        );
        plans.push(id.clone());
    }
    assert_mentions(
        &scratch.fails(2, &format!("compare {} {}", plans[0], plans[2])),
        &["of one kind"],
    );
}

#[test]
fn the_demo_runs_every_planner_and_leaves_nothing() {
    let scratch = Scratch::new();
    let output = scratch.command("--json demo").env("TMPDIR", scratch.path("")).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let demo: Value = serde_json::from_slice(&output.stdout).unwrap();
    let results = demo["rows"].as_array().unwrap();
    for study in gridkeep::studies::all().iter().filter(|study| study.name.starts_with("plan")) {
        assert!(
            results.iter().any(|run| run["study"] == study.name && run["plans"][0].is_object()),
            "{}",
            study.name
        );
    }
    assert!(
        results
            .iter()
            .any(|run| run["study"] == "calibrate degradation" && run["status"] == "done")
    );
    assert!(results.last().unwrap()["name"].is_string());
    let opened = results.iter().find(|run| run["study"] == "plan distribution").unwrap();
    assert_eq!(opened["calibrations"], serde_json::json!([1]));
    assert_eq!(std::fs::read_dir(scratch.path("")).unwrap().count(), 0);
}

#[test]
fn the_sample_is_kept_apart_from_a_users_data() {
    assert_mentions(&Scratch::with_case("line").fails(2, "import sample"), &["data of your own"]);
    assert_eq!(Scratch::with_sample().json("import sample")["added"], 0);
}
