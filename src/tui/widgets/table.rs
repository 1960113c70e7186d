//! A table that scrolls, sorts and filters, and reads only the rows in view.

use std::ops::Range;
use std::sync::Arc;

use ratatui::layout::Rect;

use super::arrangement::{Arranged, Arrangement};
use super::columns::{self, Layout};
use crate::report::{Block, Cell, Fact, Format, Report, Table};
use crate::report::{Chart, Deed, Style};
use crate::tui::canvas::clamped;
use crate::tui::canvas::{Canvas, cut_left, cut_top, keep_in_view};
use crate::tui::keys::Action;
use crate::tui::pending::Pending;
use crate::tui::theme::{PLAIN, SELECTED, STRONG};

/// Rows read beyond those in view, on each side.
const MARGIN: usize = 100;

pub struct TableView {
    table: Table,
    total: usize,
    wanted: Arrangement,
    /// What `arranging` works on, or else what `arranged` holds.
    asked: Arrangement,
    arranging: Pending<Arranged>,
    arranged: Arranged,
    cached: (usize, Vec<Vec<Cell>>),
    /// Each column's widest value so far, so that columns hold still while scrolling.
    widths: Vec<u16>,
    selected: usize,
    first_row: usize,
    skipped_columns: usize,
    has_more_columns: bool,
    height: usize,
}

impl TableView {
    pub fn new(table: Table) -> Self {
        Self {
            total: table.count(),
            widths: vec![0; table.columns.len()],
            table,
            wanted: Arrangement::default(),
            asked: Arrangement::default(),
            arranging: Pending::default(),
            arranged: Arranged::Whole,
            cached: (0, Vec::new()),
            selected: 0,
            first_row: 0,
            skipped_columns: 0,
            has_more_columns: false,
            height: 10,
        }
    }

    /// Takes over the place, filter and order of the view that this one replaces.
    pub fn follow(&mut self, old: &Self) {
        let is_alike = self.table.columns.iter().map(|new| &new.key).eq(old
            .table
            .columns
            .iter()
            .map(|old| &old.key));
        if !is_alike {
            self.selected = old.chosen().unwrap_or(0).min(self.total.saturating_sub(1));
            self.first_row = old.first_row;
            return;
        }
        (self.wanted, self.skipped_columns) = (old.wanted.clone(), old.skipped_columns);
        // A short list that changes often, such as the runs, must not flicker.
        if self.total <= 10 * MARGIN {
            (self.asked, self.arranged) = (self.wanted.clone(), self.wanted.apply(&self.table));
        }
        (self.selected, self.first_row) =
            (old.selected.min(self.count().saturating_sub(1)), old.first_row);
    }

    pub fn table(&self) -> &Table {
        &self.table
    }

    /// Whether it has no rows, whatever the filter.
    pub fn is_empty(&self) -> bool {
        self.total == 0
    }

    fn count(&self) -> usize {
        match &self.arranged {
            Arranged::Whole => self.total,
            Arranged::Picked(rows) => rows.len(),
            Arranged::Fetched(_, count) => *count,
        }
    }

    fn read(&self, range: Range<usize>) -> Vec<Vec<Cell>> {
        match &self.arranged {
            Arranged::Whole => self.table.rows.range(range),
            Arranged::Picked(rows) => {
                rows[range].iter().map(|row| self.table.rows.row(*row)).collect()
            }
            Arranged::Fetched(rows, _) => rows.range(range),
        }
    }

    /// The rows as they are filtered and sorted now.
    pub fn as_shown(&self) -> Table {
        match &self.arranged {
            Arranged::Whole => self.table.clone(),
            // Folding is a way of looking, and leaves nothing out of an export.
            _ if self.filter().is_empty() && self.wanted.sort.is_none() => self.table.clone(),
            Arranged::Fetched(rows, _) => Table { rows: rows.clone(), ..self.table.clone() },
            Arranged::Picked(picked) => self.table.picking(picked.clone()),
        }
    }

    /// The chosen row's number in the whole table.
    pub fn chosen(&self) -> Option<usize> {
        match &self.arranged {
            Arranged::Whole => Some(self.selected).filter(|row| *row < self.total),
            Arranged::Picked(rows) => rows.get(self.selected).copied(),
            Arranged::Fetched(..) => None,
        }
    }

    fn chosen_row(&self) -> Option<Vec<Cell>> {
        let cached =
            self.selected.checked_sub(self.cached.0).and_then(|index| self.cached.1.get(index));
        cached.cloned().or_else(|| {
            self.read(self.selected.min(self.count())..self.count().min(self.selected + 1)).pop()
        })
    }

    /// A value of the chosen row.
    pub fn value(&self, key: &str) -> Option<Cell> {
        let column = self.table.position(key)?;
        self.chosen_row().map(|mut row| row.swap_remove(column))
    }

    pub fn id(&self, key: &str) -> Option<i64> {
        self.value(key)?.number().map(|id| id as i64)
    }

