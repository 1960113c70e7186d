//! Scaling to the record: SAIFI and SAIDI as a whole, and rates along a feeder.

use super::generated::seeded;
use super::storms::{Weather, moment, wander};
use super::{names, row, shown, utility, warnings};
use crate::support::{Scratch, assert_close, assert_mentions, number};

#[test]
fn the_tables_figures_serve_where_there_are_no_outages() {
    // Switching shortens most outages here, so SAIDI is not proportional to the repair times.
    let scratch = Scratch::with_case("switching/textbook-5");
    assert_mentions(&scratch.fails(2, "calibrate saifi"), &["recorded_saifi"]);
    let feeder = || scratch.json("feeders")["rows"][0].clone();
    let (before, name) = (feeder(), feeder()["feeder"].as_str().unwrap().to_string());
    scratch
        .write("feeders.csv", format!("feeder,recorded_saifi,recorded_saidi_hours\n{name},4,20\n"));
    scratch.ok("import feeders feeders.csv");
    let result = scratch.json("calibrate saifi --saidi --apply");
    assert_eq!(result["rows"][0]["source"], "recorded_saifi");
    assert_close(number(&feeder()["saifi"]), 4.0, 1e-9);
    assert_close(number(&feeder()["saidi_hours"]), 20.0, 1e-9);
    assert_close(
        number(&scratch.json("calibrate saifi --saidi")["repairs"][0]["repair_factor"]),
        1.0,
        1e-9,
    );
    scratch.ok("apply 1 --undo");
    assert_eq!(feeder()["saidi_hours"], before["saidi_hours"]);

    scratch.write("feeders.csv", format!("feeder,recorded_saidi_hours\n{name},8000\n"));
    scratch.ok("import feeders feeders.csv");
    assert_mentions(
        &warnings(&scratch.json("calibrate saifi --saidi")),
        &["keeps its repair times"],
    );
}

#[test]
fn repair_times_are_scaled_to_the_saidi_of_the_outages() {
    // F0 gets a base rate beside its equipment, and Bare has nothing else.
    let scratch = utility::network(0.5);
    scratch.write(
        "sections.csv",
        "feeder,section,parent,customers,base_rate
F0,S0,,50,2
Bare,S,,10,1
",
    );
    scratch.write(
        "feeders.csv",
        "feeder,recorded_saifi,recorded_saidi_hours
Bare,2,30
",
    );
    scratch.ok("import sections sections.csv");
    scratch.ok("import feeders feeders.csv");
    let history = utility::add_history(&scratch, 2021..2024, &mut seeded(4));
    scratch.ok("calibrate saifi --saidi --apply");
    let feeders = scratch.json("feeders");
    let saidi = |name| number(&row(&feeders["rows"], "feeder", name)["saidi_hours"]);
    let mean = history.iter().map(|year| utility::indices(year, 0..1)[1]).sum::<f64>() / 3.0;
    assert_close(saidi("F0"), mean, 1e-3);
    assert_close(saidi("Bare"), 30.0, 1e-9);
    let plan =
        shown(&scratch, "plan distribution --feeder F0 --years 1 --budget 1e9 --objective cost");
    assert_close(number(&plan["record"][1]["predicted"]), saidi("F0"), 1e-9);
}

#[test]
fn factors_along_a_feeder_are_recovered_from_a_stormy_history() {
    const ZONES: usize = 150;
    let (mut random, scratch) = (seeded(3), Scratch::new());
    let factors: Vec<f64> = (0..ZONES).map(|_| 2.0 * wander(0.7, &mut random)).collect();
    // Each zone is a fused section, and one behind a switch. Their rates add up to a half.
    let mut sections =
        "feeder,section,parent,customers,device_type,base_rate\nF,main,,1,breaker,0\n".to_string();
    let mut equipment = "feeder,equipment,section,type,failure_rate\n".to_string();
    for zone in 0..ZONES {
        sections += &format!("F,Fuse{zone},main,5,fuse,0.1\nF,Spur{zone},Fuse{zone},5,switch,0\n");
        equipment += &format!("F,Wire{zone},Spur{zone},wire,0.4\n");
    }
    let (mut outages, mut counts) =
        ("start,minutes,customers,feeder,equipment\n".to_string(), [0.0; ZONES]);
    for year in 2019..2025 {
        let weather = Weather::draw(&mut random);
        for (zone, factor) in factors.iter().enumerate() {
            for day in weather.failures(0.5 * factor, &mut random) {
                let place = ["Fuse", "FUSE", "Spur", "Wire", "unknown"][(day * 1e4) as usize % 5];
                outages += &format!("{},60,10,F,{place}{zone}\n", moment(year, day));
                counts[zone] += f64::from(place != "unknown");
            }
        }
    }
    scratch.write("case/types.csv", "type,corrective_cost\nwire,100\n");
    scratch.write("case/actions.csv", "type,action,cost,multiplier\nwire,none,0,1.1\n");
    for (name, text) in [("sections", sections), ("equipment", equipment), ("outages", outages)] {
        scratch.write(&format!("case/{name}.csv"), text);
    }
    scratch.ok("import folder case");
    let result = scratch.json("calibrate zones --from 2019-01-01 --to 2024-12-31 --apply");
    assert_eq!(names(&result["rows"], "zone").len(), ZONES);
    assert_eq!(number(&result["feeders"][0]["placed"]), counts.iter().sum::<f64>());

    // The weather of those six years sets the level. The zones' shares of it are what is fitted.
    let level = number(&result["feeders"][0]["factor"]);
    let mean = factors.iter().sum::<f64>() / ZONES as f64;
    assert_close(level, mean, 0.3);
    let (mut errors, mut covered) = ([0.0; 3], 0);
    for (zone, factor) in factors.iter().enumerate() {
        let (fit, truth) =
            (row(&result["rows"], "zone", &format!("Fuse{zone}")), factor * level / mean);
        let own_count = level * counts[zone] * ZONES as f64 / counts.iter().sum::<f64>();
        for (error, guess) in errors.iter_mut().zip([number(&fit["factor"]), own_count, level]) {
            *error += (guess - truth).powi(2) / ZONES as f64;
        }
        covered += usize::from((number(&fit["low"])..=number(&fit["high"])).contains(&truth));
    }
    let [fitted, unshrunk, flat] = errors.map(f64::sqrt);
    println!("RMS error {fitted:.2}, unshrunk {unshrunk:.2}, flat {flat:.2}; {covered} covered");
    assert!(fitted < unshrunk && fitted < 0.65 * flat && covered >= 135);
    let failures = number(&scratch.json("feeders")["rows"][0]["failures"]);
    assert_close(failures, 0.5 * ZONES as f64 * level, 1e-9);
}

#[test]
fn zones_need_outages_that_name_a_place() {
    let scratch = Scratch::with_case("rbts-bus2");
    scratch.write("outages.csv", "start,minutes,customers,feeder\n2024-03-05 10:00,60,100,F1\n");
    scratch.ok("import outages outages.csv");
    assert_mentions(&scratch.fails(2, "calibrate zones"), &["names a section", "calibrate saifi"]);
}
