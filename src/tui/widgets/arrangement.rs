//! A table's rows, filtered and sorted.

use std::collections::BTreeSet;
use std::sync::Arc;

use rayon::prelude::*;

use crate::report::{Cell, Rows, Table};

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Arrangement {
    pub filter: String,
    /// A column, and whether it descends.
    pub sort: Option<(usize, bool)>,
    /// The rows of a tree whose branches are hidden. A filter or a sort shows them all.
    pub folded: BTreeSet<usize>,
}

pub enum Arranged {
    Whole,
    /// The table's own row numbers.
    Picked(Vec<usize>),
    /// Rows that the table's source arranged itself.
    Fetched(Arc<dyn Rows>, usize),
}

impl Arrangement {
    pub fn apply(&self, table: &Table) -> Arranged {
        if self.filter.trim().is_empty() && self.sort.is_none() {
            return match table.depths.as_ref().filter(|_| !self.folded.is_empty()) {
                Some(depths) => Arranged::Picked(self.unfolded(depths)),
                None => Arranged::Whole,
            };
        }
        if let Some(rows) = table.rows.arranged(&self.filter, self.sort) {
            let count = rows.count();
            return Arranged::Fetched(rows, count);
        }
        let filter = folded(&self.filter);
        let mut readings = readings(&filter).into_iter().map(|terms| self.matching(table, &terms));
        Arranged::Picked(readings.find(|rows| !rows.is_empty()).unwrap_or_default())
    }

    fn unfolded(&self, depths: &[usize]) -> Vec<usize> {
        let mut hidden_below = usize::MAX;
        let is_shown = |row: &usize| {
            if depths[*row] > hidden_below {
                return false;
            }
            hidden_below = if self.folded.contains(row) { depths[*row] } else { usize::MAX };
            true
        };
        (0..depths.len()).filter(is_shown).collect()
    }

    /// The rows that hold every term, in the order that is asked for.
    fn matching(&self, table: &Table, terms: &[Term]) -> Vec<usize> {
        const BATCH: usize = 4096;
        let (count, shown) = (table.count(), table.shown());
        // Writing out numbers is most of the cost, and no word without a digit can match one.
        let seeks_numbers = self.filter.contains(|letter: char| letter.is_ascii_digit());
        let is_kept = |row: &[Cell]| {
            let searched =
                shown.iter().filter(|column| seeks_numbers || row[**column].number().is_none());
            let text: String = searched
                .map(|column| row[*column].display(table.columns[*column].format, false) + "\n")
                .collect();
            let text = folded(&text);
            terms.iter().all(|term| term.is_in(&text))
        };
        let batch = |first: usize| {
            let rows = table.rows.range(first..count.min(first + BATCH)).into_iter().zip(first..);
            let key = |mut row: Vec<Cell>| {
                self.sort.map(|(column, _)| row.swap_remove(column)).unwrap_or_default()
            };
            rows.filter(|(row, _)| terms.is_empty() || is_kept(row))
                .map(move |(row, index)| (key(row), index))
        };
        let mut kept: Vec<(Cell, usize)> =
            (0..count).into_par_iter().step_by(BATCH).flat_map_iter(batch).collect();
        match self.sort {
            Some((_, false)) => kept.par_sort_by(|left, right| left.0.compare(&right.0)),
            Some((_, true)) => kept.par_sort_by(|left, right| right.0.compare(&left.0)),
            None => {}
        }
        kept.into_iter().map(|(_, index)| index).collect()
    }
}

/// Something that a row must hold.
#[derive(Clone, PartialEq)]
struct Term {
    text: String,
    /// It may not be part of a longer name or number.
    is_whole: bool,
}

impl Term {
    fn is_in(&self, row: &str) -> bool {
        let stands_alone = |(start, _): (usize, &str)| {
            let (before, after) = (&row[..start], &row[start + self.text.len()..]);
            before.chars().next_back().is_none_or(char::is_whitespace)
                && after.chars().next().is_none_or(char::is_whitespace)
        };
        if self.is_whole {
            row.match_indices(&self.text).any(stands_alone)
        } else {
            row.contains(&self.text)
        }
    }
}

/// The ways to read a filter, the strictest first. The first that keeps any row is taken.
///
/// In "year 1" the number belongs to the word before it. Failing that a number must stand alone
/// in some cell, and failing that it may be part of anything.
fn readings(filter: &str) -> Vec<Vec<Term>> {
    let is_number = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
    let words = || filter.split_whitespace();
    let term = |word: &str, is_whole| Term { text: word.to_string(), is_whole };
    let mut phrases: Vec<Term> = Vec::new();
    for word in words() {
        match phrases.last_mut() {
            Some(last) if is_number(word) && !last.is_whole => {
                *last = term(&format!("{} {word}", last.text), true)
            }
            _ => phrases.push(term(word, is_number(word))),
        }
    }
    let whole_numbers = words().map(|word| term(word, is_number(word))).collect();
    let mut readings =
        vec![phrases, whole_numbers, words().map(|word| term(word, false)).collect()];
    readings.dedup();
    readings
}

/// Without case or accents.
pub fn folded(text: &str) -> String {
    if text.is_ascii() {
        text.to_ascii_lowercase()
    } else {
        deunicode::deunicode(text).to_lowercase()
    }
}
