//! The default forecast, its seasons and ranges, and the backtest.

use gridkeep::calibrate::Window;
use gridkeep::calibrate::years::Years;
use gridkeep::numerics::fitting::scatter::{NegativeBinomial, Scatter};
use serde_json::{Value, json};
use statrs::distribution::{self, ContinuousCDF, DiscreteCDF};

use super::generated::{day, seeded};
use super::storms::{Weather, moment, wander};
use super::{names, row, warnings};
use crate::support::{Scratch, assert_close, assert_mentions, number};

const HEADER: &str = "start,minutes,customers,feeder,cause\n";

fn with_rows(rows: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("outages.csv", format!("{HEADER}{rows}"));
    scratch.ok("import outages outages.csv");
    scratch
}

/// Tree faults spread evenly over these days of each year from 2020.
fn evenly(feeder: &str, counts: &[usize], days: std::ops::Range<f64>) -> String {
    let mut rows = String::new();
    for (year, count) in (2020..).zip(counts) {
        for place in 0..*count {
            let day = days.start + (days.end - days.start) * (place as f64 + 0.5) / *count as f64;
            rows += &format!("{},60,10,{feeder},tree\n", moment(year, day));
        }
    }
    rows
}

#[test]
fn ranges_are_those_of_statrs() {
    for (mean, variance) in [(0.3, 0.5), (4.0, 4.0), (2.0, 90.0), (257.6, 4800.0), (9000.0, 9500.0)]
    {
        let (low, high) = NegativeBinomial { mean, variance }.range();
        let cdf = |count: u64| match variance > mean {
            true => distribution::NegativeBinomial::new(
                mean * mean / (variance - mean),
                mean / variance,
            )
            .unwrap()
            .cdf(count),
            false => distribution::Poisson::new(mean).unwrap().cdf(count),
        };
        for (point, share) in [(low, 0.025), (high, 0.975)] {
            assert!(cdf(point) >= share && (point == 0 || cdf(point - 1) < share), "{mean}");
        }
    }
    let scatter = Scatter { clustering: 0.3, estimation: 0.2, drift: 0.2 };
    let mean = scatter.mean_within(4.0, 0.1, 0.9);
    let variance = 1.2 * 0.3 * mean + 0.04 * mean * mean;
    let gamma = distribution::Gamma::new(mean * mean / variance, mean / variance).unwrap();
    assert_close(gamma.cdf(4.0), 0.9, 1e-8);
}

#[test]
fn whole_years_are_counted_back_and_may_lack_a_few_days() {
    let years = |from, to| Years::ending(Window { from, to });
    let trimmed = years(day(2020, 7, 1), day(2023, 12, 31));
    assert_eq!((trimmed.count(), trimmed.span().from), (3, day(2021, 1, 1)));
    assert_eq!(years(day(2021, 1, 3), day(2023, 12, 29)).count(), 3);
    assert!(years(day(2023, 2, 1), day(2023, 12, 31)).is_thin);
}

#[test]
fn the_forecast_is_the_one_worked_by_hand() {
    let rows = [("old", [10, 20, 30]), ("quiet", [2, 0, 1]), ("new", [0, 0, 12])];
    let scratch = with_rows(&rows.map(|(name, counts)| evenly(name, &counts, 0.0..365.0)).concat());
    let result =
        scratch.json("calibrate failures --from 2020-01-01 --to 2022-12-31 --resamples 99");
    // The weights are 0.64, 0.8 and 1. The new feeder has only the last.
    let (events, years) = ([52.4, 2.28, 12.0], [2.44, 2.44, 1.0]);
    let (mean, noise) = (66.68 / 5.88, 2.0496 / 2.44);
    let term = |at: usize| f64::powi(events[at] / years[at] - mean, 2) - noise * mean / years[at];
    let worth = noise * mean / ((0..3).map(term).sum::<f64>() / 3.0);
    let level = (56.0 / 1.75) / (66.68 / 2.44);
    for (at, (name, _)) in rows.iter().enumerate() {
        let fit = row(&result["rows"], "group", name);
        assert_eq!(fit["model"], "credibility");
        let expected = level * (events[at] + mean * worth) / (years[at] + worth);
        assert_close(number(&fit["next_year"]), expected, 1e-9);
    }
    assert_mentions(&warnings(&result), &["new: It is taken to be new or renamed"]);
    let old = row(&result["rows"], "group", "old");
    assert!(old["trend"] == true && old["fits"].as_array().unwrap().len() == 5);
}

