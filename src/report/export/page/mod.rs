//! A report as one HTML page that needs no other file and runs no script.

mod map;
mod svg;

use std::io::{self, Write};

use super::columns::{self, LONG_TEXT, Shown, is_strip};
use super::plain;
use crate::report::DETAILS;
use crate::report::Role;
use crate::report::wording::for_a_page;
use crate::report::{Block, Body, Cell, Fact, Format, Report, Table};

/// A browser is slow to open a longer table.
const MOST_ROWS: usize = 20_000;
/// A table of up to this many rows is kept on one sheet of paper.
const SHORT_TABLE: usize = 16;
/// A table of more rows goes last.
const LONG_TABLE: usize = 40;
/// The characters that fit across a sheet of paper, upright and on its side.
const PORTRAIT: f64 = 100.0;
const LANDSCAPE: f64 = 135.0;

pub fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let title = escaped(&report.title);
    writeln!(out, "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">")?;
    writeln!(
        out,
        r#"<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">"#
    )?;
    writeln!(out, r#"<meta name="viewport" content="width=device-width, initial-scale=1">"#)?;
    writeln!(
        out,
        "<title>{title}</title>\n<style>\n{}</style>\n</head>",
        include_str!("style.css")
    )?;
    writeln!(out, "<body>\n<h1>{title}</h1>")?;
    if !report.summary.is_empty() {
        writeln!(out, r#"<p class="summary">{}</p>"#, advice(&report.summary))?;
    }
    if let Some(currency) = &report.currency {
        writeln!(out, r#"<p class="caption">Money is in {}.</p>"#, escaped(currency))?;
    }
    let blocks = in_reading_order(report);
    if blocks.len() > 2 && report.in_role(Role::Pack).next().is_none() {
        let link = |(place, block): (usize, &&Block)| {
            format!("<a href=\"#part-{place}\">{}</a>\n", escaped(&block.title))
        };
        writeln!(out, "<nav>{}</nav>", blocks.iter().enumerate().map(link).collect::<String>())?;
    }
    for warning in &report.warnings {
        writeln!(out, r#"<p class="warning">{}</p>"#, advice(warning))?;
    }
    for (place, block) in blocks.into_iter().enumerate() {
        section(place, block, out)?;
    }
    writeln!(out, "</body>\n</html>")
}

/// What the page leaves out of a block, if anything.
pub fn omission(block: &Block) -> Option<String> {
    let [shown, all] = [MOST_ROWS, rows(block)].map(|count| Format::Count.number(count as f64));
    (rows(block) > MOST_ROWS).then(|| {
        format!(
            "{}: the page holds the first {shown} of {all} rows. Export to .xlsx for them all",
            block.title
        )
    })
}

fn rows(block: &Block) -> usize {
    if let Body::Table(table) = block.body() { table.count() } else { 0 }
}

/// The main figures first, and nothing buried behind pages of a long table.
fn in_reading_order(report: &Report) -> Vec<&Block> {
    if report.in_role(Role::Pack).next().is_some() {
        // The same jobs again in full would only lengthen what the crews print.
        return report.blocks.iter().filter(|block| !block.is_detail).collect();
    }
    if !report.summary.is_empty() {
        return brief_first(report);
    }
    let main = report
        .blocks
        .iter()
        .position(|block| matches!(block.body(), Body::Facts(_)) && !block.is_detail);
    // A report ends with its record, which is no headline.
    let main = main.filter(|place| place + 1 < report.blocks.len());
    let mut blocks: Vec<_> = report.blocks.iter().enumerate().collect();
    blocks.sort_by_key(|(place, block)| (Some(*place) != main, rows(block) > LONG_TABLE));
    blocks.into_iter().map(|(_, block)| block).collect()
}

/// A brief for a meeting, then the work, and then what only some readers need.
fn brief_first(report: &Report) -> Vec<&Block> {
    let mut blocks: Vec<&Block> = report.blocks.iter().collect();
    blocks.sort_by_key(|block| match block.role {
        Role::Summary => 0,
        Role::Map => 2,
        _ if block.key == Some("schedule") || block.role == Role::Pack => 3,
        Role::Record => 6,
        _ if block.is_detail || block.page == Some(DETAILS) => 5,
        _ if rows(block) > SHORT_TABLE => 4,
        _ => 1,
    });
    blocks
}

fn section(place: usize, block: &Block, out: &mut dyn Write) -> io::Result<()> {
    let width = match block.body() {
        Body::Table(table) => table_width(table) as f64,
        _ => 0.0,
    };
    let is_wide = width > PORTRAIT / 0.75;
    let fit = ((if is_wide { LANDSCAPE } else { PORTRAIT }) / width).min(1.0);
    let class = [
        (rows(block) <= SHORT_TABLE, "whole"),
        (is_wide, "wide"),
        (block.key == Some("schedule"), "work"),
        (block.role == Role::Pack, "pack"),
        (block.role == Role::Summary, "lead"),
    ]
    .map(|(is, name)| if is { name } else { "" });
    writeln!(
        out,
        r#"<section id="part-{place}" class="{}" style="--fit:{fit:.2}">"#,
        class.into_iter().filter(|name| !name.is_empty()).collect::<Vec<_>>().join(" ")
    )?;
    writeln!(out, "<h2>{}</h2>", escaped(&block.title))?;
    if !block.caption.is_empty() {
        writeln!(out, r#"<p class="caption">{}</p>"#, advice(&block.caption))?;
    }
    if let Some(omission) = omission(block) {
        writeln!(out, r#"<p class="warning">{}.</p>"#, escaped(&omission))?;
    }
    match block.body() {
        Body::Facts(list) => facts(list, block.role, out)?,
        Body::Chart(chart) if block.role == Role::Map => map::write(chart, out)?,
        Body::Table(rows) => table(rows, out)?,
        Body::Chart(chart) => svg::chart(&block.title, chart, out)?,
        Body::Text(text) => {
            text.lines().try_for_each(|line| writeln!(out, "<p>{}</p>", advice(line)))?
        }
    }
    writeln!(out, "</section>")
}

/// In characters, once long text is wrapped.
fn table_width(table: &Table) -> usize {
    let width =
        |Shown { format, width, .. }| if is_strip(format) { width } else { width.min(LONG_TEXT) };
    columns::shown(table).into_iter().map(|column| width(column) + 2).sum()
}

fn facts(facts: &[Fact], role: Role, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, r#"<table class="facts">"#)?;
    for Fact { label, value, format, .. } in facts {
        let (class, content) = match value {
            // A record holds the run's own message, which may give advice.
            Cell::Text(text) if role == Role::Record => cell(&for_a_page(text).into(), *format),
            _ => cell(value, *format),
        };
        // Figures among sentences are easier to find beside their labels.
        let class = if format.is_numeric() { "" } else { class };
        writeln!(out, "<tr><th>{}</th><td{class}>{content}</td></tr>", escaped(label))?;
    }
    writeln!(out, "</table>")
}

fn table(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    if table.count() == 0 {
        return writeln!(out, "<p>(no rows)</p>");
    }
    let shown = columns::shown(table);
    write!(out, r#"<div class="scroll"><table><thead><tr>"#)?;
    for column in &shown {
        write!(out, "<th{}>{}</th>", class(column.format), escaped(column.title))?;
    }
    writeln!(out, "</tr></thead><tbody>")?;
    for row in table.iter().take(MOST_ROWS) {
        let is_total =
            table.position("is_total").is_some_and(|column| row[column] == Cell::Flag(true));
        write!(out, "{}", if is_total { r#"<tr class="total">"# } else { "<tr>" })?;
        for column in &shown {
            let (class, content) = cell(&row[column.index], column.format);
            write!(out, "<td{class}>{content}</td>")?;
        }
        writeln!(out, "</tr>")?;
    }
    writeln!(out, "</tbody></table></div>")
}

fn class(format: Format) -> &'static str {
    match format {
        _ if is_strip(format) => r#" class="ruler""#,
        _ if format.is_numeric() => r#" class="n""#,
        _ => "",
    }
}

/// Its class attribute and its markup.
fn cell(cell: &Cell, format: Format) -> (&'static str, String) {
    match cell {
        Cell::Series(values) if !format.is_numeric() => (class(format), svg::strip(values, format)),
        Cell::Text(text) if text.chars().count() > LONG_TEXT => (r#" class="long""#, escaped(text)),
        _ => (class(format), escaped(&cell.display(format, false))),
    }
}

/// A text of ours, without the flags that a reader of the page has no use for.
fn advice(text: &str) -> String {
    escaped(&for_a_page(text))
}

/// Safe between tags and within a quoted attribute.
fn escaped(text: &str) -> String {
    let mut markup = String::with_capacity(text.len());
    for letter in plain(text).chars() {
        match letter {
            '&' => markup.push_str("&amp;"),
            '<' => markup.push_str("&lt;"),
            '>' => markup.push_str("&gt;"),
            '"' => markup.push_str("&quot;"),
            '\'' => markup.push_str("&#39;"),
            _ => markup.push(letter),
        }
    }
    markup
}
