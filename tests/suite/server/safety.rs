//! Nothing reports a success that was not one, and nothing is destroyed on the way.

use std::fs::{self, Permissions};
use std::io::{BufRead, BufReader};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};

use rusqlite::Connection;
use rustix::process::{Pid, Signal, kill_process};

use crate::support::{ENDLESS_RUN, EXECUTABLE, Scratch, assert_mentions, case};

#[test]
fn a_reader_without_write_permission_sees_one_state_while_others_write() {
    if !rustix::process::geteuid().is_root() {
        return eprintln!("skipped: only root can act as another user");
    }
    let scratch = Scratch::with_case("rbts-bus2");
    scratch.execute(
        "CREATE TABLE ballast (round INTEGER, bytes BLOB); CREATE INDEX by_round ON ballast \
         (round);
        WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 20000)
        INSERT INTO ballast SELECT 0, zeroblob(1000) FROM n",
    );
    assert!(
        Command::new("cp")
            .arg(EXECUTABLE)
            .arg(scratch.path("gridkeep"))
            .status()
            .unwrap()
            .success()
    );
    fs::create_dir(scratch.path("out")).unwrap();
    for (name, mode) in [("", 0o755), ("test.db", 0o644), ("out", 0o777)] {
        fs::set_permissions(scratch.path(name), Permissions::from_mode(mode)).unwrap();
    }
    let as_outsider = |line: &str| {
        let mut command = Command::new(scratch.path("gridkeep"));
        command.args(["--db", "test.db"]).args(line.split(' ')).current_dir(scratch.path(""));
        command.uid(64_009).gid(64_009).output().unwrap()
    };
    let is_over = AtomicBool::new(false);
    let outputs: Vec<_> = std::thread::scope(|scope| {
        scope.spawn(|| {
            while !is_over.load(Ordering::Relaxed) {
                scratch.execute("UPDATE ballast SET round = round + 1 WHERE rowid % 200 = 0");
                std::thread::sleep(std::time::Duration::from_millis(15));
            }
        });
        let outputs = (0..6)
            .flat_map(|copy| [as_outsider(&format!("backup out/{copy}.db")), as_outsider("check")])
            .collect();
        is_over.store(true, Ordering::Relaxed);
        outputs
    });
    for output in outputs.iter().filter(|output| !output.status.success()) {
        assert_mentions(&String::from_utf8_lossy(&output.stderr), &["others kept writing"]);
    }
    let copies: Vec<_> =
        fs::read_dir(scratch.path("out")).unwrap().map(|copy| copy.unwrap().path()).collect();
    assert!(!copies.is_empty());
    for copy in copies {
        let sql = "SELECT (SELECT * FROM pragma_integrity_check) = 'ok' AND count(DISTINCT round) \
                   = 1
                   FROM ballast WHERE rowid % 200 = 0";
        assert_eq!(Connection::open(copy).unwrap().query_row(sql, [], |row| row.get(0)), Ok(true));
    }
}

#[test]
fn a_backup_is_not_mixed_with_a_leftover_log_nor_put_over_a_database_in_use() {
    let scratch = Scratch::with_case("rbts-bus2");
    scratch.ok(&format!("--db old.db import folder '{}'", case("line")));
    let in_use = Connection::open(scratch.path("old.db")).unwrap();
    in_use.execute_batch("INSERT INTO preferences VALUES ('currency', 'old')").unwrap();
    assert_mentions(&scratch.fails(2, "backup old.db --overwrite"), &["in use"]);
    let log = fs::read(scratch.path("old.db-wal")).unwrap();
    drop(in_use);
    for (target, flag) in [("old.db", "--overwrite"), ("new.db", "")] {
        scratch.write(&format!("{target}-wal"), &log);
        scratch.ok(&format!("backup {target} {flag}"));
        assert!(scratch.json(&format!("--db {target} config show"))["currency"].is_null());
    }
}

