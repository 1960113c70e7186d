//! Files that utilities and researchers published import with the totals that their sources give.

use super::{count, counts, query};
use crate::support::{Scratch, assert_mentions, public};

const TOTALS: &str = "SELECT count(*), sum(customers),
    round(sum(coalesce(customer_minutes, customers * minutes)) / sum(customers), 3) FROM outages";

fn outages(file: &str, flags: &str) -> String {
    format!("import outages '{}' {flags}", public(&format!("outages/{file}")))
}

#[test]
#[ignore = "needs the published files"]
fn public_aneel() {
    let (scratch, line) = (Scratch::new(), outages("aneel-2024-01.csv", ""));
    assert_eq!(counts(&scratch, &line), [10_000, 0, 0, 0]);
    assert_eq!(counts(&scratch, &line), [0, 0, 10_000, 0]);
    let sql = "SELECT sum(customers), round(sum(customers * minutes), 1), count(DISTINCT area) \
               FROM outages";
    assert_eq!(query(&scratch, sql), ["512680|79163590.8|28"]);
}

#[test]
#[ignore = "needs the published files"]
fn public_pge_with_the_mapping_remembered_for_its_last_month() {
    let years = [
        (
            "pge-2022.xlsx",
            "YTD Outages 010122_113022",
            "Nov Outages 110122_113022",
            "2367|2080412|176.23",
        ),
        (
            "pge-2023.xlsx",
            "YTD Outages 010123_123123",
            "Dec Outages 120123_123123",
            "2263|1972285|193.477",
        ),
    ];
    for (file, year, month, totals) in years {
        let scratch = Scratch::new();
        assert_mentions(
            &scratch.fails(2, &outages(file, "--map start=FNL")),
            &["--sheet", year, month],
        );
        scratch
            .ok(&outages(file, &format!("--sheet '{year}' --map start=FNL --map customers=CESO")));
        assert_eq!(query(&scratch, TOTALS), [totals]);
        assert_eq!(counts(&scratch, &outages(file, &format!("--sheet '{month}'")))[0], 0);
    }
}

#[test]
#[ignore = "needs the published files"]
fn public_bpa() {
    let scratch = Scratch::new();
    assert_eq!(counts(&scratch, &outages("bpa-2024.csv", "")), [206, 0, 0, 0]);
    assert_eq!(count(&scratch, "outages WHERE minutes IS NULL"), 3);
}

#[test]
#[ignore = "needs the published files"]
fn public_cpuc() {
    let scratch = Scratch::new();
    // 27 rows have words for a start, two for an end, and one has "1 1" customers.
    assert_eq!(counts(&scratch, &outages("cpuc-shutoffs.xlsx", "--skip-bad")), [5463, 0, 0, 30]);
    assert_eq!(query(&scratch, "SELECT sum(customers) FROM outages"), ["3664777"]);
}

#[test]
#[ignore = "needs the published files"]
fn public_feeder_generators_and_lifetimes() {
    let scratch = Scratch::new();
    scratch.ok(&format!("import folder '{}'", public("ulau01")));
    scratch.ok(&format!("import folder '{}'", public("rts-gmlc")));
    scratch.ok(&format!("import lifetimes '{}'", public("lifetimes/circuit_breaker.csv")));
    let tables = [
        "sections",
        "equipment",
        "generators",
        "load",
        "load WHERE mw < 0",
        "lifetimes",
        "lifetimes WHERE failed",
    ];
    assert_eq!(tables.map(|table| count(&scratch, table)), [912, 1287, 73, 8784, 407, 4204, 204]);
}
