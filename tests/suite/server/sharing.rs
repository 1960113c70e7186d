use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::os::unix::process::CommandExt;
use std::process::{Command, Output};

use crate::support::{EXECUTABLE, Scratch, assert_mentions, case};

#[test]
fn eight_people_at_once_never_wait_in_vain() {
    let scratch = &Scratch::new();
    std::thread::scope(|scope| {
        for person in 0..8 {
            scope.spawn(move || {
                // They all begin on a database that does not exist yet.
                scratch.ok(&format!("import folder '{}'", case("rbts-bus2")));
                for round in 1..=3 {
                    let row =
                        |minute| format!("2024-0{round}-0{} 10:{minute:02},30,5,F1\n", person + 1);
                    let name = format!("{person}-{round}.csv");
                    scratch.write(
                        &name,
                        format!(
                            "start,minutes,customers,feeder\n{}",
                            (0..50).map(row).collect::<String>()
                        ),
                    );
                    scratch.ok(&format!("import outages {name}"));
                    let plan = &scratch.json("plan portfolio --points 2")["plans"][0]["plan"];
                    for line in [
                        &format!("approve {plan}"),
                        &format!("show {plan}"),
                        "runs list",
                        "indices",
                        "overview",
                    ] {
                        scratch.ok(line);
                    }
                }
            });
        }
    });
    assert_eq!(scratch.json("indices")["rows"][0]["outages"], 8 * 3 * 50);
    assert_eq!(scratch.json("plans --approved")["rows"].as_array().unwrap().len(), 8 * 3);
    scratch.ok("check");
}

const BROWSING: [&str; 7] = [
    "feeders",
    "runs list",
    "show 1",
    "compare 1 2",
    "rescore 1",
    "export 1 --to out/plan.xlsx",
    "backup out/copy.db",
];
const CHANGING: [&str; 6] = [
    "approve 1",
    "plan portfolio",
    "runs delete 1",
    "label 1 x",
    "compare 1 2 --save x",
    "imports undo 1",
];

#[test]
fn read_only_browses_and_changes_nothing() {
    let scratch = Scratch::with_case("rbts-bus2");
    scratch.ok("plan portfolio --points 2");
    fs::create_dir(scratch.path("out")).unwrap();
    let before = fs::read(scratch.database()).unwrap();
    for line in BROWSING {
        scratch.ok(&format!("--read-only {line}"));
    }
    for line in CHANGING {
        assert_mentions(&scratch.fails(2, &format!("--read-only {line}")), &["--read-only"]);
    }
    assert!(fs::read(scratch.database()).unwrap() == before);
}

#[test]
fn a_new_database_is_private_unless_its_folder_is_a_groups() {
    let scratch = Scratch::with_case("line");
    let mode = |name: &str| scratch.path(name).metadata().unwrap().mode() & 0o777;
    scratch.ok("backup copy.db");
    assert_eq!([mode("test.db"), mode("copy.db"), mode("test.db-locks")], [0o600, 0o600, 0o700]);
    fs::create_dir(scratch.path("team")).unwrap();
    fs::set_permissions(scratch.path("team"), Permissions::from_mode(0o2770)).unwrap();
    scratch.ok(&format!("--db team/grid.db import folder '{}'", case("line")));
    assert_eq!([mode("team/grid.db"), mode("team/grid.db-locks")], [0o660, 0o770]);
}

#[test]
fn users_of_one_group_share_and_an_outsider_reads() {
    const GROUP: u32 = 64_000;
    if !rustix::process::geteuid().is_root() {
        return eprintln!("skipped: only root can act as other users");
    }
    let scratch = Scratch::new();
    let set_mode = |name: &str, mode| {
        fs::set_permissions(scratch.path(name), Permissions::from_mode(mode)).unwrap()
    };
    // Another process makes the copy: a file that this one had open for writing could not be run.
    assert!(
        Command::new("cp")
            .arg(EXECUTABLE)
            .arg(scratch.path("gridkeep"))
            .status()
            .unwrap()
            .success()
    );
    for (folder, mode) in [("team", 0o2775), ("out", 0o777)] {
        fs::create_dir(scratch.path(folder)).unwrap();
        chown(scratch.path(folder), None, Some(GROUP)).unwrap();
        set_mode(folder, mode);
    }
    set_mode("", 0o755);
    let run = |user: u32, group: u32, line: &str| -> Output {
        let mut command = Command::new(scratch.path("gridkeep"));
        command
            .args(["--db", "team/grid.db"])
            .args(shlex::split(line).unwrap())
            .current_dir(scratch.path(""));
        command.uid(user).gid(group).output().unwrap()
    };
    let said = |output: &Output| String::from_utf8_lossy(&output.stderr).into_owned();
    let turns = [
        "import sample",
        "plan distribution --feeder Riverside --points 2",
        "runs rerun 1",
        "approve 2",
        "runs delete 2",
    ];
    for (turn, line) in turns.iter().enumerate() {
        let output = run(64_001 + turn as u32 % 2, GROUP, line);
        assert!(output.status.success(), "`{line}`: {}", said(&output));
    }

    let outsider = |line: &str| run(64_009, 64_009, line);
    assert_mentions(&said(&outsider("feeders")), &["grid.db", "permission to read"]);
    set_mode("team/grid.db", 0o664);
    for line in BROWSING {
        assert!(outsider(line).status.success(), "`{line}`: {}", said(&outsider(line)));
    }
    for line in CHANGING {
        assert_mentions(&said(&outsider(line)), &["read-only for you"]);
    }
    assert!(run(64_001, GROUP, "label 1 'still writable'").status.success());
}