    /// Moves to the row with this id. For short tables.
    pub fn choose(&mut self, key: &str, id: i64) {
        let Some(column) = self.table.position(key) else { return };
        let row =
            self.read(0..self.count()).iter().position(|row| row[column] == Cell::Integer(id));
        if let Some(row) = row.filter(|row| *row != self.selected) {
            (self.selected, self.first_row) = (row, row.saturating_sub(3));
        }
    }

    /// What opening the chosen row shows: its own report, or else all of its columns.
    pub fn details(&self) -> Option<Arc<dyn Fn() -> Report + Send + Sync>> {
        if let Some((details, row)) = self.table.details.clone().zip(self.chosen()) {
            return Some(Arc::new(move || details(row)));
        }
        self.own_details()
    }

    /// The chosen row by itself: all of its columns, and a chart of any series in it.
    pub fn own_details(&self) -> Option<Arc<dyn Fn() -> Report + Send + Sync>> {
        let columns = self.table.columns.iter().zip(self.chosen_row()?);
        let shown = columns.filter(|(column, _)| !column.title.is_empty());
        let facts =
            shown.map(|(column, cell)| Fact::new(&column.title, cell, column.format)).collect();
        let mut report = Report::new(format!("Row {}", self.position()))
            .with(Block::facts("Row", facts).on_page("Row"));
        report
            .blocks
            .extend(self.row_chart().map(|chart| Block::chart("Trend", chart).on_page("Row")));
        Some(Arc::new(move || report.clone()))
    }

    /// The first sparkline of the chosen row, at full size.
    pub fn row_chart(&self) -> Option<Chart> {
        let row = self.chosen_row()?;
        let name = text_of_first(&self.table, &row);
        self.table.columns.iter().zip(&row).find_map(|(column, cell)| match cell {
            Cell::Series(values) if column.format == Format::Sparkline && values.len() > 1 => {
                let points = (1..).map(f64::from).zip(values.iter().copied());
                Some(Chart::new(&column.title, &name).with("", Style::Bars, points))
            }
            _ => None,
        })
    }

    /// The words that do this to the chosen row, if it can be done.
    pub fn deed(&self, deed: Deed) -> Option<Vec<String>> {
        self.table.deeds.as_ref()?(self.chosen()?, deed)
    }

    /// The chosen row's place among those that are shown.
    pub fn selected(&self) -> usize {
        self.selected
    }

    /// Its heading, and up to `most_rows` rows.
    pub fn wanted_height(&mut self, canvas: &Canvas, width: u16, most_rows: usize) -> u16 {
        let rows = self.count().clamp(1, most_rows);
        self.cache(canvas, rows);
        self.layout(Rect::new(0, 0, width, clamped(rows + 2))).heading_rows + clamped(rows)
    }

    /// Hides what lies below the chosen row of a tree, or shows it again.
    fn fold(&mut self) -> bool {
        let Some((depths, row)) = self.table.depths.as_ref().zip(self.chosen()) else {
            return false;
        };
        let has_branches = depths.get(row + 1).is_some_and(|next| *next > depths[row]);
        if has_branches && !self.wanted.folded.remove(&row) {
            self.wanted.folded.insert(row);
        }
        true
    }

    pub fn filter(&self) -> &str {
        &self.wanted.filter
    }

    pub fn set_filter(&mut self, filter: &str) {
        if filter != self.wanted.filter {
            (self.wanted.filter, self.selected) = (filter.to_string(), 0);
        }
    }

    /// Numbers start with the greatest. The same column again goes the other way.
    pub fn sort_by(&mut self, column: usize) {
        let Some(format) = self.table.columns.get(column).map(|column| column.format) else {
            return;
        };
        let reversed =
            self.wanted.sort.filter(|(sorted, _)| *sorted == column).map(|(_, descends)| !descends);
        (self.wanted.sort, self.selected) =
            (Some((column, reversed.unwrap_or(format != Format::Text))), 0);
    }

    /// "12 of 214".
    pub fn position(&self) -> String {
        let count = |count: usize| Format::Count.number(count as f64);
        let filter =
            if self.filter().is_empty() { String::new() } else { format!("/{}: ", self.filter()) };
        match self.arranging.is_idle() {
            true => format!(
                "{filter}{} of {}",
                count(self.count().min(self.selected + 1)),
                count(self.count())
            ),
            false => format!("{filter}working"),
        }
    }

    /// False if the key means nothing here.
    pub fn act(&mut self, action: Action) -> bool {
        match action {
            Action::Left => self.skipped_columns = self.skipped_columns.saturating_sub(1),
            Action::Right => self.skipped_columns += usize::from(self.has_more_columns),
            Action::Fold => return self.fold(),
            Action::Back if !self.filter().is_empty() => self.set_filter(""),
            _ => match action.moved(self.selected, self.count(), self.height) {
                Some(row) => self.selected = row,
                None => return false,
            },
        }
        true
    }

