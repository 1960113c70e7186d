//! The value of a number or a length of time, in the unit of its field.

use super::{CellReader, Refusal};
use crate::import::read::Layout;
use crate::import::read::numbers::{self, Number};
use crate::import::read::units::{self, Stated, clock};
use crate::model::table::Field;

impl CellReader<'_> {
    /// The seconds in a length of time that is not a plain number in the column's unit.
    pub(super) fn clock_seconds(
        &self,
        layout: &Layout,
        place: usize,
        text: &str,
        is_typed: bool,
    ) -> Result<Option<f64>, Refusal> {
        let clock = layout.header.scales[place].as_ref().and_then(|scale| scale.clock.as_ref());
        if clock.is_none() && text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') {
            return Ok(None);
        }
        if is_typed && text.contains([':', '-']) {
            return Ok(clock::spreadsheet_seconds(text).or_else(|| clock::stated_seconds(text)));
        }
        let Some(clock) = clock.filter(|_| !text.contains(char::is_alphabetic)) else {
            return Ok(clock::stated_seconds(text));
        };
        let seconds = clock
            .seconds(text)
            .or_else(|| clock.seconds_without_marks(text, &self.headings[place].text));
        let misfit = || {
            Refusal::Value("it does not follow the pattern in its heading. Correct it, or give the true unit with --unit".into())
        };
        seconds.map(Some).ok_or_else(misfit)
    }

    /// A number in the field's own unit. A unit beside it outweighs that of its heading.
    pub(super) fn amount(
        &mut self,
        field: &Field,
        place: usize,
        text: &str,
        is_typed: bool,
        row: u64,
    ) -> Result<Option<f64>, Refusal> {
        let is_digits = text.bytes().all(|byte| byte.is_ascii_digit());
        let (digits, unit) = if is_digits { (text, "") } else { numbers::split(text) };
        let Some(number) = self.number(place, digits, is_typed)? else { return Ok(None) };
        let of_column =
            self.layout.header.scales[place].as_ref().filter(|scale| scale.clock.is_none());
        // A bare currency sign says nothing against "thousands" in the heading.
        if unit.is_empty() || (unit != "%" && numbers::read(text).is_some()) {
            if self.headings[place].lacks_unit {
                let (name, own) = (field.name, units::name_for(field));
                let own = match own {
                    "min" => "minutes",
                    "h" => "hours",
                    other => other,
                };
                let what = if own == "km" { "length" } else { "duration" };
                self.notes.add(&format!("a {what} with no unit was read as {own}. If that is wrong, add the unit to its heading, or give --unit {name}=UNIT"), row);
            }
            return Ok(Some(of_column.map_or(number, |scale| scale.apply(number))));
        }
        Ok(match units::alone(unit, field) {
            _ if unit.contains(|letter: char| letter.is_ascii_digit()) && !unit.contains('/') => {
                None
            }
            Stated::Fits(scale) => Some(scale.apply(number)),
            Stated::Nothing | Stated::Misfit | Stated::Unknown => None,
        })
    }

    fn number(&mut self, place: usize, text: &str, is_typed: bool) -> Result<Option<f64>, Refusal> {
        let (mark, if_decimal, if_thousands) = match numbers::read(text) {
            None => return Ok(None),
            Some(Number::Sure(number, _)) => return Ok(Some(number)),
            Some(Number::Either { if_decimal, .. }) if is_typed => return Ok(Some(if_decimal)),
            Some(Number::Either { mark, if_decimal, if_thousands }) => {
                (mark, if_decimal, if_thousands)
            }
        };
        let is_plain_csv = self.layout.delimiter == b',';
        let decimal = match self.options.decimal {
            Some(decimal) => decimal,
            None => {
                self.conventions()?.decimal_mark(place, mark, is_plain_csv).ok_or_else(|| {
                    Refusal::Doubt(format!(
                        "this is {if_decimal} or {if_thousands}, and the file does not show \
                         which. Give --decimal point or --decimal comma"
                    ))
                })?
            }
        };
        self.settled.1 = Some(decimal);
        Ok(Some(if decimal == mark { if_decimal } else { if_thousands }))
    }
}
