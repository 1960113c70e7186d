//! Records that are thin, many or changed, and what a stored plan is compared with.

use super::{assert_prints, plan, row, with_lines};
use crate::support::{Scratch, assert_close, assert_mentions, number};

const WORK: &str = "A,inspection,5,100\nA,live_maintenance,9,90\nA,outage_maintenance,1,4";

#[test]
fn single_events_give_the_plan_of_their_totals_and_their_own_deviation() {
    let singles: String =
        [1.8, 2.2, 1.9, 2.1, 2.0, 2.0].map(|hours| format!("A,failure,,{hours}\n")).concat();
    let [single, total] = [singles, "A,failure,6,12\n".to_string()].map(|failures| {
        plan(
            &with_lines("A,1e6,5,365,100", &(failures + WORK)),
            "--at-days 365 --uncertainty three-point",
        )
    });
    assert_close(number(&single["monthly_cost"]), number(&total["monthly_cost"]), 1e-12);
    assert!(number(&single["uncertainty"]["sd"]) < 0.2 * number(&total["uncertainty"]["sd"]));
}

#[test]
fn a_line_without_failures_says_what_is_missing_or_what_was_assumed() {
    let scratch = with_lines("A,1e6,5,365,100", WORK);
    assert_mentions(
        &scratch.fails(2, "plan inspection"),
        &["line A has no failure", "--repair-hours"],
    );
    let run = scratch.json("plan inspection --repair-hours 2 --at-days 365");
    assert_close(number(&run["plans"][0]["failures_a_year"]), 0.1, 1e-9);
    assert_mentions(&run["warnings"].to_string(), &["half a failure"]);
}

#[test]
fn missing_kinds_of_work_get_stated_assumptions() {
    for (events, assumption) in [
        ("A,live_maintenance,9,90", "every job is assumed to be done live"),
        ("A,outage_maintenance,9,90", "one live job is assumed"),
        ("A,inspection,9,90", "no maintenance on record"),
    ] {
        let run = with_lines("A,1e6,5,365,100", &format!("A,failure,1,3\n{events}"))
            .json("plan inspection");
        assert_mentions(&run["warnings"].to_string(), &[assumption]);
        assert!(number(&run["plans"][0]["monthly_cost"]) > 0.0);
    }
}

#[test]
fn where_nothing_is_at_stake_the_longest_interval_is_chosen() {
    let scratch = with_lines("A,0,5,365,100", &format!("A,failure,8,9\n{WORK}"));
    for flags in ["", "--uncertainty monte-carlo", "--uncertainty fuzzy"] {
        assert_eq!(plan(&scratch, flags)["interval_days"], 365.0);
    }
}

#[test]
fn impossible_records_and_settings_are_refused() {
    let scratch = with_lines(
        "A,1e6,5,365,100\nB,1e6,1,365,100",
        &format!("A,failure,4,8\nB,failure,3,9000\n{WORK}"),
    );
    for (flags, part) in [
        ("--line B", "9000 failed hours in 1 observed_years"),
        ("--line C", "Choose one of: A, B"),
        ("--line A --uncertainty two-point", "six failures"),
        ("--min-days 400", "above --max-days"),
        ("--at-days -3", "from 0.01"),
    ] {
        assert_mentions(&scratch.fails(2, &format!("plan inspection {flags}")), &[part]);
    }
}

#[test]
fn every_line_gets_a_plan_or_a_reason() {
    let lines = "A,1e6,5,365,100\nB,2e6,4,180,50\nC,1e6,5,365,100";
    let scratch = with_lines(lines, &format!("A,failure,8,9\nB,failure,3,30\n{WORK}"));
    let run = scratch.json("plan inspection --uncertainty two-point");
    let plans = run["plans"].as_array().unwrap();
    assert_eq!(
        plans.iter().map(|plan| plan["uncertainty"].is_object()).collect::<Vec<_>>(),
        [true, false]
    );
    assert_mentions(&run["warnings"].to_string(), &["Left out: line C", "B: too few failures"]);
    assert_close(
        number(&run["totals"]["monthly_cost"]),
        plans.iter().map(|plan| number(&plan["monthly_cost"])).sum(),
        1e-12,
    );
}

#[test]
fn an_exported_plan_serves_as_the_users_own_schedule() {
    let scratch = Scratch::with_case("line");
    let own = plan(&scratch, "--at-days 90 --start 2027-01-01");
    scratch.ok(&format!("export {} --to own.csv", own["plan"]));
    assert_mentions(&scratch.read("own.csv"), &["IZPD,4,360,2027-12-27,90"]);
    let best = plan(&scratch, "--schedule own.csv");
    let baselines = &scratch.json(&format!("show {}", best["plan"]))["baselines"];
    assert_eq!(row(baselines, "baseline", "own schedule")["monthly_cost"], own["monthly_cost"]);
    assert_prints(&row(baselines, "baseline", "today's")["monthly_cost"], "40082.42");
    assert_prints(&row(baselines, "baseline", "no maintenance")["monthly_cost"], "46066.71");
    let comparison = scratch.ok(&format!("--full compare {} {}", own["plan"], best["plan"]));
    assert_mentions(&comparison, &["every 90 days", "every 30 days"]);

    scratch.write("own.csv", "line,interval_days\nIZPD,90\nIZPD,60\nIZDP,30\n");
    assert_mentions(
        &scratch.fails(2, "plan inspection --schedule own.csv"),
        &["earlier row", "no line \"IZDP\""],
    );
}

#[test]
fn a_plan_keeps_its_figures_and_can_be_scored_on_a_changed_record() {
    let scratch = Scratch::with_case("line");
    let before = plan(&scratch, "");
    scratch.write("more.csv", "line,kind,hours\nIZPD,failure,6\n");
    scratch.ok("import line_events more.csv");
    let shown = scratch.json(&format!("show {}", before["plan"]));
    assert_eq!(
        (&shown["monthly_cost"], &shown["out_of_date"]),
        (&before["monthly_cost"], &true.into())
    );
    let rescored = scratch.json(&format!("rescore {}", before["plan"]));
    assert_eq!(rescored["today"]["monthly_cost"], plan(&scratch, "--at-days 30")["monthly_cost"]);
    assert!(number(&rescored["today"]["monthly_cost"]) > number(&before["monthly_cost"]));
}
