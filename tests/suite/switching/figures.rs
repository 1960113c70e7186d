//! The figures of `tests/cases/switching`, through the commands.

use serde_json::Value;

use crate::support::{Scratch, assert_close, assert_mentions, case, number};

/// SAIFI, SAIDI and MAIFI over the customers of all the feeders, and their energy not supplied.
pub fn indices(scratch: &Scratch, flags: &str) -> [f64; 4] {
    let listed = scratch.json(&format!("feeders {flags}"));
    let rows = listed["rows"].as_array().unwrap();
    let sum = |figure: &dyn Fn(&Value) -> f64| rows.iter().map(figure).sum::<f64>();
    let mean = |key: &str| {
        sum(&|row| number(&row[key]) * number(&row["customers"]))
            / sum(&|row| number(&row["customers"]))
    };
    let energy = sum(&|row| row["ens_kwh"].as_f64().unwrap_or(0.0));
    [mean("saifi"), mean("saidi_hours"), mean("maifi"), energy]
}

#[test]
fn every_case_gives_its_indices_and_each_section_its_own() {
    let expected = std::fs::read_to_string(case("switching/expected.json")).unwrap();
    let expected: Value = serde_json::from_str(&expected).unwrap();
    for (name, expected) in expected.as_object().unwrap() {
        println!("{name}");
        let scratch = Scratch::with_case(&format!("switching/{name}"));
        let keys = ["saifi", "saidi", "maifi", "ens_kwh"];
        for (figure, key) in indices(&scratch, "").into_iter().zip(keys) {
            assert_close(figure, number(&expected["indices"][key]), 1e-8);
        }
        for row in scratch.json("feeders")["rows"].as_array().unwrap() {
            let feeder = row["feeder"].as_str().unwrap();
            let assets = scratch.json(&format!("assets --feeder {feeder}"));
            for section in assets["sections"].as_array().unwrap() {
                let name = format!("{feeder}/{}", section["section"].as_str().unwrap());
                for key in ["interruptions", "hours"] {
                    let wanted = number(&expected["sections"][&name][key]);
                    assert_close(number(&section[key]), wanted, 1e-8);
                }
            }
        }
    }
}

#[test]
fn four_minutes_are_momentary_but_not_under_prodist() {
    let scratch = Scratch::with_case("switching/textbook-remote");
    let [saifi, saidi, maifi, energy] = indices(&scratch, "--rules prodist");
    assert_close(saifi, 1.153333, 1e-6);
    assert_close(saidi, 1.799667, 1e-6);
    assert_close(energy, 25_250.0, 1e-9);
    assert_eq!(maifi, 0.0);
    let today = |flags: &str| {
        let run = scratch.json(&format!("plan distribution --feeder T --saifi-limit 9 {flags}"));
        number(&run["plans"][0]["saifi"][0])
    };
    assert!(today("--rules prodist") > 1.3 * today(""));
}

fn plan(scratch: &Scratch, flags: &str) -> Value {
    scratch.json(&format!("plan {flags} --gap 0"))["plans"][0].clone()
}

fn discounted(by_year: &Value) -> f64 {
    let years = by_year.as_array().unwrap().iter().zip(1..);
    years.map(|(money, year)| number(money) / 1.15_f64.powi(year)).sum()
}

#[test]
fn saidi_limits_cost_what_highs_proved() {
    let scratch = Scratch::with_case("switching/rbts-bus2-e");
    for (limit, cost) in [(0.9, 47_101.42), (1.4, 34_148.33), (2.0, 25_256.34)] {
        let plan = plan(&scratch, &format!("portfolio --saidi-limit {limit}"));
        assert_close(number(&plan["cost"]), cost, 1e-6);
        assert_eq!(discounted(&plan["interruption_cost"]), 0.0);
    }
    scratch.execute("UPDATE section_rows SET device_type = NULL WHERE parent IS NULL");
    assert_close(indices(&scratch, "")[1], 0.765575, 1e-6);
    scratch.execute("DELETE FROM tie_rows; UPDATE section_rows SET switch_hours = 1000");
    assert_close(indices(&scratch, "")[1], 1.315976, 1e-6);
    scratch.fails(1, "plan portfolio --saidi-limit 0.9");
    for (limit, cost) in [(1.4, 1.41 * 34_148.33), (2.0, 1.48 * 25_256.34)] {
        let plan = plan(&scratch, &format!("portfolio --saidi-limit {limit}"));
        assert_close(number(&plan["cost"]), cost, 4e-3);
    }
}

#[test]
fn priced_interruptions_join_the_cost() {
    let scratch = Scratch::with_case("switching/rbts-bus2-priced");
    let free = plan(&scratch, "portfolio --objective cost");
    assert_close(number(&free["cost"]), 120_510.65, 1e-7);
    assert_close(discounted(&free["preventive"]), 32_246.34, 1e-6);
    assert_close(discounted(&free["interruption_cost"]), 75_958.32, 1e-6);
    let limited = plan(&scratch, "portfolio --saidi-limit 1");
    assert_close(number(&limited["cost"]), 124_215.62, 1e-7);
}

#[test]
fn no_budget_counts_the_customers_losses() {
    let scratch = Scratch::with_case("switching/rbts-bus2-priced");
    for method in ["exact", "milp"] {
        let flags = format!("--feeder F2 --saifi-limit 9 --budget 2500 --method {method}");
        let plan = plan(&scratch, &format!("distribution {flags} --interruption-cost 50"));
        let outlay = discounted(&plan["preventive"]) + discounted(&plan["corrective"]);
        assert!(outlay <= 2500.0 && number(&plan["cost"]) > 2500.0, "{plan}");
    }
    let plan = plan(&scratch, "portfolio --budget 30000 --method compose");
    assert!(discounted(&plan["preventive"]) + discounted(&plan["corrective"]) <= 30_000.0);
}

#[test]
fn the_methods_agree_where_base_rates_are_priced() {
    let scratch = Scratch::with_case("switching/textbook-5");
    scratch.execute("UPDATE section_rows SET base_rate = 0.1");
    let by = |method: &str| {
        let flags = format!("--saidi-limit 4.2 --interruption-cost 0.05 --method {method}");
        plan(&scratch, &format!("distribution --feeder T {flags}"))
    };
    let exact = by("exact");
    let parts = ["preventive", "corrective", "interruption_cost"];
    assert_close(
        parts.iter().map(|key| discounted(&exact[key])).sum(),
        number(&exact["cost"]),
        1e-9,
    );
    for plan in [by("milp"), by("dp"), exact.clone()] {
        assert_close(number(&plan["cost"]), number(&exact["cost"]), 1e-9);
        assert_close(number(&plan["lower_bound"]), number(&exact["cost"]), 1e-6);
    }
}

#[test]
fn a_price_needs_a_demand_which_the_feeder_can_give() {
    let scratch = Scratch::with_case("switching/textbook-1");
    scratch.execute("UPDATE section_rows SET demand_kw = NULL");
    let line = "plan distribution --feeder T --saifi-limit 99 --interruption-cost 2";
    assert_mentions(&scratch.fails(2, line), &["demand_kw"]);
    scratch.write("feeders.csv", "feeder,demand_kw\nT,14000\n");
    scratch.ok("import feeders feeders.csv");
    assert_close(indices(&scratch, "")[3], 84_000.0, 1e-9);
    assert!(number(&scratch.json(line)["plans"][0]["interruption_cost"][0]) > 0.0);
}
