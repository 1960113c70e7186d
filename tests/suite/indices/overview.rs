//! The first screen.

use gridkeep::operations::{Context, perform};
use gridkeep::report::text::{self, TextStyle};
use gridkeep::report::{Body, Report};
use serde_json::json;

use super::{OUTAGES, column, import, small, with_outages};
use crate::support::{Scratch, assert_mentions, repository};

#[test]
fn it_shows_the_latest_year_beside_the_one_before() {
    let overview = small().json("overview");
    assert_eq!(
        overview["rows"][0],
        json!({"index": "saifi", "value": 1.0, "year_before": 0.1, "months": [0.1, 0.25, 0.75]})
    );
    assert_eq!(column(&overview["feeders"], "saidi_minutes"), json!([94.0, 30.0]));
    assert_eq!(column(&overview["causes"], "cause"), json!(["vegetation", "equipment"]));
}

#[test]
fn it_makes_do_with_what_there_is() {
    assert_mentions(&Scratch::new().ok("overview"), &["gridkeep import outages"]);
    assert_mentions(
        &Scratch::with_case("rbts-bus2").ok("overview"),
        &["F1", "0.248", "gridkeep import outages"],
    );
    assert_mentions(&with_outages(OUTAGES).ok("overview"), &["customer min", "9,400", "CAIDI"]);
}

#[test]
fn its_tables_fit_a_small_screen_and_their_rows_open() {
    let scratch = Scratch::new();
    import(
        &scratch,
        "outages",
        &std::fs::read_to_string(repository().join("sample_db/history/outages.csv")).unwrap(),
    );
    scratch.ok(&format!("import folder '{}'", repository().join("sample_db/feeders").display()));
    let report = perform("overview", &[""; 0], &Context::new(scratch.database())).unwrap();
    for (block, (width, height)) in report.blocks.iter().zip([(76, 8), (38, 21), (38, 9)]) {
        let mut drawn = Vec::new();
        text::write(
            &Report::new("").with(block.clone().caption("")),
            TextStyle::default(),
            &mut drawn,
        )
        .unwrap();
        let drawn = String::from_utf8(drawn).unwrap();
        assert!(drawn.trim().lines().count() <= height, "{drawn}");
        assert!(drawn.lines().all(|line| line.trim().chars().count() <= width), "{drawn}");
        if let Body::Table(table) = block.body()
            && let Some(open) = &table.details
        {
            assert!(matches!(open(0).blocks[0].body(), Body::Table(rows) if rows.count() > 0));
        }
    }
}