#[test]
fn no_command_writes_over_its_input_or_the_database() {
    let scratch = Scratch::with_case("rbts-bus2");
    let (outages, jobs) =
        ("start,minutes\n2024-01-01 10:00,5\nnever,5\n", "feeder,equipment,period,action\n");
    scratch.write("in/outages.csv", outages);
    scratch.write("jobs.csv", jobs);
    fs::hard_link(scratch.database(), scratch.path("twin.csv")).unwrap();
    fs::hard_link(scratch.path("in/outages.csv"), scratch.path("link.csv")).unwrap();
    std::os::unix::fs::symlink("jobs.csv", scratch.path("model.lp")).unwrap();
    for line in [
        "import outages in/outages.csv --skip-bad --export in/../in/outages.csv",
        "import outages in/outages.csv --skip-bad --rejects link.csv",
        "import outages in/outages.csv --skip-bad --rejects twin.csv",
        "import outages in/outages.csv --skip-bad --rejects test.db-wal",
        "import folder in --skip-bad --export link.csv",
        "plan portfolio --schedule jobs.csv --export jobs.csv",
        "linear-model --saifi-limit 1 --forbid jobs.csv --to model.lp",
        "feeders --export twin.csv",
        "backup test.db-wal",
    ] {
        assert_mentions(&scratch.fails(2, line), &["Choose another name"]);
    }
    assert_eq!(
        (scratch.read("in/outages.csv").as_str(), scratch.read("jobs.csv").as_str()),
        (outages, jobs)
    );
    assert_eq!(scratch.select::<i64>("SELECT count(*) FROM imports"), 1);
}

#[test]
fn a_bare_cancel_leaves_a_colleagues_run_alone() {
    let scratch = Scratch::with_case("vegetation");
    let (own, theirs) = (scratch.start(ENDLESS_RUN), scratch.start(ENDLESS_RUN));
    scratch.execute(&format!("UPDATE runs SET user = 'someone else' WHERE id = {theirs}"));
    assert_eq!(scratch.json("runs cancel")["run"], own);
    assert!(["running", "queued"].contains(&scratch.status(theirs).as_str()));
    scratch.kill_all();
}

#[test]
fn a_wait_for_the_write_lock_shows_and_can_be_stopped() {
    let scratch = Scratch::with_case("line");
    let holder = Connection::open(scratch.database()).unwrap();
    holder.execute_batch("BEGIN IMMEDIATE").unwrap();
    let mut waiting =
        scratch.command("config currency EUR").stderr(Stdio::piped()).spawn().unwrap();
    let mut said = BufReader::new(waiting.stderr.take().unwrap()).lines().map(Result::unwrap);
    assert_mentions(&said.next().unwrap(), &["waiting for another program"]);
    kill_process(Pid::from_child(&waiting), Signal::INT).unwrap();
    assert_mentions(&said.next().unwrap(), &["stopped", "Nothing was changed"]);
    drop(holder);
    assert_eq!(waiting.wait().unwrap().code(), Some(1));
    assert!(scratch.json("config show")["currency"].is_null());
}

#[test]
fn the_drafts_of_killed_commands_are_cleared_away() {
    let scratch = Scratch::with_case("line");
    scratch.write(".gridkeep-draft-living", "");
    let living = fs::File::open(scratch.path(".gridkeep-draft-living")).unwrap();
    living.lock().unwrap();
    for line in ["backup copy.db", "imports list --export imports.csv"] {
        scratch.write(".gridkeep-draft-killed", "half");
        scratch.ok(line);
        assert!(!scratch.path(".gridkeep-draft-killed").exists());
        assert!(scratch.path(".gridkeep-draft-living").exists());
    }
}

#[test]
fn deleting_gives_space_back() {
    for scratch in [Scratch::with_case("line"), Scratch::with_format(1)] {
        let size = || scratch.database().metadata().unwrap().len();
        scratch.ok("config currency EUR");
        let before = size();
        let rows: String = (0..60_000).map(|row| format!("{row},2001-01-01 10:00,5\n")).collect();
        scratch.write("outages.csv", format!("id,start,minutes\n{rows}"));
        let import = scratch.json("import outages outages.csv")["import"].clone();
        let grown = size() - before;
        scratch.ok(&format!("imports undo {import}"));
        assert!(size() < before + grown / 10, "{before} grew by {grown}, and is {}", size());
        scratch.ok("check");
    }
}
