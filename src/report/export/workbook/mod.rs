//! A report as an XLSX workbook: a summary, a sheet for each table, and the charts.

mod cells;
mod charts;
mod looks;
mod series;
mod summary;

use std::io::{self, Write};
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use rust_xlsxwriter::{DocProperties, Workbook, Worksheet, XlsxError};
use zip::result::ZipError;

use self::cells::{Pen, write_text};
use self::charts::{CHARTS, Gallery, POINTS};
use self::series::Spread;
use self::summary::{Pointer, SUMMARY};
use super::columns::{self, Shown};
use super::plain;
use crate::progress::Progress;
use crate::report::Role;
use crate::report::wording::for_a_page;
use crate::report::{Block, Body, Report, Table};

/// A sheet holds 1,048,576 rows, so a longer table goes on to another.
const ROWS_A_SHEET: usize = 1_000_000;
/// A longer table passes through a temporary file, and so must be written from the top down.
const ROWS_IN_MEMORY: usize = 50_000;
/// Rows fetched at a time.
const BATCH: usize = 4096;
/// Below the table's title and caption.
const HEADER_ROW: u32 = 2;
/// A table wider than this many characters is printed on its side.
const PORTRAIT: usize = 110;

pub fn write(report: &Report, progress: &Progress, out: &mut (dyn Write + Send)) -> io::Result<()> {
    let save = || build(report, progress).and_then(|mut workbook| workbook.save_to_writer(out));
    // The library panics when it cannot write its temporary file.
    let saved = catch_unwind(AssertUnwindSafe(save)).map_err(|panic| {
        let reason = panic.downcast_ref::<String>().cloned().unwrap_or_default();
        io::Error::other(format!(
            "{reason}. Check that {} has room, or set TMPDIR",
            std::env::temp_dir().display()
        ))
    })?;
    saved.map_err(|error| match error {
        XlsxError::IoError(error) | XlsxError::ZipError(ZipError::Io(error)) => error,
        other => io::Error::other(other.to_string()),
    })
}

fn build(report: &Report, progress: &Progress) -> Result<Workbook, XlsxError> {
    let mut workbook = Workbook::new();
    workbook.set_properties(&DocProperties::new().set_title(plain(&report.title)));
    // "History" is a name that Excel keeps for itself.
    let mut taken = [SUMMARY, CHARTS, POINTS, "History"].map(str::to_lowercase).to_vec();
    let (mut gallery, mut sheets, mut pointers) = (Gallery::default(), Vec::new(), Vec::new());
    let mut lead = None;
    let mut blocks: Vec<&Block> =
        report.blocks.iter().filter(|block| block.role != Role::Map).collect();
    blocks.sort_by_key(|block| {
        (
            block.role != Role::Pack,
            block.key != Some("schedule"),
            matches!(block.body(), Body::Chart(_)),
        )
    });
    for block in blocks {
        match block.body() {
            Body::Table(table) => {
                for first in (0..table.count().max(1)).step_by(ROWS_A_SHEET) {
                    let mut sheet = match table.count() > ROWS_IN_MEMORY {
                        true => workbook.new_worksheet_with_constant_memory()?,
                        false => Worksheet::new(),
                    };
                    let name = sheet_name(&block.title, &mut taken);
                    sheet.set_name(&name)?;
                    fill(
                        &mut sheet,
                        block,
                        table,
                        first..table.count().min(first + ROWS_A_SHEET),
                        progress,
                    )?;
                    sheets.push(sheet);
                    pointers.push(Pointer { block, sheet: name, row: 0 });
                }
            }
            Body::Chart(chart) if block.role == Role::Summary && lead.is_none() => {
                lead = gallery.draw(block, chart)?;
            }
            Body::Chart(chart) => {
                pointers.extend(gallery.add(block, chart)?.map(|row| Pointer {
                    block,
                    sheet: CHARTS.into(),
                    row,
                }));
            }
            Body::Facts(_) | Body::Text(_) => {}
        }
    }
    if gallery.count > 0 {
        gallery.charts.set_name(CHARTS)?.set_screen_gridlines(false);
        sheets.push(gallery.charts);
    }
    if gallery.count > 0 || lead.is_some() {
        gallery.points.set_name(POINTS)?;
        sheets.push(gallery.points);
    }
    // With nothing to say on the summary but where things are, open at the first table.
    let is_bare = report.summary.is_empty()
        && report.warnings.is_empty()
        && pointers.len() >= report.blocks.len();
    if let Some(first) = sheets.first_mut().filter(|_| is_bare) {
        first.set_active(true);
    }
    for mut sheet in std::iter::once(summary::sheet(report, lead, &pointers)?).chain(sheets) {
        looks::prepare_to_print(&mut sheet, &report.title);
        workbook.push_worksheet(sheet);
    }
    Ok(workbook)
}

