//! One layer, and its rows.

use std::borrow::Cow;
use std::ops::Range;

use chrono::{Datelike, Days, NaiveDate};

use super::shape::Shape;
use crate::error::{Error, ErrorKind, Result};
use crate::import::read::spelling::brief;
use crate::progress::Progress;

/// Rows in one layer. The largest distributors have a tenth as many customers.
pub const MOST_ROWS: u64 = 100_000_000;
/// Bytes in a row, or in a table's list of fields. An area's outline may take a few megabytes.
pub const LARGEST_ROW: u64 = 64 << 20;
/// Bytes in a code or a name.
const LONGEST_CODE: usize = 255;
/// Rows between two looks at the progress.
const BATCH: u64 = 4096;

/// A format's way through the rows of a layer.
pub(super) trait Rows {
    /// Fills in the wanted cells of `feature` for each row, and gives `visit` the share read.
    fn each(&self, wanted: &Wanted, feature: &mut Feature, visit: &mut Visit) -> Result<()>;
}

pub(super) type Visit<'a> = dyn FnMut(&Feature, f64) -> Result<()> + 'a;

pub(super) struct Wanted {
    pub columns: Vec<bool>,
    pub shape: bool,
}

/// A layer that is about to be read. Only the columns that have been asked for are.
pub struct Layer<'a> {
    wanted: Wanted,
    feature: Feature,
    rows: Box<dyn Rows + 'a>,
}

/// A column that a layer may lack, whose cells are then empty.
#[derive(Debug, Clone, Copy, Default)]
pub struct Column(Option<usize>);

#[derive(Debug, Clone, Default)]
pub(super) enum Cell {
    #[default]
    Empty,
    Number(f64),
    /// Since the end of 1899, as a geodatabase keeps a date.
    Days(f64),
    Text(Range<usize>),
}

/// One row of a layer.
pub struct Feature {
    /// The file and the layer, as messages give them.
    layer: String,
    names: Vec<String>,
    pub number: u64,
    pub shape: Option<Shape>,
    pub(super) cells: Vec<Cell>,
    text: String,
}

impl Column {
    pub fn exists(self) -> bool {
        self.0.is_some()
    }
}

impl<'a> Layer<'a> {
    pub(super) fn new(title: String, names: Vec<String>, rows: impl Rows + 'a) -> Self {
        let cells = vec![Cell::Empty; names.len()];
        Self {
            wanted: Wanted { columns: vec![false; names.len()], shape: false },
            feature: Feature {
                layer: title,
                names,
                number: 0,
                shape: None,
                cells,
                text: String::new(),
            },
            rows: Box::new(rows),
        }
    }

    /// The column that has the first of these names that any has, in whatever letter case.
    pub fn column(&mut self, names: &[&str]) -> Column {
        let own = &self.feature.names;
        let place = |name: &&str| own.iter().position(|own| own.eq_ignore_ascii_case(name));
        Column(names.iter().find_map(place).inspect(|&place| self.wanted.columns[place] = true))
    }

    /// The same, for a column that it must have.
    pub fn require(&mut self, names: &[&str]) -> Result<Column> {
        Some(self.column(names)).filter(|column| column.exists()).ok_or_else(|| {
            Error::input(format!("{} has no column {}", self.feature.layer, names.join(" or ")))
                .hint("Export the layer again, with all its columns")
        })
    }

    /// Asks for each row's shape too.
    pub fn with_shapes(mut self) -> Self {
        self.wanted.shape = true;
        self
    }

    /// Visits every row, in the order in which the file holds them.
    pub fn each(
        mut self,
        progress: &Progress,
        mut visit: impl FnMut(&Feature) -> Result<()>,
    ) -> Result<()> {
        progress.say(format!(
            "reading {}",
            self.feature.layer.rsplit(['/', ' ']).next().unwrap_or_default()
        ));
        let mut count = 0;
        self.rows.each(&self.wanted, &mut self.feature, &mut |feature, share| {
            if count % BATCH == 0 {
                if progress.stopped() {
                    return Err(stopped());
                }
                progress.advance((share * 1000.0) as usize, 1000);
            }
            count += 1;
            if count > MOST_ROWS { Err(too_many_rows(&feature.layer)) } else { visit(feature) }
        })
    }
}

