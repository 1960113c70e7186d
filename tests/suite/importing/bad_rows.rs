//! Bad rows stop an import, or are set aside to be mended.

use super::{contents, count, counts, import, query, refused, warned};
use crate::support::{Scratch, assert_mentions};

const OUTAGES: &str = "start,end,customers,cause\n2024-01-01 10:00,2024-01-01 11:00,5,wind\n\
                       2024-01-02 10:00,2024-01-02 09:00,6,wind\n\
                       2024-01-01 10:00,2024-01-01 11:00,-5,wind\n\
                       someday,2024-01-04 11:00,8,=rain\n";

#[test]
fn all_are_listed_and_nothing_is_taken() {
    let scratch = Scratch::new();
    assert_mentions(
        &refused(&scratch, "outages", OUTAGES),
        &[
            "outages.csv, row 3, column end, value \"2024-01-02 09:00\": the end is before the \
             start",
            "outages.csv, row 4, column customers, value \"-5\"",
            "outages.csv, row 5, column start, value \"someday\"",
            "--skip-bad",
        ],
    );
    assert_eq!(scratch.json("imports list")["rows"], serde_json::json!([]));
    assert!(!scratch.path("outages.rejected.csv").exists());
}

#[test]
fn the_rejected_rows_once_mended_complete_the_file() {
    let mend = |text: &str| {
        text.replace(" 09:00", " 12:00").replace("-5", "5").replace("someday", "2024-01-04 10:00")
    };
    let (scratch, clean) = (Scratch::new(), Scratch::new());
    assert_eq!(import(&scratch, "outages --skip-bad", OUTAGES), [1, 0, 0, 3]);
    let rejected = scratch.read("outages.rejected.csv");
    assert_mentions(&rejected, &["rejected_reason", "the end is before the start", ",'=rain,"]);
    scratch.write("mended.csv", mend(&rejected));
    // One of them now looks just like the row that was taken, and is still another outage.
    assert_eq!(counts(&scratch, "import outages mended.csv"), [3, 0, 0, 0]);
    assert_eq!(counts(&scratch, "import outages mended.csv"), [0, 0, 3, 0]);
    import(&clean, "outages", &mend(OUTAGES));
    assert_eq!(contents(&scratch), contents(&clean));
    assert_eq!(import(&scratch, "outages", &mend(OUTAGES)), [0, 0, 4, 0]);
}

#[test]
fn the_command_for_the_mended_file_reads_it_as_the_whole_was_read() {
    let scratch = Scratch::new();
    let file = "FNL;minutes;customers\n13/02/2024 10:00;5;1\n01/02/2024 10:00;5;minus\n";
    let message = warned(&scratch, "outages --skip-bad --map start=FNL", file);
    scratch
        .write("outages.rejected.csv", scratch.read("outages.rejected.csv").replace("minus", "2"));
    scratch.ok(message.split("then run: gridkeep ").nth(1).unwrap());
    assert_eq!(
        query(&scratch, "SELECT date(start, 'unixepoch') FROM outages"),
        ["2024-02-13", "2024-02-01"]
    );
}

#[test]
fn a_file_that_is_being_mended_is_never_written_over() {
    let scratch = Scratch::new();
    scratch.write("outages.rejected.csv", "half mended");
    assert_mentions(&warned(&scratch, "outages --skip-bad", OUTAGES), &["outages.rejected-2.csv"]);
    assert_eq!(scratch.read("outages.rejected.csv"), "half mended");
    for target in ["outages.csv", "test.db"] {
        assert_mentions(
            &refused(&scratch, &format!("outages --skip-bad --rejects {target}"), OUTAGES),
            &["another"],
        );
    }
}

#[test]
fn skipping_a_section_leaves_out_what_hangs_on_it() {
    let scratch = Scratch::new();
    scratch
        .write("all/sections.csv", "feeder,section,parent,customers\nA,1,,5\nA,2,1,-1\nA,3,2,5\n");
    scratch.write("all/equipment.csv", "feeder,equipment,section,type\nA,x,1,fuse\nA,y,3,fuse\n");
    assert_eq!(counts(&scratch, "import folder all --skip-bad"), [2, 0, 0, 3]);
    assert_eq!((count(&scratch, "sections"), count(&scratch, "equipment")), (1, 1));
    assert_eq!(scratch.read("sections.rejected.csv").lines().count(), 3);
}

#[test]
fn replace_never_removes_a_row_for_being_bad() {
    assert_mentions(
        &refused(&Scratch::new(), "outages --skip-bad --replace", OUTAGES),
        &["leave out --replace"],
    );
}

#[test]
fn a_doubtful_outage_is_taken_with_a_warning() {
    let file = "start,end\n2199-01-01 10:00,2199-01-01 11:00\n2014-01-01 10:00,2024-01-01 11:00\n";
    assert_mentions(
        &warned(&Scratch::new(), "outages", file),
        &["row 2: an outage starts in the future", "row 3: an outage lasts"],
    );
}

#[test]
fn a_dry_run_counts_and_changes_nothing() {
    let scratch = Scratch::new();
    assert_eq!(import(&scratch, "outages --dry-run --skip-bad", OUTAGES), [1, 0, 0, 3]);
    assert!(!scratch.database().exists() && !scratch.path("outages.rejected.csv").exists());
    assert_mentions(&refused(&scratch, "outages --dry-run", OUTAGES), &["row 3", "row 4", "row 5"]);
    import(&scratch, "feeders", "feeder,customers\nA,1\nB,2\n");
    let before = contents(&scratch);
    assert_eq!(
        import(&scratch, "feeders --dry-run --read-only", "feeder,customers\nA,1\nB,3\nC,4\n"),
        [1, 1, 1, 0]
    );
    assert_mentions(&scratch.fails(2, "import feeders feeders.csv --read-only"), &["--read-only"]);
    assert_eq!(contents(&scratch), before);
}
