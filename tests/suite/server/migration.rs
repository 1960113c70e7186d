//! These tests add a heavy step of their own, so that a kill or a full disk falls within it.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use gridkeep::store::{Access, MIGRATIONS, Store};
use rand::{RngExt, SeedableRng};
use rusqlite::Connection;

use crate::support::{Scratch, assert_mentions, with_room_for};

const STEP: &str = "ALTER TABLE equipment_rows ADD COLUMN marked INTEGER;
    UPDATE equipment_rows SET marked = 1;
    CREATE TABLE padding AS SELECT zeroblob(1000) AS bytes FROM equipment_rows";

const DATABASE: &str = "GRIDKEEP_TEST_MIGRATES";

/// Runs one test again in a process of its own, where [`upgrade_if_asked`] does the migration.
fn upgrading(test: &str, database: &Path) -> Command {
    let mut command = Command::new(std::env::current_exe().unwrap());
    command
        .args(["--exact", &format!("server::migration::{test}"), "--nocapture"])
        .env(DATABASE, database);
    command.stdout(Stdio::null());
    command
}

fn upgrade_if_asked() {
    let Some(database) = std::env::var_os(DATABASE) else { return };
    signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Default::default()).unwrap();
    let steps = [MIGRATIONS, &[STEP]].concat();
    let outcome =
        Store::open(database.as_ref(), Access::Write).and_then(|store| store.migrate(&steps));
    std::process::exit(outcome.inspect_err(|error| eprintln!("{error}")).is_err().into());
}

/// Checks that the file is whole and in one format or the other, and says which.
fn is_upgraded(database: &Path) -> bool {
    let connection = Connection::open(database).unwrap();
    let number = |sql: &str| connection.query_row(sql, [], |row| row.get::<_, i64>(0));
    assert_eq!(number("SELECT integrity_check = 'ok' FROM pragma_integrity_check"), Ok(1));
    assert_eq!(number("SELECT count(*) FROM equipment"), Ok(6142));
    let is_upgraded = number("PRAGMA user_version").unwrap() > MIGRATIONS.len() as i64;
    for added in ["SELECT sum(marked) FROM equipment_rows", "SELECT count(*) FROM padding"] {
        assert_eq!(number(added).ok(), is_upgraded.then_some(6142));
    }
    is_upgraded
}

#[test]
fn killed_at_any_moment() {
    upgrade_if_asked();
    let scratch = Scratch::with_case("feeders");
    scratch.ok("backup first.db");
    let started = Instant::now();
    assert!(
        upgrading("killed_at_any_moment", &scratch.path("first.db")).status().unwrap().success()
    );
    let whole_time = started.elapsed();
    assert!(is_upgraded(&scratch.path("first.db")));
    assert!(!is_upgraded(&scratch.path(&format!("first.db.format-{}.backup", MIGRATIONS.len()))));

    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(2);
    for trial in 0..12 {
        let copy = scratch.path(&format!("{trial}.db"));
        std::fs::copy(scratch.database(), &copy).unwrap();
        let mut child = upgrading("killed_at_any_moment", &copy).spawn().unwrap();
        std::thread::sleep(whole_time.mul_f64(random.random()));
        child.kill().unwrap();
        child.wait().unwrap();
        is_upgraded(&copy);
    }
}

#[test]
fn on_a_full_disk() {
    upgrade_if_asked();
    let scratch = Scratch::with_case("feeders");
    let size = scratch.database().metadata().unwrap().len();
    // No room for the backup, and then none for the step.
    for room in [size / 2, size * 2] {
        let output =
            with_room_for(room, upgrading("on_a_full_disk", &scratch.database())).output().unwrap();
        assert_mentions(
            &String::from_utf8_lossy(&output.stderr),
            &["test.db was not upgraded", "disk", "full"],
        );
        assert!(!is_upgraded(&scratch.database()));
        scratch.ok("check");
    }
}
