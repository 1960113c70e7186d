//! Risk from the utility's own scatter, and limits that hold in a share of real years.

use serde_json::Value;
use statrs::distribution::{ContinuousCDF, Gamma};

use super::generated::seeded;
use super::storms::moment;
use super::utility::{self, FEEDERS};
use super::{row, shown, warnings};
use crate::support::{Scratch, assert_close, assert_mentions, number, public};

/// Each history is calibrated and planned on as a user would. The years that follow come from the
/// true rates, which the planner never sees.
#[test]
fn a_confidence_of_nine_in_ten_is_breached_about_one_year_in_ten() {
    const HISTORIES: u64 = 24;
    const YEARS: usize = 400;
    let names =
        ["whole SAIFI", "feeder SAIFI", "area SAIFI", "area SAIDI", "whole SAIFI on average"];
    let parts = [(0..FEEDERS, 0), (0..1, 0), (2..4, 0), (4..6, 1), (0..FEEDERS, 0)];
    let limits = parts
        .clone()
        .map(|(feeders, index)| 1.1 * utility::expected(&utility::true_rates()[feeders])[index]);
    let mut breached = [0.0; 5];
    for seed in 0..HISTORIES {
        let (scratch, mut random) = (utility::network(0.5), seeded(100 + seed));
        utility::add_history(&scratch, 2019..2024, &mut random);
        scratch.ok("calibrate saifi --saidi --apply");
        let plan = |flags: &str| {
            utility::rates_under(&shown(
                &scratch,
                &format!("plan portfolio --years 1 --gap 0.01 {flags}"),
            ))
        };
        let whole = format!("--saifi-limit {}", limits[0]);
        let (sure, plain) = (plan(&format!("{whole} --confidence 0.9")), plan(&whole));
        let [_, feeder, saifi, saidi, _] = limits;
        scratch.write(
            "limits/feeders.csv",
            format!("feeder,area,saifi_limit\nF0,,{feeder}\nF2,A,\nF3,A,\nF4,B,\nF5,B,\n"),
        );
        scratch.write(
            "limits/areas.csv",
            format!("area,saifi_limit,saidi_limit\nA,{saifi},\nB,,{saidi}\n"),
        );
        scratch.ok("import folder limits");
        let local = plan("--objective cost --confidence 0.9");
        for _ in 0..YEARS {
            let years = [sure, local, plain].map(|rates| utility::year(&rates, &mut random));
            for (place, plan) in [0, 1, 1, 1, 2].into_iter().enumerate() {
                let (feeders, index) = parts[place].clone();
                let is_over = utility::indices(&years[plan], feeders)[index] > limits[place];
                breached[place] += f64::from(is_over) / (YEARS as f64 * HISTORIES as f64);
            }
        }
    }
    for (name, share) in names.iter().zip(breached) {
        println!("{name}: over its limit in {:.1}% of years", 100.0 * share);
    }
    assert!(breached[..4].iter().all(|share| (0.06..=0.14).contains(share)), "{breached:?}");
    assert!(breached[4] > 0.3, "{breached:?}");
}

#[test]
fn a_plan_says_what_its_confidence_costs() {
    let scratch = utility::network(1.0);
    utility::add_history(&scratch, 2020..2024, &mut seeded(5));
    let line = "plan distribution --feeder F2 --years 2 --saifi-limit 8,7 --saidi-limit 40";
    let (plain, sure) =
        (shown(&scratch, line), shown(&scratch, &format!("{line} --confidence 0.9")));
    let figures = &sure["confidence"];
    assert_eq!(figures["cost_on_average"], plain["cost"]);
    assert_close(
        number(&figures["extra_cost"]),
        number(&sure["cost"]) - number(&plain["cost"]),
        1e-12,
    );
    assert!(number(&figures["extra_cost"]) > 0.0 && number(&figures["chance_on_average"]) > 0.3);
    assert_mentions(sure["summary"].as_str().unwrap(), &["9 years in 10 costs", "on average"]);
    assert_eq!(sure["saifi_limits"], plain["saifi_limits"]);
    for (year, risk) in sure["risk"].as_array().unwrap().iter().enumerate() {
        assert!((0.07..=0.100_001).contains(&number(&risk["chance"])), "{risk}");
        assert!(number(&risk["saifi"]) <= number(&figures["mean_saifi_limits"][year]));
        assert_eq!(risk["from_history"], true);
    }
    assert!(number(&sure["saidi_risk"][0]["chance"]) <= 0.100_001);

    // A refusal names the limit as it was given, and the lowest one can be typed back.
    let tight = "plan distribution --feeder F2 --years 1 --confidence 0.9 --saifi-limit";
    let output = scratch.run(&format!("--json {tight} 2.5"));
    let refused: Value = serde_json::from_slice(&output.stdout).unwrap();
    let message = refused["message"].as_str().unwrap();
    assert_eq!(refused["status"], "infeasible");
    assert_mentions(message, &["9 years in 10", "(2.5)"]);
    let lowest: f64 = message.rsplit(' ').next().unwrap().parse().unwrap();
    assert_close(lowest, number(&refused["lowest_saifi"]), 1e-5);
    assert_close(
        number(&shown(&scratch, &format!("{tight} {lowest}"))["risk"][0]["chance"]),
        0.1,
        1e-3,
    );
    scratch.fails(1, &format!("{tight} {}", lowest * 0.999));
    scratch.fails(2, &format!("{line} --confidence 90"));
}

