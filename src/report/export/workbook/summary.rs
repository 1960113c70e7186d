//! The first sheet: the title, warnings, figures and texts, and where everything else is.

use rust_xlsxwriter::{Chart, Format as Look, FormatAlign, Url, Worksheet, XlsxError};
use unicode_width::UnicodeWidthStr;

use super::cells::{Pen, write_text};
use super::looks;
use crate::report::wording::for_a_page;
use crate::report::{Block, Body, Report};
use crate::report::{Cell, Role};

pub const SUMMARY: &str = "Summary";
/// In characters.
const WIDTHS: [usize; 2] = [34, 74];

const CHART_ROWS: u32 = 21;

/// A block that stands on another sheet.
pub struct Pointer<'a> {
    pub block: &'a Block,
    pub sheet: String,
    pub row: u32,
}

/// `lead` is the chart that goes with the summary.
pub fn sheet(
    report: &Report,
    lead: Option<Chart>,
    pointers: &[Pointer],
) -> Result<Worksheet, XlsxError> {
    let mut page = Page { sheet: Worksheet::new(), row: 0 };
    page.sheet.set_name(SUMMARY)?.set_screen_gridlines(false);
    page.sheet.set_column_width(0, WIDTHS[0] as f64)?.set_column_width(1, WIDTHS[1] as f64)?;
    page.paragraph(&report.title, &looks::title(), 1.5)?;
    if !report.summary.is_empty() {
        page.paragraph(&for_a_page(&report.summary), &looks::wrapped().set_font_size(13), 1.25)?;
    }
    if let Some(currency) = &report.currency {
        page.paragraph(&format!("Money is in {currency}."), &looks::caption(), 1.0)?;
    }
    for warning in &report.warnings {
        page.paragraph(&for_a_page(warning), &looks::warning(), 1.0)?;
    }
    if let Some(chart) = lead {
        page.sheet.insert_chart(page.row + 1, 0, &chart)?;
        page.row += CHART_ROWS;
    }
    for block in &report.blocks {
        match block.body() {
            Body::Facts(facts) => {
                page.heading(&block.title, &block.caption)?;
                for fact in facts {
                    write_text(&mut page.sheet, (page.row, 0), &fact.label, &looks::wrapped())?;
                    let value = match &fact.value {
                        Cell::Text(text) if block.role == Role::Record => for_a_page(text).into(),
                        Cell::Series(values) => values
                            .iter()
                            .map(|value| fact.format.number(*value))
                            .collect::<Vec<_>>()
                            .join("  ")
                            .into(),
                        other => other.clone(),
                    };
                    Pen::new(fact.format, looks::aligned(false)).write(
                        &mut page.sheet,
                        (page.row, 1),
                        &value,
                    )?;
                    let value = value.display(fact.format, false);
                    page.end_row(lines(&fact.label, WIDTHS[0]).max(lines(&value, WIDTHS[1])))?;
                }
            }
            Body::Text(text) => {
                page.heading(&block.title, &block.caption)?;
                text.lines().try_for_each(|line| {
                    page.paragraph(&for_a_page(line), &looks::wrapped(), 1.0)
                })?;
            }
            Body::Table(_) | Body::Chart(_) => {}
        }
    }
    if !pointers.is_empty() {
        page.heading("On the other sheets", "")?;
    }
    for Pointer { block, sheet, row } in pointers {
        let link = Url::new(format!("internal:'{}'!A{}", sheet.replace('\'', "''"), row + 1));
        page.sheet.write_url(page.row, 0, link)?;
        let name = if let Body::Chart(_) = block.body() {
            format!("Chart: {}", block.title)
        } else {
            sheet.clone()
        };
        write_text(
            &mut page.sheet,
            (page.row, 0),
            &name,
            &Look::new().set_hyperlink().set_align(FormatAlign::Top),
        )?;
        write_text(
            &mut page.sheet,
            (page.row, 1),
            &for_a_page(&block.caption),
            &looks::wrapped().set_indent(1),
        )?;
        page.end_row(lines(&block.caption, WIDTHS[1]))?;
    }
    Ok(page.sheet)
}

struct Page {
    sheet: Worksheet,
    /// The next free one.
    row: u32,
}

impl Page {
    fn heading(&mut self, title: &str, caption: &str) -> Result<(), XlsxError> {
        write_text(&mut self.sheet, (self.row + 1, 0), title, &looks::heading())?;
        self.row += 2;
        if caption.is_empty() {
            Ok(())
        } else {
            self.paragraph(&for_a_page(caption), &looks::caption().set_text_wrap(), 1.0)
        }
    }

    /// Across both columns, in letters of `size` times the usual.
    fn paragraph(&mut self, text: &str, look: &Look, size: f64) -> Result<(), XlsxError> {
        self.sheet.merge_range(self.row, 0, self.row, 1, "", look)?;
        write_text(&mut self.sheet, (self.row, 0), text, look)?;
        self.end_row(size * lines(text, ((WIDTHS[0] + WIDTHS[1]) as f64 / size) as usize))
    }

    /// A row with a merged cell or a link does not grow by itself.
    fn end_row(&mut self, lines: f64) -> Result<(), XlsxError> {
        self.sheet.set_row_height(self.row, (15.0 * lines).min(400.0))?;
        self.row += 1;
        Ok(())
    }
}

fn lines(text: &str, width: usize) -> f64 {
    text.width().div_ceil(width).max(1) as f64
}
