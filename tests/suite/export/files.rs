//! What holds for every format, and CSV.

use gridkeep::progress::Progress;
use gridkeep::report::{Block, Column, Report, Table};
use gridkeep::row;

use super::{export, numbered_rows};
use crate::support::{Scratch, assert_mentions, with_room_for};

const ENDINGS: [&str; 4] = ["csv", "json", "xlsx", "html"];

#[test]
fn a_stopped_export_leaves_the_old_file_and_nothing_else() {
    let (scratch, progress) = (Scratch::new(), Progress::default());
    progress.stop();
    for name in ENDINGS.map(|ending| format!("old.{ending}")) {
        scratch.write(&name, "old");
        let error =
            gridkeep::report::export::write(&numbered_rows(10), &scratch.path(&name), &progress)
                .unwrap_err();
        assert_mentions(&error.to_string(), &["stopped", &name]);
        assert_eq!(scratch.read(&name), "old");
    }
    assert_eq!(std::fs::read_dir(scratch.path("")).unwrap().count(), ENDINGS.len());
}

#[test]
fn a_full_disk_leaves_the_old_file() {
    let scratch = Scratch::new();
    for name in ENDINGS.map(|ending| format!("old.{ending}")) {
        scratch.write(&name, "old");
        let command = scratch
            .command(&format!("chain transformer --horizon 9000 --steps 500 --export {name}"));
        let output = with_room_for(500, command).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!((output.status.code(), message.lines().count()), (Some(1), 1), "{message}");
        assert_mentions(&message, &["disk is full", &name]);
        assert_eq!(scratch.read(&name), "old");
    }
    assert_eq!(std::fs::read_dir(scratch.path("")).unwrap().count(), ENDINGS.len());
}

#[test]
fn an_empty_report_can_be_written() {
    let scratch = Scratch::new();
    for name in ENDINGS.map(|ending| format!("empty.{}", ending.to_uppercase())) {
        for report in [Report::default(), numbered_rows(0)] {
            export(&scratch, &report, &name);
            assert!(std::fs::metadata(scratch.path(&name)).unwrap().len() > 0);
        }
    }
}

#[test]
fn a_bad_target_is_refused_with_the_cure() {
    let scratch = Scratch::with_case("line");
    scratch.ok("plan inspection");
    scratch.write("folder.csv/inside", "");
    for (target, part) in [
        ("plan.pdf", ".html or .geojson"),
        ("no/plan.xlsx", "does not exist"),
        ("folder.csv", "Name a file"),
    ] {
        assert_mentions(&scratch.fails(2, &format!("export 1 --to {target}")), &[target, part]);
    }
}

#[test]
fn csv_holds_no_formula_and_unrounded_figures() {
    let scratch = Scratch::new();
    let rows = vec![
        row!["=1+1", -0.1 - 0.2],
        row![" @x", 1e-9],
        row!["a;=b", -3],
        row!["São \"J\"", None::<f64>],
    ];
    let report = Report::default()
        .with(Block::table("T", Table::new(vec![Column::text("a"), Column::text("b")], rows)));
    export(&scratch, &report, "t.csv");
    assert_eq!(
        scratch.read("t.csv"),
        "a,b\n'=1+1,-0.30000000000000004\n' @x,1e-9\n\"a;=b\",-3\n\"São \"\"J\"\"\",\n"
    );
}
