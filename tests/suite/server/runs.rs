use std::collections::BTreeMap;
use std::process::Stdio;
use std::time::Instant;

use gridkeep::error::Result;
use gridkeep::progress::Progress;
use gridkeep::report::Report;
use gridkeep::runs::{Case, Outcome, RunView, Source, StoredSettings, Study, register, worker};
use gridkeep::settings::RunSettings;
use gridkeep::store::runs::NewRun;
use gridkeep::store::{Access, Packed, Store};
use rand::{RngExt, SeedableRng};
use rustix::process::{Pid, Signal, kill_process};

use crate::support::{ENDLESS_RUN, Scratch, assert_mentions, eventually, with_room_for};

const FRONT: &str = "plan distribution --feeder N765 --points 12";

fn await_progress(scratch: &Scratch, run: i64) {
    eventually("progress", || {
        scratch.json(&format!("runs show {run}"))["progress"].as_f64() > Some(0.0)
    });
}

#[test]
fn a_detached_run_gives_what_the_foreground_gives() {
    let scratch = Scratch::with_case("feeders");
    let costs = |result: serde_json::Value| {
        result["plans"]
            .as_array()
            .unwrap()
            .iter()
            .map(|plan| plan["cost"].clone())
            .collect::<Vec<_>>()
    };
    let foreground = costs(scratch.json(&format!("{FRONT} --threads 1")));
    assert_eq!(foreground.len(), 12);
    let run = scratch.start(&format!("{FRONT} --threads 3"));
    assert_eq!(costs(scratch.json(&format!("runs wait {run}"))), foreground);
    assert_eq!(costs(scratch.json(&format!("runs show {run}"))), foreground);
    assert_eq!(costs(scratch.json(&format!("runs rerun {run}"))), foreground);
    assert_eq!(scratch.json("runs list")["rows"].as_array().unwrap().len(), 3);
}

#[test]
fn a_cancel_keeps_the_plans_found_so_far() {
    let scratch = Scratch::with_case("vegetation");
    let run = scratch.start(ENDLESS_RUN);
    await_progress(&scratch, run);
    assert_eq!(scratch.json(&format!("runs cancel {run}"))["status"], "cancelled");
    let plan = &scratch.json(&format!("runs wait {run}"))["plans"][0]["plan"];
    assert!(scratch.json(&format!("show {plan}"))["schedule"].is_array());
    eventually("the worker to leave", || scratch.processes().is_empty());
}

#[test]
fn control_c_cancels_a_run_in_the_foreground() {
    let scratch = Scratch::with_case("vegetation");
    let mut foreground =
        scratch.command(ENDLESS_RUN).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    eventually("the run", || scratch.run("runs show 1").status.success());
    await_progress(&scratch, 1);
    kill_process(Pid::from_child(&foreground), Signal::INT).unwrap();
    assert!(foreground.wait().unwrap().success());
    assert_eq!(scratch.status(1), "cancelled");
}

#[test]
fn runs_beyond_the_cores_wait_their_turn() {
    let scratch = Scratch::with_case("vegetation");
    let cores = std::thread::available_parallelism().unwrap().get();
    // Holding the other cores' locks leaves one core, on a machine of any size.
    let store = Store::open(&scratch.database(), Access::Write).unwrap();
    let _others: Vec<_> =
        (1..cores).map(|core| store.locks().wait_for(&format!("core-{core}")).unwrap()).collect();
    let runs = [(); 4].map(|()| scratch.start(ENDLESS_RUN));
    await_progress(&scratch, runs[0]);
    assert_eq!(runs.map(|run| scratch.status(run)), ["running", "queued", "queued", "queued"]);
    scratch.ok(&format!("runs cancel {}", runs[1]));
    scratch.ok(&format!("runs cancel {}", runs[0]));
    await_progress(&scratch, runs[2]);
    assert_eq!(
        runs.map(|run| scratch.status(run)),
        ["cancelled", "cancelled", "running", "queued"]
    );
    scratch.kill_all();
}

