//! `plan generation`, as a user runs it.

use serde_json::Value;

use crate::support::{Scratch, assert_close, assert_mentions, number};

const HEADER: &str = "system,unit,capacity_mw,forced_outage_rate,cost_per_mwh,maintenance_weeks,\
                      plant,after,latest_week";

/// Four units over eight weeks, of which the fourth and fifth are the quietest.
fn small() -> Scratch {
    let scratch = Scratch::new();
    let units = "S,A,100,0.05,10,2,North,,\nS,B,80.5,0.04,20,2,North,,\nS,C,50,0.02,30,1,,A,\n\
                 S,D,50,0.02,40,1,,,3\n";
    scratch.write("data/generators.csv", format!("{HEADER}\n{units}"));
    let peaks = [170.0, 160.0, 140.0, 60.0, 50.0, 130.0, 150.0, 180.0];
    let hour = |hour: usize| {
        format!("S,{},{}\n", hour + 1, peaks[hour / 168] * (1.0 - (hour % 24) as f64 / 60.0))
    };
    scratch.write(
        "data/load.csv",
        format!("system,hour,mw\n{}", (0..8 * 168).map(hour).collect::<String>()),
    );
    scratch.ok("import folder data");
    scratch
}

/// The plan as `show` gives it.
fn planned(scratch: &Scratch, flags: &str) -> Value {
    let run = scratch.json(&format!("plan generation --effort 0.1 {flags}"));
    scratch.json(&format!("show {}", run["plans"][0]["plan"]))
}

fn start(plan: &Value, unit: &str) -> u64 {
    plan["schedule"].as_array().unwrap().iter().find(|row| row["unit"] == unit).unwrap()
        ["start_week"]
        .as_u64()
        .unwrap()
}

#[test]
fn the_columns_and_flags_limit_the_plan() {
    let scratch = small();
    let plan = planned(&scratch, "");
    assert!(start(&plan, "A").abs_diff(start(&plan, "B")) >= 2, "they share a plant");
    assert!(start(&plan, "C") >= start(&plan, "A") + 2 && start(&plan, "D") <= 3);
    assert!(number(&planned(&scratch, "--plant-limit 0")["cost"]) <= number(&plan["cost"]));

    scratch.write("agreed.csv", "Unit;Start week\nB;7\n");
    scratch.write("crews.csv", "week,crews\n4,0\n5,0\n");
    let plan =
        planned(&scratch, "--fixed agreed.csv --fix D:3 --crews 1 --crews-by-week crews.csv");
    assert_eq!(["A", "B", "C", "D"].map(|unit| start(&plan, unit)), [1, 7, 6, 3]);
}

#[test]
fn only_the_limits_that_conflict_are_named() {
    let scratch = small();
    for method in ["auto", "es"] {
        let message = scratch.fails(
            1,
            &format!("plan generation --method {method} --fix A:3 --fix B:4 --fix D:1 --crews 3"),
        );
        assert_mentions(
            &message,
            &["infeasible", "A fixed at week 3", "B fixed at week 4", "plant North"],
        );
        assert!(!message.contains("D fixed") && !message.contains("crews"), "{message}");
    }
    assert_mentions(
        &scratch.fails(1, "plan generation --max-lole 0.001"),
        &["--max-lole", "with no maintenance"],
    );
    assert_mentions(&scratch.fails(1, "plan generation --reserve 150"), &["a reserve of 150 MW"]);
    assert_mentions(&scratch.fails(1, "plan generation --last-week 1"), &["A needs 2 weeks"]);
}

#[test]
fn an_exported_schedule_scores_the_same_and_serves_as_a_baseline() {
    let scratch = small();
    let plan = planned(&scratch, "--start 2027-01-04");
    scratch.ok(&format!("export {} --to plan.csv", plan["plan"]));
    let scored = planned(&scratch, "--schedule plan.csv");
    assert_eq!((&scored["cost"], &scored["lower_bound"]), (&plan["cost"], &Value::Null));

    scratch.write("ours.csv", "unit,start_week\nA,1\nB,2\nC,8\n");
    let ours = planned(&scratch, "--schedule ours.csv");
    assert_mentions(
        &ours["warnings"].to_string(),
        &["plant North", "first in week 2", "(D) without maintenance"],
    );
    let baselines = planned(&scratch, "--baseline ours.csv")["baselines"].take();
    let names: Vec<_> =
        baselines.as_array().unwrap().iter().map(|row| row["baseline"].as_str().unwrap()).collect();
    assert_eq!(names[1..], ["do nothing", "fixed cycle", "largest first", "own schedule"]);
    assert_close(
        number(&baselines[4]["cost_saved"]),
        number(&ours["cost"]) - number(&plan["cost"]),
        1e-9,
    );
}

#[test]
fn bad_input_is_refused_with_its_place() {
    let scratch = small();
    scratch.write("bad.csv", "unit,start_week\nA,8\nZ,1\nC,1\nC,2\n");
    let message = scratch.fails(2, "plan generation --schedule bad.csv");
    assert_mentions(
        &message,
        &["bad.csv", "row 2", "within weeks 1 to 8", "no unit \"Z\"", "row 5", "twice"],
    );
    for (flags, words) in [
        ("--system T", "Choose one of: S"),
        ("--fix A", "as in U1:35"),
        ("--unit A,Z", "no unit \"Z\""),
        ("--last-week 9", "weeks 1 to 8"),
        ("--repeats 2", "--method es"),
        ("--lost-load-cost nan", "from 0 to"),
    ] {
        assert_mentions(&scratch.fails(2, &format!("plan generation {flags}")), &[words]);
    }
}

