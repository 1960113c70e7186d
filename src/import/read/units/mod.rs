//! The unit that a heading or a value states, and what it takes to convert it.
//!
//! A field declares the units in which a bare number may be meant, such as `$/km, $`. `vocabulary`
//! turns words into sizes and dimensions, so that any unit of the same dimension as one of those
//! converts, and any other is known not to fit. `clock` reads lengths of time such as `1:30`.

pub mod clock;
mod vocabulary;

use self::clock::Clock;
use self::vocabulary::{Sense, Unit, product, sense, tokens};
use super::spelling::{folded, names};
use crate::model::table::{Field, Form};

/// How the numbers of a column become those of its field.
#[derive(Debug, Clone, PartialEq)]
pub struct Scale {
    pub factor: f64,
    /// Which of the field's declared units it is of the kind of.
    pub choice: usize,
    pub clock: Option<Clock>,
}

impl Scale {
    /// Divides where that is exact, so that 7% is 0.07 and not 0.07000000000000001.
    pub fn apply(&self, number: f64) -> f64 {
        let is_whole = |ratio: f64| (ratio.round() / ratio - 1.0).abs() < 1e-12;
        match self.factor {
            1.0 => number,
            factor if is_whole(factor) => number * factor.round(),
            factor if is_whole(factor.recip()) => number / factor.recip().round(),
            factor => number * factor,
        }
    }
}

/// What some words say of the unit of a field.
#[derive(Debug, Clone, PartialEq)]
pub enum Stated {
    Nothing,
    Fits(Scale),
    /// A unit of something else, such as kVA for kW.
    Misfit,
    /// Words in brackets that are not known as a unit.
    Unknown,
}

/// A heading cut into words, with those in brackets set apart.
pub struct Heading {
    outside: Vec<String>,
    brackets: Vec<Vec<String>>,
    clock: Option<Clock>,
}

/// The units in which a bare number of this field is meant.
fn declared(field: &Field) -> Vec<Unit> {
    let own = match field.form {
        Form::Duration { unit_seconds, .. } => Some(Unit::seconds(unit_seconds)),
        _ => None,
    };
    own.into_iter()
        .chain(names(field.units).filter_map(|unit| product(&tokens(unit), None)))
        .collect()
}

/// The unit in which a field is stored, for a message.
pub fn name_for(field: &Field) -> &'static str {
    match field.form {
        Form::Duration { unit_seconds: 60.0, .. } => "min",
        Form::Duration { .. } => "h",
        _ => names(field.units).next().unwrap_or("1"),
    }
}

/// Whether it measures something physical, which a number without its unit does not tell.
pub fn is_physical(field: &Field) -> bool {
    declared(field).first().is_some_and(Unit::is_physical)
}

fn fit(unit: Unit, field: &Field) -> Option<Scale> {
    let takes_percent = names(field.units).any(|name| name == "1");
    if unit.percents > u8::from(takes_percent) {
        return None;
    }
    let (choice, factor) = match unit.has_dimension {
        false => (0, unit.size),
        true => declared(field)
            .iter()
            .enumerate()
            .find(|(_, own)| own.has_dimension && own.powers == unit.powers)
            .map(|(choice, own)| (choice, unit.size / own.size))?,
    };
    Some(Scale { factor, choice, clock: None })
}

/// A unit that stands by itself: beside a value, in a row of units, or after `--unit`.
pub fn alone(text: &str, field: &Field) -> Stated {
    Heading::of(&format!("({})", text.replace(['(', ')', '[', ']'], " "))).unit(field)
}

impl Heading {
    pub fn of(text: &str) -> Self {
        let (text, clock) = Clock::taken_from(text);
        let (mut outside, mut brackets, mut is_within) = (Vec::new(), Vec::new(), false);
        for part in text.split_inclusive(['(', '[', '{', ')', ']', '}']) {
            match is_within {
                true => brackets.push(tokens(part)),
                false => outside.extend(tokens(part)),
            }
            is_within = part.ends_with(['(', '[', '{']);
        }
        Self { outside, brackets, clock }
    }

    /// Where the words that may be a unit begin, at the end of those outside brackets.
    fn tail(&self) -> usize {
        let is_known = |word: &&String| sense(word).is_some();
        self.outside.len() - self.outside.iter().rev().take_while(is_known).count()
    }

    /// What is left of it, folded, once a unit is taken off: the longest first.
    pub fn stems(&self) -> Vec<String> {
        let words = &self.outside;
        // In "outage customer minutes" the noun belongs to the name, and in "failures per year" not.
        let starts_unit = |cut: &usize| {
            sense(&words[*cut]) != Some(Sense::Noun)
                || words.get(cut + 1).is_some_and(|next| sense(next) == Some(Sense::Per))
        };
        let has_unit = |cut: &usize| {
            words[*cut..]
                .iter()
                .any(|word| !matches!(sense(word), Some(Sense::Noun | Sense::Filler)))
        };
        let is_bare = self.brackets.is_empty() && self.clock.is_none();
        let cuts = (self.tail()..words.len()).rev().take_while(starts_unit).filter(has_unit);
        let mut parts: Vec<&[String]> = (!is_bare)
            .then_some(words.len())
            .into_iter()
            .chain(cuts)
            .map(|cut| &words[..cut])
            .collect();
        if words.len() > 1 && sense(&words[0]) == Some(Sense::Sure) {
            parts.push(&words[1..]);
        }
        parts.into_iter().map(|part| folded(&part.join(" "))).collect()
    }

