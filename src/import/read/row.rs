//! One row of a file, as text.

#[derive(Debug, Clone, Default)]
pub struct Row {
    /// As an editor or a spreadsheet numbers it.
    pub number: u64,
    text: String,
    /// Where each cell ends, and whether a workbook holds it as a number or a date rather than as
    /// text.
    ends: Vec<(u32, bool)>,
    /// A quoted cell runs on to a later line.
    pub spans_lines: bool,
}

impl Row {
    /// A row that no file holds, and so has no number.
    pub fn of(cells: impl IntoIterator<Item = String>) -> Self {
        let mut row = Self::default();
        for cell in cells {
            row.extend(&cell);
            row.end_cell(false);
        }
        row
    }

    pub fn clear(&mut self, number: u64) {
        self.number = number;
        self.spans_lines = false;
        self.text.clear();
        self.ends.clear();
    }

    /// Adds to the cell that is being read.
    pub fn extend(&mut self, text: &str) {
        self.text.push_str(text);
    }

    pub fn end_cell(&mut self, typed: bool) {
        self.ends.push((self.text.len() as u32, typed));
    }

    pub fn bytes(&self) -> usize {
        self.text.len()
    }

    pub fn width(&self) -> usize {
        self.ends.len()
    }

    /// Trimmed, and empty beyond the row's end.
    pub fn cell(&self, column: usize) -> &str {
        let Some((end, _)) = self.ends.get(column) else { return "" };
        let start = column.checked_sub(1).map_or(0, |before| self.ends[before].0);
        let cell = &self.text[start as usize..*end as usize];
        match cell.as_bytes() {
            [first, .., last] if first.is_ascii_graphic() && last.is_ascii_graphic() => cell,
            _ => cell.trim_matches(|letter: char| {
                letter.is_whitespace()
                    || matches!(letter, '\0' | '\u{1a}' | '\u{200b}' | '\u{feff}')
            }),
        }
    }

    pub fn is_typed(&self, column: usize) -> bool {
        self.ends.get(column).is_some_and(|(_, typed)| *typed)
    }

    pub fn with_cell_of(&self, other: &Self, column: usize) -> Self {
        let mut row = Self { number: self.number, ..Self::default() };
        for index in 0..self.width().max(column + 1) {
            let source = if index == column { other } else { self };
            row.extend(source.cell(index));
            row.end_cell(source.is_typed(index));
        }
        row
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.width()).map(|column| self.cell(column))
    }

    pub fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells().filter(|cell| !cell.is_empty())
    }
}
