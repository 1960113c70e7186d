//! An import that is killed, runs out of disk, or shares the database with others.

use std::process::{Child, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use rand::prelude::*;
use rand_chacha::ChaCha8Rng;
use rustix::process::{Pid, Signal, WaitOptions, kill_process, waitpid};

use super::{count, counts, import, query};
use crate::support::{Scratch, assert_mentions, with_room_for};

const ROWS: usize = 32_000;
const BEFORE: &str = "1|1|1";
const AFTER: &str = "32000|64000|2";

/// A stored outage and feeder, and a folder that corrects both and adds several batches of outages.
fn long_import() -> Scratch {
    let scratch = Scratch::new();
    let outages = |rows: usize, customers: u32| {
        let rows = (0..rows).map(|row| {
            format!("{row},2024-01-{:02} 10:{:02}:00,5,{customers}\n", row % 28 + 1, row % 60)
        });
        format!("id,start,minutes,customers\n{}", rows.collect::<String>())
    };
    for (folder, rows, customers) in [("short", 1, 1), ("long", ROWS, 2)] {
        scratch.write(&format!("{folder}/outages.csv"), outages(rows, customers));
        scratch
            .write(&format!("{folder}/feeders.csv"), format!("feeder,customers\nA,{customers}\n"));
    }
    scratch.ok("import folder short");
    scratch
}

fn state(scratch: &Scratch) -> String {
    query(
        scratch,
        "SELECT count(*), sum(customers), (SELECT sum(customers) FROM feeders) FROM outages",
    )
    .remove(0)
}

fn start(scratch: &Scratch, line: &str) -> Child {
    scratch.command(line).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap()
}

fn signal(child: &Child, signal: Signal) {
    kill_process(Pid::from_child(child), signal).unwrap();
}

fn wait_briefly(_attempts: i32) -> bool {
    sleep(Duration::from_micros(500));
    true
}

fn undo_last(scratch: &Scratch) {
    scratch
        .ok(&format!("imports undo {}", query(scratch, "SELECT max(id) FROM finished_imports")[0]));
}

/// Starts the long import, gets the right to write between two of its batches, and freezes it
/// there.
fn frozen_midway(scratch: &Scratch) -> Child {
    const IS_MIDWAY: &str = "SELECT count(*) > 0 FROM import_parts WHERE kind = 'outages' AND \
                             import_id NOT IN finished_imports";
    let mut other = rusqlite::Connection::open(scratch.database()).unwrap();
    other.busy_handler(Some(wait_briefly)).unwrap();
    // On a busy machine the whole import may pass unseen.
    for _ in 0..20 {
        let mut child = start(scratch, "import folder long");
        while child.try_wait().unwrap().is_none() {
            sleep(Duration::from_millis(2));
            let turn =
                other.transaction_with_behavior(rusqlite::TransactionBehavior::Immediate).unwrap();
            if turn.query_row(IS_MIDWAY, [], |row| row.get(0)).unwrap() {
                signal(&child, Signal::STOP);
                waitpid(Some(Pid::from_child(&child)), WaitOptions::UNTRACED).unwrap();
                return child;
            }
        }
        undo_last(scratch);
    }
    panic!("no other writer got in during the import");
}

fn last_state(scratch: &Scratch) -> serde_json::Value {
    scratch.json("imports list")["rows"].as_array().unwrap().last().unwrap()["state"].clone()
}

#[track_caller]
fn assert_it_can_be_done_again(scratch: &Scratch) {
    assert_eq!(query(scratch, "PRAGMA integrity_check"), ["ok"]);
    scratch.ok("import folder long");
    assert_eq!(state(scratch), AFTER);
    assert_eq!(count(scratch, "outage_rows"), ROWS + 1, "hidden rows were left behind");
}

#[test]
fn killed_at_random_moments_it_leaves_all_or_nothing() {
    let (timed, scratch, mut random) = (long_import(), long_import(), ChaCha8Rng::seed_from_u64(1));
    let began = Instant::now();
    timed.ok("import folder long");
    let length = began.elapsed();
    for _ in 0..8 {
        let mut child = start(&scratch, "import folder long");
        sleep(length.mul_f64(random.random()));
        child.kill().unwrap();
        child.wait().unwrap();
        if state(&scratch) == AFTER {
            undo_last(&scratch);
        }
        assert_eq!(state(&scratch), BEFORE);
    }
    assert_it_can_be_done_again(&scratch);
}

#[test]
fn killed_midway_it_is_listed_as_interrupted() {
    let scratch = long_import();
    let mut child = frozen_midway(&scratch);
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(last_state(&scratch), "interrupted");
    assert_eq!(state(&scratch), BEFORE);
}

#[test]
fn a_full_disk_leaves_nothing_and_says_so() {
    let scratch = long_import();
    for bytes in [500, 40_000, 800_000] {
        let output = with_room_for(bytes, scratch.command("import folder long")).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(1), "{bytes} bytes: {message}");
        assert_mentions(&message, &["full", "free some space"]);
        assert_eq!(state(&scratch), BEFORE);
    }
    assert_it_can_be_done_again(&scratch);
}

#[test]
fn others_read_and_write_in_the_middle_of_an_import() {
    let scratch = long_import();
    let child = frozen_midway(&scratch);
    let others = std::panic::catch_unwind(|| {
        assert_eq!(last_state(&scratch), "writing");
        assert_eq!(scratch.json("indices --rules all")["rows"][0]["outages"], 1);
        assert_eq!(
            import(&scratch, "sections", "feeder,section,parent,customers\nB,trunk,,5\n")[0],
            1
        );
        assert_eq!(counts(&scratch, "import outages short/outages.csv --dry-run"), [0, 0, 1, 0]);
    });
    signal(&child, Signal::CONT);
    assert!(child.wait_with_output().unwrap().status.success() && others.is_ok());
    assert_eq!(state(&scratch), AFTER);
}

#[test]
fn eight_imports_of_one_file_into_a_new_database_count_it_once() {
    let scratch = Scratch::new();
    scratch
        .write("outages.csv", format!("start,minutes\n{}", "2024-01-01 10:00:00,5\n".repeat(500)));
    for child in [0; 8].map(|_| start(&scratch, "import outages outages.csv")) {
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    }
    assert_eq!((count(&scratch, "outages"), count(&scratch, "imports")), (500, 1));
}
