//! The formulas against a line that is lived through event by event, and billed by the minute.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{plan, with_lines};
use crate::support::{Scratch, number};

const BATCHES: usize = 50;
const YEARS_A_BATCH: f64 = 2000.0;
const PAYMENT_A_MINUTE: f64 = 2_150_000.0 / (730.0 * 60.0);
const KEYS: [&str; 5] =
    ["forced_penalty", "planned_penalty", "work_cost", "unavailability", "failures_a_year"];

/// Times are mean hours.
struct Line {
    wear_rate: f64,
    interval: f64,
    repair: f64,
    inspection: f64,
    live_job: f64,
    outage_job: f64,
    wait: f64,
    outage_share: f64,
}

/// The figures of [`KEYS`] over one batch, which ends as a repair does.
fn live_through(line: &Line, random: &mut ChaCha8Rng) -> [f64; 5] {
    let (mut clock, mut stage) = (0.0, 1);
    let (mut forced, mut planned, mut work, mut down, mut failures) = (0.0, 0.0, 0.0, 0.0, 0.0);
    loop {
        let (finds, needs_outage) =
            (!random.random_bool(line.outage_share), random.random_bool(line.outage_share));
        let mut lasting = |mean: f64| -mean * (1.0 - random.random::<f64>()).ln();
        let (to_wear, to_inspection) = (lasting(1.0 / line.wear_rate), lasting(line.interval));
        clock += to_wear.min(to_inspection);
        if to_inspection < to_wear {
            clock += lasting(line.inspection);
            work += 5000.0;
            if finds && needs_outage {
                let hours = lasting(line.outage_job);
                (clock, down, work) =
                    (clock + lasting(line.wait) + hours, down + hours, work + 9000.0);
                planned += PAYMENT_A_MINUTE * 10.0 * 60.0 * hours;
            } else if finds {
                (clock, work) = (clock + lasting(line.live_job), work + 700.0);
            }
            stage = if finds { 1 } else { stage };
        } else if stage < 3 {
            stage += 1;
        } else {
            let minutes = 60.0 * lasting(line.repair);
            forced +=
                PAYMENT_A_MINUTE * (150.0 * minutes.min(300.0) + 10.0 * (minutes - 300.0).max(0.0));
            (clock, down, failures, stage) =
                (clock + minutes / 60.0, down + minutes / 60.0, failures + 1.0, 1);
            if clock > YEARS_A_BATCH * 8760.0 {
                let months = clock / 730.0;
                return [
                    forced / months,
                    planned / months,
                    work / months,
                    down / clock,
                    12.0 * failures / months,
                ];
            }
        }
    }
}

/// The wear rate is the plan's own. It is checked by the count of failures at today's interval.
fn assert_agrees(scratch: &Scratch, days: f64, line: &Line) -> f64 {
    let formulas = plan(
        scratch,
        &format!("--at-days {days} --inspection-cost 5000 --live-cost 700 --outage-cost 9000"),
    );
    let line =
        Line { wear_rate: number(&formulas["degradation_rate"]), interval: 24.0 * days, ..*line };
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let batches: Vec<[f64; 5]> = (0..BATCHES).map(|_| live_through(&line, &mut random)).collect();
    for (place, key) in KEYS.iter().enumerate() {
        let mean = batches.iter().map(|batch| batch[place]).sum::<f64>() / BATCHES as f64;
        let squares: f64 = batches.iter().map(|batch| (batch[place] - mean).powi(2)).sum();
        let error = (squares / (BATCHES * (BATCHES - 1)) as f64).sqrt();
        let formula = number(&formulas[key]);
        println!(
            "{days} days, {key}: formula {formula:.6e}, simulated {mean:.6e}, {:+.2} errors",
            (mean - formula) / error
        );
        assert!(
            (mean - formula).abs() < 3.5 * error,
            "{key} at {days} days: {formula}, not {mean} ± {error}"
        );
        assert!(error < 0.03 * mean, "the simulation of {key} is too short to show anything");
    }
    number(&formulas["failures_a_year"])
}

#[test]
fn the_published_line() {
    let scratch = Scratch::with_case("line");
    let line = Line {
        wear_rate: 0.0,
        interval: 0.0,
        repair: 7.57 / 14.0,
        inspection: 303.8 / 7.0,
        live_job: 2635.12 / 101.0,
        outage_job: 12.28 / 4.0,
        wait: 720.0,
        outage_share: 4.0 / 105.0,
    };
    assert!((assert_agrees(&scratch, 365.0, &line) - 2.0).abs() < 1e-9);
    assert_agrees(&scratch, 30.0, &line);
}

/// Over half of its repairs outlast the 300 minutes of the higher factor.
#[test]
fn a_line_with_long_repairs() {
    let events = "L,failure,30,270\nL,inspection,20,200\nL,live_maintenance,14,112\n\
                  L,outage_maintenance,6,72";
    let scratch = with_lines("L,2150000,10,180,200", events);
    let line = Line {
        wear_rate: 0.0,
        interval: 0.0,
        repair: 9.0,
        inspection: 10.0,
        live_job: 8.0,
        outage_job: 12.0,
        wait: 200.0,
        outage_share: 0.3,
    };
    assert!((assert_agrees(&scratch, 180.0, &line) - 3.0).abs() < 1e-9);
    assert_agrees(&scratch, 45.0, &line);
}