fn stopped() -> Error {
    Error::new(ErrorKind::Stopped, "the import was stopped. Nothing was changed")
}

pub(super) fn too_many_rows(layer: &str) -> Error {
    Error::input(format!(
        "{layer} has more than the limit of {} million rows",
        MOST_ROWS / 1_000_000
    ))
}

pub(super) fn unreadable(what: &str, error: std::io::Error) -> Error {
    Error::input(format!("cannot read {what}: {error}"))
}

pub(super) fn damaged(what: &str, how: impl std::fmt::Display) -> Error {
    Error::input(format!("{what} is damaged or cut short ({how})"))
        .hint("Download or copy it again")
}

impl Feature {
    /// Makes ready for another row.
    pub(super) fn start(&mut self, number: u64) {
        (self.number, self.shape) = (number, None);
        self.text.clear();
    }

    /// A blank, which is often one space, is an empty cell.
    pub(super) fn set_text(&mut self, column: usize, text: &str) {
        let first = self.text.len();
        self.text.push_str(text.trim());
        let is_blank = self.text.len() == first;
        self.cells[column] =
            if is_blank { Cell::Empty } else { Cell::Text(first..self.text.len()) };
    }

    fn cell(&self, column: Column) -> &Cell {
        column.0.map_or(&Cell::Empty, |place| &self.cells[place])
    }

    /// A cell as it would be written.
    pub fn text(&self, column: Column) -> Cow<'_, str> {
        match self.cell(column) {
            Cell::Empty => "".into(),
            Cell::Text(range) => self.text[range.clone()].into(),
            Cell::Number(number) | Cell::Days(number) => number.to_string().into(),
        }
    }

    /// Text that names something, and so is to be kept.
    pub fn code(&self, column: Column) -> Result<Cow<'_, str>> {
        Some(self.text(column)).filter(|code| code.len() <= LONGEST_CODE).ok_or_else(|| {
            self.refusal(column, &format!("it is longer than the limit of {LONGEST_CODE} bytes"))
        })
    }

    /// A number within these bounds, with either decimal mark. Nothing if the cell is empty.
    #[inline]
    pub fn number(&self, column: Column, [least, most]: [f64; 2]) -> Result<Option<f64>> {
        let number = match self.cell(column) {
            Cell::Empty => return Ok(None),
            Cell::Number(number) if number.is_nan() => return Ok(None),
            Cell::Number(number) | Cell::Days(number) => Some(*number),
            Cell::Text(range) => {
                let text = &self.text[range.clone()];
                text.parse().or_else(|_| text.replace(',', ".").parse()).ok()
            }
        };
        match number {
            Some(number) if (least..=most).contains(&number) => Ok(Some(number)),
            _ => Err(self.refusal(column, &format!("it is not a number from {least} to {most}"))),
        }
    }

    /// A date, written with the day or the year first. Nothing if it is none, or is before 1901:
    /// exports write an unknown date as 1899 or 1900.
    pub fn date(&self, column: Column) -> Option<NaiveDate> {
        let date = if let Cell::Days(days) = self.cell(column) {
            NaiveDate::from_ymd_opt(1899, 12, 30)?.checked_add_days(Days::new(*days as u64))?
        } else {
            let text = self.text(column);
            let mut parts = text.split(['/', '-', '.', ' ', 'T']).map(str::parse::<u16>);
            let mut part = || parts.next()?.ok().map(u32::from);
            let (first, month, last) = (part()?, part()?, part()?);
            let (year, day) = if first > 31 { (first, last) } else { (last, first) };
            NaiveDate::from_ymd_opt(year as i32, month, day)?
        };
        (1901..2200).contains(&date.year()).then_some(date)
    }

    #[cold]
    fn refusal(&self, column: Column, reason: &str) -> Error {
        let name = column.0.map_or("", |place| &self.names[place]);
        let value = brief(&self.text(column));
        Error::input(format!("{}, row {}, {name} \"{value}\": {reason}", self.layer, self.number))
            .hint("Correct it, or get the file again")
    }
}
