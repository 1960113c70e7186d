//! `calibrate failures`, from an imported history to its forecasts.

use chrono::{Duration, NaiveDateTime};
use gridkeep::numerics::fitting::Distribution;
use serde_json::Value;

use super::generated::{day, power_law, renewals, seeded};
use super::mathematics::GROWTH;
use super::{names, row, warnings};
use crate::support::{Scratch, assert_close, assert_mentions, number};

const DECADE: &str = "--from 2015-01-01 --to 2024-12-31";

fn with_outages(text: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("outages.csv", text);
    scratch.ok("import outages outages.csv");
    scratch
}

/// Each feeder's tree faults, in years from the start of 2015.
fn with_faults(feeders: &[(&str, Vec<f64>)]) -> Scratch {
    let mut text = "start,minutes,customers,feeder,cause\n".to_string();
    for (feeder, times) in feeders {
        for years in times {
            let start = NaiveDateTime::from(day(2015, 1, 1))
                + Duration::seconds((years * 365.25 * 86400.0) as i64);
            text += &format!("{start},90,10,{feeder},tree\n");
        }
    }
    with_outages(&text)
}

fn three_feeders() -> Scratch {
    let mut random = seeded(9);
    with_faults(&[
        ("regular", renewals(Distribution::Weibull { shape: 2.0, scale: 0.05 }, 10.0, &mut random)),
        ("worsening", power_law(2.0, 1.0, 10.0, &mut random)),
        ("quiet", vec![2.0, 7.0]),
    ])
}

#[test]
fn each_feeder_gets_the_model_that_its_history_calls_for() {
    let result = three_feeders().json(&format!("calibrate failures --model auto {DECADE}"));
    let [regular, worsening, quiet] =
        ["regular", "worsening", "quiet"].map(|name| row(&result["rows"], "group", name));

    assert_eq!(regular["model"], "weibull");
    assert_close(number(&regular["parameters"]["shape"]), 2.0, 0.15);
    let distances: Vec<f64> =
        regular["fits"].as_array().unwrap().iter().map(|fit| number(&fit["ks_distance"])).collect();
    assert!(distances.len() == 5 && distances.is_sorted());
    assert_eq!(row(&regular["fits"], "family", "exponential")["acceptable"], false);
    assert_close(number(&regular["restore_hours"]), 1.5, 1e-9);

    assert_eq!(worsening["model"], "power_law");
    assert!(number(&worsening["laplace"]) > 1.96);
    let [beta, lambda] = ["beta", "lambda"].map(|name| number(&worsening["parameters"][name]));
    let years = number(&result["data"]["years"]);
    let second_quarter = lambda * ((years + 0.5).powf(beta) - (years + 0.25).powf(beta));
    assert_close(number(&worsening["expected_by_quarter"][1]), second_quarter, 1e-9);
    assert_close(number(&worsening["chance_of_none_by_quarter"][1]), (-second_quarter).exp(), 1e-9);

    assert_eq!(quiet["model"], "shrunk");
    assert_mentions(&warnings(quiet), &["too few"]);
}

#[test]
fn the_result_is_the_same_on_any_number_of_threads() {
    let scratch = three_feeders();
    let rows = |threads| {
        scratch.json(&format!("calibrate failures --resamples 99 --threads {threads}"))["rows"]
            .clone()
    };
    assert_eq!(rows(1), rows(4));
}

#[test]
fn one_feeders_report_has_its_candidates_and_every_plot() {
    let text = three_feeders().ok(
        "calibrate failures --model auto --feeder regular --cause vegetation --resamples 99 --full",
    );
    assert_mentions(
        &text,
        &["Candidates", "chosen", "Fit", "Trend", "Scatter", "Time on test", "Forecast", "Rates"],
    );
}

#[test]
fn the_published_power_law_comes_through_the_command() {
    // Its hours become days. The last failure falls in the window's last second.
    let scratch =
        with_faults(&[("F", GROWTH.iter().map(|days| days.min(620.0 - 1e-6) / 365.25).collect())]);
    let result =
        scratch.json("calibrate failures --model power-law --from 2015-01-01 --to 2016-09-11");
    let parameters = &result["rows"][0]["parameters"];
    assert_close(number(&parameters["beta"]), 0.614210, 1e-5);
    assert_close(number(&parameters["lambda"]), 0.423942 * 365.25_f64.powf(0.614210), 1e-5);
}

