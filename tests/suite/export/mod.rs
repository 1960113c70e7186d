//! Reports as files.

mod files;
mod page;
mod workbook;

use gridkeep::progress::Progress;
use gridkeep::report::{Block, Chart, Column, Fact, Format, Report, Style, Table, export};
use gridkeep::row;

use crate::support::Scratch;

/// Names that a spreadsheet or a browser would act on.
const AWKWARD: [&str; 7] = [
    "=1+1",
    "@SUM(A1:A2)",
    "-2+3",
    "Summary!A1",
    "<script>alert('x')</script>",
    "\"><b>&amp;",
    "<r><t>rich</t></r>",
];

fn export(scratch: &Scratch, report: &Report, name: &str) -> Vec<String> {
    export::write(report, &scratch.path(name), &Progress::default()).unwrap()
}

/// A report with `text` wherever a report has text.
fn report_of(text: &str) -> Report {
    let table = Table::new(vec![Column::new("name", text, Format::Text)], vec![row![text]]);
    let chart = Chart::new(text, text).with(text, Style::Line, [(1.0, 2.0), (2.0, 3.0)]);
    let blocks = [
        Block::facts(text, vec![Fact::text(text, text)]),
        Block::table(text, table),
        Block::chart(text, chart),
        Block::text(text, text),
    ];
    Report {
        warnings: vec![text.into()],
        blocks: blocks.map(|block| block.caption(text)).into(),
        ..Report::new(text)
    }
}

fn numbered_rows(count: usize) -> Report {
    let table =
        Table::computed(vec![Column::new("n", "n", Format::Count)], count, |index| row![index + 1]);
    Report::new("Long").with(Block::table("Rows", table))
}

/// Every style, on every kind of axis, with points that leave an axis no range or too much.
fn odd_charts() -> Report {
    let sets: [&[(f64, f64)]; 6] = [
        &[],
        &[(0.0, 0.0)],
        &[(2024.0, 5.0), (2025.0, 5.0)],
        &[(-3.0, -1e-12), (4.5, 0.0), (4.5, -2e-12)],
        &[(1e-300, -1e300), (1e300, 1e300), (f64::MAX, 1.0)],
        &[(1e15, 1.0), (1e15 + 1.0, 1.0 + 1e-15)],
    ];
    let mut report = Report::new("Odd");
    for points in sets {
        for style in
            [Style::Points, Style::Plans, Style::Line, Style::Steps, Style::Bars, Style::Marks]
        {
            for is_log in [false, true] {
                let chart = Chart { log_x: is_log, log_y: is_log, ..Chart::default() };
                report.blocks.push(Block::chart("", chart.with("", style, points.iter().copied())));
            }
        }
    }
    report
}