#[test]
fn without_a_history_the_poisson_figure_is_held_and_said_to_be_too_low() {
    let scratch = utility::network(0.2);
    for flags in [
        "--saifi-limit 1.6",
        "--saifi-limit 2.2 --look-ahead 1",
        "--saifi-limit 1.6 --method milp --gap 0.05",
    ] {
        let plan = shown(
            &scratch,
            &format!("plan distribution --feeder F0 --years 1 --confidence 0.9 {flags}"),
        );
        let risk = &plan["risk"][0];
        assert!((0.03..=0.105).contains(&number(&risk["chance"])), "{flags}: {risk}");
        assert!(risk["from_history"] == false && number(&risk["samples"]) >= 1000.0);
        assert_mentions(&warnings(&plan), &["Real years vary more"]);
    }
}

#[test]
fn the_chance_is_the_one_worked_from_the_weekly_totals() {
    // In each of two years, 26 weeks have one outage of all 500 customers, and one has a storm of 8.
    let scratch = utility::network(1.0);
    let mut rows = "start,minutes,customers,feeder\n".to_string();
    for year in [2021, 2022] {
        let storm = (0..8).map(|hour| 8.0 + f64::from(hour) / 24.0);
        for day in (0..25).map(|week| f64::from(week) * 14.0).chain([364.0]).chain(storm) {
            rows += &format!("{},60,500,F0\n", moment(year, day));
        }
    }
    scratch.write("outages.csv", rows);
    scratch.ok("import outages outages.csv");
    scratch.ok("calibrate saifi --feeder F0 --apply");
    let plan = shown(&scratch, "plan portfolio --feeder F0 --years 1 --saifi-limit 50");
    let clustering = 52.0 * (26.0 + 64.0 - 34.0 * 34.0 / 52.0) / 51.0 / 34.0;
    let mean = number(&plan["saifi"][0]);
    let variance = (1.0 + 1.64 / 3.24) * clustering * mean + (0.2 * mean).powi(2);
    let gamma = Gamma::new(mean * mean / variance, mean / variance).unwrap();
    assert_close(number(&plan["risk"][0]["chance"]), gamma.sf(50.0), 1e-8);
    assert_close(number(&plan["risk"][0]["p90"]), gamma.inverse_cdf(0.9), 1e-4);
    assert_eq!(row(&plan["feeder_risk"], "index", "SAIFI")["p90"], plan["risk"][0]["p90"]);
}

/// All of BC Hydro stands as one area of equal feeders, at the mean that was forecast for 2024.
#[test]
#[ignore = "needs the published files"]
fn public_bchydro_had_a_fair_chance_of_its_bad_year() {
    let scratch = Scratch::new();
    scratch.ok(&format!("import outages '{}'", public("histories/bchydro.csv.gz")));
    scratch.execute("DELETE FROM outage_rows WHERE start >= unixepoch('2024-01-01'); DELETE FROM outage_summary");
    let rows: String = scratch.select(
        "SELECT group_concat('\"' || feeder || '\",S,,1000,' || rate, char(10)) FROM (SELECT feeder,
         3292.578 * total(customers) / (SELECT total(customers) FROM outages WHERE feeder > '') AS rate
         FROM outages WHERE feeder > '' GROUP BY feeder)",
    );
    scratch.write("sections.csv", format!("feeder,section,parent,customers,base_rate\n{rows}\n"));
    scratch.ok("import sections sections.csv");
    let limit = 3733.647 / rows.lines().count() as f64;
    let plan = shown(&scratch, &format!("plan portfolio --years 1 --saifi-limit {limit}"));
    println!("{}", plan["risk"][0]);
    assert_close(number(&plan["risk"][0]["chance"]), 0.22, 0.05);
}