#[test]
fn left_over_hours_join_the_last_week() {
    let scratch = Scratch::new();
    scratch.write("data/generators.csv", format!("{HEADER}\nS,A,10,0,2,1,,,\n"));
    let hour = |hour: usize| format!("S,{hour},{}\n", if hour <= 168 { -5 } else { 4 });
    scratch.write(
        "data/load.csv",
        format!("system,hour,mw\n{}", (1..=360).map(hour).collect::<String>()),
    );
    scratch.ok("import folder data");
    let best = planned(&scratch, "");
    assert_eq!(
        (start(&best, "A"), number(&best["cost"]), number(&best["lole_hours"])),
        (1, 192.0 * 8.0, 0.0)
    );
    let worst = planned(&scratch, "--fix A:2");
    assert_eq!((number(&worst["eens_mwh"]), number(&worst["lole_hours"])), (192.0 * 4.0, 192.0));
}

#[test]
fn repeated_runs_of_a_season_list_the_ten_best_on_any_number_of_threads() {
    let scratch = Scratch::with_case("rts79");
    let season =
        "--first-week 9 --last-week 21 --unit U12-1,U12-2,U20-1,U76-1,U155-1 --unit U197-1,U400-1";
    let figures = |flags: &str| -> Vec<(f64, Option<f64>)> {
        let run = scratch.json(&format!("plan generation {season} {flags}"));
        run["plans"]
            .as_array()
            .unwrap()
            .iter()
            .map(|plan| (number(&plan["cost"]), plan["incidence"].as_f64()))
            .collect()
    };
    let best = figures("--method es --repeats 8 --threads 1");
    assert_eq!(best, figures("--method es --repeats 8 --threads 3"));
    assert!(best.len() == 10 && best.is_sorted_by(|left, right| left.0 <= right.0));
    assert!(
        best.iter()
            .all(|(_, incidence)| (incidence.unwrap() * 8.0).fract() == 0.0
                && *incidence > Some(0.0))
    );
    let proved = figures("--threads 1");
    assert_eq!(proved, figures("--threads 3"));
    assert_close(best[0].0, proved[0].0, 1e-4);
    assert!(proved[0].0 <= best[0].0);
    assert_mentions(&scratch.ok("runs show 1"), &["Side by side", "incidence", "#10"]);
}

#[test]
fn es_runs_on_monte_carlo_and_stores_exact_figures() {
    let scratch = small();
    let plan = planned(
        &scratch,
        "--method es --evaluate monte-carlo --beta 0.2 --population 6 --generations 12",
    );
    scratch.ok(&format!("export {} --to plan.csv", plan["plan"]));
    assert_eq!(planned(&scratch, "--schedule plan.csv")["cost"], plan["cost"]);
    assert!(number(&plan["monte_carlo"]["standard_error"]["cost"]) > 0.0);
}

#[test]
fn a_time_limit_keeps_a_whole_schedule() {
    let scratch = Scratch::with_case("rts79-long");
    for flags in ["--effort 1000", "--method es --evaluate monte-carlo --beta 0.001"] {
        let run = scratch.json(&format!("plan generation --time-limit 0.2 {flags}"));
        assert_eq!(run["status"], "best_found");
        assert_eq!(
            scratch.json(&format!("show {}", run["plans"][0]["plan"]))["schedule"]
                .as_array()
                .unwrap()
                .len(),
            32
        );
    }
}

#[test]
fn the_pages_fit_80_columns() {
    let scratch = Scratch::with_case("rts79");
    scratch.write("ours.csv", "unit,start_week\nU400-1,5\n");
    let run = scratch.ok("plan generation --schedule ours.csv --evaluate monte-carlo --beta 0.3");
    assert_mentions(
        &run,
        &["1   5    10   15", "U400-1  ····██····", "reserve MW", "lost load", "std. error"],
    );
    // The summary and the next step are sentences, which the terminal wraps.
    let pages = run.split_once("\nPlans\n").unwrap().1.split_once("\nNext: ").unwrap().0;
    assert!(pages.lines().all(|line| line.chars().count() <= 80), "{run}");
    let dated = scratch.ok("plan generation --schedule ours.csv --start 2027-01-04");
    assert_mentions(&dated, &["Jan Feb Mar  Apr"]);
    assert_mentions(&scratch.ok("show 2"), &["2027-02-01", "2027-02-14"]);
}

#[test]
fn plans_are_compared_and_scored_again() {
    let scratch = small();
    let (first, second) = (planned(&scratch, "--fix D:1"), planned(&scratch, "--fix D:2"));
    assert_mentions(
        &scratch.ok(&format!("compare {} {}", first["plan"], second["plan"])),
        &["week 1", "week 2"],
    );
    scratch.write("more.csv", format!("{HEADER}\nS,E,500,0,0,1,,,\n"));
    scratch.ok("import generators more.csv");
    let today = scratch.json(&format!("rescore {}", first["plan"]));
    assert_eq!(
        (number(&today["today"]["cost"]), number(&today["today"]["lole_hours"])),
        (0.0, 0.0)
    );
    assert_mentions(&today["warnings"].to_string(), &["leaves 1 unit unmaintained"]);
    assert_eq!(scratch.json(&format!("show {}", first["plan"]))["cost"], first["cost"]);
}
