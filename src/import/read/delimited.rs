//! Splits lines into cells.
//!
//! The `csv` crate would take an unclosed quote to the end of the file without a word, does not see
//! a quote after a space, and miscounts lines that end in a carriage return.

use super::decode::Lines;
use super::{Input, Row};
use crate::error::{Error, Result};
use crate::import::limits::{LONGEST_ROW, MOST_COLUMNS};

pub struct Delimited {
    pub lines: Lines,
    input: Input,
    delimiter: u8,
    line: String,
}

impl Delimited {
    pub fn new(input: &Input, lines: Lines, delimiter: u8) -> Self {
        Self { lines, input: input.clone(), delimiter, line: String::new() }
    }

    fn next_line(&mut self) -> Result<bool> {
        self.lines.read(&mut self.line).map_err(|error| self.input.unreadable(&error))
    }

    fn refusal(&self, row: &Row, reason: &str) -> Error {
        Error::input(format!("{}, row {}: {reason}", self.input.name, row.number))
    }

    fn unclosed(&self, row: &Row) -> Error {
        self.refusal(
            row,
            &format!(
                "the quote (\") that opens cell {} is not closed. Close or remove it",
                row.width() + 1
            ),
        )
    }

    /// False at the end of the file.
    pub fn read(&mut self, row: &mut Row) -> Result<bool> {
        if !self.next_line()? {
            return Ok(false);
        }
        row.clear(self.lines.number);
        if self.line.len() > LONGEST_ROW {
            let limit = LONGEST_ROW >> 20;
            return Err(self.refusal(
                row,
                &format!("the line is longer than the limit of {limit} MB. Is this a table?"),
            ));
        }
        let mut at = 0;
        loop {
            let indent =
                self.line.as_bytes()[at..].iter().take_while(|byte| **byte == b' ').count();
            if self.line.as_bytes().get(at + indent) == Some(&b'"') {
                at = self.read_quoted(at + indent + 1, row)?;
            }
            let rest = &self.line[at..];
            let end = rest.bytes().position(|byte| byte == self.delimiter);
            row.extend(&rest[..end.unwrap_or(rest.len())]);
            row.end_cell(false);
            let Some(end) = end else { return Ok(true) };
            if row.width() >= MOST_COLUMNS {
                return Err(self.refusal(
                    row,
                    &format!("it has more than the limit of {MOST_COLUMNS} columns"),
                ));
            }
            at += end + 1;
        }
    }

    /// Returns the place after the closing quote, which may be on a later line.
    fn read_quoted(&mut self, mut at: usize, row: &mut Row) -> Result<usize> {
        let mut spans_lines = false;
        loop {
            let rest = &self.line[at..];
            let Some(quote) = memchr::memchr(b'"', rest.as_bytes()) else {
                row.extend(rest);
                row.extend("\n");
                if row.bytes() > LONGEST_ROW || !self.next_line()? {
                    return Err(self.unclosed(row));
                }
                (at, spans_lines, row.spans_lines) = (0, true, true);
                continue;
            };
            let after = &rest[quote + 1..];
            if after.starts_with('"') {
                row.extend(&rest[..=quote]);
                at += quote + 2;
                continue;
            }
            // A quote in the middle of a later line opens another cell: whole rows were swallowed.
            if spans_lines
                && after
                    .bytes()
                    .find(|byte| *byte != b' ')
                    .is_some_and(|byte| byte != self.delimiter)
            {
                return Err(self.unclosed(row));
            }
            row.extend(&rest[..quote]);
            return Ok(at + quote + 1);
        }
    }
}
