//! How a table's columns are laid out in a page or a sheet.

use unicode_width::UnicodeWidthStr;

use crate::report::{Format, Table};

/// Text of more characters than this is wrapped.
pub const LONG_TEXT: usize = 36;
/// A long table is judged by this many rows at each end.
const SAMPLE: usize = 1000;

pub struct Shown<'a> {
    /// Its place in a row.
    pub index: usize,
    pub title: &'a str,
    pub format: Format,
    /// In characters, with its title wrapped unless that is a ruler.
    pub width: usize,
}

/// Whether a column draws series, whose title may be their ruler.
pub fn is_strip(format: Format) -> bool {
    matches!(format, Format::Sparkline | Format::Timeline)
}

pub fn shown(table: &Table) -> Vec<Shown<'_>> {
    let count = table.count();
    let (head, tail) = (count.min(SAMPLE), count.saturating_sub(SAMPLE));
    let rows = [table.rows.range(0..head), table.rows.range(tail.max(head)..count)].concat();
    let measure = |index: usize| {
        let (title, format) = (table.columns[index].title.as_str(), table.columns[index].format);
        let values = || rows.iter().filter_map(|row| row[index].number());
        // Small sums line up only if all of them show their cents.
        let has_cents = values().any(|sum| sum.fract() != 0.0 && sum.abs() < 1e3)
            && values().all(|sum| sum.abs() < 1e4);
        let format =
            if format == Format::Money && has_cents { Format::Decimals(2) } else { format };
        let longest_word = title.split(' ').map(UnicodeWidthStr::width).max().unwrap_or(0);
        let least =
            if is_strip(format) { title.width() } else { longest_word.max(title.width() * 3 / 5) };
        let width = rows
            .iter()
            .map(|row| row[index].display(format, false).width())
            .fold(least, usize::max);
        Shown { index, title, format, width }
    };
    table.shown().into_iter().map(measure).collect()
}
