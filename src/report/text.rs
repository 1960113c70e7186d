//! A report as plain text.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::Role;
use super::{Body, Chart, Column, Fact, Format, Report, Table, printable};
use crate::row;

/// A table is cut here unless the reader asks for all of it.
const LONGEST_TABLE: usize = 2000;

#[derive(Debug, Clone, Copy, Default)]
pub struct TextStyle {
    pub ascii: bool,
    /// Also the blocks of detail, and every row.
    pub full: bool,
}

pub fn write(report: &Report, style: TextStyle, out: &mut dyn Write) -> io::Result<()> {
    if !report.title.is_empty() {
        writeln!(out, "{}", printable(&report.title, style.ascii))?;
    }
    if !report.summary.is_empty() {
        writeln!(out, "\n{}", printable(&report.summary, style.ascii))?;
    }
    let blocks = report.blocks.iter().filter(|block| block.role != Role::Map);
    let (blocks, left_out): (Vec<_>, Vec<_>) =
        blocks.partition(|block| style.full || !block.is_detail);
    for block in &blocks {
        writeln!(out)?;
        if blocks.len() > 1 {
            writeln!(out, "{}", printable(&block.title, style.ascii))?;
        }
        if !block.caption.is_empty() {
            writeln!(out, "{}", printable(&block.caption, style.ascii))?;
        }
        match block.body() {
            Body::Facts(facts) => write_facts(facts, style, out)?,
            Body::Table(table) => write_table(table, style, out)?,
            Body::Chart(chart) => write_table(&chart_points(chart), style, out)?,
            Body::Text(text) => text
                .lines()
                .try_for_each(|line| writeln!(out, "{}", printable(line, style.ascii)))?,
        }
    }
    if !left_out.is_empty() {
        let titles: Vec<&str> = left_out.iter().map(|block| block.title.as_str()).collect();
        writeln!(out, "\nWith --full: {}", printable(&titles.join(", "), style.ascii))?;
    }
    if !report.next.is_empty() {
        writeln!(out, "\nNext: {}", printable(&report.next, style.ascii))?;
    }
    Ok(())
}

/// A chart's points, for a reader who cannot see it drawn.
pub fn chart_points(chart: &Chart) -> Table {
    let columns = vec![
        Column::text("series"),
        Column::new("x", &chart.x_label, Format::Significant(5)),
        Column::new("y", &chart.y_label, Format::Significant(5)),
    ];
    let rows = chart
        .series
        .iter()
        .flat_map(|series| series.points.iter().map(|(x, y)| row![&series.name, *x, *y]));
    Table::new(columns, rows.collect())
}

/// `text` padded with spaces to `width` columns.
pub fn aligned(text: &str, width: usize, right: bool) -> String {
    let padding = " ".repeat(width.saturating_sub(text.width()));
    if right { padding + text } else { format!("{text}{padding}") }
}

fn write_facts(facts: &[Fact], style: TextStyle, out: &mut dyn Write) -> io::Result<()> {
    let width =
        facts.iter().map(|fact| printable(&fact.label, style.ascii).width()).max().unwrap_or(0);
    for fact in facts {
        let label = aligned(&printable(&fact.label, style.ascii), width, false);
        writeln!(
            out,
            "{}",
            format!("  {label}  {}", fact.value.display(fact.format, style.ascii)).trim_end()
        )?;
    }
    Ok(())
}

fn write_table(table: &Table, style: TextStyle, out: &mut dyn Write) -> io::Result<()> {
    let shown = table.shown();
    let limit = if style.full { usize::MAX } else { LONGEST_TABLE };
    let heading = |index: &usize| printable(&table.columns[*index].title, style.ascii).into_owned();
    let mut lines: Vec<Vec<String>> = vec![shown.iter().map(heading).collect()];
    for row in table.iter().take(limit) {
        lines.push(
            shown
                .iter()
                .map(|index| row[*index].display(table.columns[*index].format, style.ascii))
                .collect(),
        );
    }
    let widths: Vec<usize> = (0..shown.len())
        .map(|place| lines.iter().map(|line| line[place].width()).max().unwrap_or(0))
        .collect();
    for line in &lines {
        let cell = |place: usize| {
            aligned(&line[place], widths[place], table.columns[shown[place]].format.is_numeric())
        };
        writeln!(
            out,
            "  {}",
            (0..shown.len()).map(cell).collect::<Vec<_>>().join("  ").trim_end()
        )?;
    }
    match table.count() {
        0 => writeln!(out, "  (none)"),
        count if count > limit => {
            writeln!(out, "  and {} more rows: add --full or --json", count - limit)
        }
        _ => Ok(()),
    }
}