/// Within what a spreadsheet allows, and unlike any in `taken`, to which it is added.
fn sheet_name(title: &str, taken: &mut Vec<String>) -> String {
    let title =
        plain(title).replace(['*', '?', ':', '[', ']', '\\', '/', '\'', '!', '#', '"'], " ");
    // A name may have 31 UTF-16 units, and a repeat needs room for its number.
    let mut units = 0;
    let stem: String = title
        .chars()
        .take_while(|letter| {
            units += letter.len_utf16();
            units <= 26
        })
        .collect();
    let stem = stem.trim();
    let stem = if stem.is_empty() { "Table" } else { stem };
    let mut name = stem.to_string();
    for repeat in 2.. {
        if !taken.contains(&name.to_lowercase()) {
            break;
        }
        name = format!("{stem} {repeat}");
    }
    taken.push(name.to_lowercase());
    name
}

fn fill(
    sheet: &mut Worksheet,
    block: &Block,
    table: &Table,
    rows: Range<usize>,
    progress: &Progress,
) -> Result<(), XlsxError> {
    write_text(sheet, (0, 0), &block.title, &looks::heading())?;
    write_text(sheet, (1, 0), &for_a_page(&block.caption), &looks::caption())?;
    let shown = columns::shown(table);
    let (mut pens, mut whole_width) = (Vec::new(), 0);
    // The second line of the header holds the filters' buttons.
    sheet.set_row_height(HEADER_ROW, 32)?;
    for (column, Shown { title, format, width, .. }) in (0..).zip(&shown) {
        write_text(sheet, (HEADER_ROW, column), title, &looks::column_title(*format))?;
        let width = 4 + looks::width(*format, *width);
        sheet.set_column_width(column, width.min(255) as f64)?;
        whole_width += width;
        pens.push(Pen::new(*format, looks::aligned(format.is_numeric())));
    }
    let mut spread = Spread::beside(sheet, table, &shown, HEADER_ROW)?;
    if whole_width > PORTRAIT {
        sheet.set_landscape();
    }
    sheet.set_freeze_panes(HEADER_ROW + 1, 0)?.set_repeat_rows(HEADER_ROW, HEADER_ROW)?;
    if rows.is_empty() || shown.is_empty() {
        return write_text(sheet, (HEADER_ROW + 1, 0), "(no rows)", &looks::caption());
    }
    sheet.autofilter(HEADER_ROW, 0, HEADER_ROW + rows.len() as u32, spread.last_column)?;
    for first in rows.clone().step_by(BATCH) {
        super::check(progress)?;
        progress.advance(first, table.count());
        let batch = table.rows.range(first..rows.end.min(first + BATCH));
        for (row, cells) in (HEADER_ROW + 1 + (first - rows.start) as u32..).zip(batch) {
            for ((column, Shown { index, .. }), pen) in (0..).zip(&shown).zip(&mut pens) {
                pen.write(sheet, (row, column), &cells[*index])?;
            }
            spread.write(sheet, row, &cells)?;
        }
    }
    Ok(())
}
