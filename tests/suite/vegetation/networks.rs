//! Trimming from what a network gives: its failures, its protection and its long feeders.

use serde_json::{Value, json};

use super::command::{least, plans};
use super::records::{plan, with_feeders};
use crate::support::{Scratch, assert_close, assert_mentions, number};

/// A trunk of 2 km with 100 customers, and a fused lateral of 6 km with 20. A kW for each.
fn trunk_and_lateral() -> Scratch {
    let scratch = Scratch::new();
    scratch.write(
        "sections.csv",
        "feeder,section,parent,customers,demand_kw\nA,T,,100,100\nA,L,T,20,20\n",
    );
    scratch.write("types.csv", "type,corrective_cost,failure_rate,repair_hours\nprimary_line,1,0.5,4\ntransformer,1,1,10\n");
    scratch.write(
        "actions.csv",
        "type,action,cost,multiplier\nprimary_line,none,0,1\ntransformer,none,0,1\n",
    );
    scratch.write(
        "equipment.csv",
        "feeder,equipment,section,type,quantity\nA,L1,T,primary_line,2\nA,L2,L,primary_line,6\nA,X,L,transformer,1\n",
    );
    scratch.write("feeders.csv", "feeder,length_km\nA,8\n");
    scratch.ok("import folder .");
    scratch
}

#[test]
fn a_share_of_the_failures_falls_on_the_lines_and_cuts_what_they_feed() {
    let scratch = trunk_and_lateral();
    assert_mentions(
        &plan(&scratch, "").1,
        &["20% of the failures", "a guess", "--vegetation-share"],
    );
    let flags = "--vegetation-share 0.4 --risk expected --budget 0 --residential-price 1";
    // The feeder has 5 failures a year, and a line takes 4 hours to repair.
    let (whole, warnings) = plan(&scratch, flags);
    assert_mentions(&warnings, &["40% of the failures", "--along-network"]);
    assert_close(number(&whole["plans"][0]["unreliability"]), 2.0, 1e-9);
    assert_close(number(&whole["plans"][0]["energy_cost"]), 2.0 * 120.0 * 4.0, 1e-9);

    let cut = 0.25 * 120.0 + 0.75 * 20.0;
    let (along, _) = plan(&scratch, &format!("{flags} --along-network"));
    assert_close(number(&along["plans"][0]["unreliability"]), 2.0 * cut / 120.0, 1e-9);
    assert_close(number(&along["plans"][0]["energy_cost"]), 2.0 * cut * 4.0, 1e-9);
}

#[test]
fn with_no_demand_the_front_is_that_of_the_other_two_objectives() {
    let rows = (0..12).map(|at| {
        format!("F{at},{},{},{}\n", 20 + at * 7 % 30, 900 + at * 37 % 11 * 100, 1 + at % 5)
    });
    let rows: String = rows.collect();
    let scratch = with_feeders(&format!("feeder,length_km,customers,vegetation_rate\n{rows}"));
    let (run, warnings) = plan(&scratch, "--points 20");
    assert_mentions(&warnings, &["No demand_kw for 12 feeders", "reliability alone"]);
    assert_eq!((plans(&run).len(), &run["left_out"]), (20, &json!([])));
    assert!(
        plans(&run).iter().all(|plan| plan["energy_cost"].is_null() && number(&plan["gap"]) < 1e-4)
    );
    let best = least(&run, "unreliability");
    assert_mentions(&scratch.ok(&format!("--full show {}", best["plan"])), &["fault risk is then"]);
    scratch.ok("compare 2 3");

    scratch.write("demand.csv", "feeder,demand_kw\nF1,500\n");
    scratch.ok("import feeders demand.csv");
    let (mixed, warnings) = plan(&scratch, "--points 20");
    assert_mentions(&warnings, &["No demand_kw for 11 feeders"]);
    assert_close(
        number(&least(&mixed, "unreliability")["unreliability"]),
        number(&best["unreliability"]),
        2e-4,
    );
}

#[test]
fn a_long_feeder_is_trimmed_in_parts_on_request() {
    let scratch = with_feeders("feeder,length_km,demand_kw,vegetation_rate\nLong,300,100,12\n");
    assert_mentions(&plan(&scratch, "").1, &["--split-long"]);
    let flags = "--split-long --risk expected";
    let (run, _) = plan(&scratch, flags);
    assert_eq!(run["too_long"], json!([]));
    // Each third has one fault a quarter, and they go in the first three quarters.
    let best = least(&run, "unreliability");
    assert_close(number(&best["unreliability"]), 0.5 + 1.5 + 2.5, 1e-9);
    let shown = scratch.json(&format!("show {}", best["plan"]));
    let trims: Vec<&Value> = shown["schedule"].as_array().unwrap().iter().collect();
    assert!(
        trims.len() == 3
            && trims.iter().all(|trim| trim["feeder"] == "Long" && trim["length_km"] == 100.0)
    );

    scratch.ok(&format!("export {} --to own.csv", best["plan"]));
    let (again, _) = plan(&scratch, &format!("{flags} --force own.csv"));
    assert_eq!(
        (plans(&again).len(), &again["plans"][0]["unreliability"]),
        (1, &best["unreliability"])
    );
    let (forced, _) =
        plan(&scratch, &format!("{flags} --force-feeder Long:2 --force-feeder Long:4"));
    assert_close(number(&least(&forced, "trimming_cost")["unreliability"]), 1.5 + 3.5 + 4.0, 1e-9);
}

#[test]
fn a_run_of_format_1_stays_up_to_date_and_is_rerun_afresh() {
    let scratch = with_feeders("feeder,length_km,demand_kw,vegetation_rate\nA,10,100,4\n");
    plan(&scratch, "");
    scratch.execute(
        "UPDATE runs SET settings = json_set(json_remove(settings, '$.study.needs_demand'), \
         '$.study.planned_on', '2001-09-09')",
    );
    assert_eq!(scratch.json("runs show 1")["out_of_date"], false);
    scratch.ok("runs rerun 1");
    assert!(scratch.select::<bool>(
        "SELECT settings ->> '$.study.planned_on' > '2002' \
         AND NOT settings ->> '$.study.needs_demand' FROM runs WHERE id = 2"
    ));
}
