//! One value in a sheet. Figures stay unrounded numbers, and show the digits that the screens do.

use std::collections::HashMap;

use rust_xlsxwriter::{Format as Look, Worksheet, XlsxError};

use crate::report::export::columns::{LONG_TEXT, is_strip};
use crate::report::export::{is_formula, plain};
use crate::report::{Cell, Format};

/// In UTF-16 units: all that a cell can hold.
const LONGEST_TEXT: usize = 32_767;
/// A spreadsheet keeps 15 digits of a number.
const LARGEST_WHOLE: u64 = 999_999_999_999_999;
pub const FIXED_PITCH: &str = "Courier New";

/// A row and a column, from zero.
pub type Place = (u32, u16);

/// Always a string, and marked so that it stays one when someone edits the cell.
pub fn write_text(
    sheet: &mut Worksheet,
    (row, column): Place,
    text: &str,
    look: &Look,
) -> Result<(), XlsxError> {
    let mut text = plain(text).into_owned();
    if text.len() > LONGEST_TEXT && text.encode_utf16().count() > LONGEST_TEXT {
        let mut units = 0;
        let fits = |letter: &char| {
            units += letter.len_utf16();
            units < LONGEST_TEXT
        };
        text = text.chars().take_while(fits).collect();
        text.push('…');
    }
    let quoted = is_formula(&text).then(|| look.clone().set_quote_prefix());
    sheet.write_string_with_format(row, column, text, quoted.as_ref().unwrap_or(look)).map(drop)
}

/// The spreadsheet's number format that shows as many digits as `shown` has.
pub fn number_format(shown: &str) -> String {
    let decimals = shown
        .split_once('.')
        .map_or(0, |(_, rest)| rest.bytes().take_while(u8::is_ascii_digit).count());
    let fraction = if decimals > 0 { format!(".{}", "0".repeat(decimals)) } else { String::new() };
    match shown {
        _ if shown.contains('e') => format!("0{fraction}E+00"),
        _ if shown.ends_with('%') => format!("#,##0{fraction}%"),
        _ => format!("#,##0{fraction}"),
    }
}

/// Writes the cells of one column.
pub struct Pen {
    format: Format,
    text: Look,
    numbers: HashMap<String, Look>,
}

impl Pen {
    pub fn new(format: Format, text: Look) -> Self {
        let text = if is_strip(format) {
            text.set_font_name(FIXED_PITCH).set_font_color(0x0072b2)
        } else {
            text
        };
        Self { format, text, numbers: HashMap::new() }
    }

    pub fn write(
        &mut self,
        sheet: &mut Worksheet,
        place: Place,
        cell: &Cell,
    ) -> Result<(), XlsxError> {
        let (value, code) = match cell {
            Cell::Empty => return Ok(()),
            Cell::Text(text) if text.chars().nth(LONG_TEXT).is_some() => {
                return write_text(sheet, place, text, &self.text.clone().set_text_wrap());
            }
            Cell::Integer(value) if value.unsigned_abs() > LARGEST_WHOLE => {
                return write_text(sheet, place, &value.to_string(), &self.text);
            }
            Cell::Integer(value) if self.format == Format::Text => (*value as f64, "0".to_string()),
            Cell::Integer(value) => {
                (*value as f64, number_format(&self.format.number(*value as f64)))
            }
            Cell::Number(value) if value.is_finite() => {
                (*value, number_format(&self.format.number(*value)))
            }
            Cell::Written(value, text) => {
                (*value, number_format(text.split(' ').next().unwrap_or_default()))
            }
            // A table spreads a series over cells of its own, and draws it here.
            Cell::Series(_) if is_strip(self.format) => return Ok(()),
            _ => return write_text(sheet, place, &cell.display(self.format, false), &self.text),
        };
        let look = self
            .numbers
            .entry(code)
            .or_insert_with_key(|code| self.text.clone().set_num_format(code));
        sheet.write_number_with_format(place.0, place.1, value, look).map(drop)
    }
}
