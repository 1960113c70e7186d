//! What only the whole file can settle: the order of day and month, the decimal mark, and what
//! a letter in a column of flags stands for.

use super::dates::{DateOrder, Day};
use super::numbers::{DecimalMark, Number};
use super::sheet::Origin;
use super::spelling::brief;
use super::{Layout, Row, dates, numbers};
use crate::error::Result;
use crate::model::table::Form;
use crate::progress::Progress;

/// What one column's numbers show, for a point and for a comma as the decimal mark.
#[derive(Default, Clone, Copy)]
struct Marks {
    proved: [bool; 2],
    /// A count such as 1,234 cannot have decimals.
    likely: [bool; 2],
    /// A program that writes 1,200 for 1.2 would not write 500 without decimals.
    padded: [bool; 2],
    has_bare_whole: bool,
}

#[derive(Default)]
pub struct Conventions {
    /// A date that can only be day-first, and one that can only be month-first, each with its row.
    proofs: [Option<String>; 2],
    /// The first and last days, if the dates are read day first, month first and year first.
    spans: [Option<(i64, i64)>; 3],
    /// Some date cannot begin with its year.
    year_is_last: bool,
    marks: Vec<Marks>,
    /// For each flag, the first few different things that its column says.
    pub answers: Vec<Vec<String>>,
}

fn only_one(shown: [bool; 2]) -> Option<DecimalMark> {
    match shown {
        [true, false] => Some(DecimalMark::Point),
        [false, true] => Some(DecimalMark::Comma),
        _ => None,
    }
}

impl Conventions {
    pub fn survey(origin: &Origin, layout: &Layout, progress: &Progress) -> Result<Self> {
        let mut found = Self {
            marks: vec![Marks::default(); layout.fields.len()],
            answers: vec![Vec::new(); layout.fields.len()],
            ..Self::default()
        };
        let (mut rows, mut row) = (origin.rows(), Row::default());
        while rows.read(&mut row)? && !progress.stopped() {
            if row.number <= layout.header.last_row() {
                continue;
            }
            for (place, field) in layout.fields.iter().enumerate() {
                for column in
                    layout.header.columns[place].iter().filter(|column| !row.is_typed(**column))
                {
                    match field.form {
                        Form::Date | Form::Moment => {
                            found.see_date(layout.stamp(row.cell(*column)), row.number)
                        }
                        Form::Flag => found.see_flag(place, row.cell(*column)),
                        Form::Number { .. } | Form::Whole { .. } | Form::Duration { .. } => {
                            let is_count = matches!(field.form, Form::Whole { .. });
                            found.marks[place].see(row.cell(*column), is_count);
                        }
                        _ => {}
                    }
                }
            }
        }
        Ok(found)
    }

    fn see_flag(&mut self, place: usize, text: &str) {
        let seen = &mut self.answers[place];
        if seen.len() < 16 && !seen.iter().any(|other| other == text) {
            seen.push(text.to_string());
        }
    }

    fn see_date(&mut self, text: &str, row: u64) {
        let Some(Day::Unordered(numbers)) = dates::read(text).and_then(|written| written.day)
        else {
            return;
        };
        let days = [DateOrder::Dmy, DateOrder::Mdy, DateOrder::Ymd]
            .map(|order| dates::ordered(numbers, order));
        for (span, day) in self.spans.iter_mut().zip(days) {
            *span = day
                .map(|day| span.map_or((day, day), |(first, last)| (first.min(day), last.max(day))))
                .or(*span);
        }
        let fits = days.map(|day| day.is_some());
        self.year_is_last |= !fits[2] && fits.contains(&true);
        if fits[0] != fits[1] {
            self.proofs[usize::from(fits[1])]
                .get_or_insert_with(|| format!("\"{}\" in row {row}", brief(text)));
        }
    }

    pub fn year_may_be_first(&self) -> bool {
        !self.year_is_last && self.spans[DateOrder::Ymd as usize].is_some()
    }

    /// The order, or why there is no telling.
    pub fn date_order(&self) -> Result<DateOrder, String> {
        let ask = |why: &str| {
            let third = if self.year_may_be_first() {
                ", or --date-order ymd if the year is first"
            } else {
                ""
            };
            Err(format!("{why}. Give --date-order dmy or --date-order mdy{third}"))
        };
        let order = match &self.proofs {
            [Some(_), None] => DateOrder::Dmy,
            [None, Some(_)] => DateOrder::Mdy,
            [Some(day_first), Some(month_first)] => {
                return ask(&format!(
                    "the file has the day first ({day_first}) and also the month first \
                     ({month_first})"
                ));
            }
            [None, None] => {
                return ask("no date in the file shows whether the day or the month comes first");
            }
        };
        // Read with the year last, 24-01-05 and 24-01-31 would be 26 years apart.
        let days = |order: DateOrder| self.spans[order as usize].map(|(first, last)| last - first);
        if self.year_may_be_first() && days(DateOrder::Ymd) < days(order) {
            return ask("the two-digit years of this file may come first or last");
        }
        Ok(order)
    }

    /// From the field's own column if it tells, else from the others.
    pub fn decimal_mark(
        &self,
        place: usize,
        mark: DecimalMark,
        is_plain_csv: bool,
    ) -> Option<DecimalMark> {
        let anywhere = |shown: fn(&Marks, usize) -> bool| {
            [0, 1].map(|side| self.marks.iter().any(|marks| shown(marks, side)))
        };
        let (own, all) = (self.marks[place].proved, anywhere(|marks, side| marks.proved[side]));
        if own.contains(&true) || all.contains(&true) {
            return only_one(if own.contains(&true) { own } else { all });
        }
        let likely = anywhere(|marks, side| marks.likely[side]);
        if is_plain_csv && mark == DecimalMark::Point && !likely[DecimalMark::Comma as usize] {
            return Some(mark);
        }
        only_one(likely)
            .or(only_one(anywhere(|marks, side| marks.padded[side] && marks.has_bare_whole)))
    }
}

impl Marks {
    fn see(&mut self, text: &str, is_count: bool) {
        match numbers::read(numbers::split(text).0) {
            Some(Number::Sure(_, Some(mark))) => self.proved[mark as usize] = true,
            Some(Number::Sure(number, None)) => self.has_bare_whole |= number != 0.0,
            Some(Number::Either { mark, if_decimal, if_thousands }) => {
                self.likely[mark.other() as usize] |= is_count && if_decimal.fract() != 0.0;
                self.padded[mark.other() as usize] |= if_thousands % 10.0 == 0.0;
            }
            None => {}
        }
    }
}