    fn arrange(&mut self) {
        if let Some(arranged) = self.arranging.take() {
            (self.arranged, self.cached) = (arranged.unwrap_or(Arranged::Whole), (0, Vec::new()));
            self.selected = self.selected.min(self.count().saturating_sub(1));
        }
        if self.arranging.is_idle() && self.asked != self.wanted {
            self.asked = self.wanted.clone();
            let (arrangement, table) = (self.wanted.clone(), self.table.clone());
            self.arranging = Pending::start(move || Ok(arrangement.apply(&table)));
        }
    }

    fn cache(&mut self, canvas: &Canvas, height: usize) {
        let needed =
            self.selected.saturating_sub(height)..self.count().min(self.selected + height + 1);
        if needed.start >= self.cached.0 && needed.end <= self.cached.0 + self.cached.1.len() {
            return;
        }
        let first = needed.start.saturating_sub(MARGIN);
        self.cached = (first, self.read(first..self.count().min(needed.end + MARGIN)));
        for column in self.table.shown() {
            let width = |row: &Vec<Cell>| {
                canvas.width(&row[column].display(self.table.columns[column].format, canvas.ascii))
            };
            self.widths[column] =
                self.cached.1.iter().map(width).fold(self.widths[column], u16::max);
        }
    }

    fn layout(&mut self, area: Rect) -> Layout {
        let mut shown = self.table.shown();
        shown.retain(|column| self.widths[*column] > 0 || self.total == 0);
        // The first column names the row, and so stays.
        self.skipped_columns = self.skipped_columns.min(shown.len().saturating_sub(2));
        let kept = shown.iter().take(1).chain(shown.iter().skip(1 + self.skipped_columns));
        let want = |column: &usize| {
            let sign = self
                .wanted
                .sort
                .filter(|(sorted, _)| sorted == column)
                .map(|(_, down)| if down { " v" } else { " ^" });
            (
                *column,
                format!("{}{}", self.table.columns[*column].title, sign.unwrap_or("")),
                self.widths[*column],
            )
        };
        let may_wrap = area.height >= 6 || usize::from(area.height) >= self.count() + 2;
        columns::fit(
            &self.table.columns,
            &kept.map(want).collect::<Vec<_>>(),
            area.width.saturating_sub(3),
            may_wrap,
        )
    }

    /// `marked` holds the plans that are marked for a comparison.
    pub fn draw(&mut self, canvas: &mut Canvas, area: Rect, is_focused: bool, marked: &[i64]) {
        self.arrange();
        self.cache(canvas, area.height.into());
        let layout = self.layout(area);
        let (heading, body) = cut_top(area, layout.heading_rows);
        (self.height, self.has_more_columns) = (body.height.into(), layout.has_more);
        let last_page = self.count().saturating_sub(self.height);
        self.first_row = keep_in_view(self.first_row.min(last_page), self.selected, self.height);
        let put = |canvas: &mut Canvas, row: Rect, placed: &columns::Placed, text: &str, style| {
            let cell = cut_left(cut_left(row, placed.x + 2).1, placed.width).0;
            match self.table.columns[placed.column].format.is_numeric() {
                true => canvas.text_right(cell, text, style),
                false => _ = canvas.text(cell, text, style),
            }
        };
        for (line, row) in (2 - usize::from(layout.heading_rows)..2).zip(heading.rows()) {
            layout
                .columns
                .iter()
                .for_each(|placed| put(canvas, row, placed, &placed.heading[line], STRONG));
        }
        canvas.text(heading, if self.skipped_columns > 0 { "<" } else { "" }, STRONG);
        canvas.text_right(heading, if layout.has_more { ">" } else { "" }, STRONG);
        if self.count() == 0 {
            let words = if self.total == 0 {
                "  (none)"
            } else {
                "  No row matches. Esc clears the filter."
            };
            canvas.text(body, words, PLAIN);
        }
        let plan = self.table.position("plan");
        let rows = self.cached.1.iter().skip(self.first_row.saturating_sub(self.cached.0));
        for ((cells, index), row) in rows.zip(self.first_row..).zip(body.rows()) {
            for placed in &layout.columns {
                let text = cells[placed.column]
                    .display(self.table.columns[placed.column].format, canvas.ascii);
                put(canvas, row, placed, &text, PLAIN);
            }
            if plan.is_some_and(|plan| marked.iter().any(|id| cells[plan] == Cell::Integer(*id))) {
                canvas.text(row, " *", STRONG);
            }
            if let Arranged::Picked(rows) = &self.arranged
                && rows.get(index).is_some_and(|row| self.asked.folded.contains(row))
            {
                canvas.text(row, " +", STRONG);
            }
            if is_focused && index == self.selected {
                canvas.text(row, ">", PLAIN);
                canvas.buffer.set_style(row, SELECTED);
            }
        }
    }
}

/// What the row's first column says, which is its name.
fn text_of_first(table: &Table, row: &[Cell]) -> String {
    table.shown().first().map(|first| row[*first].display(Format::Text, false)).unwrap_or_default()
}
