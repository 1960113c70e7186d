//! `calibrate generators`.

use gridkeep::calibrate::generators::availability;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rand_distr::{Distribution, Exp1};

use crate::support::{Scratch, assert_close, assert_mentions, number};

#[test]
fn a_rate_is_forced_hours_over_observed_hours_and_the_planner_uses_it() {
    let scratch = Scratch::new();
    let header = "system,unit,capacity_mw,forced_outage_rate,cost_per_mwh,maintenance_weeks";
    scratch.write("data/generators.csv", format!("{header}\nS,A,100,0.5,10,0\nS,B,100,0.2,10,0\n"));
    scratch.write(
        "data/load.csv",
        format!(
            "system,hour,mw\n{}",
            (1..=168).map(|hour| format!("S,{hour},50\n")).collect::<String>()
        ),
    );
    scratch.ok("import folder data");
    assert_mentions(&scratch.fails(2, "calibrate generators"), &["import generator_outages"]);
    // Six hours inside the window, then two rows that overlap to make eighteen.
    let outages = [
        "2023-12-31 12:00,2024-01-01 06:00",
        "2024-01-05 00:00,2024-01-05 12:00",
        "2024-01-05 08:00,2024-01-05 18:00",
    ];
    scratch.write(
        "outages.csv",
        format!(
            "system,unit,start,end\n{}",
            outages.map(|times| format!("S,A,{times}\n")).concat()
        ),
    );
    scratch.ok("import generator_outages outages.csv");

    assert_eq!(
        number(&scratch.json("calibrate generators")["rows"][0]["observed_hours"]),
        6.0 * 24.0
    );
    assert_mentions(
        &scratch.fails(2, "calibrate generators --from 2025-01-01"),
        &["2023-12-31 to 2024-01-05"],
    );
    let run = scratch.json("calibrate generators --from 2024-01-01 --to 2024-01-10 --apply");
    let figures = ["events", "forced_outage_rate", "mttf_hours", "mttr_hours"]
        .map(|key| number(&run["rows"][0][key]));
    assert_eq!(figures, [2.0, 0.1, 108.0, 12.0]);
    assert_mentions(
        &run["warnings"].to_string(),
        &["keeps the given rate: 1 unit (B)", "counted as one"],
    );

    let planned = scratch.json("plan generation");
    assert_close(number(&planned["plans"][0]["lole_hours"]), 168.0 * 0.1 * 0.2, 1e-12);
    assert_eq!(planned["calibrations"][0], run["run"]);
}

#[test]
fn the_intervals_hold_the_truth_nineteen_times_in_twenty() {
    let (mttf, mttr, window) = (950.0, 50.0, 0..20_000 * 3600);
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut covered = [0; 3];
    for _ in 0..1000 {
        let mut now = 0;
        let mut wait = |hours: f64| {
            let draw: f64 = Exp1.sample(&mut random);
            now += (3600.0 * hours * draw) as i64;
            now
        };
        let found = availability((0..60).map(|_| wait(mttf)..wait(mttr)), &window);
        let estimates = [
            (found.rate, 0.05),
            (found.mttf_hours.unwrap(), mttf),
            (found.mttr_hours.unwrap(), mttr),
        ];
        covered
            .iter_mut()
            .zip(estimates)
            .for_each(|(count, (estimate, truth))| *count += u32::from(estimate.covers(truth)));
    }
    assert!(covered.iter().all(|count| (925..=975).contains(count)), "{covered:?}");
}
