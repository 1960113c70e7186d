//! A table's rows, filtered and sorted.

use std::sync::Arc;

use rayon::prelude::*;

use crate::report::{Cell, Rows, Table};

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Arrangement {
    pub filter: String,
    /// A column, and whether it descends.
    pub sort: Option<(usize, bool)>,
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
            return Arranged::Whole;
        }
        if let Some(rows) = table.rows.arranged(&self.filter, self.sort) {
            let count = rows.count();
            return Arranged::Fetched(rows, count);
        }
        const BATCH: usize = 4096;
        let filter = folded(&self.filter);
        let words: Vec<&str> = filter.split_whitespace().collect();
        let (count, shown) = (table.count(), table.shown());
        // Writing out numbers is most of the cost, and no word without a digit can match one.
        let seeks_numbers = filter.contains(|letter: char| letter.is_ascii_digit());
        let is_kept = |row: &[Cell]| {
            let searched =
                shown.iter().filter(|column| seeks_numbers || row[**column].number().is_none());
            let text: String = searched
                .map(|column| row[*column].display(table.columns[*column].format, false) + " ")
                .collect();
            let text = folded(&text);
            words.iter().all(|word| text.contains(word))
        };
        let batch = |first: usize| {
            let rows = table.rows.range(first..count.min(first + BATCH)).into_iter().zip(first..);
            let key = |mut row: Vec<Cell>| {
                self.sort.map(|(column, _)| row.swap_remove(column)).unwrap_or_default()
            };
            rows.filter(|(row, _)| words.is_empty() || is_kept(row))
                .map(move |(row, index)| (key(row), index))
        };
        let mut kept: Vec<(Cell, usize)> =
            (0..count).into_par_iter().step_by(BATCH).flat_map_iter(batch).collect();
        match self.sort {
            Some((_, false)) => kept.par_sort_by(|left, right| left.0.compare(&right.0)),
            Some((_, true)) => kept.par_sort_by(|left, right| right.0.compare(&left.0)),
            None => {}
        }
        Arranged::Picked(kept.into_iter().map(|(_, index)| index).collect())
    }
}

/// Without case or accents.
pub fn folded(text: &str) -> String {
    if text.is_ascii() {
        text.to_ascii_lowercase()
    } else {
        deunicode::deunicode(text).to_lowercase()
    }
}