#[test]
fn a_feeder_that_never_failed_borrows_a_rate_by_its_length() {
    let scratch =
        with_faults(&[("A", vec![1.0, 4.0]), ("B", vec![2.0, 3.0, 6.0]), ("C", vec![9.0])]);
    scratch.write("feeders.csv", "feeder,length_km\nA,20\nB,30\nC,10\nshort,1\nlong,8\n");
    scratch.ok("import feeders feeders.csv");
    let result = scratch.json(&format!("calibrate failures {DECADE}"));
    let rate = |name| number(&row(&result["rows"], "group", name)["next_year"]);
    assert!(0.0 < rate("short") && 3.0 * rate("short") < rate("long") && rate("long") < rate("C"));
}

#[test]
fn stages_are_one_failure_and_planned_or_momentary_outages_are_none() {
    let scratch = with_outages(
        "id,start,minutes,feeder,equipment,planned\n1,2020-01-01 10:00,60,F,,no\n\
         1,2020-01-01 11:00,120,F,,no\n2,2020-02-01 10:00,60,F,,no\n\
         3,2020-02-01 10:00,180,F,,no\n4,2020-03-01 10:00,180,F,T1,no\n\
         4,2020-03-01 10:00,180,F,T2,no\n1,2020-01-01 10:00,60,G,,no\n\
         5,2020-04-01 10:00,60,F,,yes\n6,2020-05-01 10:00,1,F,,no\n",
    );
    let result = scratch.json("calibrate failures");
    let feeder = row(&result["rows"], "group", "F");
    assert_eq!((number(&feeder["events"]), number(&feeder["restore_hours"])), (4.0, 3.0));
    for (key, rows) in
        [("outages", 9), ("later_stages", 2), ("planned", 1), ("momentary", 1), ("failures", 5)]
    {
        assert_eq!(result["data"][key], rows, "{key}");
    }
    assert_eq!(scratch.json("calibrate failures --with-momentary")["data"]["failures"], 6);
}

#[test]
fn a_holdout_sees_nothing_of_what_it_scores() {
    let scratch = with_faults(&[
        ("A", vec![0.5, 1.5, 2.5, 3.5, 4.5, 5.5, 6.5]),
        ("B", vec![1.0, 5.0]),
        ("new", vec![6.0]),
    ]);
    let result =
        scratch.json("calibrate failures --from 2015-01-01 --holdout 2019-01-01 --to 2022-12-31");
    let before = with_faults(&[("A", vec![0.5, 1.5, 2.5, 3.5]), ("B", vec![1.0])])
        .json("calibrate failures --from 2015-01-01 --to 2018-12-31");
    assert_eq!(names(&result["rows"], "group"), ["A", "B"]);
    assert_eq!(result["rows"][0]["events"], before["rows"][0]["events"]);
    assert_mentions(&warnings(&result), &["Not scored: 1 failure on 1 feeder"]);
    // Four and one failures before, and three and one in as long again.
    let error = |forecast, key: &str| number(&row(&result["holdout"], "forecast", forecast)[key]);
    assert_close(error("own_mean", "mean_absolute_error"), 0.5, 1e-9);
    assert_close(error("overall_mean", "mean_absolute_error"), 1.0, 1e-9);
    assert_close(error("overall_mean", "root_mean_square_error"), 1.25_f64.sqrt(), 1e-9);
    let forecast = |result: &Value| number(&result["holdout_rows"][0]["model"]);
    assert_close(forecast(&result), 4.0 * number(&before["rows"][0]["next_year"]), 1e-9);
    let shrunk = forecast(&scratch.json(
        "calibrate failures --from 2015-01-01 --holdout 2019-01-01 --to 2022-12-31 --model auto",
    ));
    assert!(2.5 < shrunk && shrunk < 4.0, "{shrunk}");
    assert_mentions(&scratch.fails(2, "apply 1"), &["no rate"]);
}

#[test]
fn what_cannot_be_fitted_is_refused_with_the_cure() {
    let scratch = with_faults(&[("North", vec![1.0, 2.0])]);
    for (line, words) in [
        ("failures --from 2017-01-01 --to 2016-01-01", "Swap"),
        ("failures --from 2030-01-01", "the history runs from"),
        ("failures --holdout 2010-01-01", "both sides"),
        ("failures --feeder Nort", "North"),
        ("failures --cause animal", "other causes"),
        ("failures --cause planned", "not failures"),
        ("degradation", "calibrate saifi"),
        ("lifetimes", "import lifetimes"),
        ("saifi", "import sections"),
    ] {
        assert_mentions(&scratch.fails(2, &format!("calibrate {line}")), &[words]);
    }
}
