//! The list of outages, against a plain sort and filter of the same rows.

use gridkeep::model::outage::clock;
use gridkeep::operations::{Context, perform};
use gridkeep::report::{Body, Cell, Table};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::json;

use super::{column, import, small, with_outages};
use crate::support::{Scratch, assert_close, assert_mentions, number};

fn generated(ids: std::ops::Range<u64>) -> String {
    let mut random = ChaCha8Rng::seed_from_u64(ids.start);
    let row = |id| {
        let start = clock(1_700_000_000 + random.random_range(0..4_000_000));
        let cause = ["Tree", "Pássaro", "", "Storm"][random.random_range(0..4)];
        let (minutes, customers) = (random.random_range(1..3000), random.random_range(0..50));
        format!(
            "N{id},{start},{minutes},{customers},F{},{cause},5000\n",
            random.random_range(1..15)
        )
    };
    format!("id,start,minutes,customers,feeder,cause,served\n{}", ids.map(row).collect::<String>())
}

fn listing(scratch: &Scratch) -> Table {
    let report = perform("outages", &[""; 0], &Context::new(scratch.database())).unwrap();
    let Body::Table(table) = report.blocks[0].body() else {
        panic!("the first block is not a table")
    };
    table.clone()
}

#[test]
fn any_page_any_order_and_any_filter_agree_with_a_plain_scan() {
    let scratch = with_outages(&generated(0..600));
    let table = listing(&scratch);
    let (all, start): (Vec<Vec<Cell>>, _) =
        (table.iter().collect(), table.position("start").unwrap());
    assert_eq!(all.len(), 600);
    assert!(all.is_sorted_by(|newer, older| newer[start].compare(&older[start]).is_ge()));
    assert_eq!(table.rows.range(570..600), all[570..]);
    assert_eq!(table.rows.row(311), all[311]);

    for column in table.shown() {
        for is_descending in [false, true] {
            let sorted =
                table.rows.arranged("", Some((column, is_descending))).unwrap().range(0..600);
            let in_order = |pair: &[Vec<Cell>]| {
                pair[usize::from(is_descending)][column]
                    .compare(&pair[usize::from(!is_descending)][column])
            };
            assert!(
                sorted.len() == 600 && sorted.windows(2).all(|pair| in_order(pair).is_le()),
                "column {column}"
            );
        }
    }
    for words in ["f1 TREE", "passaro", "2023-12-0", "weather 14:", "2,011", "nothing"] {
        let text = |row: &Vec<Cell>| {
            let cells = table
                .shown()
                .into_iter()
                .map(|place| row[place].display(table.columns[place].format, true));
            cells.collect::<Vec<_>>().join(" ").to_lowercase().replace(',', "")
        };
        let wanted = words.to_lowercase().replace(',', "");
        let holds = |row: &&Vec<Cell>| wanted.split(' ').all(|word| text(row).contains(word));
        let expected: Vec<Vec<Cell>> = all.iter().filter(holds).cloned().collect();
        let found = table.rows.arranged(words, None).unwrap();
        assert_eq!(found.range(0..found.count()), expected, "{words}");
        assert_eq!(expected.is_empty(), words == "nothing");
    }
}

#[test]
fn the_flags_choose_and_order_the_rows() {
    let scratch = small();
    let customers =
        |flags: &str| column(&scratch.json(&format!("outages {flags}"))["rows"], "customers");
    assert_eq!(customers("--from 2024-01-20 --to 2024-02-06"), json!([20, 80, 200]));
    assert_eq!(customers("--sort customer-minutes --limit 2"), json!([300, 100]));
    assert_eq!(customers("--area North --reverse"), json!([40, 100, 20]));
    assert_eq!(customers("--cause vegetation --search excluded"), json!([300]));
    assert_eq!(Scratch::new().json("outages")["rows"], json!([]));
}

#[test]
fn an_open_list_says_so_when_its_rows_are_taken_away() {
    let scratch = small();
    let table = listing(&scratch);
    scratch.ok("imports undo 1");
    assert_mentions(&format!("{:?}", table.rows.range(0..6)[5]), &["changed the history"]);
}

#[test]
fn the_kept_summary_follows_additions_corrections_and_undoing() {
    let scratch = with_outages(&generated(0..21_000));
    let assert_true_to_the_rows = |count: u64| {
        // Only the first of these is answered from the summary.
        let (kept, read) = (scratch.json("indices"), scratch.json("indices --by cause"));
        let minutes = read["rows"]
            .as_array()
            .unwrap()
            .iter()
            .map(|row| number(&row["customer_minutes"]))
            .sum();
        assert_close(number(&kept["rows"][0]["customer_minutes"]), minutes, 1e-12);
        assert_eq!(scratch.json("outages --limit 1")["count"], count);
    };
    assert_true_to_the_rows(21_000);
    let more = generated(21_000..21_050);
    import(&scratch, "outages", &more);
    assert_true_to_the_rows(21_050);
    import(&scratch, "outages", &more.replace("minutes,customers", "customers,minutes"));
    assert_true_to_the_rows(21_050);
    scratch.ok("imports undo 3");
    scratch.ok("imports undo 2");
    assert_true_to_the_rows(21_000);
}
