//! Lengths of time that are written like a clock, or that spell out their own units.

use crate::import::read::dates::{self, Day};
use crate::import::read::numbers::{self, Number};

const DAY: f64 = 86_400.0;

/// A pattern that a heading gives, such as `hh.mm`, as the seconds in each of its parts.
#[derive(Debug, Clone, PartialEq)]
pub struct Clock(Vec<f64>);

fn seconds_in(word: &str) -> Option<f64> {
    match word {
        "s" | "ss" | "sec" | "secs" | "second" | "seconds" | "seg" | "segundo" | "segundos" => {
            Some(1.0)
        }
        "m" | "mm" | "min" | "mins" | "minute" | "minutes" | "minuto" | "minutos" => Some(60.0),
        "h" | "hh" | "hhh" | "hr" | "hrs" | "hour" | "hours" | "hora" | "horas" => Some(3600.0),
        "d" | "dd" | "ddd" | "day" | "days" | "dia" | "dias" => Some(DAY),
        _ => None,
    }
}

/// The next part of a clock after one of this many seconds.
fn below(seconds: f64) -> f64 {
    seconds / if seconds == DAY { 24.0 } else { 60.0 }
}

impl Clock {
    /// A heading without its pattern, and the pattern if it has one.
    pub fn taken_from(heading: &str) -> (String, Option<Self>) {
        let lower = heading.to_ascii_lowercase();
        let mut found: Vec<(usize, &str)> = Vec::new();
        for word in
            lower.split(|letter: char| !letter.is_ascii_alphabetic()).filter(|w| !w.is_empty())
        {
            let from = found.last().map_or(0, |(at, last)| at + last.len());
            found.push((from + lower[from..].find(word).unwrap_or(0), word));
        }
        let parts_of = |word: &str| match word {
            "hhmm" | "hmm" => Some(vec![3600.0, 60.0]),
            "hhmmss" => Some(vec![3600.0, 60.0, 1.0]),
            "mmss" => Some(vec![60.0, 1.0]),
            _ => seconds_in(word).map(|seconds| vec![seconds]),
        };
        for (first, (start, word)) in found.iter().enumerate() {
            let Some(mut parts) = parts_of(word) else { continue };
            let mut end = start + word.len();
            for (at, word) in &found[first + 1..] {
                // In "hours (min)" the second word only corrects the first.
                let is_joined = !lower[end..*at].contains(['(', '[', '/']);
                if !is_joined || seconds_in(word) != parts.last().copied().map(below) {
                    break;
                }
                parts.extend(seconds_in(word));
                end = at + word.len();
            }
            if parts.len() > 1 {
                return (format!("{}{}", &heading[..*start], &heading[end..]), Some(Self(parts)));
            }
        }
        (heading.to_string(), None)
    }

    /// The seconds in a value of this pattern.
    pub fn seconds(&self, text: &str) -> Option<f64> {
        let mut parts: Vec<String> = text.split([':', '.', ',', ' ']).map(str::to_string).collect();
        let count = self.0.len();
        match &mut parts[..] {
            _ if text.contains(':') && text.split([':', '.', ' ']).count() != count => {
                return stated_seconds(text);
            }
            // A spreadsheet takes 1.30 for a number, and drops its last zero.
            [_, last] if !text.contains(':') && last.len() == 1 => last.push('0'),
            [only] if only.bytes().all(|byte| byte == b'0') => return Some(0.0),
            [_] => return None,
            _ => {}
        }
        let numbers = parts.iter().map(|part| part.parse::<u32>().ok().map(f64::from));
        sum(&numbers.collect::<Option<Vec<f64>>>().filter(|all| all.len() == count)?, &self.0)
    }

    /// The same for a value with no mark in it, which only the heading's own marks can explain.
    pub fn seconds_without_marks(&self, text: &str, heading: &str) -> Option<f64> {
        let (mut number, heading) = (text.parse::<u32>().ok()?, heading.to_ascii_lowercase());
        if heading.contains("hmm") || heading.contains("mmss") {
            let mut parts = vec![0.0; self.0.len()];
            for place in (1..parts.len()).rev() {
                (parts[place], number) = (f64::from(number % 100), number / 100);
            }
            parts[0] = f64::from(number);
            return sum(&parts, &self.0);
        }
        (!heading.contains(':')).then(|| f64::from(number) * self.0[0])
    }
}

