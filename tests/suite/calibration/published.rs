//! Published files.

use super::row;
use crate::support::{Scratch, assert_close, number, public};
use serde_json::json;

#[test]
#[ignore = "needs the published files"]
fn public_breakers_have_relifes_figures() {
    let scratch = Scratch::new();
    scratch.ok(&format!("import lifetimes '{}'", public("lifetimes/circuit_breaker.csv")));
    let fit = &scratch.json("calibrate lifetimes")["rows"][0];
    let weibull = row(&fit["fits"], "family", "weibull");
    // Ignoring the ages at entry would give a shape of 5.08.
    assert_close(number(&weibull["parameters"]["shape"]), 3.72675, 2e-6);
    assert_close(number(&weibull["parameters"]["scale"]), 81.1473, 1e-6);
    assert_close(number(&weibull["aic"]), 2493.72, 3e-6);
    assert_close(number(&row(&fit["fits"], "family", "gompertz")["aic"]), 2485.57, 3e-6);
}

#[test]
#[ignore = "needs the published files"]
fn public_aneel_vegetation_rows_are_merged_into_failures() {
    let scratch = Scratch::new();
    scratch.ok(&format!("import outages '{}'", public("outages/aneel-2024-01.csv")));
    let data = &scratch.json("calibrate failures --cause vegetation --with-momentary")["data"];
    assert_eq!(number(&data["failures"]) + number(&data["later_stages"]), 1218.0);
    // They carry 1,038 event numbers, but an event that reaches two feeders is a failure of each.
    assert_eq!(data["failures"], 1106);
}

#[test]
#[ignore = "needs the published files"]
fn public_pge_vegetation_faults_of_2023_are_forecast_from_2022() {
    let scratch = Scratch::new();
    for (year, sheet) in [(2022, "010122_113022"), (2023, "010123_123123")] {
        let file = public(&format!("outages/pge-{year}.xlsx"));
        scratch
            .ok(&format!("import outages '{file}' --sheet 'YTD Outages {sheet}' --map start=FNL"));
    }
    let result = scratch.json(
        "calibrate failures --cause vegetation --from 2022-01-01 --to 2023-12-31 --holdout \
         2023-01-01",
    );
    for (forecast, absolute, square) in
        [("model", 0.540, 0.824), ("own_mean", 0.503, 0.982), ("overall_mean", 0.638, 0.922)]
    {
        let score = row(&result["holdout"], "forecast", forecast);
        assert_close(number(&score["mean_absolute_error"]), absolute, 1e-3);
        assert_close(number(&score["root_mean_square_error"]), square, 1e-3);
    }
}

#[test]
#[ignore = "needs the published files"]
fn public_histories_are_forecast_within_their_ranges() {
    for (history, flags, deviance, paper) in [
        ("bchydro", "", 10.07, 15.72),
        ("bchydro", "--cause vegetation", 4.19, 7.02),
        ("ssen", "", 3.435, 4.57),
        ("nafirs", "", 1.99, 2.15),
        ("seattle", "", 14.86, 15.47),
    ] {
        let scratch = Scratch::new();
        scratch.ok(&format!("import outages '{}'", public(&format!("histories/{history}.csv.gz"))));
        let rows = &scratch.json(&format!("calibrate backtest {flags}"))["rows"];
        let [ours, auto] = ["credibility", "auto"].map(|name| row(rows, "forecast", name));
        assert_close(number(&ours["deviance"]), deviance, 1e-3);
        assert_close(number(&auto["deviance"]), paper, 5e-3);
        assert!((0.92..=0.98).contains(&number(&ours["coverage"])), "{history}: {ours}");
    }
}

#[test]
#[ignore = "needs the published files"]
fn public_histories_interrupt_customers_within_their_ranges() {
    for (history, least) in [("bchydro", 0.93), ("ssen", 0.82)] {
        let scratch = Scratch::new();
        scratch.ok(&format!("import outages '{}'", public(&format!("histories/{history}.csv.gz"))));
        let risk = &scratch.json("calibrate backtest --resamples 99")["risk"][0];
        println!("{history}: {risk}");
        assert!(
            number(&risk["within_90"]) >= least && number(&risk["poisson_within_90"]) < 0.7,
            "{risk}"
        );
    }
}

#[test]
#[ignore = "needs the published files"]
fn public_bchydro_has_no_trend_in_a_renamed_town() {
    let scratch = Scratch::new();
    scratch.ok(&format!("import outages '{}'", public("histories/bchydro.csv.gz")));
    let result = scratch.json("calibrate failures --to 2023-12-31 --resamples 99");
    let town = |name| row(&result["rows"], "group", name);
    assert_close(number(&town("Daajing Giids")["next_year"]), 54.7, 1e-3);
    assert_close(number(&town("Victoria")["next_year"]), 257.6, 1e-3);
    assert_eq!(town("Victoria")["next_year_range"], json!([140, 410]));
    assert_eq!(result["system"]["next_year_range"], json!([14_009, 24_311]));
}
