//! `imports list` and `imports undo`.

use super::assets::two_feeders;
use super::{contents, count, import};
use crate::support::{Scratch, assert_mentions};

#[test]
fn undoing_in_reverse_passes_through_every_earlier_state() {
    let scratch = two_feeders();
    let imports = [
        ("outages", "id,start,minutes,feeder\n1,2024-01-01,5,A\n2,2024-01-02,5,A\n"),
        ("outages", "id,start,minutes,feeder\n2,2024-01-02,9,A\n3,2024-01-03,5,A\n"),
        ("equipment --replace", "feeder,equipment,section,type\nA,P3,trunk,pole\n"),
        ("sections --replace", "feeder,section,parent,customers\nA,trunk,,99\n"),
        ("outages --replace", "id,start,minutes,feeder\n2,2024-01-02,7,A\n"),
    ];
    let mut states = vec![Vec::new()];
    for (words, file) in imports {
        states.push(contents(&scratch));
        import(&scratch, words, file);
    }
    while let Some(earlier) = states.pop() {
        assert_ne!(contents(&scratch), earlier);
        scratch.ok(&format!("imports undo {}", states.len() + 1));
        assert_eq!(contents(&scratch), earlier);
    }
    assert_eq!(count(&scratch, "outage_rows") + count(&scratch, "equipment_rows"), 0);
    assert_eq!(import(&scratch, imports[0].0, imports[0].1), [2, 0, 0, 0]);
}

#[test]
fn an_earlier_import_goes_alone_unless_a_later_one_rests_on_it() {
    let scratch = Scratch::new();
    for days in ["2024-01-01,5\n", "2024-01-02,5\n", "2024-01-02,5\n2024-01-03,5\n"] {
        import(&scratch, "outages", &format!("start,minutes\n{days}"));
    }
    assert_mentions(&scratch.fails(2, "imports undo 2"), &["imports undo 3"]);
    scratch.ok("imports undo 1");
    assert_eq!(count(&scratch, "outages"), 2);
    assert_mentions(&scratch.fails(2, "imports undo 1"), &["already undone"]);
    assert_mentions(&scratch.fails(2, "imports undo 9"), &["no import 9", "imports list"]);
    let listed = &scratch.json("imports list")["rows"];
    assert_eq!(
        [&listed[0]["state"], &listed[2]["state"], &listed[2]["source"]],
        ["undone", "done", "outages.csv"]
    );
    assert_eq!([&listed[2]["id"], &listed[2]["added"], &listed[2]["unchanged"]], [3, 1, 1]);
}

#[test]
fn an_undo_never_leaves_a_row_without_what_it_refers_to() {
    let scratch = two_feeders();
    import(&scratch, "sections", "feeder,section,parent,customers\nA,spur,branch,1\n");
    import(&scratch, "equipment", "feeder,equipment,section,type\nA,P3,spur,pole\n");
    let before = contents(&scratch);
    assert_mentions(
        &scratch.fails(2, "imports undo 2"),
        &["P3 of feeder A without its section", "imports undo 3"],
    );
    assert_mentions(&scratch.fails(2, "imports undo 1"), &["nothing was undone"]);
    assert_eq!(contents(&scratch), before);
}
