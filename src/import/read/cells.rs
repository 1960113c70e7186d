//! The value of one field in one row.

use std::borrow::Cow;
use std::sync::Arc;

use unicode_normalization::UnicodeNormalization;

use super::conventions::Conventions;
use super::dates::{DAY, DateOrder, Day, Written};
use super::numbers::{DecimalMark, Number};
use super::sheet::Origin;
use super::spelling::{folded, is_among, names, words};
use super::{Header, Layout, Row, aneel, dates, numbers};
use crate::error::Error;
use crate::import::Options;
use crate::import::problems::Notes;
use crate::model::outage::clock;
use crate::model::table::{Field, Form, Value};
use crate::progress::Progress;

const NOTHING: &[&str] =
    &["n/a", "#n/a", "n.a.", "n/d", "null", "\\n", "-", "--", "\u{2013}", "\u{2014}"];
const STILL_OPEN: &[&str] =
    &["still out", "open", "ongoing", "em aberto", "aberto", "aberta", "em andamento"];
const YES: &str = "1, 1.0, yes, y, true, t, x, sim, s, verdadeiro";
const NO: &str = "0, 0.0, no, n, false, f, não, falso";

/// Words that answer one flag only: for yes, and for no.
fn own_words(field: &str) -> [&'static str; 2] {
    match field {
        "planned" => [
            "planned, plan, scheduled, programada, programado",
            "unplanned, unscheduled, forced, auto, automatic, emergency, não programada, não \
             programado, acidental",
        ],
        "failed" => [
            "failed, failure, falha, falhou",
            "censored, suspended, working, in service, censurado",
        ],
        "excluded" => ["excluded, expurgada, expurgado", "included, não houve expurgo"],
        _ => ["", ""],
    }
}

pub enum Refusal {
    /// Of this row.
    Value(String),
    /// Of the file, until the user says how to read this value.
    Doubt(String),
    File(Error),
}

/// What a field's heading says of its values.
struct Heading {
    unit_seconds: Option<f64>,
    /// It says only that they are lengths of time.
    lacks_unit: bool,
    is_percent: bool,
    is_utc: bool,
}

impl Heading {
    fn of(header: &Header, place: usize) -> Self {
        let title = header.title(place);
        Self {
            unit_seconds: header.unit_seconds(place),
            lacks_unit: ["duration", "duracao", "outageduration"].contains(&&*folded(&title))
                && !header.chosen[place],
            is_percent: title.contains('%')
                || words(&title).iter().any(|word| word == "percent" || word == "pct"),
            is_utc: words(&title).iter().any(|word| word == "utc" || word == "gmt"),
        }
    }
}

pub struct CellReader<'a> {
    layout: Arc<Layout>,
    origin: Origin,
    pub options: &'a Options,
    progress: &'a Progress,
    /// Surveyed when a value first needs them, which most files never do.
    conventions: Option<Conventions>,
    headings: Vec<Heading>,
    /// For each field, the words seen so far: flags and choices repeat endlessly.
    answers: Vec<Vec<(String, Value)>>,
    pub notes: Notes,
    /// The flags that would read a part of this file as the whole was read.
    pub settled: (Option<DateOrder>, Option<DecimalMark>),
}

/// A name spelt the same way whichever program saved it.
fn cleaned(text: &str) -> String {
    let formula = || text.strip_prefix("=\"")?.strip_suffix('"');
    let guarded = || {
        text.strip_prefix('\'')
            .filter(|rest| rest.trim_start_matches(['\'', ' ']).starts_with(['=', '+', '-', '@']))
    };
    let text = formula().or_else(guarded).unwrap_or(text);
    // Data frames write 12 as 12.0 in any column that has an empty cell.
    let is_whole =
        |digits: &&str| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    let text = text.strip_suffix(".0").filter(is_whole).unwrap_or(text);
    if text.bytes().fold(true, |is_plain, byte| is_plain & (b' '..=b'~').contains(&byte)) {
        return text.to_string();
    }
    let mut name = String::with_capacity(text.len());
    let spaced =
        |letter: char| if letter.is_whitespace() || letter.is_control() { ' ' } else { letter };
    // Letters that combine begin here.
    match text.chars().any(|letter| letter >= '\u{300}') {
        true => name.extend(text.nfc().map(spaced)),
        false => name.extend(text.chars().map(spaced)),
    }
    name
}

impl<'a> CellReader<'a> {
    pub fn new(
        layout: Arc<Layout>,
        origin: Origin,
        options: &'a Options,
        progress: &'a Progress,
    ) -> Self {
        let count = layout.fields.len();
        let headings = (0..count).map(|place| Heading::of(&layout.header, place)).collect();
        let (answers, settled) = (vec![Vec::new(); count], (options.date_order, options.decimal));
        Self {
            layout,
            origin,
            options,
            progress,
            conventions: None,
            headings,
            answers,
            notes: Notes::default(),
            settled,
        }
    }

    fn conventions(&mut self) -> Result<&Conventions, Refusal> {
        let conventions = match self.conventions.take() {
            Some(conventions) => conventions,
            None => Conventions::survey(&self.origin, &self.layout, self.progress)
                .map_err(Refusal::File)?,
        };
        Ok(self.conventions.insert(conventions))
    }

