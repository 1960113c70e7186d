//! A table's series as numbers in cells of their own, with the spreadsheet's sparklines over them.

use rust_xlsxwriter::{Format as Look, Sparkline, SparklineType, Worksheet, XlsxError};

use super::cells::{Pen, write_text};
use super::looks;
use crate::report::export::columns::{Shown, is_strip};
use crate::report::{Cell, Format, Table};

/// A longer table keeps its numbers and gets no drawings, which would make it slow to open.
const MOST_DRAWN: usize = 2000;
/// A sheet has 16,384 columns.
const MOST_VALUES: usize = 1000;

struct Strip {
    /// Its place in a row of the table.
    index: usize,
    drawn_in: u16,
    first_column: u16,
    length: usize,
}

/// The columns to the right of a table that hold its series.
pub struct Spread {
    strips: Vec<Strip>,
    is_drawn: bool,
    pen: Pen,
    pub last_column: u16,
}

impl Spread {
    /// Also writes the headings of those columns.
    pub fn beside(
        sheet: &mut Worksheet,
        table: &Table,
        shown: &[Shown],
        header_row: u32,
    ) -> Result<Self, XlsxError> {
        let sample = table.rows.range(0..table.count().min(MOST_DRAWN));
        let (mut strips, mut next) = (Vec::new(), shown.len() as u16);
        for (drawn_in, column) in (0..).zip(shown).filter(|(_, column)| is_strip(column.format)) {
            let lengths = sample.iter().map(|row| values(&row[column.index]).len());
            let length = lengths.max().unwrap_or(0).min(MOST_VALUES);
            // A timeline's title is a ruler, which names nothing.
            let name = if column.format == Format::Timeline { "period" } else { column.title };
            strips.push(Strip { index: column.index, drawn_in, first_column: next, length });
            for step in 1..=length {
                write_text(
                    sheet,
                    (header_row, next),
                    &format!("{name} {step}"),
                    &looks::column_title(Format::Count),
                )?;
                next += 1;
            }
        }
        let pen = Pen::new(Format::Significant(3), Look::new());
        Ok(Self {
            strips,
            is_drawn: table.count() <= MOST_DRAWN,
            pen,
            last_column: next.saturating_sub(1),
        })
    }

    pub fn write(
        &mut self,
        sheet: &mut Worksheet,
        row: u32,
        cells: &[Cell],
    ) -> Result<(), XlsxError> {
        for strip in &self.strips {
            let values = values(&cells[strip.index]);
            for (column, value) in (strip.first_column..).zip(values).take(strip.length) {
                self.pen.write(sheet, (row, column), &Cell::from(*value))?;
            }
            if self.is_drawn && values.len() > 1 {
                let last = strip.first_column + strip.length as u16 - 1;
                let bars = Sparkline::new().set_type(SparklineType::Column).set_custom_min(0.0);
                let name = sheet.name();
                sheet.add_sparkline(
                    row,
                    strip.drawn_in,
                    &bars.set_range((name.as_str(), row, strip.first_column, row, last)),
                )?;
            }
        }
        Ok(())
    }
}

fn values(cell: &Cell) -> &[f64] {
    if let Cell::Series(values) = cell { values } else { &[] }
}
