//! Published files.

use super::row;
use crate::support::{Scratch, assert_close, number, public};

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
        [("model", 0.544, 0.823), ("own_mean", 0.503, 0.982), ("overall_mean", 0.638, 0.922)]
    {
        let score = row(&result["holdout"], "forecast", forecast);
        assert_close(number(&score["mean_absolute_error"]), absolute, 1e-3);
        assert_close(number(&score["root_mean_square_error"]), square, 1e-3);
    }
}
