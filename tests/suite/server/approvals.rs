//! What an approver is told, and what plain SQL sees of an approved plan.

use crate::support::{Scratch, assert_close, assert_mentions, number};

const PLAN: &str = "plan distribution --feeder Riverside --saifi-limit 1.5";

#[test]
fn an_out_of_date_plan_is_marked_and_approved_with_a_warning() {
    let scratch = Scratch::with_sample();
    scratch.ok(PLAN);
    assert_eq!(scratch.json("plans")["rows"][0]["out_of_date"], false);
    scratch.ok("calibrate saifi --apply");
    assert_eq!(scratch.json("plans")["rows"][0]["out_of_date"], true);
    assert_mentions(&scratch.ok("plans"), &["out of date"]);
    assert_mentions(&scratch.warnings("approve 1"), &["Out of date", "rescore 1"]);
}

#[test]
fn a_second_approval_for_the_same_feeder_and_years_names_the_first() {
    let scratch = Scratch::with_sample();
    for start in ["2027-01-01", "2030-01-01"] {
        scratch.ok(&format!("{PLAN} --start {start}"));
    }
    scratch.ok("plan distribution --feeder F1 --saifi-limit 9 --start 2027-01-01");
    for plan in 1..=3 {
        assert_eq!(scratch.warnings(&format!("approve {plan}")), "");
    }
    scratch.ok("plan portfolio --feeder Riverside --saifi-limit 2 --years 1 --start 2028-01-01");
    let warnings = scratch.warnings("approve 4");
    assert_mentions(&warnings, &["plan 1", "Riverside", "approve 1 --withdraw"]);
    assert_eq!(warnings.lines().count(), 1);
}

#[test]
fn the_view_holds_the_jobs_of_every_planner_while_they_are_approved() {
    let scratch = Scratch::with_sample();
    let planners = [
        PLAN,
        "plan inspection --line IZPD",
        "plan vegetation --points 5",
        "plan generation --system RTS --no-bound --effort 0.01",
    ];
    for line in planners {
        let plans = scratch.json(&format!("{line} --start 2027-01-01"))["plans"].clone();
        let plan = &plans[plans.as_array().unwrap().len() / 2]["plan"];
        scratch.ok(&format!("approve {plan}"));
        let jobs = scratch.json(&format!("show {plan}"))["schedule"].as_array().unwrap().len();
        let sql = format!(
            "SELECT count(*) FROM approved_jobs WHERE plan = {plan} AND starts_on >= '2027-01-01' \
             AND ends_on >= starts_on"
        );
        assert!(jobs > 0);
        assert_eq!(scratch.select::<i64>(&sql), jobs as i64, "{line}");
    }
    let first_year =
        "SELECT sum(cost) FROM approved_jobs WHERE plan = 1 AND ends_on = '2027-12-31'";
    assert_close(
        scratch.select(first_year),
        number(&scratch.json("show 1")["preventive"][0]),
        1e-12,
    );
    scratch.ok("approve 1 --withdraw");
    assert_eq!(scratch.select::<i64>("SELECT count(*) FROM approved_jobs WHERE plan = 1"), 0);
}

#[test]
fn a_plan_approved_in_format_1_enters_the_view_at_the_upgrade() {
    let scratch = Scratch::with_format(1);
    let plan = scratch.json("plans --approved")["rows"][0]["plan"].clone();
    scratch.ok("config currency R$");
    let jobs = scratch.json(&format!("show {plan}"))["jobs"].as_i64().unwrap();
    assert!(jobs > 0);
    assert_eq!(scratch.select::<i64>("SELECT count(*) FROM approved_jobs"), jobs);
}
