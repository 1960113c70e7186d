//! The HTML page.

use gridkeep::report::{Block, Chart, Report, Style};

use super::{AWKWARD, export, numbered_rows, odd_charts, report_of};
use crate::support::{Scratch, assert_mentions};

fn page(report: &Report) -> String {
    let scratch = Scratch::new();
    export(&scratch, report, "page.html");
    scratch.read("page.html")
}

#[test]
fn a_plan_is_one_page_that_needs_no_other_file() {
    let scratch = Scratch::with_case("line");
    scratch.ok("plan inspection --inspection-cost 20000");
    scratch.ok("export 1 --to plan.html");
    let page = scratch.read("plan.html");
    assert_mentions(
        &page,
        &["<h1>Plan 1", "31,125", "least cost: 42.3", "no maintenance", "@media print"],
    );
    assert_eq!(page.matches("<svg class=\"chart\"").count(), 3);
    for outside in ["<script", "<link", "src=", "url(", "://"] {
        assert!(!page.contains(outside), "{outside}");
    }
}

#[test]
fn text_never_becomes_markup() {
    let markup = |page: String| page.matches(['<', '>', '"', '\'']).collect::<String>();
    for text in AWKWARD {
        assert_eq!(markup(page(&report_of(text))), markup(page(&report_of("plain"))), "{text}");
    }
    assert_mentions(&page(&report_of("R&D <1>\u{1b}[2J")), &["<td>R&amp;D &lt;1&gt; [2J</td>"]);
}

#[test]
fn a_very_long_table_is_cut_and_says_so() {
    let scratch = Scratch::new();
    let said = export(&scratch, &numbered_rows(1_000_000), "long.html");
    assert_mentions(&said.concat(), &["first 20,000 of 1,000,000 rows"]);
    let page = scratch.read("long.html");
    assert_mentions(&page, &[&said[0], ">20,000</td>"]);
    assert_eq!(page.matches("<td").count(), 20_000);
}

#[test]
fn any_chart_is_drawn_with_finite_figures() {
    let page = page(&odd_charts());
    assert_mentions(&page, &["Nothing to draw", ">2024</text>"]);
    assert!(!page.contains("NaN") && !page.contains("inf"));
}

#[test]
fn a_dense_curve_keeps_its_spike_in_a_small_page() {
    let points =
        (0..200_000).map(|step| (f64::from(step), if step == 77_777 { 100.0 } else { 0.0 }));
    let page = page(
        &Report::default()
            .with(Block::chart("Dense", Chart::default().with("", Style::Line, points))),
    );
    assert!(page.len() < 20_000);
    let curve = page.lines().find(|line| line.contains("stroke-dasharray")).unwrap();
    assert_eq!(curve.matches(" 12.0 ").count(), 1, "one point is at the top");
}
