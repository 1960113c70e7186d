//! `calibrate lifetimes` on the inputs that defeat other tools.

use serde_json::Value;

use super::{names, row, warnings};
use crate::support::{Scratch, assert_close, assert_mentions, number};

/// Each group of units is an age, whether they failed at it, and how many they are.
fn fitted(units: &[(f64, bool, usize)]) -> Value {
    let scratch = Scratch::new();
    let rows = units
        .iter()
        .map(|(age, failed, count)| format!("{age},{}\n", u8::from(*failed)).repeat(*count));
    scratch.write("ages.csv", format!("time,event\n{}", rows.collect::<String>()));
    scratch.ok("import lifetimes ages.csv");
    let result = scratch.json("calibrate lifetimes");
    let text = scratch.ok("runs show 1 --full");
    assert!(!text.contains("NaN") && !text.contains(" inf"), "{text}");
    result["rows"][0].clone()
}

#[test]
fn five_early_failures_give_the_same_weibull_in_any_unit() {
    for unit in [1.0, 1e6] {
        let mut units: Vec<_> = (1..=5).map(|age| (f64::from(age) * unit, true, 1)).collect();
        units.push((6.0 * unit, false, 100));
        let fit = fitted(&units);
        let weibull = &row(&fit["fits"], "family", "weibull")["parameters"];
        assert_close(number(&weibull["shape"]), 1.21555, 5e-6);
        assert_close(number(&weibull["scale"]), 71.8322 * unit, 1e-6);
    }
}

#[test]
fn one_failure_after_every_survivor_gives_only_the_exponential() {
    let fit = fitted(&[(3.0, false, 4), (8.0, true, 1)]);
    assert_eq!(names(&fit["fits"], "family"), ["exponential"]);
    assert_close(number(&fit["fits"][0]["parameters"]["rate"]), 1.0 / 20.0, 1e-12);
    assert_mentions(&warnings(&fit), &["no two-parameter fit exists"]);
}

#[test]
fn failures_all_at_one_age_give_only_the_exponential() {
    let fit = fitted(&[(5.0, true, 12)]);
    assert_eq!(names(&fit["fits"], "family"), ["exponential"]);
    assert_mentions(&warnings(&fit), &["at one age", "no two-parameter fit exists"]);
}

#[test]
fn a_family_that_ties_defeat_is_skipped_and_the_rest_are_ranked() {
    let fit = fitted(&[(1.0, true, 300), (2.0, true, 3), (40.0, false, 50)]);
    assert_mentions(&warnings(&fit), &["Gompertz was skipped"]);
    let aics: Vec<f64> =
        fit["fits"].as_array().unwrap().iter().map(|fit| number(&fit["aic"])).collect();
    assert!(aics.len() == 5 && aics.is_sorted(), "{aics:?}");
    assert_eq!(fit["best"], fit["fits"][0]["family"]);
}

#[test]
fn failures_at_age_zero_skip_the_families_that_rule_them_out() {
    let fit = fitted(&[(0.0, true, 2), (4.0, true, 3), (9.0, true, 8), (10.0, false, 5)]);
    assert_mentions(&warnings(&fit), &["Weibull was skipped", "age 0"]);
    assert!(names(&fit["fits"], "family").contains(&"normal"));
}

#[test]
fn a_scale_far_beyond_the_ages_seen_is_an_extrapolation() {
    let fit = fitted(&[(0.1, true, 1), (0.4, true, 1), (1.5, true, 1), (10.0, false, 5000)]);
    assert_mentions(&warnings(&fit), &["extrapolates"]);
}

#[test]
fn without_a_failure_there_is_a_bound_and_no_fit() {
    let fit = fitted(&[(10.0, false, 30)]);
    assert!(fit["best"].is_null());
    assert_mentions(&warnings(&fit), &["No unit failed", "1.00e-2"]);
}

#[test]
fn impossible_ages_are_refused_with_their_row() {
    let scratch = Scratch::new();
    for (bad, value) in [("-4,1,0", "-4"), ("7,1,9", "9")] {
        scratch.write("ages.csv", format!("age,failed,entry_age\n5,1,0\n{bad}\n"));
        assert_mentions(&scratch.fails(2, "import lifetimes ages.csv"), &["row 3", value]);
    }
}

#[test]
fn an_asset_gets_the_rate_and_the_ageing_of_its_age() {
    let scratch = Scratch::new();
    scratch.write("in/sections.csv", "feeder,section,parent,customers\nF,S,,10\n");
    scratch.write("in/types.csv", "type,corrective_cost,failure_rate\nbreaker,100,0.5\n");
    scratch.write("in/actions.csv", "type,action,cost,multiplier\nbreaker,none,0,1.5\n");
    scratch.write(
        "in/equipment.csv",
        "feeder,equipment,section,type,installed\nF,A,S,breaker,2000-01-01\nF,B,S,breaker,\n",
    );
    let months: String = (10..40).map(|years| format!("{},1,breaker\n", 12 * years)).collect();
    scratch.write("in/lifetimes.csv", format!("age,failed,group\n{months}"));
    scratch.ok("import folder in");

    assert_mentions(&warnings(&scratch.json("calibrate lifetimes")), &["not credible", "--unit"]);
    let result =
        scratch.json("calibrate lifetimes --unit months --family weibull --to 2020-01-01 --apply");
    let weibull = &row(&result["rows"][0]["fits"], "family", "weibull")["parameters"];
    let (shape, scale) = (number(&weibull["shape"]), number(&weibull["scale"]) / 12.0);
    let rate = shape / scale * (20.0 / scale).powf(shape - 1.0);
    let new = |parameter| number(&row(&result["changes"], "parameter", parameter)["new"]);
    assert_close(new("asset_rate"), rate, 1e-9);
    assert_close(new("asset_ageing"), (25.0_f64 / 20.0).powf((shape - 1.0) / 5.0), 1e-9);
    assert_mentions(&warnings(&result), &["1 asset without an `installed` date"]);
    assert_close(number(&scratch.json("feeders")["rows"][0]["saifi"]), rate + 0.5, 1e-9);
}

#[test]
fn ages_from_outages_are_watched_from_the_window_to_the_first_failure() {
    let scratch = Scratch::new();
    scratch.write("in/sections.csv", "feeder,section,parent,customers\nF,S,,10\n");
    scratch.write("in/types.csv", "type,corrective_cost,failure_rate\nspan,100,0.5\n");
    scratch.write("in/actions.csv", "type,action,cost,multiplier\nspan,none,0,1.5\n");
    let spans = "F,A,S,span,0.1,2000-01-01\nF,B,S,span,0.3,2010-01-01\n";
    scratch.write(
        "in/equipment.csv",
        format!("feeder,equipment,section,type,quantity,installed\n{spans}"),
    );
    scratch.write(
        "in/outages.csv",
        "start,minutes,feeder,equipment\n2020-01-10 12:00,60,F,A\n2020-05-01 09:00,60,F,A\n",
    );
    scratch.ok("import folder in");
    let result =
        scratch.json("calibrate lifetimes --data outages --from 2020-01-01 --to 2020-12-31");
    let rate = 365.25 / (9.5 + 366.0);
    assert_eq!(result["rows"][0]["late_entries"], 2);
    assert_close(number(&result["rows"][0]["fits"][0]["parameters"]["rate"]), rate, 1e-9);
    // The fit is of whole spans, and this one is half the mean length.
    assert_close(number(&row(&result["changes"], "name", "A")["new"]), 0.5 * rate, 1e-9);
}
