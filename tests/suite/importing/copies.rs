//! Records that come again in another form are matched, or said to look like stored ones.

use super::{contents, count, import, query, warned};
use crate::support::{Scratch, assert_mentions};

const ORIGINAL: &str = "id,feeder,start,end,customers,cause
0042,007,2024-03-04 10:15:42,2024-03-04 11:20:07,5,Tree
202403140001,Mill,2024-03-05 08:00:00,2024-03-05 08:30:59,6,Wind
0044,Mill,2024-03-06 23:59:59,2024-03-07 01:00:00,7,Bird
";
const SAVED_AGAIN: &str = "id,feeder,start,end,customers,cause
42,7,2024-03-04 10:15,2024-03-04 11:20,5,TREE
2.02403E+11,MILL,2024-03-05 8:00,2024-03-05 8:30,6,WIND
44,MILL,2024-03-06 23:59,2024-03-07 1:00,7,BIRD
";

fn without_first(columns: usize, file: &str) -> String {
    file.lines()
        .map(|line| format!("{}\n", line.splitn(columns + 1, ',').last().unwrap()))
        .collect()
}

#[test]
fn an_export_saved_again_by_a_spreadsheet_changes_nothing() {
    for (first, second) in [(0, 0), (1, 1), (2, 2), (0, 1)] {
        let scratch = Scratch::new();
        import(&scratch, "outages", &without_first(first, ORIGINAL));
        let before = contents(&scratch);
        assert_mentions(
            &warned(&scratch, "outages", &without_first(second, SAVED_AGAIN)),
            &["matched 3 rows"],
        );
        assert_eq!(contents(&scratch), before);
    }
}

#[test]
fn the_original_restores_what_its_copy_lost() {
    let scratch = Scratch::new();
    import(&scratch, "outages", SAVED_AGAIN);
    assert_eq!(import(&scratch, "outages", ORIGINAL), [0, 3, 0, 0]);
    assert_eq!(
        query(&scratch, "SELECT id, start % 60 FROM outages ORDER BY start"),
        ["0042|42", "202403140001|0", "0044|59"]
    );
}

#[test]
fn a_copy_may_also_correct_and_other_seconds_are_another_outage() {
    let scratch = Scratch::new();
    import(&scratch, "outages", ORIGINAL);
    assert_eq!(import(&scratch, "outages", &SAVED_AGAIN.replace(",5,", ",50,")), [0, 1, 2, 0]);
    assert_eq!(
        query(&scratch, "SELECT id, start % 60 FROM outages WHERE customers = 50"),
        ["0042|42"]
    );
    assert_eq!(import(&scratch, "outages", &ORIGINAL.replace("15:42", "15:10"))[0], 1);
}

#[test]
fn generator_outages_and_line_events_are_matched_without_their_seconds() {
    let files = [
        (
            "generator_outages",
            "system,unit,start,end\nS,U,2024-01-01 10:00:31,2024-01-02 10:00:31\n",
        ),
        ("line_events", "line,kind,hours,start\nL,failure,2,2024-01-01 10:00:31\n"),
    ];
    for (kind, file) in files {
        let scratch = Scratch::new();
        import(&scratch, kind, file);
        assert_eq!(import(&scratch, kind, &file.replace(":31", "")), [0, 0, 1, 0]);
    }
}

#[test]
fn outages_that_only_look_like_stored_ones_name_the_undo() {
    let file = |feeder: &str, start: &str| {
        format!("feeder,start,minutes,customers\n{feeder},{start},65,5\n")
    };
    let others = [
        ("A", "2024-03-04 13:15:42"),
        ("A", "2024-03-04 10:16"),
        ("A", "2024-04-03 10:15:42"),
        ("Feeder A", "2024-03-04 10:15:42"),
    ];
    for (feeder, start) in others {
        let scratch = Scratch::new();
        import(&scratch, "outages", &file("A", "2024-03-04 10:15:42"));
        assert_mentions(
            &warned(&scratch, "outages", &file(feeder, start)),
            &["look like stored", "imports undo 2"],
        );
        assert_eq!(warned(&scratch, "outages", &file("A", "2024-03-04 12:03")), "");
    }
}

#[test]
fn totals_that_grew_replace_the_stored_ones_and_smaller_ones_are_doubted() {
    let file = |count: u32| {
        format!("line,kind,hours,count\nL,failure,{},{count}\nL,inspection,200,5\n", 2 * count)
    };
    let scratch = Scratch::new();
    import(&scratch, "line_events", &file(10));
    assert_mentions(
        &warned(&scratch, "line_events", &file(12)),
        &["replaced 1 stored total", "imports undo 2"],
    );
    assert_eq!(query(&scratch, "SELECT sum(count), sum(hours) FROM line_events"), ["17|224"]);
    assert_mentions(
        &warned(&scratch, "line_events", &file(3)),
        &["look like stored", "imports undo 3"],
    );
}

#[test]
fn next_years_lifetimes_are_doubted_and_the_cure_works() {
    let scratch = Scratch::new();
    import(&scratch, "lifetimes", "age,failed\n12,1\n20,0\n31,0\n");
    let later = "age,failed\n12,1\n20.5,1\n32,0\n";
    assert_mentions(
        &warned(&scratch, "lifetimes", later),
        &["look like stored", "imports undo 2", "--replace"],
    );
    scratch.ok("imports undo 2");
    assert_eq!(warned(&scratch, "lifetimes --replace", later), "");
    assert_eq!(count(&scratch, "lifetimes"), 3);
    assert_eq!(warned(&scratch, "lifetimes", "age,failed,group\n40,0,poles\n"), "");
}
