use std::fs;

use rusqlite::Connection;

use crate::support::{Scratch, assert_mentions, case, with_room_for};

/// Every way in is refused with the file's name, and changes no byte of it.
fn assert_refused(scratch: &Scratch, reason: &str) {
    let before = fs::read(scratch.database()).unwrap();
    let import = format!("import folder '{}'", case("line"));
    for line in [
        "",
        "check",
        "feeders",
        "runs list",
        "backup copy.db",
        "plan portfolio",
        "approve 1",
        &import,
    ] {
        assert_mentions(&scratch.fails(2, line), &["test.db", reason, "left untouched"]);
        assert!(fs::read(scratch.database()).unwrap() == before, "`{line}` changed the file");
    }
}

#[test]
fn another_programs_file_is_refused() {
    let scratch = Scratch::new();
    Connection::open(scratch.database())
        .unwrap()
        .execute_batch("CREATE TABLE recipes (name)")
        .unwrap();
    assert_refused(&scratch, "another program's");
}

#[test]
fn a_newer_versions_file_is_refused() {
    let scratch = Scratch::with_case("rbts-bus2");
    Connection::open(scratch.database())
        .unwrap()
        .pragma_update(None, "user_version", 9999)
        .unwrap();
    assert_refused(&scratch, "newer gridkeep");
}

#[test]
fn a_file_that_is_no_database_is_refused() {
    let scratch = Scratch::new();
    for content in ["x".to_string(), "feeder,section\n".repeat(200)] {
        scratch.write("test.db", content);
        assert_refused(&scratch, "damaged");
    }
}

#[test]
fn a_file_cut_short_is_refused() {
    let scratch = Scratch::with_case("feeders");
    let whole = fs::read(scratch.database()).unwrap();
    scratch.write("test.db", &whole[..whole.len() / 2]);
    assert_refused(&scratch, "damaged");
}

#[test]
fn damage_deep_in_a_file_is_found_and_named() {
    let scratch = Scratch::with_case("feeders");
    let mut bytes = fs::read(scratch.database()).unwrap();
    let length = bytes.len();
    bytes[length / 2..length * 9 / 10].fill(0x55);
    scratch.write("test.db", &bytes);
    for line in ["check", "feeders", "plan portfolio"] {
        assert_mentions(&scratch.fails(2, line), &["test.db", "damaged"]);
    }
    assert!(fs::read(scratch.database()).unwrap() == bytes);
}

#[test]
fn check_reads_every_stored_result() {
    let scratch = Scratch::with_case("rbts-bus2");
    scratch.ok("plan portfolio --points 2");
    assert_eq!(scratch.json("check")["ok"], true);
    let sql = "UPDATE plan_schedules SET content = x'0102' WHERE plan_id = 1";
    Connection::open(scratch.database()).unwrap().execute_batch(sql).unwrap();
    let output = scratch.run("check");
    assert_eq!(output.status.code(), Some(2));
    assert_mentions(&String::from_utf8_lossy(&output.stdout), &["the schedule of plan 1"]);
}

#[test]
fn a_backup_holds_no_half_of_anyones_work() {
    let scratch = Scratch::with_case("rbts-bus2");
    let rows = "SELECT count(*) FROM equipment";
    let count = |name: &str| {
        Connection::open(scratch.path(name))
            .unwrap()
            .query_row(rows, [], |row| row.get::<_, i64>(0))
    };
    let before = count("test.db").unwrap();
    std::thread::scope(|scope| {
        let writer = scope.spawn(|| {
            scratch.ok(&format!("import folder '{}'", case("feeders")));
            scratch.ok("plan distribution --feeder N765 --points 5");
        });
        while !writer.is_finished() {
            scratch.ok("backup copy.db --overwrite");
            scratch.ok("--db copy.db check");
            assert!([before, before + 6142].contains(&count("copy.db").unwrap()));
        }
    });
    assert_mentions(&scratch.fails(2, "backup copy.db"), &["copy.db exists", "--overwrite"]);
    assert_mentions(&scratch.fails(2, "backup test.db --overwrite"), &["the database itself"]);
}

#[test]
fn a_full_disk_can_still_be_read() {
    let scratch = Scratch::with_case("rbts-bus2");
    for line in ["feeders", "check"] {
        let output = with_room_for(0, scratch.command(line)).output().unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stdout), scratch.ok(line));
    }
}

#[test]
fn reading_creates_no_database() {
    let scratch = Scratch::new();
    for listing in
        ["feeders", "runs list", "imports list", "plans", "indices --by year", "comparisons list"]
    {
        assert_eq!(scratch.json(listing)["rows"], serde_json::json!([]), "{listing}");
    }
    assert_mentions(&scratch.fails(2, "plan portfolio"), &["no database at", "gridkeep import"]);
    assert!(!scratch.database().exists());
}

#[test]
fn the_rollback_journal_serves_a_network_drive() {
    let scratch = Scratch::with_case("rbts-bus2");
    assert_eq!(scratch.json("config journal rollback")["journal"], "rollback");
    scratch.ok("plan portfolio --points 3");
    assert!(!scratch.path("test.db-shm").exists());
    assert_eq!(scratch.json("config journal wal")["journal"], "wal");
}