    /// `before` holds the row's earlier fields.
    pub fn value(
        &mut self,
        layout: &Layout,
        row: &Row,
        place: usize,
        before: &[Value],
    ) -> Result<Value, Refusal> {
        let field = &layout.fields[place];
        let text = layout.text(row, place);
        let is_name = matches!(field.form, Form::Text);
        let says_nothing = text.len() <= 4
            && (field.may_be_blank || !is_name)
            && (is_among(&text, NOTHING) || (!is_name && text == "NA"));
        if text.is_empty() || says_nothing {
            if !field.may_be_blank {
                return Err(Refusal::Value(format!(
                    "it needs a value. Give {}",
                    field.expected().replace("text", "a name")
                )));
            }
            if says_nothing && !is_name {
                self.notes
                    .add("a mark such as \"n/a\" or \"-\" was read as an empty cell", row.number);
            }
            return Ok(Value::Empty);
        }
        let is_typed = matches!(layout.header.columns[place][..], [column] if row.is_typed(column));
        if is_typed && text.starts_with('#') {
            let reason = "its formula has no result. Mend it in a spreadsheet, or just open the \
                          file and save it again";
            return Err(Refusal::Value(reason.into()));
        }
        let value = match field.form {
            Form::Text => Some(Value::Text(cleaned(&text))),
            Form::Flag | Form::Choice(_) => self.answer(field, place, &text),
            Form::Number { least, most } => {
                let scale =
                    if self.headings[place].is_percent && most <= 1.0 && !text.ends_with('%') {
                        100.0
                    } else {
                        1.0
                    };
                let number =
                    self.number(field, place, &text, is_typed)?.map(|number| number / scale);
                number.filter(|number| (least..=most).contains(number)).map(Value::Number)
            }
            Form::Whole { least, most } => {
                let number = self
                    .number(field, place, &text, is_typed)?
                    .filter(|number| number.fract() == 0.0);
                number
                    .map(|number| number as i64)
                    .filter(|whole| (least..=most).contains(whole))
                    .map(Value::Whole)
            }
            Form::Duration { unit_seconds, most } => {
                let scale =
                    self.headings[place].unit_seconds.unwrap_or(unit_seconds) / unit_seconds;
                let plain =
                    self.number(field, place, &text, is_typed)?.map(|number| number * scale);
                if plain.is_some() && self.headings[place].lacks_unit {
                    let note = if unit_seconds == 60.0 { "minutes" } else { "hours" };
                    self.notes.add(
                        &format!(
                            "a duration with no unit was read as {note}. If that is wrong, add \
                             the unit to its heading"
                        ),
                        row.number,
                    );
                }
                let length = plain.or_else(|| Some(numbers::stated_seconds(&text)? / unit_seconds));
                length.filter(|length| (0.0..=most).contains(length)).map(Value::Number)
            }
            Form::Date | Form::Moment => self.moment(layout, row, place, before)?,
        };
        match value {
            Some(value) => Ok(value),
            None if !field.required
                && ["end", "minutes"].contains(&field.name)
                && is_among(&text, STILL_OPEN) =>
            {
                Ok(Value::Empty)
            }
            None => Err(Refusal::Value(format!("give {}", field.expected()))),
        }
    }

    fn answer(&mut self, field: &Field, place: usize, text: &str) -> Option<Value> {
        if let Some((_, value)) = self.answers[place].iter().find(|(seen, _)| seen == text) {
            return Some(value.clone());
        }
        let word = folded(text);
        let is_in = |list: &str| {
            !text.starts_with('-')
                && names(list).any(|name| {
                    folded(name) == word
                        && (name.contains('.') == (text.len() == 3)
                            || !name.starts_with(['0', '1']))
                })
        };
        let [yes, no] = own_words(field.name);
        let value = match field.form {
            Form::Choice(choices) => Value::Text(
                choices.iter().find(|(name, others)| is_in(name) || is_in(others))?.0.into(),
            ),
            _ if self.layout.header.is_aneel && field.name == "excluded" => {
                Value::Whole(aneel::is_exclusion(text).into())
            }
            _ if is_in(YES) || is_in(yes) => Value::Whole(1),
            _ if is_in(NO) || is_in(no) => Value::Whole(0),
            _ if self.layout.header.is_aneel => Value::Empty,
            _ => return None,
        };
        if self.answers[place].len() < 32 {
            self.answers[place].push((text.to_string(), value.clone()));
        }
        Some(value)
    }

    fn number(
        &mut self,
        field: &Field,
        place: usize,
        text: &str,
        is_typed: bool,
    ) -> Result<Option<f64>, Refusal> {
        let (mark, if_decimal, if_thousands) = match numbers::read(text, field.units) {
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

    /// A date and time from one column, or from one of each.
    fn written(layout: &Layout, row: &Row, place: usize) -> Option<Written> {
        let [date, time] = layout.header.columns[place][..] else {
            return dates::read(&layout.text(row, place));
        };
        let (date, time) = (row.cell(date), row.cell(time));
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
            // As in 930 or 1405.
            _ if (3..=4).contains(&time.len())
                && time.bytes().all(|byte| byte.is_ascii_digit()) =>
            {
                dates::read(&format!("{}:{}", &time[..time.len() - 2], &time[time.len() - 2..]))?
            }
            _ => dates::read(time)?,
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

    fn moment(
        &mut self,
        layout: &Layout,
        row: &Row,
        place: usize,
        before: &[Value],
    ) -> Result<Option<Value>, Refusal> {
        let Some(written) = Self::written(layout, row, place) else { return Ok(None) };
        let is_date = layout.fields[place].form == Form::Date;
        let seconds = written.seconds.unwrap_or(0);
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
        if let (Some(stated), Some(zone)) = (offset, self.options.timezone) {
            let instant = local - i64::from(stated);
            local = instant + i64::from(*offset.insert(dates::offset_at(instant, zone)));
        }
        Ok(Some(if is_date {
            Value::Text(clock(local).date().to_string())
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
