//! Repeated, overlapping and corrected exports of the outage history.

use gridkeep::import::Spool;
use gridkeep::import::copies::minute_of;
use gridkeep::model::table::Value;
use rand::prelude::*;
use rand_chacha::ChaCha8Rng;

use super::{contents, count, import, query};
use crate::support::Scratch;

const HEADER: &str = "id,feeder,start,end,customers\n";

#[test]
fn look_alikes_are_all_kept_and_counted_once() {
    let scratch = Scratch::new();
    let file = |copies: usize| {
        format!("start,minutes,customers\n{}", "2024-01-01 10:00,60,5\n".repeat(copies))
    };
    assert_eq!(import(&scratch, "outages", &file(2)), [2, 0, 0, 0]);
    assert_eq!(import(&scratch, "outages", &file(1)), [0, 0, 1, 0]);
    assert_eq!(import(&scratch, "outages", &file(3)), [1, 0, 2, 0]);
    assert_eq!(import(&scratch, "lifetimes", "age,failed\n30,1\n30,1\n"), [2, 0, 0, 0]);
    assert_eq!(import(&scratch, "lifetimes", "age,failed\n30,1\n31,0\n30,1\n30,1\n"), [2, 0, 2, 0]);
    assert_eq!(
        import(&scratch, "line_events", "line,kind,hours\nL,failure,2\nL,failure,2\n"),
        [2, 0, 0, 0]
    );
    assert_eq!(
        import(&scratch, "line_events", "line,kind,hours\nL,failure,2\nL,failure,3\n"),
        [1, 0, 1, 0]
    );
}

#[test]
fn a_correction_updates_the_right_one_of_two_rows_with_one_number() {
    let scratch = Scratch::new();
    let row = |customers: u32| format!("7,A,2024-01-01 10:00,2024-01-01 11:00,{customers}\n");
    import(&scratch, "outages", &format!("{HEADER}{}{}", row(5), row(9)));
    assert_eq!(import(&scratch, "outages", &format!("{HEADER}{}{}", row(9), row(6))), [0, 1, 1, 0]);
    assert_eq!(query(&scratch, "SELECT customers FROM outages ORDER BY 1"), ["6", "9"]);
    let others = [
        row(9).replace("7,", "8,"),
        row(9).replace(",A,", ",B,"),
        row(9).replace("10:00", "10:01"),
    ];
    assert_eq!(import(&scratch, "outages", &format!("{HEADER}{}", others.concat())), [3, 0, 0, 0]);
}

#[test]
fn an_open_outage_is_closed_later_and_an_old_export_does_not_reopen_it() {
    let scratch = Scratch::new();
    let open = format!("{HEADER}7,A,2024-01-01 10:00,,5\n");
    import(&scratch, "outages", &open);
    assert_eq!(query(&scratch, "SELECT minutes FROM outages"), [""]);
    assert_eq!(
        import(&scratch, "outages", &open.replace(",,", ",2024-01-01 12:00,")),
        [0, 1, 0, 0]
    );
    assert_eq!(import(&scratch, "outages", &open), [0, 0, 1, 0]);
    assert_eq!(query(&scratch, "SELECT minutes FROM outages"), ["120"]);
}

#[test]
fn exports_with_other_columns_are_the_same_outages() {
    let exports = [
        "start,minutes,customers\n2024-01-01 10:00,60,5\n",
        "id,start,end,customers\n7,2024-01-01 10:00,2024-01-01 11:00,5\n",
        "feeder,start,minutes,customers,area\nA,2024-01-01 10:00,60,5,North\n",
        "id,feeder,start,minutes,customers\n7,A,2024-01-01 10:00,60,5\n",
    ];
    for (first, second) in (0..4).flat_map(|first| (0..4).map(move |second| (first, second))) {
        let scratch = Scratch::new();
        import(&scratch, "outages", exports[first]);
        assert_eq!(
            import(&scratch, "outages", exports[second])[0],
            0,
            "export {first} and then {second}"
        );
    }
}

#[test]
fn with_no_id_or_feeder_another_area_is_another_outage() {
    let scratch = Scratch::new();
    import(&scratch, "outages", "start,minutes,area\n2024-01-01 10:00,60,North\n");
    assert_eq!(
        import(&scratch, "outages", "start,minutes,area\n2024-01-01 10:00,60,South\n"),
        [1, 0, 0, 0]
    );
}

#[test]
fn replace_removes_the_other_outages_of_the_feeders_named() {
    let scratch = Scratch::new();
    import(
        &scratch,
        "outages",
        &format!(
            "{HEADER}1,A,2024-01-01,,1\n2,A,2024-01-02,,1\n3,B,2024-01-03,,1\n4,A,2024-01-04,,1\n"
        ),
    );
    assert_eq!(
        import(&scratch, "outages --replace", &format!("{HEADER}2,A,2024-01-02,,1\n")),
        [0, 0, 1, 0]
    );
    assert_eq!(query(&scratch, "SELECT id FROM outages ORDER BY 1"), ["2", "3"]);
}

#[test]
fn overlapping_exports_in_any_order_add_up_to_the_history() {
    for seed in 0..4 {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        // So few values that many rows look alike.
        let mut row = |day: usize| {
            let [id, feeder, hour, customers] = [0; 4].map(|_| random.random_range(1..4));
            format!(
                "{id},F{feeder},2024-01-{:02} 1{hour}:00,2024-02-01 00:00,{customers}\n",
                day + 1
            )
        };
        let days: Vec<Vec<String>> =
            (0..20).map(|day| (0..60).map(|_| row(day)).collect()).collect();
        let (scratch, at_once) = (Scratch::new(), Scratch::new());
        let mut periods = [0..8, 5..13, 6..7, 12..20, 2..16];
        periods.shuffle(&mut random);
        for period in periods {
            let mut rows = days[period].concat();
            rows.shuffle(&mut random);
            assert_eq!(import(&scratch, "outages", &format!("{HEADER}{}", rows.concat()))[1], 0);
        }
        import(&at_once, "outages", &format!("{HEADER}{}", days.concat().concat()));
        assert_eq!(count(&scratch, "outages"), 1200);
        assert_eq!(contents(&scratch), contents(&at_once));
    }
}

#[test]
fn sorting_on_disk_is_stable_and_keeps_each_minute_in_one_batch() {
    let (scratch, mut random) = (Scratch::new(), ChaCha8Rng::seed_from_u64(1));
    let row = |index: i64| {
        let (time, text) = (random.random_range(-150..150) * 20, "ã".repeat(index as usize % 9));
        vec![
            Value::Whole(time),
            Value::Whole(index << 24),
            Value::Number(0.5),
            Value::Text(text),
            Value::Empty,
        ]
    };
    let mut rows: Vec<Vec<Value>> = (0..2000).map(row).collect();
    let mut spool = Spool::with_runs_of(5000, scratch.path(""));
    rows.iter().for_each(|row| spool.push(row[0].whole().unwrap(), row).unwrap());
    let mut batches = Vec::new();
    let take = |batch| {
        batches.push(batch);
        true
    };
    spool.drain(30, take).unwrap();
    rows.sort_by_key(|row| row[0].whole());
    assert_eq!(batches.concat(), rows);
    assert!(
        batches.len() > 20
            && batches
                .windows(2)
                .all(|pair| minute_of(&pair[0].last().unwrap()[0]) != minute_of(&pair[1][0][0]))
    );
}