#[test]
fn a_run_killed_at_any_moment_is_whole_or_absent() {
    let scratch = Scratch::with_case("feeders");
    let started = Instant::now();
    scratch.ok(FRONT);
    let whole_time = started.elapsed();
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    for _ in 0..12 {
        let mut foreground =
            scratch.command(FRONT).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        std::thread::sleep(whole_time.mul_f64(random.random_range(0.0..1.1)));
        scratch.kill_all();
        foreground.wait().unwrap();
    }
    scratch.ok("check");
    for run in scratch.json("runs list")["rows"].as_array().unwrap() {
        assert_eq!(run["plans"], if run["status"] == "interrupted" { 0 } else { 12 }, "{run}");
    }
}

#[test]
fn a_killed_worker_says_so_and_can_be_rerun() {
    let scratch = Scratch::with_case("vegetation");
    let run = scratch.start(ENDLESS_RUN);
    await_progress(&scratch, run);
    scratch.kill_all();
    assert_mentions(
        &scratch.fails(1, &format!("runs wait {run}")),
        &["interrupted", "killed", "runs rerun"],
    );
    let again = scratch.start(&format!("runs rerun {run}"));
    await_progress(&scratch, again);
    scratch.kill_all();
}

#[test]
fn a_run_that_fills_the_disk_is_whole_or_absent() {
    let scratch = Scratch::with_case("feeders");
    let mut refusals = 0;
    for kilobytes in [0, 4, 33, 48, 64, 80, 96, 128, 4096] {
        let output = with_room_for(kilobytes << 10, scratch.command(FRONT)).output().unwrap();
        if !output.status.success() {
            refusals += 1;
            assert_eq!(output.status.code(), Some(1));
            assert_mentions(&String::from_utf8_lossy(&output.stderr), &["disk", "full"]);
        }
        scratch.ok("check");
    }
    assert!((3..9).contains(&refusals), "{refusals}");
    for run in scratch.json("runs list")["rows"].as_array().unwrap() {
        let is_lost = run["status"] == "interrupted" || run["status"] == "failed";
        assert_eq!(run["plans"], if is_lost { 0 } else { 12 }, "{run}");
    }
}

struct Faulty;

#[derive(clap::Args, serde::Serialize, serde::Deserialize)]
struct NoSettings {}

impl Study for Faulty {
    const NAME: &'static str = "plan faulty";
    const KIND: gridkeep::runs::StudyKind = gridkeep::runs::StudyKind::Planner;
    const ABOUT: &'static str = "";
    const EXAMPLES: &'static [&'static str] = &[];
    type Settings = NoSettings;
    type Input = ();
    type Summary = ();
    type Schedule = ();

    fn load(_: &Source, _: &NoSettings, _: &RunSettings) -> Result<()> {
        Ok(())
    }

    fn subject((): &(), _: &NoSettings) -> String {
        String::new()
    }

    fn compute(_: &Case<Self>, _: &Progress) -> Result<Outcome<(), ()>> {
        rayon::join(|| (), || panic!("the front is upside down")).1
    }

    fn run_report(_: &RunView<Self>) -> Result<Report> {
        Ok(Report::default())
    }
}

#[test]
fn a_panic_becomes_a_failed_run_with_its_message() {
    let scratch = Scratch::new();
    let store = Store::open(&scratch.database(), Access::Write).unwrap();
    let settings = StoredSettings {
        study: serde_json::json!({}),
        run: RunSettings::default(),
        apply: false,
        after_run: None,
    };
    let (snapshot, digest) = Packed::with_digest(&()).unwrap();
    let new = NewRun {
        study: Faulty::NAME,
        subject: String::new(),
        settings: serde_json::to_value(settings).unwrap(),
        label: None,
        snapshot,
        digest,
        data_stamp: String::new(),
        files: BTreeMap::new(),
        calibrations: Default::default(),
        warnings: Vec::new(),
    };
    let (run, _life) = store.add_run(&new).unwrap();
    assert!(worker::work_on(&store, &register::<Faulty>(), run).is_err());
    assert_mentions(
        &scratch.fails(1, &format!("runs wait {run}")),
        &["failed", "the front is upside down"],
    );
}
