//! One value in a report, and how it reads.

use std::borrow::Cow;
use std::cmp::Ordering;

use serde_json::Value;

use crate::words::grouped;

#[derive(Debug, Clone, PartialEq, Default)]
pub enum Cell {
    /// Unknown: blank in text, `null` in JSON.
    #[default]
    Empty,
    Text(String),
    Integer(i64),
    /// Always finite when made with `From`.
    Number(f64),
    /// A number that is already written out, for a column whose rows differ in format. It stays a
    /// number in a workbook and for sorting.
    Written(f64, Box<str>),
    Flag(bool),
    /// A sparkline or a timeline on screen, and an array in JSON.
    Series(Vec<f64>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    /// Left-aligned, as it is. Also for ids and years.
    Text,
    /// Whole, with thousands marks.
    Count,
    /// Whole from 10 up, with thousands marks. Cents below that.
    Money,
    Decimals(u8),
    Significant(u8),
    /// A fraction, shown as a percentage with this many decimals.
    Percent(u8),
    /// A series drawn from zero to its own greatest value.
    Sparkline,
    /// A series of shares from 0 to 1, one for each period: a row of a Gantt chart or calendar.
    /// Zero is drawn as a dot, and the column's title can serve as the ruler.
    Timeline,
}

impl Format {
    pub fn is_numeric(self) -> bool {
        !matches!(self, Self::Text | Self::Sparkline | Self::Timeline)
    }

    /// The value as a cell that keeps this format, whatever its column has.
    pub fn cell(self, value: f64) -> Cell {
        if value.is_finite() {
            Cell::Written(value, self.number(value).into())
        } else {
            Cell::Empty
        }
    }

    pub fn number(self, value: f64) -> String {
        if !value.is_finite() {
            return String::new();
        }
        match self {
            Self::Count => grouped(value, 0),
            Self::Money => {
                grouped(value, if value.abs() < 10.0 && value.fract() != 0.0 { 2 } else { 0 })
            }
            Self::Decimals(places) => grouped(value, places.into()),
            Self::Percent(places) => grouped(value * 100.0, places.into()) + "%",
            Self::Significant(digits) => significant(value, digits.max(1).into()),
            Self::Text | Self::Sparkline | Self::Timeline => significant(value, 6),
        }
    }
}

fn significant(value: f64, digits: usize) -> String {
    if value == 0.0 {
        return "0".to_string();
    }
    let magnitude = value.abs().log10().floor() as i32;
    if !(-4..12).contains(&magnitude) {
        return format!("{value:.*e}", digits - 1);
    }
    grouped(value, (digits as i32 - 1 - magnitude).max(0) as usize)
}

impl Cell {
    /// As a person reads it. Safe to send to a terminal.
    pub fn display(&self, format: Format, ascii: bool) -> String {
        match self {
            Self::Empty => String::new(),
            Self::Text(text) => printable(text, ascii).into_owned(),
            Self::Integer(value) if format == Format::Text => value.to_string(),
            Self::Integer(value) => format.number(*value as f64),
            Self::Number(value) => format.number(*value),
            Self::Written(_, text) => text.to_string(),
            Self::Flag(value) => if *value { "yes" } else { "no" }.to_string(),
            Self::Series(values) if format == Format::Timeline => timeline(values, ascii),
            Self::Series(values) if format.is_numeric() => {
                values.iter().map(|value| format.number(*value)).collect::<Vec<_>>().join("  ")
            }
            Self::Series(values) => sparkline(values, ascii),
        }
    }

    pub fn number(&self) -> Option<f64> {
        match self {
            Self::Integer(value) => Some(*value as f64),
            Self::Number(value) | Self::Written(value, _) => Some(*value),
            _ => None,
        }
    }

    /// The order for sorting a column. "E2" comes before "E10".
    pub fn compare(&self, other: &Self) -> Ordering {
        fn split(text: &str) -> (&str, usize, &str) {
            let stem = text.trim_end_matches(|letter: char| letter.is_ascii_digit());
            (stem, text.len(), text)
        }
        let size = |cell: &Self| match cell {
            Self::Series(values) => values.iter().sum(),
            Self::Flag(value) => f64::from(*value),
            _ => cell.number().unwrap_or(f64::NEG_INFINITY),
        };
        match (self, other) {
            (Self::Text(left), Self::Text(right)) => split(left).cmp(&split(right)),
            (Self::Text(_), _) => Ordering::Greater,
            (_, Self::Text(_)) => Ordering::Less,
            _ => size(self).total_cmp(&size(other)),
        }
    }