    /// Whether its last word is more likely a part of a date, as in "outage year".
    pub fn ends_in_calendar_word(&self) -> bool {
        self.brackets.is_empty()
            && self.outside.last().is_some_and(|word| sense(word) == Some(Sense::Calendar))
    }

    /// Whether it names more than a multiple, such as thousands.
    pub fn has_dimension(&self, field: &Field) -> bool {
        let own = declared(field).first().copied();
        let measures = |word: &String| {
            product(std::slice::from_ref(word), own).is_some_and(|unit| unit.has_dimension)
        };
        self.clock.is_some() || self.brackets.iter().flatten().chain(&self.outside).any(measures)
    }

    /// Whether it has brackets, and they hold nothing but a unit or words such as "count".
    pub fn has_unit_in_brackets(&self) -> bool {
        !self.brackets.is_empty()
            && self.brackets.iter().flatten().all(|word| sense(word).is_some())
    }

    /// The words outside brackets that surely belong to a unit, and those that may.
    fn words_of_unit(&self) -> [Vec<String>; 2] {
        let (words, tail) = (&self.outside, self.tail());
        let (mut sure, mut possible, mut is_after_per) = (Vec::new(), Vec::new(), false);
        for (place, word) in words.iter().enumerate() {
            let meaning = sense(word);
            is_after_per = meaning == Some(Sense::Per) || (is_after_per && meaning.is_some());
            let is_number = word.starts_with(|letter: char| letter.is_ascii_digit());
            match meaning {
                _ if is_after_per => sure.push(word.clone()),
                Some(Sense::Calendar) => possible.push(word.clone()),
                Some(Sense::Short)
                    if is_number
                        && !word.starts_with("000")
                        && (place == 0 || words[place - 1] != "x") => {}
                Some(Sense::Short) if place >= tail => sure.push(word.clone()),
                Some(Sense::Sure) => sure.push(word.clone()),
                _ => {}
            }
        }
        [sure, possible]
    }

    /// What it says of this field's unit.
    pub fn unit(&self, field: &Field) -> Stated {
        let Some(own) = declared(field).first().copied() else {
            // A week's number or a coordinate has no unit to convert to.
            let is_percent = |word: &String| word == "percent" || word == "pct";
            let has_percent = self.brackets.iter().flatten().chain(&self.outside).any(is_percent);
            return match field.form {
                Form::Number { .. } if has_percent => {
                    Stated::Fits(Scale { factor: 0.01, choice: 0, clock: None })
                }
                _ => Stated::Nothing,
            };
        };
        let is_about_customers =
            |word: &String| ["cust", "client", "consum"].iter().any(|stem| word.starts_with(stem));
        if field.name == "minutes"
            && self.brackets.iter().flatten().chain(&self.outside).any(is_about_customers)
        {
            return Stated::Misfit;
        }
        if let Some(clock) = &self.clock {
            let scale = fit(Unit::seconds(1.0), field)
                .filter(|_| matches!(field.form, Form::Duration { .. }));
            return scale.map_or(Stated::Misfit, |scale| {
                Stated::Fits(Scale { clock: Some(clock.clone()), ..scale })
            });
        }
        let read = |words: &[String]| product(words, Some(own)).filter(|unit| unit.is_stated);
        let [mut sure, possible] = self.words_of_unit();
        // "Meters affected" are customers.
        sure.retain(|word| field.units != "count" || !word.starts_with("meter"));
        let (outside, possible) = (read(&sure), read(&possible));
        let is_known = |words: &&Vec<String>| words.iter().all(|word| sense(word).is_some());
        // In "(km, overhead)" the unit is the words that cannot be anything else.
        let sure_part = |words: &Vec<String>| {
            let heading = Self { outside: words.clone(), brackets: Vec::new(), clock: None };
            read(&heading.words_of_unit()[0])
        };
        let bracket =
            self.brackets.iter().rev().filter(is_known).find_map(|words| read(words)).or_else(
                || self.brackets.iter().rev().filter(|words| !is_known(words)).find_map(sure_part),
            );
        let stated: Vec<Unit> = match (bracket, outside) {
            // "length_km (mi)" and "hours (h)" name one dimension twice, and the bracket holds.
            (Some(bracket), Some(outside)) if bracket.covers(&outside) => vec![bracket],
            (Some(bracket), Some(outside)) => vec![bracket.times(outside)],
            (one, other) => one.or(other).into_iter().collect(),
        };
        let with_possible =
            possible.map(|possible| stated.iter().fold(possible, |all, unit| all.times(*unit)));
        let fitting = with_possible.iter().chain(&stated).find_map(|unit| fit(*unit, field));
        match fitting {
            Some(scale) => Stated::Fits(scale),
            // A column called "M" or "A" is not in metres or amperes.
            None if self.brackets.is_empty()
                && matches!(&self.outside[..], [only] if only.len() == 1) =>
            {
                Stated::Nothing
            }
            None if !stated.is_empty() => Stated::Misfit,
            None if self.brackets.iter().any(|words| !is_known(&words)) => Stated::Unknown,
            None => Stated::Nothing,
        }
    }
}
