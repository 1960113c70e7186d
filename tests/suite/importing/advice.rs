//! What is offered can be pasted, and following it never gives a wrong total.

use gridkeep::model::table::Kind::{self, Feeders, Outages};
use rand::prelude::*;
use rand_chacha::ChaCha8Rng;

use super::{fault, query, refusal, try_read, values, with_fault};
use crate::support::{Scratch, assert_mentions};

/// The flags that a refusal says to try.
fn offered(message: &str) -> Option<&str> {
    message.split_once("Try ")?.1.lines().next()
}

#[track_caller]
fn following(words: &str, file: &str) -> Scratch {
    let message = Scratch::new().fails(2, &fault(words, file));
    let flags = offered(&message).unwrap_or_else(|| panic!("no offer in {message}"));
    with_fault(&format!("{words} {flags}"), file).0
}

const MINUTES: &str = "SELECT minutes, customers FROM outages ORDER BY start";

#[test]
fn a_date_is_offered_with_its_time_of_day() {
    assert_eq!(
        query(&following("outages", "date-only-advice.csv"), MINUTES),
        ["240|100", "60|200", "120|50"]
    );
}

#[test]
fn one_column_is_never_both_start_and_end() {
    assert_eq!(
        query(&following("outages", "end-equals-start.csv"), MINUTES),
        ["120|10", "60|20", "30|30"]
    );
    let both = "outages --map 'start=Estimated Start Time' --map 'end=Estimated Start Time'";
    assert_mentions(
        &Scratch::new().fails(2, &fault(both, "end-equals-start.csv")),
        &["both be read"],
    );
}

#[test]
fn a_row_of_data_is_not_taken_for_the_header() {
    assert_mentions(
        &Scratch::new().fails(2, &fault("outages", "data-row-as-header.csv")),
        &["row 1:"],
    );
    assert_eq!(
        query(&following("outages", "data-row-as-header.csv"), MINUTES),
        ["90|50", "150|20", "150|20"]
    );
    assert_mentions(
        &refusal(Outages, "When,Why\n2024-01-01,Equipment\n2024-01-02,Planned\n", ""),
        &["row 1:"],
    );
    assert_mentions(
        &refusal(Feeders, "Ckt,Zone\nA1,Residential\nA2,Industrial\n", ""),
        &["row 1:"],
    );
}

#[test]
fn customer_minutes_are_not_offered_for_customers() {
    let (scratch, warnings) = with_fault("feeders", "truncated-advice.csv");
    assert!(!warnings.contains("--map"), "{warnings}");
    assert_eq!(query(&scratch, "SELECT count(*), count(customers) FROM feeders"), ["3|0"]);
    for heading in ["Customer hours lost", "Medical baseline customers"] {
        assert_eq!(try_read(Feeders, format!("feeder,{heading}\nA,5\n"), "").unwrap().warnings, "");
    }
}

#[test]
fn names_that_repeat_from_place_to_place_are_joined() {
    let words = "generator_outages --set system=W";
    assert_mentions(
        &Scratch::new().fails(2, &fault(words, "station-unit.csv")),
        &["--map 'unit=STATION+UNIT NAME'"],
    );
    assert_eq!(super::count(&following(words, "station-unit.csv"), "generator_outages"), 3);
    let feeders = "Substation,Feeder,customers\nMill,1,5\nDock,1,6\n";
    assert_mentions(
        &super::refused(&Scratch::new(), "feeders", feeders),
        &["--map 'feeder=Substation+Feeder'"],
    );
    let outages = "Substation,Feeder,start,minutes\nMill,1,2024-01-01,5\nDock,1,2024-01-02,5\n";
    assert_mentions(
        &try_read(Outages, outages, "").unwrap().warnings,
        &["--map 'feeder=Substation+Feeder'"],
    );
}