    pub fn to_json(&self) -> Value {
        match self {
            Self::Empty => Value::Null,
            Self::Text(text) => text.as_str().into(),
            Self::Integer(value) => (*value).into(),
            Self::Number(value) => (*value).into(),
            Self::Written(_, text) => text.as_ref().into(),
            Self::Flag(value) => (*value).into(),
            Self::Series(values) => values.as_slice().into(),
        }
    }
}

/// Imported text with nothing left in it that a terminal would obey.
pub fn printable(text: &str, ascii: bool) -> Cow<'_, str> {
    let obeyed = |letter: char| {
        letter.is_control() || matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    let mut text = Cow::Borrowed(text);
    if text.contains(obeyed) {
        text = text.replace(obeyed, " ").into();
    }
    if ascii && !text.is_ascii() {
        text = deunicode::deunicode_with_tofu(&text.replace('·', "-"), "?")
            .replace(obeyed, " ")
            .into();
    }
    text
}

fn level(share: f64, ascii: bool) -> char {
    let levels = if ascii {
        ['_', '.', ',', '-', '=', '+', '*', '#']
    } else {
        ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█']
    };
    levels[((share * 7.0).round() as usize).min(7)]
}

/// One character for each value, from zero (or the least, if below zero) to the greatest.
pub fn sparkline(values: &[f64], ascii: bool) -> String {
    let finite = || values.iter().copied().filter(|value| value.is_finite());
    let least = finite().fold(0.0, f64::min);
    let span = finite().fold(0.0, f64::max) - least;
    let draw =
        |value: &f64| if value.is_finite() { level((value - least) / span, ascii) } else { ' ' };
    values.iter().map(draw).collect()
}

fn timeline(shares: &[f64], ascii: bool) -> String {
    let idle = if ascii { ' ' } else { '·' };
    shares.iter().map(|share| if *share > 0.0 { level(*share, ascii) } else { idle }).collect()
}

impl From<f64> for Cell {
    fn from(value: f64) -> Self {
        // Adding zero turns the -0.0 of an empty sum into 0.0.
        if value.is_finite() { Self::Number(value + 0.0) } else { Self::Empty }
    }
}

macro_rules! whole_cells {
    ($($whole:ty),*) => {$(
        impl From<$whole> for Cell {
            fn from(value: $whole) -> Self {
                i64::try_from(value).map_or(Self::Number(value as f64), Self::Integer)
            }
        }
    )*};
}
whole_cells!(i32, i64, u32, u64, usize);

impl From<bool> for Cell {
    fn from(value: bool) -> Self {
        Self::Flag(value)
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<&String> for Cell {
    fn from(text: &String) -> Self {
        Self::Text(text.clone())
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.to_string())
    }
}

impl From<Vec<f64>> for Cell {
    fn from(values: Vec<f64>) -> Self {
        Self::Series(values)
    }
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

impl From<&Value> for Cell {
    fn from(value: &Value) -> Self {
        match value {
            Value::Null => Self::Empty,
            Value::Bool(flag) => Self::Flag(*flag),
            Value::Number(number) => {
                number.as_i64().map_or_else(|| number.as_f64().into(), Self::Integer)
            }
            Value::String(text) => text.into(),
            Value::Array(items) if items.iter().all(Value::is_number) => {
                Self::Series(items.iter().filter_map(Value::as_f64).collect())
            }
            Value::Array(items) => {
                let word =
                    |item: &Value| item.as_str().map_or_else(|| item.to_string(), str::to_string);
                Self::Text(items.iter().map(word).collect::<Vec<_>>().join(", "))
            }
            Value::Object(_) => Self::Text(value.to_string()),
        }
    }
}

/// A table row from values of any kind: `row!["F1", 3, 0.25]`.
#[doc(hidden)]
#[macro_export]
macro_rules! row {
    ($($value:expr),* $(,)?) => { vec![$($crate::report::Cell::from($value)),*] };
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_as_people_write_them() {
        assert_eq!(Format::Money.number(-1234567.8), "-1,234,568");
        assert_eq!(Format::Money.number(2.5), "2.50");
        assert_eq!(Format::Decimals(2).number(-0.001), "0.00");
        assert_eq!(Format::Percent(2).number(0.00012), "0.01%");
        assert_eq!(Format::Significant(3).number(0.000012345), "1.23e-5");
        assert_eq!(Format::Significant(3).number(f64::NAN), "");
    }

    #[test]
    fn text_cannot_drive_a_terminal() {
        assert_eq!(printable("a\u{1b}[2Jb\u{9b}c", false), "a [2Jb c");
        assert_eq!(printable("São João", true), "Sao Joao");
    }

    #[test]
    fn names_sort_by_their_number() {
        assert!(Cell::from("E2").compare(&Cell::from("E10")).is_lt());
    }
}