/// None if a part is so large that it would have been carried.
fn sum(parts: &[f64], units: &[f64]) -> Option<f64> {
    let is_carried = (1..parts.len()).all(|place| parts[place] * units[place] < units[place - 1]);
    is_carried.then(|| parts.iter().zip(units).map(|(part, unit)| part * unit).sum())
}

fn amount(text: &str) -> Option<f64> {
    match numbers::read(text.trim())? {
        Number::Sure(number, _) => Some(number).filter(|_| !text.contains(['-', '%', '('])),
        // Thousandths of a second.
        Number::Either { if_decimal, .. } => {
            (if_decimal < 60.0 && text.find('.') == Some(2)).then_some(if_decimal)
        }
    }
}

/// The seconds in a length of time that states its own units: `1:30`, `1.02:30:00`, `90 min`,
/// `2 days, 8 hrs`, `1 day, 2:30:00` or `PT1H30M`.
pub fn stated_seconds(text: &str) -> Option<f64> {
    let text = text.to_ascii_lowercase();
    let text = match text.strip_prefix('p') {
        // Before the T, an M is a month.
        Some(rest) if !rest.split('t').next().is_some_and(|date| date.contains('m')) => {
            rest.replace('t', "")
        }
        _ => text,
    };
    let Some(colon) = text.find(':') else { return spelt_out(&text) };
    let parts = text[colon + 1..].split(':').map(amount).collect::<Option<Vec<f64>>>()?;
    let (days, hours) = match text[..colon].rsplit_once(['.', ' ']) {
        Some((days, hours)) => {
            let days = days.trim_end_matches([' ', ',']);
            (Some(spelt_out(days).or(amount(days).map(|days| days * DAY))?), amount(hours)?)
        }
        None => (None, amount(&text[..colon])?),
    };
    let parts = [&[hours], &parts[..]].concat();
    match (days, parts.len()) {
        (None, 4) => sum(&parts, &[DAY, 3600.0, 60.0, 1.0]),
        (Some(_), _) if hours >= 24.0 => None,
        (_, 2 | 3) => Some(days.unwrap_or(0.0) + sum(&parts, &[3600.0, 60.0, 1.0])?),
        _ => None,
    }
}

fn spelt_out(text: &str) -> Option<f64> {
    let (mut rest, mut seconds, mut last_unit) = (text, None, 0.0);
    while !rest.is_empty() {
        let is_letter = |letter: char| letter.is_ascii_alphabetic();
        let (number, tail) = rest.split_at(rest.find(is_letter).unwrap_or(rest.len()));
        let (unit, tail) =
            tail.split_at(tail.find(|letter| !is_letter(letter)).unwrap_or(tail.len()));
        // As in 1h30.
        last_unit = if unit.is_empty() && last_unit == 3600.0 { 60.0 } else { seconds_in(unit)? };
        *seconds.get_or_insert(0.0) += amount(number)? * last_unit;
        rest = tail.trim_start_matches([' ', ',']);
    }
    seconds
}

/// A spreadsheet holds 26 hours as 2 o'clock on its own first day, in 1900 or 1904.
pub fn spreadsheet_seconds(text: &str) -> Option<f64> {
    const JANUARY_1900: i64 = -25_567;
    const JANUARY_1904: i64 = -24_107;
    let written = dates::read(text)?;
    let days = match written.day? {
        // Its 1900 is a leap year.
        Day::Known(day @ JANUARY_1900..JANUARY_1904) => {
            day - JANUARY_1900 + if day - JANUARY_1900 < 59 { 1 } else { 2 }
        }
        Day::Known(day) if (0..1000).contains(&(day - JANUARY_1904)) => day - JANUARY_1904,
        _ => return None,
    };
    Some(days as f64 * DAY + written.seconds.unwrap_or(0) as f64)
}
