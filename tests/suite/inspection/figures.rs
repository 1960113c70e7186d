//! The published 500 kV line, against figures that were computed apart from this program.

use super::{assert_prints, plan, row};
use crate::support::{Scratch, assert_close, assert_mentions, number};

#[test]
fn todays_interval_gives_the_failed_hours_on_record() {
    let scratch = Scratch::with_case("line");
    let today = plan(&scratch, "--line IZPD --at-days 365");
    assert_prints(&today["degradation_rate"], "7.92706e-4");
    assert_prints(&today["planned_penalty"], "273.14");
    assert_prints(&today["forced_penalty"], "39809.28");
    assert_close(number(&today["forced_unavailability"]), 7.57 / (7.0 * 8760.0), 1e-12);
    // From the rule itself: two faults a year of 32.44 minutes, each minute at 150 times its
    // payment.
    assert_close(
        number(&today["forced_penalty"]),
        2.0 * 32.44 * 150.0 * 2_150_000.0 / 43_800.0 / 12.0,
        2e-4,
    );
    let fit = &scratch.json("calibrate lines")["rows"][0];
    assert_eq!(fit["degradation_rate"], today["degradation_rate"]);
    assert!(
        number(&fit["degradation_rate_low"]) < 7e-4 && number(&fit["degradation_rate_high"]) > 9e-4
    );
}

#[test]
fn the_least_cost_is_at_the_bound_and_says_so() {
    let scratch = Scratch::with_case("line");
    let run = scratch.json("plan inspection --line IZPD");
    let best = &run["plans"][0];
    assert_eq!(
        (&run["status"], &best["interval_days"], &best["at_bound"]),
        (&"optimal".into(), &30.0.into(), &"min".into())
    );
    assert_prints(&best["monthly_cost"], "14190.31");
    assert_close(number(&best["yearly_saving"]), 12.0 * (39_809.28 + 273.14 - 14_190.31), 1e-6);
    assert_mentions(&run["warnings"].to_string(), &["lower bound", "--min-days"]);
    assert_prints(&row(&run["policies"], "policy", "no maintenance")["monthly_cost"], "46066.71");
}

#[test]
fn a_wider_range_or_a_price_of_inspection_moves_the_optimum_inside() {
    let scratch = Scratch::with_case("line");
    for (flags, days, cost) in
        [("--min-days 1", "11.376", "9438.22"), ("--inspection-cost 20000", "42.345", "31125.30")]
    {
        let best = plan(&scratch, flags);
        assert_prints(&best["interval_days"], days);
        assert_prints(&best["monthly_cost"], cost);
        assert!(best["at_bound"].is_null());
        for edge in best["within_one_percent_days"].as_array().unwrap() {
            let at_edge = plan(&scratch, &format!("{flags} --at-days {edge}"));
            assert_close(
                number(&at_edge["monthly_cost"]),
                1.01 * number(&best["monthly_cost"]),
                1e-7,
            );
        }
    }
}

#[test]
fn least_unavailability() {
    let best = plan(&Scratch::with_case("line"), "--objective unavailability");
    assert_prints(&best["interval_days"], "117.38");
    assert_prints(&best["unavailability"], "1.312629e-4");
}

#[test]
fn as_published_keeps_the_slip() {
    let scratch = Scratch::with_case("line");
    let today = plan(&scratch, "--as-published --at-days 365");
    assert_prints(&today["planned_penalty"], "273.14");
    assert_prints(&today["forced_penalty"], "3128.37");
    let best = plan(&scratch, "--as-published");
    assert_prints(&best["interval_days"], "86.85");
    assert_prints(&best["monthly_cost"], "3153.74");
}

#[test]
fn sampling_gives_the_spread_of_todays_cost() {
    let scratch = Scratch::with_case("line");
    for method in ["monte-carlo", "latin-hypercube"] {
        let spread = &plan(
            &scratch,
            &format!("--at-days 365 --uncertainty {method} --samples 20000"),
        )["uncertainty"];
        for (key, figure, within) in [
            ("mean", 40_120.0, 0.01),
            ("sd", 11_420.0, 0.015),
            ("low", 17_400.0, 0.03),
            ("high", 62_900.0, 0.01),
        ] {
            assert_close(number(&spread[key]), figure, within);
        }
    }
}

#[test]
fn the_five_methods_agree_and_hardly_move_the_optimum() {
    let scratch = Scratch::with_case("line");
    let methods = &scratch.json("plan inspection --at-days 365 --uncertainty fuzzy")["methods"];
    for method in ["monte-carlo", "latin-hypercube", "fuzzy", "two-point", "three-point"] {
        let found = row(methods, "method", method);
        assert_close(number(&found["mean"]), 40_120.0, 0.03);
        assert_close(number(&found["dispersion"]), (62_900.0 - 17_400.0) / 40_120.0, 0.06);
        assert_eq!(found["sd"].is_null(), method == "fuzzy");
        let best = plan(&scratch, &format!("--as-published --uncertainty {method} --samples 300"));
        assert_close(number(&best["interval_days"]), 86.85, 0.06);
        assert_eq!(
            best["best_interval_of_each_sample"].is_object(),
            ["monte-carlo", "latin-hypercube"].contains(&method)
        );
    }
}

#[test]
fn policies_are_told_apart_by_margin_and_overlap() {
    let run = Scratch::with_case("line").json("plan inspection");
    let [today, best, never] = ["today's", "least cost", "no maintenance"]
        .map(|name| row(&run["policies"], "policy", name));
    let apart = (number(&today["mean"]) - number(&best["mean"]))
        / number(&today["sd"]).hypot(number(&best["sd"]));
    assert_close(number(&today["safety_margin"]), apart, 1e-12);
    assert!(
        number(&never["overlap"]) < number(&today["overlap"]) && number(&today["overlap"]) < 0.15
    );
    assert_eq!(run["margins"].as_array().unwrap().len(), 6);
}

#[test]
fn a_seed_gives_the_same_plan_on_any_number_of_threads() {
    let scratch = Scratch::with_case("line");
    let spread = |flags: &str| {
        let found = plan(
            &scratch,
            &format!("--min-days 1 --uncertainty monte-carlo --samples 5000 {flags}"),
        );
        (found["interval_days"].clone(), found["uncertainty"].clone())
    };
    assert_eq!(spread("--threads 1"), spread("--threads 3"));
    assert_ne!(spread("--seed 2"), spread("--seed 3"));
}

#[test]
fn a_time_limit_keeps_the_plan_for_the_mean_times() {
    let scratch = Scratch::with_case("line");
    let run = scratch
        .json("plan inspection --uncertainty latin-hypercube --samples 300000 --time-limit 0.001");
    assert_eq!(run["status"], "best_found");
    assert_prints(&run["plans"][0]["monthly_cost"], "14190.31");
    assert_mentions(&run["warnings"].to_string(), &["stopped before the uncertainty"]);
}