/// A heading, and its value in each row.
type Column = (&'static str, Vec<String>);

fn shuffled(mut columns: Vec<Column>, random: &mut ChaCha8Rng) -> String {
    columns.shuffle(random);
    let line = |cell: &dyn Fn(&Column) -> String| {
        columns.iter().map(|column| format!("\"{}\"", cell(column))).collect::<Vec<_>>().join(",")
            + "\n"
    };
    let rows = (0..columns[0].1.len()).map(|row| line(&|column| column.1[row].clone()));
    line(&|column| column.0.into()) + &rows.collect::<String>()
}

/// The flags that result from taking every offer. None if the file is still refused.
fn obeying(kind: Kind, file: &str) -> Option<String> {
    let mut flags = String::new();
    for _ in 0..4 {
        let more: Vec<String> = match try_read(kind, file, &flags) {
            Err(message) => vec![offered(&message)?.into()],
            Ok(reading) => reading
                .warnings
                .lines()
                .filter_map(|line| Some(format!("--map '{}", line.split_once("give --map '")?.1)))
                .collect(),
        };
        if more.is_empty() {
            return Some(flags);
        }
        flags = format!("{flags} {}", more.join(" "));
    }
    None
}

#[test]
fn following_the_advice_never_gives_a_wrong_total() {
    let (mut random, mut followed) = (ChaCha8Rng::seed_from_u64(14), 0);
    for _ in 0..80 {
        let mut draw = |range: std::ops::Range<i64>| -> Vec<i64> {
            (0..5).map(|_| random.random_range(range.clone())).collect()
        };
        let (starts, minutes, customers) =
            (draw(28_400_000..28_900_000), draw(10..900), draw(1..400));
        let time = |share: i64, pattern: &str| -> Vec<String> {
            let at = starts
                .iter()
                .zip(&minutes)
                .map(|(start, length)| 60 * (start + length * share / 10));
            at.map(|at| gridkeep::model::outage::clock(at).format(pattern).to_string()).collect()
        };
        let text = |numbers: &[i64], times: i64| -> Vec<String> {
            numbers.iter().map(|number| (number * times).to_string()).collect()
        };
        let (whole, day, hour) = ("%F %R", "%F", "%I:%M %p");
        let choices: [Vec<Vec<Column>>; 3] = [
            vec![
                vec![("FNL", time(0, whole))],
                vec![("Supply lost at", time(0, whole))],
                vec![("Crew's log: power off", time(0, whole))],
                vec![("Date Event Began", time(0, day)), ("Time Event Began", time(0, hour))],
                vec![("Trip day", time(0, day)), ("Trip time", time(0, hour))],
            ],
            vec![
                vec![("Supply back at", time(10, whole))],
                vec![("Actual restoration", time(10, whole))],
                vec![
                    ("Date of Restoration", time(10, day)),
                    ("Time of Restoration", time(10, hour)),
                ],
                vec![("Elapsed (s)", text(&minutes, 60))],
                vec![("Elapsed", text(&minutes, 60))],
                vec![("Total outage length in minutes", text(&minutes, 1))],
            ],
            vec![
                vec![("No. of premises off", text(&customers, 1))],
                vec![("Accounts + meters affected", text(&customers, 1))],
                vec![(
                    "Number of customers that were without supply at the height of the event",
                    text(&customers, 1),
                )],
            ],
        ];
        let decoys = [
            ("Reported at", time(1, whole)),
            ("Crew dispatched", time(3, whole)),
            ("First restoration", time(5, whole)),
            ("Estimated restoration", time(13, whole)),
            ("Record updated", time(40, whole)),
            ("Customers on circuit", text(&customers, 9)),
            ("Customer calls", text(&minutes, 1)),
            ("Medical customers affected", text(&[1, 0, 2, 0, 1], 1)),
            ("Crew travel minutes", text(&customers, 2)),
        ];
        let mut columns: Vec<Column> =
            choices.iter().flat_map(|ways| ways.choose(&mut random).unwrap().clone()).collect();
        columns.extend(decoys.into_iter().filter(|_| random.random_bool(0.3)));
        let file = shuffled(columns, &mut random);
        let Some(flags) = obeying(Outages, &file) else { continue };
        followed += 1;
        assert_eq!(values(Outages, "start", &file, &flags), time(0, "%F %T"), "{flags}\n{file}");
        assert_eq!(values(Outages, "minutes", &file, &flags), text(&minutes, 1), "{flags}\n{file}");
        assert_eq!(
            values(Outages, "customers", &file, &flags),
            text(&customers, 1),
            "{flags}\n{file}"
        );
    }
    assert!(followed >= 40, "advice was complete for only {followed} files");
}
