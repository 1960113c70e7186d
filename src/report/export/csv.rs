//! A report's main table as CSV: column keys as headers, and unrounded figures.

use std::io::{self, Write};

use super::is_formula;
use crate::report::text::chart_points;
use crate::report::{Body, Cell, Column, Report, Table};
use crate::row;

pub fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let table = main_table(report);
    let mut columns = table.keyed();
    if columns.is_empty() {
        columns = table.shown();
    }
    let heading = |column: &Column| {
        Cell::from(if column.key.is_empty() { &column.title } else { &column.key })
    };
    let headings: Vec<Cell> = table.columns.iter().map(heading).collect();
    for row in std::iter::once(headings).chain(table.iter()) {
        for (place, column) in columns.iter().enumerate() {
            out.write_all(if place == 0 { b"" } else { b"," })?;
            write_cell(&row[*column], out)?;
        }
        // A line with nothing on it would not be read as a row.
        let is_blank = matches!(columns[..], [only] if row[only] == Cell::Empty);
        out.write_all(if is_blank { b"\"\"\n" } else { b"\n" })?;
    }
    Ok(())
}

/// The report's main table. Failing that a chart's points, or the facts.
fn main_table(report: &Report) -> Table {
    let bodies = || report.blocks.iter().map(|block| block.body());
    let table = report.main_table().cloned();
    let points = || {
        bodies().find_map(|body| {
            if let Body::Chart(chart) = body { Some(chart_points(chart)) } else { None }
        })
    };
    table.or_else(points).unwrap_or_else(|| {
        let facts = bodies()
            .flat_map(|body| if let Body::Facts(facts) = body { facts.as_slice() } else { &[] });
        let rows = facts.map(|fact| row![fact.key.unwrap_or(&fact.label), fact.value.clone()]);
        Table::new(vec![Column::text("figure"), Column::text("value")], rows.collect())
    })
}

fn write_cell(cell: &Cell, out: &mut dyn Write) -> io::Result<()> {
    match cell {
        Cell::Empty => Ok(()),
        Cell::Text(text) => write_text(text, out),
        Cell::Integer(value) => write!(out, "{value}"),
        Cell::Number(value) => out.write_all(figure(*value).as_bytes()),
        Cell::Written(_, text) => write_text(text, out),
        Cell::Flag(value) => write!(out, "{value}"),
        Cell::Series(values) => write_text(
            &values.iter().map(|value| figure(*value)).collect::<Vec<_>>().join(" "),
            out,
        ),
    }
}

/// The shortest text that reads back as the same number.
fn figure(value: f64) -> String {
    if value == 0.0 || (1e-7..1e16).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

/// Text that a spreadsheet would run as a formula gets an apostrophe in front, which `import` takes
/// off again. So does such text that already has apostrophes, to keep that reversible.
fn write_text(text: &str, out: &mut dyn Write) -> io::Result<()> {
    let guard = if is_formula(text) { "'" } else { "" };
    // Spreadsheets also split at semicolons and tabs, which would start a new cell.
    if text.contains([',', ';', '\t', '"', '\r', '\n']) {
        write!(out, "\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        write!(out, "{guard}{text}")
    }
}
