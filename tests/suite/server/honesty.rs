//! What is said of a plan, a gap or a setting is so.

use gridkeep::operations::{Context, perform};

use crate::support::{Scratch, assert_close, assert_mentions, number};

#[test]
fn a_format_1_plan_stays_up_to_date_until_its_own_data_change() {
    let scratch = Scratch::with_format(1);
    // Any import makes each plan's inputs be read again. A new digest stands for reworded warnings.
    scratch.write("lifetimes.csv", "age,failed,group\n12,1,other\n");
    scratch.ok("import lifetimes lifetimes.csv");
    scratch.execute(
        "PRAGMA foreign_keys = off; UPDATE snapshots SET digest = 'old' || digest; UPDATE runs \
         SET snapshot = 'old' || snapshot",
    );
    let marks = || {
        scratch.json("plans")["rows"]
            .as_array()
            .unwrap()
            .iter()
            .map(|row| row["out_of_date"].as_bool().unwrap())
            .collect::<Vec<_>>()
    };
    assert!(marks().len() > 20 && !marks().contains(&true));
    scratch.ok("calibrate saifi --apply");
    assert!(marks()[0]);
}

#[test]
fn inputs_that_cannot_be_read_have_not_changed() {
    let scratch = Scratch::with_case("rbts-bus2");
    scratch.ok("plan portfolio --saifi-limit 9");
    scratch.write("lifetimes.csv", "age,failed\n12,1\n");
    scratch.ok("import lifetimes lifetimes.csv");
    scratch.execute("DROP VIEW actions");
    assert!(scratch.json("show 1")["out_of_date"].is_null());
    let warnings = scratch.warnings("show 1");
    assert!(
        warnings.contains("could not be checked") && !warnings.contains("have changed"),
        "{warnings}"
    );
}

#[test]
fn unreadable_figures_are_no_cost_of_zero() {
    for damage in [
        "json_set(figures, '$.cost', 'x')",
        "json_remove(figures, '$.cost')",
        "json_set(figures, '$.saifi', 1)",
    ] {
        let scratch = Scratch::with_case("rbts-bus2");
        scratch.ok("plan portfolio --saifi-limit 9");
        scratch.execute(&format!("UPDATE plans SET figures = {damage}"));
        for line in ["show 1", "runs show 1", "approve 1"] {
            assert_mentions(&scratch.fails(2, line), &["figures", "cannot be read"]);
        }
    }
}

#[test]
fn a_calibration_that_has_lost_its_ground_says_so() {
    let scratch = Scratch::with_case("rbts-bus2");
    let rows: String =
        (1..=12).map(|month| format!("2024-{month:02}-05 10:00,60,100,F1\n")).collect();
    scratch.write("outages.csv", format!("start,minutes,customers,feeder\n{rows}"));
    scratch.ok("import outages outages.csv");
    scratch.ok("calibrate saifi --feeder F1 --apply");
    let plan = "plan distribution --feeder F1 --saifi-limit 99";
    assert!(!scratch.warnings(plan).contains("still applied"));

    let asset: String = scratch.select(
        "SELECT concat_ws(',', feeder, equipment, section, type) FROM equipment WHERE feeder = \
         'F1'",
    );
    scratch
        .write("place.csv", format!("feeder,equipment,section,type,location\n{asset},Hill Rd\n"));
    assert_eq!(scratch.warnings("import equipment place.csv"), "");
    scratch.write("rate.csv", format!("feeder,equipment,section,type,failure_rate\n{asset},0.9\n"));
    let hides = ["Calibration 1", "hides", "import 4", "apply 1 --undo"];
    assert_mentions(&scratch.warnings("import equipment rate.csv"), &hides);
    assert_mentions(&scratch.warnings(plan), &hides);

    let undone = ["Calibration 1", "import 2, which was undone"];
    assert_mentions(&scratch.warnings("imports undo 2"), &undone);
    assert_mentions(&scratch.warnings(plan), &undone);
    scratch.ok("apply 1 --undo");
    assert!(!scratch.warnings(plan).contains("still applied"));
}

#[test]
fn within_gap_means_the_gap_that_is_shown() {
    let scratch = Scratch::with_sample();
    let plan = |gap: f64| {
        scratch.json(&format!(
            "plan distribution --feeder Riverside --saifi-limit 1.2 --method milp --nodes 1 --gap \
             {gap}"
        ))
    };
    let shown = number(&plan(0.0)["plans"][0]["gap"]);
    // As a share of the cost, and not of the bound, the plan would be within this.
    let asked = (shown + shown / (1.0 + shown)) / 2.0;
    let run = plan(asked);
    assert!(shown > 0.0);
    assert_eq!(run["status"] == "best_found", number(&run["plans"][0]["gap"]) > asked);

    let plan = &scratch.json("plan generation --system RTS --effort 0.01 --gap 1")["plans"][0];
    assert_close(
        number(&plan["cost"]),
        number(&plan["lower_bound"]) * (1.0 + number(&plan["gap"])),
        1e-13,
    );
}

#[test]
fn a_list_that_may_be_one_number_is_pointed_out() {
    let scratch = Scratch::with_case("rbts-bus2");
    let warnings = |flags: &str| scratch.warnings(&format!("plan portfolio {flags}"));
    assert_mentions(&warnings("--years 2 --saifi-limit 1,2"), &["2 values", "write 1.2."]);
    assert_mentions(&scratch.warnings("show 1"), &["write 1.2."]);
    assert_eq!(scratch.json("show 1")["saifi_limits"], serde_json::json!([1.0, 2.0]));
    assert_mentions(&warnings("--years 2 --saifi-limit 1,05"), &["write 1.05."]);
    assert_mentions(&warnings("--yearly-budget 1,250,500"), &["3 values", "write 1250500."]);
    for plain in ["--yearly-budget 3000,2500,2000", "--years 2 --saifi-limit 1.0,2.0"] {
        assert!(!warnings(plain).contains("one number"));
    }
}

#[test]
fn a_rerun_has_its_own_date() {
    let scratch = Scratch::with_case("rbts-bus2");
    scratch.ok("plan portfolio --saifi-limit 9");
    scratch.execute(
        "UPDATE runs SET created_at = 1e9, settings = json_set(settings, '$.study.planned_on', \
         '2001-09-09')",
    );
    assert!(!scratch.ok("--full runs rerun 1").contains("2001-"));
    scratch.ok("approve 2");
    assert!(scratch.select::<bool>("SELECT min(starts_on) > '2002' FROM approved_scopes"));
}

#[test]
fn an_error_carries_its_hint_and_what_it_concerns() {
    let scratch = Scratch::with_case("rbts-bus2");
    let refusal = |words: &[&str]| {
        perform("plan distribution", words, &Context::new(scratch.database())).err().unwrap()
    };
    let error = refusal(&["--feeder=F1", "--saifi-limit=1.5,1.4"]);
    assert_eq!(error.setting.as_deref(), Some("saifi-limit"));
    assert!(error.is_input() && error.hint.unwrap().starts_with("Give one value"));
    assert_eq!(refusal(&["--feeder=F1", "--years=0"]).setting.as_deref(), Some("years"));
    assert_eq!(refusal(&["--feeder=F9"]).value.as_deref(), Some("F9"));
}
