//! Recorded beside predicted, on `feeders`, a feeder's page and plans.

use super::generated::seeded;
use super::utility::{self, FEEDERS};
use super::{row, warnings};
use crate::support::{assert_close, assert_mentions, number};

const PLAN: &str = "plan distribution --feeder F1 --years 1 --yearly-budget 1000";

#[test]
fn rates_that_the_record_belies_are_warned_of_first_until_they_are_scaled() {
    let scratch = utility::network(0.3);
    let history = utility::add_history(&scratch, 2021..2024, &mut seeded(1));
    let mean = |index: usize| {
        history.iter().map(|year| utility::indices(year, 1..2)[index]).sum::<f64>() / 3.0
    };
    // With no limit to hold, this plan has a lesser warning as well.
    let run = scratch.json(&format!("{PLAN} --confidence 0.9"));
    assert_mentions(&run["warnings"][1].to_string(), &["--confidence has no limit"]);
    let (feeders, page, plan) =
        (scratch.json("feeders"), scratch.json("assets --feeder F1"), scratch.json("show 1"));
    let listed = row(&feeders["rows"], "feeder", "F1");
    for shown in [listed, &page, &run, &plan] {
        assert_close(number(&shown["recorded_saifi"]), mean(0), 1e-3);
        assert_close(number(&shown["recorded_saidi_hours"]), mean(1), 1e-3);
    }
    assert_eq!(listed["differs"], true);
    assert_close(number(&plan["record"][0]["predicted"]), number(&listed["saifi"]), 1e-12);
    let cure = "gridkeep calibrate saifi --feeder F1 --saidi --apply";
    for shown in [&page, &run, &plan] {
        assert_mentions(shown["warnings"][0].as_str().unwrap(), &["is on record", cure]);
    }
    assert_mentions(
        &warnings(&feeders),
        &["6 feeders", "gridkeep calibrate saifi --saidi --apply"],
    );
    assert_mentions(&scratch.ok("show 1 --full"), &["recorded", "more than chance"]);

    scratch.ok(cure.trim_start_matches("gridkeep "));
    assert!(!warnings(&scratch.json(PLAN)).contains("on record"));
    assert_mentions(
        &warnings(&scratch.json("plan portfolio --years 1 --budget 9999")),
        &["5 feeders"],
    );
}

#[test]
fn true_rates_are_seldom_doubted_however_stormy_the_history() {
    let mut alarms = 0;
    for seed in 0..20 {
        let scratch = utility::network(1.0);
        utility::add_history(&scratch, 2022..2023 + seed as i32 % 3, &mut seeded(seed));
        let feeders = scratch.json("feeders");
        assert_eq!(
            feeders["rows"]
                .as_array()
                .unwrap()
                .iter()
                .filter(|row| row["differs"].is_boolean())
                .count(),
            FEEDERS
        );
        alarms += usize::from(warnings(&feeders).contains("on record"));
    }
    println!("{alarms} false alarms in 20 histories");
    assert!(alarms <= 3);
}

#[test]
fn the_feeders_table_is_the_record_where_there_are_no_outages() {
    let scratch = utility::network(1.0);
    let [saifi, _] = utility::expected(&utility::true_rates()[1..2]);
    for (multiple, differs) in [(1.2, false), (4.0, true)] {
        scratch.write("feeders.csv", format!("feeder,recorded_saifi\nF1,{}\n", saifi * multiple));
        scratch.ok("import feeders feeders.csv");
        let run = scratch.json(PLAN);
        assert_close(number(&run["recorded_saifi"]), saifi * multiple, 1e-12);
        assert_eq!(warnings(&run).contains("calibrate saifi --feeder F1 --apply"), differs);
    }
    // A few days of outages are no yearly figure.
    scratch.write("outages.csv", "start,minutes,customers,feeder\n2024-03-05 10:00,60,100,F1\n");
    scratch.ok("import outages outages.csv");
    assert_close(number(&scratch.json("assets --feeder F1")["recorded_saifi"]), saifi * 4.0, 1e-12);
}

#[test]
fn new_outages_date_only_a_plan_whose_limits_rest_on_them() {
    let (scratch, mut random) = (utility::network(1.0), seeded(2));
    utility::add_history(&scratch, 2021..2023, &mut random);
    scratch.ok(PLAN);
    scratch.ok("plan distribution --feeder F1 --years 1 --saifi-limit 9 --confidence 0.9");
    let before = scratch.json("show 1");
    utility::add_history(&scratch, 2023..2024, &mut random);
    assert_eq!(scratch.json("show 1"), before);
    assert_eq!(scratch.json("show 2")["out_of_date"], true);
}
