//! Changing stored rows: by a file with only the key and the changed columns, and by `edit`.

use super::{contents, counts, import, query, refused, warned};
use crate::support::{Scratch, assert_mentions};

fn example() -> Scratch {
    let scratch = Scratch::new();
    scratch.ok("template --to mine");
    scratch.ok("import folder mine");
    scratch
}

/// A table, the key of one of its rows, a field and its new value.
const CHANGES: &[(&str, &str, &str, &str)] = &[
    ("types", "type=transformer", "repair_hours", "7"),
    ("actions", "type=transformer action=full", "cost", "500"),
    ("sections", "feeder=EXAMPLE section=branch", "demand_kw", "310"),
    ("ties", "feeder=EXAMPLE section=branch", "capacity_kw", "900"),
    ("equipment", "feeder=EXAMPLE equipment=T1", "failure_rate", "0.125"),
    ("feeders", "feeder=EXAMPLE", "saifi_limit", "2.5"),
    ("areas", "area=North", "saidi_limit", "9"),
    ("outages", "id=1001", "customers", "99"),
    ("lines", "line=EXAMPLE", "wait_hours", "48"),
    ("generators", "system=EXAMPLE unit=U2", "capacity_mw", "55"),
];

#[test]
fn a_short_file_and_an_edit_change_one_value_and_can_be_undone() {
    let scratch = example();
    let before = contents(&scratch);
    let mut number = 1;
    for (table, key, field, value) in CHANGES {
        let (names, values): (Vec<_>, Vec<_>) =
            key.split(' ').filter_map(|pair| pair.split_once('=')).unzip();
        scratch.write(
            "fix.csv",
            format!("{},{field}\n{},{value}\n", names.join(","), values.join(",")),
        );
        let edit =
            format!("edit {table} --where {} --set {field}={value}", key.replace(' ', " --where "));
        for line in [format!("import {table} fix.csv"), edit] {
            assert_eq!(counts(&scratch, &line), [0, 1, 0, 0], "{line}");
            assert_eq!(counts(&scratch, &line), [0, 0, 1, 0], "{line}");
            let mut after = contents(&scratch);
            after.retain(|row| !before.contains(row));
            let old: Vec<_> =
                before.iter().filter(|row| !contents(&scratch).contains(row)).collect();
            let cells = after[0].split('|').zip(old[0].split('|'));
            let changed: Vec<&str> =
                cells.filter(|(new, old)| new != old).map(|(new, _)| new).collect();
            assert_eq!((after.len(), changed), (1, vec![*value]), "{line}");
            number += 1;
            scratch.ok(&format!("imports undo {number}"));
            assert_eq!(contents(&scratch), before);
        }
    }
}

#[test]
fn a_correction_needs_a_row_to_correct_and_must_agree_with_the_rest_of_it() {
    let scratch = example();
    let some =
        refused(&scratch, "equipment", "feeder,equipment,quantity\nEXAMPLE,T1,2\nEXAMPLE,T9,2\n");
    assert_mentions(&some, &["row 3", "no stored row", "section, type"]);
    let none = refused(&scratch, "types", "type,repair_hours\npole,2\n");
    assert_mentions(&none, &["no column for corrective_cost", "no stored row"]);
    let early = refused(&scratch, "equipment", "feeder,equipment,retired\nEXAMPLE,T1,2001-01-01\n");
    assert_mentions(&early, &["retired before it was installed"]);
    let unread = warned(&scratch, "types", "type,repair_hours,Outlay\ntransformer,2,70\n");
    assert_mentions(&unread, &["only corrects", "Outlay"]);
}

#[test]
fn a_corrected_outage_keeps_its_end_and_minutes_in_step() {
    let scratch = example();
    let length =
        || query(&scratch, "SELECT minutes, (\"end\" - start) / 60 FROM outages WHERE id = '1001'");
    import(&scratch, "outages", "id,feeder,start,cause\n1001,EXAMPLE,2024-01-31 14:05,bird\n");
    assert_eq!(length(), ["90|90"]);
    import(&scratch, "outages", "id,minutes\n1001,30\n");
    assert_eq!(length(), ["30|30"]);
    scratch.ok("edit outages --where cause=bird --set 'end=2024-01-31 16:05'");
    assert_eq!(length(), ["120|120"]);
    scratch.ok("edit outages --where id=1001 --set 'start=2024-01-31 15:05'");
    assert_eq!(length(), ["60|60"]);
    scratch.ok("edit outages --where id=1001 --set hours=3");
    assert_eq!(length(), ["180|180"]);
}

#[test]
fn an_edit_changes_every_row_that_fits_even_those_with_no_name() {
    let scratch = example();
    let all = "edit lifetimes --where group=TRANSFORMER --set entry_age=2";
    assert_eq!(counts(&scratch, &format!("{all} --dry-run")), [0, 2, 0, 0]);
    assert_eq!(counts(&scratch, all), [0, 2, 0, 0]);
    scratch.ok("edit line_events --where kind=failure --set count=11");
    scratch.ok("edit load --where hour=2 --set mw=70");
    scratch.ok("edit equipment --where equipment=T1 --set description=");
    scratch.ok("edit maintenance --where equipment=T1 --set date=2023-09-21");
    let sql = "SELECT (SELECT sum(count) FROM line_events), (SELECT sum(mw) FROM load),
               (SELECT count(description) FROM equipment), group_concat(date) FROM maintenance";
    assert_eq!(query(&scratch, sql), ["20|152.5|0|2023-09-21"]);
}

#[test]
fn an_edit_is_checked_as_an_import_is() {
    let scratch = example();
    let before = contents(&scratch);
    for (words, reason) in [
        ("equipment --where equipment=T9 --set quantity=2", "no row of equipment"),
        ("equipment --where equipment=T1 --set quantity=many", "a number from"),
        ("equipment --where equipment=T1 --set colour=red", "The fields of equipment"),
        ("equipment --where equipment=T1 --set section=", "needs a value"),
        ("equipment --where equipment=T1 --set section=twig", "unknown section"),
        ("equipment --where equipment=T1 --set installed=01/02/2020", "two ways"),
        ("sections --where section=trunk --set parent=branch", "loop"),
        ("sections --where section=branch --set section=twig", "cannot be renamed"),
        ("generators --where unit=U2 --set unit=U1", "another row"),
        ("lifetimes --where failed=no --set entry_age=30", "above the age"),
        ("outages --where id=1001 --set end=2020-01-01", "before the start"),
    ] {
        assert_mentions(&scratch.fails(2, &format!("edit {words}")), &[reason]);
    }
    scratch.fails(2, "--read-only edit types --where type=transformer --set repair_hours=1");
    assert_eq!(contents(&scratch), before);
}
