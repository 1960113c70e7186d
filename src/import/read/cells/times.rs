//! The value of a date or a moment.

use std::borrow::Cow;

use super::{CellReader, Refusal};
use crate::import::read::conventions::Conventions;
use crate::import::read::dates::{self, DAY, DateOrder, Day, Written};
use crate::import::read::{Layout, Row};
use crate::model::outage;
use crate::model::table::{Form, Value};

/// As in 930 or 1405.
fn bare_time(text: &str) -> Option<Written> {
    let is_digits = (3..=4).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit());
    let (hours, minutes) = is_digits.then(|| text.split_at(text.len() - 2))?;
    dates::read(&format!("{hours}:{minutes}"))
}

impl CellReader<'_> {
    /// A date and time from one column, or from one of each.
    fn written(layout: &Layout, row: &Row, place: usize) -> Option<Written> {
        let [date, time] = layout.header.columns[place][..] else {
            let text = layout.text(row, place);
            // After a start in two columns, an end may be written as its time is.
            let follows_time = layout.fields[place].name == "end"
                && layout.header.columns[place.saturating_sub(1)].len() == 2;
            return bare_time(&text)
                .filter(|_| follows_time)
                .or_else(|| dates::read(layout.stamp(&text)));
        };
        let (date, time) = (layout.stamp(row.cell(date)), layout.stamp(row.cell(time)));
        let dated = dates::read(date);
        if dated.is_some_and(|dated| dated.seconds > Some(0))
            && (time.is_empty() || !layout.header.chosen[place])
        {
            return dated;
        }
        let time = match time.replace(',', ".").parse::<f64>() {
            Ok(share) if (0.0..1.0).contains(&share) && time.len() > 5 => {
                Written { seconds: Some((share * DAY as f64).round() as i64), ..Written::default() }
            }
            _ if time.is_empty() => return dated.filter(|dated| dated.seconds.is_some()),
            _ => bare_time(time).or_else(|| dates::read(time))?,
        };
        time.seconds?;
        // A spreadsheet gives a time of day a dummy date, from its own first days.
        let has_own_date = match time.day {
            Some(Day::Known(day)) => day > 0,
            Some(Day::Unordered([.., year])) => !(100..=1970).contains(&year),
            other => other.is_some(),
        };
        if date.is_empty() || has_own_date {
            Some(time)
        } else {
            Some(Written { day: Some(dated?.day?), ..time })
        }
    }

    pub(super) fn moment(
        &mut self,
        layout: &Layout,
        row: &Row,
        place: usize,
        before: &[Value],
    ) -> Result<Option<Value>, Refusal> {
        let Some(written) = Self::written(layout, row, place) else { return Ok(None) };
        let is_date = layout.fields[place].form == Form::Date;
        let seconds = written.seconds.unwrap_or(0);
        self.swaps.see(written.day, row.number);
        let day = match written.day {
            Some(Day::Known(day)) => Some(day),
            Some(Day::Year(day)) => is_date.then_some(day),
            Some(Day::Unordered(numbers)) => Some(self.ordered(numbers, row.number)?),
            Some(Day::Serial(day)) => {
                self.notes
                    .add("a number was read as a spreadsheet date, counted from 1900", row.number);
                Some(day)
            }
            Some(Day::Unix(day)) => {
                if self.options.timezone.is_none() {
                    self.notes.add(
                        "Unix time was read on the clock of UTC. For local days, give --timezone",
                        row.number,
                    );
                }
                Some(day)
            }
            // An end that is only a time of day is the first such time after the start.
            None => before
                .iter()
                .find(|value| matches!(value, Value::Moment { .. }))
                .and_then(Value::whole)
                .map(|start| {
                    let passes_midnight = seconds < start.rem_euclid(DAY);
                    if passes_midnight {
                        self.notes.add(
                            "an end with no date, earlier than its start, was put on the next day",
                            row.number,
                        );
                    }
                    start.div_euclid(DAY) + i64::from(passes_midnight)
                }),
        };
        let Some(mut local) = day.map(|day| day * DAY + seconds) else { return Ok(None) };
        let mut offset = written.offset.or(self.headings[place].is_utc.then_some(0));
        if let (Some(stated), Some(zone)) = (offset, &self.options.timezone) {
            let instant = local - i64::from(stated);
            local = instant + i64::from(*offset.insert(zone.offset_at(instant)));
        }
        Ok(Some(if is_date {
            Value::Text(outage::clock(local).date().to_string())
        } else {
            Value::Moment { local, offset }
        }))
    }

    fn ordered(&mut self, numbers: [u32; 3], row: u64) -> Result<i64, Refusal> {
        let [day_first, month_first] =
            [DateOrder::Dmy, DateOrder::Mdy].map(|order| dates::ordered(numbers, order));
        let order = match self.settled.0 {
            Some(order) => order,
            None if day_first == month_first && numbers[2] >= 100 => DateOrder::Dmy,
            None => {
                let order = self.conventions()?.date_order().map_err(Refusal::Doubt)?;
                *self.settled.0.insert(order)
            }
        };
        if self.conventions.as_ref().is_some_and(Conventions::year_may_be_first)
            && self.options.date_order.is_none()
        {
            self.notes.add(
                "a two-digit year was read as the last of the date's three numbers. If it is the \
                 first, give --date-order ymd",
                row,
            );
        }
        let name: Cow<str> = match (self.settled.0, order) {
            (None, _) => "".into(),
            (_, order) => format!(" in the order {order:?}").to_lowercase().into(),
        };
        dates::ordered(numbers, order).ok_or_else(|| {
            Refusal::Value(format!("there is no such date{name}. Give one such as 2024-01-31"))
        })
    }
}
