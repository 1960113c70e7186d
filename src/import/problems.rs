//! What stops a row from being imported, and what the user should merely know.

use std::fmt;

use super::limits::MOST_PROBLEMS;
use crate::words::counted;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Problem {
    pub file: String,
    /// Zero if it is about no single row.
    pub row: u64,
    pub column: Option<String>,
    pub value: Option<String>,
    /// What is wrong, and the cure.
    pub reason: String,
}

impl Problem {
    /// Without the file and the row.
    pub fn within_row(&self) -> String {
        match (&self.column, &self.value) {
            (Some(column), Some(value)) => {
                format!("column {column}, value \"{value}\": {}", self.reason)
            }
            _ => self.reason.clone(),
        }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let place = if self.row == 0 {
            self.file.clone()
        } else {
            format!("{}, row {}", self.file, self.row)
        };
        let joint = if self.column.is_some() { ", " } else { ": " };
        write!(out, "{place}{}{}", if place.is_empty() { "" } else { joint }, self.within_row())
    }
}

#[derive(Debug, Clone, Default)]
pub struct Problems {
    /// The first [`MOST_PROBLEMS`].
    pub listed: Vec<Problem>,
    pub count: usize,
}

impl Problems {
    pub fn add(&mut self, problem: Problem) {
        self.count += 1;
        if self.listed.len() < MOST_PROBLEMS {
            self.listed.push(problem);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }
}

impl fmt::Display for Problems {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(
            out,
            "{}",
            self.listed.iter().map(Problem::to_string).collect::<Vec<_>>().join("\n")
        )?;
        match self.count - self.listed.len() {
            0 => Ok(()),
            more => write!(out, "\nand {more} more"),
        }
    }
}

/// Each note once, with its first row and how often it was made.
#[derive(Debug, Default)]
pub struct Notes(Vec<(String, u64, usize)>);

impl Notes {
    pub fn add(&mut self, note: &str, row: u64) {
        match self.0.iter_mut().find(|(known, ..)| known == note) {
            Some((.., count)) => *count += 1,
            None => self.0.push((note.to_string(), row, 1)),
        }
    }

    pub fn warnings(&self, file: &str) -> Vec<String> {
        let warning = |(note, row, count): &(String, u64, usize)| match count {
            1 => format!("{file}, row {row}: {note}"),
            _ => format!("{file}, row {row} and {}: {note}", counted(count - 1, "other place")),
        };
        self.0.iter().map(warning).collect()
    }
}
