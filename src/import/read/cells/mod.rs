//! The value of one field in one row.
//!
//! Empty cells and names are read here, and the other forms in `amounts`, `answers` and `times`.

mod amounts;
mod answers;
mod times;

use std::borrow::Cow;
use std::sync::Arc;

use unicode_normalization::UnicodeNormalization;

use super::conventions::Conventions;
use super::dates::DateOrder;
use super::numbers::DecimalMark;
use super::oddities::Swaps;
use super::sheet::Origin;
use super::spelling::{folded, is_among, is_nothing, words};
use super::{Header, Layout, Row, dates, flags};
use crate::error::Error;
use crate::import::Options;
use crate::import::problems::Notes;
use crate::model::table::{Field, Form, Kind, Value};
use crate::progress::Progress;

/// What people type where they have no figure.
const NOT_KNOWN: &[&str] = &[
    "na",
    "unknown",
    "unk",
    "not known",
    "not available",
    "not reported",
    "tbd",
    "?",
    "n/e",
    "desconhecido",
    "desconhecida",
    "não informado",
];
const STILL_OPEN: &[&str] =
    &["still out", "open", "ongoing", "em aberto", "aberto", "aberta", "em andamento"];

pub enum Refusal {
    /// Of this row.
    Value(String),
    /// Of the file, until the user says how to read this value.
    Doubt(String),
    File(Error),
}

/// What a field's heading says of its values.
struct Heading {
    /// With its unit.
    text: String,
    /// It says only that they are lengths, of time or of line.
    lacks_unit: bool,
    is_utc: bool,
    is_opposite: bool,
}

impl Heading {
    fn of(header: &Header, place: usize, field: &Field) -> Self {
        let (text, called) = (header.full_title(place), &header.called[place]);
        let is_bare =
            ["duration", "duracao", "outageduration", "length"].contains(&&*folded(&text));
        Self {
            lacks_unit: is_bare && header.scales[place].is_none(),
            is_utc: words(&text).iter().any(|word| word == "utc" || word == "gmt")
                && dates::prevailing_zone(&words(&text)).is_none(),
            is_opposite: field.form == Form::Flag && flags::is_opposite(field.name, &text),
            text: if folded(called) == folded(field.name) {
                text
            } else {
                format!("{text} {called}")
            },
        }
    }

    /// As in "Date (dd/mm/yyyy)".
    fn date_order(&self) -> Option<DateOrder> {
        let words = words(&self.text);
        words
            .windows(3)
            .find(|parts| parts[2].starts_with(['y', 'a']) && parts[2].len() != 3)
            .and_then(|parts| match (&*parts[0], &*parts[1]) {
                ("d" | "dd", "m" | "mm") => Some(DateOrder::Dmy),
                ("m" | "mm", "d" | "dd") => Some(DateOrder::Mdy),
                _ => None,
            })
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
    pub swaps: Swaps,
    /// The flags that would read a part of this file as the whole was read.
    pub settled: (Option<DateOrder>, Option<DecimalMark>),
}

/// A name spelt the same way whichever program saved it.
fn cleaned(whole: Cow<str>) -> String {
    let is_plain =
        whole.bytes().fold(true, |is_plain, byte| is_plain & (b' '..=b'~').contains(&byte));
    if is_plain && !whole.starts_with(['=', '\'']) && !whole.ends_with(".0") {
        return whole.into_owned();
    }
    let text = &*whole;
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
        let headings: Vec<Heading> = (0..count)
            .map(|place| Heading::of(&layout.header, place, &layout.fields[place]))
            .collect();
        let order = options.date_order.or_else(|| headings.iter().find_map(Heading::date_order));
        let (answers, settled) = (vec![Vec::new(); count], (order, options.decimal));
        Self {
            layout,
            origin,
            options,
            progress,
            conventions: None,
            headings,
            answers,
            notes: Notes::default(),
            swaps: Swaps::default(),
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
        // An outage's cause may be unknown, and a section may have any name.
        let may_be_unknown =
            !is_name || (layout.kind == Some(Kind::Outages) && field.name != "cause");
        let says_nothing = !text.is_empty()
            && (field.may_be_blank || !is_name)
            && (is_nothing(&text)
                || (may_be_unknown
                    && !text.starts_with(|letter: char| letter.is_ascii_digit())
                    && (!is_name || text.len() > 3)
                    && is_among(&text, NOT_KNOWN)));
        if text.is_empty() || says_nothing {
            if !field.may_be_blank {
                return Err(Refusal::Value(format!(
                    "it needs a value. Give {}",
                    field.expected().replace("text", "a name")
                )));
            }
            if says_nothing && !is_name {
                self.notes.add(
                    "a mark such as \"n/a\", \"-\" or \"unknown\" was read as an empty cell",
                    row.number,
                );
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
            Form::Text => return Ok(Value::Text(cleaned(text))),
            Form::Flag | Form::Choice(_) => self.answer(field, place, &text, row.number)?,
            Form::Number { least, most } => {
                let number = self.amount(field, place, &text, is_typed, row.number)?;
                number.filter(|number| (least..=most).contains(number)).map(Value::Number)
            }
            Form::Whole { least, most } => {
                let text = if field.name == "hour" {
                    layout.stamp(&text).trim_start_matches("HE").trim()
                } else {
                    &text
                };
                let number = self.amount(field, place, text, is_typed, row.number)?;
                // 1.1 thousand is whole, but for rounding.
                let whole = number
                    .filter(|number| (number - number.round()).abs() < 1e-7)
                    .map(|number| number.round() as i64);
                whole.filter(|whole| (least..=most).contains(whole)).map(Value::Whole)
            }
            Form::Duration { unit_seconds, most } => {
                let length = match self.clock_seconds(layout, place, &text, is_typed)? {
                    Some(seconds) => Some(seconds / unit_seconds),
                    None => self.amount(field, place, &text, is_typed, row.number)?,
                };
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
}