#[test]
fn a_plans_start_picks_the_season() {
    // Every fault comes from July to September, and the history ends in March.
    let scratch = with_rows(&evenly("F", &[60, 60, 60], 185.0..270.0));
    scratch.write("feeders.csv", "feeder,length_km,demand_kw,customers\nF,10,100,50\n");
    scratch.ok("import feeders feeders.csv");
    let result = scratch.json(
        "calibrate failures --cause vegetation --from 2020-04-01 --to 2023-03-31 --resamples 99 \
         --apply",
    );
    assert_eq!(result["first_quarter"], "2023 Q2");
    let quarters = &result["rows"][0]["expected_by_quarter"];
    let (summer, winter) = (number(&quarters[1]), number(&quarters[3]));
    assert!(summer > 55.0 && winter < 1.0);
    let cost = |start: &str| {
        let line =
            format!("plan vegetation --periods 1 --budget 0 --risk expected --start {start}");
        number(&scratch.json(&line)["plans"][0]["energy_cost"])
    };
    assert_close(cost("2024-07-01") / cost("2024-01-01"), summer / winter, 1e-9);
    assert_eq!([cost("2019-07-01"), cost("2050-06-20")], [cost("2024-07-01"); 2]);
}

#[test]
fn a_short_trend_reaches_a_plan_only_by_name() {
    let scratch = with_rows(&(evenly("F", &[4], 0.0..20.0) + &evenly("F", &[30], 20.0..30.0)));
    let applied = |model: &str| {
        let result =
            scratch.json(&format!("calibrate failures --cause vegetation {model} --apply"));
        let sql = format!(
            "SELECT total(value) FROM applied_values JOIN applications ON id = application_id
             WHERE run_id = {} AND parameter = 'vegetation_faults' AND name + 0 <= 4",
            result["run"]
        );
        let past = 34.0 / number(&result["data"]["years"]);
        (scratch.select::<f64>(&sql) / past, result["rows"][0]["model"].clone(), warnings(&result))
    };
    for (flag, model, words) in [("", "shrunk", "thin"), ("--model auto", "power_law", "steady")] {
        let (growth, shown, warnings) = applied(flag);
        assert_close(growth, 1.0, 0.05);
        assert_eq!(shown, model);
        assert_mentions(&warnings, &[words]);
    }
    assert!(applied("--model power-law").0 > 2.0);
}

fn stormy(feeders: usize, years: i32) -> Scratch {
    let (mut random, mut rows) = (seeded(16), String::new());
    let rates: Vec<f64> = (0..feeders).map(|_| 20.0 * wander(0.6, &mut random)).collect();
    for year in 2015..2015 + years {
        let weather = Weather::draw(&mut random);
        for (feeder, rate) in rates.iter().enumerate() {
            for day in weather.failures(rate * wander(0.17, &mut random), &mut random) {
                let customers = (100.0 * wander(1.0, &mut random)).ceil();
                rows += &format!("{},60,{customers},F{feeder},\n", moment(year, day));
            }
        }
    }
    with_rows(&rows)
}

#[test]
fn on_stormy_histories_the_ranges_hold_where_poissons_do_not() {
    let result = stormy(30, 20).json("calibrate backtest --from 2015-01-01 --to 2034-12-31");
    let ours = row(&result["rows"], "forecast", "credibility");
    assert!((0.92..=0.98).contains(&number(&ours["coverage"])), "{ours}");
    assert!(number(&ours["poisson_coverage"]) < 0.85, "{ours}");
    let risk = &result["risk"][0];
    assert!((0.05..=0.15).contains(&number(&risk["over_p90"])), "{risk}");
    assert!(number(&risk["poisson_within_90"]) < number(&risk["within_90"]), "{risk}");
}

#[test]
fn a_backtests_year_is_a_holdout_of_that_year() {
    let scratch = stormy(5, 4);
    let window = "--from 2015-01-01 --to 2018-12-31 --resamples 99";
    let backtest = scratch.json(&format!("calibrate backtest {window}"));
    assert_eq!(names(&backtest["years"], "year"), ["2017", "2018"]);
    let last = &backtest["years"][1];
    for model in ["shrunk", "auto", "credibility"] {
        let result = scratch
            .json(&format!("calibrate failures {window} --model {model} --holdout 2018-01-01"));
        for (ours, theirs) in
            [(model, "model"), ("own_mean", "own_mean"), ("overall_mean", "overall_mean")]
        {
            let deviance = number(&row(&result["holdout"], "forecast", theirs)["deviance"]);
            assert_close(number(&last[format!("{ours}_deviance")]), deviance, 1e-9);
        }
        let holds = |row: &&Value| {
            (number(&row["low"])..=number(&row["high"])).contains(&number(&row["actual"]))
        };
        let held = result["holdout_rows"].as_array().unwrap().iter().filter(holds).count();
        assert_eq!(result["holdout"][0]["coverage"], json!(held as f64 / 5.0));
    }
    assert_mentions(&warnings(&backtest), &["only 10 forecasts"]);
    assert_mentions(
        &scratch.fails(2, "calibrate backtest --from 2018-01-01"),
        &["2 whole years", "--holdout"],
    );
    assert_mentions(&scratch.fails(2, "apply 1"), &["no rate"]);
}
