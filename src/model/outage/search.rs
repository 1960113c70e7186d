//! Finding outages by words typed into a filter.

use std::fmt::Write;

use chrono::{Datelike, Timelike};
use memchr::memmem::Finder;

use super::{Outage, clock};

/// Every word must occur somewhere in the row, whatever its case or accents.
#[derive(Debug, Clone, Default)]
pub struct Search {
    words: Vec<Word>,
    row: String,
}

#[derive(Debug, Clone)]
struct Word {
    text: Finder<'static>,
    /// Without thousands marks, if it could be part of a date or a number.
    figure: Option<Finder<'static>>,
}

fn push_plain(row: &mut String, text: &str) {
    if text.is_ascii() { row.push_str(text) } else { row.push_str(&deunicode::deunicode(text)) }
}

/// Much quicker than `write!`, which matters over millions of rows.
fn push_digits(row: &mut String, value: u32, width: u32, then: char) {
    row.extend(
        (0..width).rev().map(|place| char::from(b'0' + (value / 10u32.pow(place) % 10) as u8)),
    );
    row.push(then);
}

impl Search {
    pub fn new(words: &str) -> Self {
        let mut plain = String::new();
        push_plain(&mut plain, words);
        plain.make_ascii_lowercase();
        let word = |word: &str| {
            let is_figure =
                word.bytes().all(|byte| byte.is_ascii_digit() || b"-:,".contains(&byte));
            let figure =
                Some(word.replace(',', "")).filter(|figure| is_figure && !figure.is_empty());
            Word {
                text: Finder::new(word).into_owned(),
                figure: figure.map(|figure| Finder::new(&figure).into_owned()),
            }
        };
        Self { words: plain.split_whitespace().map(word).collect(), row: String::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    pub fn finds(&mut self, outage: &Outage) -> bool {
        if self.is_empty() {
            return true;
        }
        let Self { words, row } = self;
        row.clear();
        let class = Some(outage.class.name());
        let texts = [
            outage.feeder,
            outage.equipment,
            outage.area,
            class,
            outage.cause,
            outage.note(),
            outage.id,
        ];
        for text in texts.into_iter().flatten() {
            push_plain(row, text);
            row.push(' ');
        }
        row.make_ascii_lowercase();
        let texts_end = row.len();
        words.iter().all(|word| {
            word.text.find(&row.as_bytes()[..texts_end]).is_some()
                || word.figure.as_ref().is_some_and(|figure| {
                    if row.len() == texts_end {
                        push_figures(row, outage);
                    }
                    figure.find(&row.as_bytes()[texts_end..]).is_some()
                })
        })
    }
}

fn push_figures(row: &mut String, outage: &Outage) {
    let start = clock(outage.start);
    push_digits(row, start.year().unsigned_abs(), 4, '-');
    for (value, then) in
        [(start.month(), '-'), (start.day(), ' '), (start.hour(), ':'), (start.minute(), ' ')]
    {
        push_digits(row, value, 2, then);
    }
    let figures =
        [outage.minutes, outage.customers.map(|count| count as f64), outage.customer_minutes()];
    for figure in figures.into_iter().flatten() {
        let _ = write!(row, "{} ", figure.round_ties_even() as i64);
    }
}
