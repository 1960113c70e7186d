//! An import that can be read and is hard to believe says so.

use gridkeep::model::table::Kind::*;

use super::{fault, read, refusal, try_read, with_fault};
use crate::support::{Scratch, assert_mentions};

#[test]
fn a_cell_that_holds_whole_rows_is_refused() {
    let message = Scratch::new().fails(2, &fault("outages", "quote-swallows-rows.csv"));
    assert_mentions(&message, &["row 2", "quote"]);
    let middle = "feeder,area,customers\nA,\"North,5\nB,South,6\nC,East\",7\n";
    assert_mentions(&refusal(Feeders, middle, ""), &["row 2", "quote"]);
    let two = "start;minutes;cause\n2024-01-01;5;\"Limb\n2024-01-02;6;Pipe 2\"\n";
    assert_mentions(&refusal(Outages, two, ""), &["row 2", "quote"]);
    let honest = "start,minutes,cause\n2024-01-01,5,\"Tree fell,\nthen wind, rain, and hail\"\n";
    assert_eq!(read(Outages, honest, "").len(), 1);
}

#[test]
fn dates_that_a_spreadsheet_half_swapped_draw_a_warning() {
    assert_mentions(
        &with_fault("outages", "half-swapped-dates.xlsx").1,
        &["swapped day and month"],
    );
    let warnings = |kind, file| try_read(kind, file, "").unwrap().warnings;
    let saved = "start,minutes\n2024-01-03,5\n2024-02-03,5\n14/03/2024,5\n";
    assert_mentions(&warnings(Outages, saved), &["swapped"]);
    let serials = "feeder,equipment,date,action\nF,E,45294,full\nF,E,03/25/2024,full\n";
    assert_mentions(&warnings(Maintenance, serials), &["swapped"]);
    assert_eq!(warnings(Outages, "start,minutes\n2024-01-23,5\n14/03/2024,5\n"), "");
}

#[test]
fn all_zeros_and_huge_values_draw_a_warning() {
    let cases = [
        (Outages, "start,end\n2024-01-01,2024-01-01\n2024-01-02,2024-01-02\n", "length of zero"),
        (Feeders, "feeder,length_km\nA,0\nB,0\n", "zero in every row"),
        (Feeders, "feeder,length_km\nA,12500\n", "--unit length_km=m"),
        (Actions, "type,action,cost,multiplier\nt,none,0,128\n", "--unit multiplier=%"),
    ];
    for (kind, file, warning) in cases {
        assert_mentions(&try_read(kind, file, "").unwrap().warnings, &[warning]);
    }
}
