//! One block of a report.

use ratatui::layout::Rect;

use super::{TableView, chart};
use crate::report::Role;
use crate::report::{Block, Body, Fact};
use crate::tui::canvas::clamped;
use crate::tui::canvas::{Canvas, cut_left, cut_top, padded, wrap};
use crate::tui::keys::Action;
use crate::tui::pending::Pending;
use crate::tui::theme::{PLAIN, STRONG};
use crate::tui::wording::with_keys;

const CHART_HEIGHT: u16 = 12;

pub struct Page {
    pub block: Block,
    /// Its place among the report's blocks.
    pub place: usize,
    table: Option<TableView>,
    building: Pending<()>,
    /// For facts and text: the first line shown, the lines in view, and all of them.
    first_line: usize,
    height: usize,
    lines: usize,
}

impl Page {
    pub fn new((place, block): (usize, Block)) -> Self {
        Self {
            block,
            place,
            table: None,
            building: Pending::default(),
            first_line: 0,
            height: 0,
            lines: 0,
        }
    }

    pub fn table(&mut self) -> Option<&mut TableView> {
        if let (None, Some(Body::Table(table))) = (&self.table, self.block.built()) {
            self.table = Some(TableView::new(table.clone()));
        }
        self.table.as_mut()
    }

    pub fn follow(&mut self, old: &Self) {
        self.first_line = old.first_line;
        if let Some((old, table)) = old.table.as_ref().and_then(|old| Some((old, self.table()?))) {
            table.follow(old);
        }
    }

    pub fn act(&mut self, action: Action) -> bool {
        if let Some(table) = self.table() {
            return table.act(action);
        }
        let starts = self.lines.saturating_sub(self.height) + 1;
        action
            .moved(self.first_line, starts, self.height)
            .map(|line| self.first_line = line)
            .is_some()
    }

    /// Where the reader is, if there is more than fits.
    pub fn position(&self) -> String {
        match &self.table {
            Some(table) => table.position(),
            None if self.first_line + self.height < self.lines => "more below".to_string(),
            None => String::new(),
        }
    }

    /// The rows that its body would like at this width, with at most `most_rows` of a table.
    pub fn wanted_height(&mut self, canvas: &Canvas, width: u16, most_rows: usize) -> u16 {
        if let Some(table) = self.table() {
            return table.wanted_height(canvas, width, most_rows);
        }
        match self.block.built() {
            Some(Body::Chart(_)) => CHART_HEIGHT,
            _ => clamped(self.lines_of_text(canvas, width.saturating_sub(2)).1.len()),
        }
    }

    pub fn is_chart(&self) -> bool {
        matches!(self.block.built(), Some(Body::Chart(_)))
    }

    /// The labels' width, and each line's label and value.
    fn lines_of_text(&self, canvas: &Canvas, width: u16) -> (u16, Vec<(String, String)>) {
        let unlabelled = |text: &str| {
            (
                0,
                wrap(text, width, canvas.ascii)
                    .into_iter()
                    .map(|line| (String::new(), line))
                    .collect(),
            )
        };
        match self.block.built() {
            Some(Body::Facts(facts)) => fact_lines(canvas, facts, self.block.role, width),
            Some(Body::Text(text)) => unlabelled(&with_keys(text)),
            _ => unlabelled("Working it out..."),
        }
    }

    /// Draws its caption, and its body beneath.
    pub fn draw(&mut self, canvas: &mut Canvas, mut area: Rect, is_focused: bool, marked: &[i64]) {
        if area.height >= 6 {
            let caption = with_keys(&self.block.caption);
            let room = cut_top(padded(area), if area.height >= 14 { 3 } else { 1 }).0;
            let lines = match room.height {
                1 if !caption.is_empty() => canvas.text(room, &caption, PLAIN).height,
                _ => room.height - canvas.paragraph(room, &caption, PLAIN).height,
            };
            area = cut_top(area, lines).1;
        }
        self.draw_body(canvas, area, is_focused, marked);
    }

    pub fn draw_body(&mut self, canvas: &mut Canvas, area: Rect, is_focused: bool, marked: &[i64]) {
        if let Some(Err(error)) = self.building.take() {
            self.block = self.block.holding(Body::Text(error.to_string()));
        }
        if let Some(table) = self.table() {
            return table.draw(canvas, area, is_focused, marked);
        }
        match self.block.built() {
            Some(Body::Chart(body)) => return chart::draw(canvas, area, body, None),
            None if self.building.is_idle() => {
                let block = self.block.clone();
                self.building = Pending::start(move || {
                    block.body();
                    Ok(())
                });
            }
            _ => {}
        }
        let area = padded(area);
        let (label_width, lines) = self.lines_of_text(canvas, area.width);
        (self.height, self.lines) = (area.height.into(), lines.len());
        self.first_line = self.first_line.min(self.lines.saturating_sub(self.height));
        for ((label, value), row) in lines.iter().skip(self.first_line).zip(area.rows()) {
            let (left, right) = cut_left(row, label_width);
            canvas.text(left, label, STRONG);
            canvas.text(right, value, PLAIN);
        }
    }
}

fn fact_lines(
    canvas: &Canvas,
    facts: &[Fact],
    role: Role,
    width: u16,
) -> (u16, Vec<(String, String)>) {
    let label_width = facts
        .iter()
        .map(|fact| canvas.width(&fact.label) + 2)
        .max()
        .unwrap_or(0)
        .min(width * 3 / 5);
    let mut lines = Vec::new();
    for fact in facts {
        let mut label = wrap(&fact.label, label_width.saturating_sub(2), canvas.ascii).into_iter();
        let value = fact.value.display(fact.format, canvas.ascii);
        // A record holds the run's own message, which may give advice.
        let value = if role == Role::Record { with_keys(&value) } else { value };
        let mut value = wrap(&value, width - label_width, canvas.ascii).into_iter();
        for _ in 0..label.len().max(value.len()) {
            lines.push((label.next().unwrap_or_default(), value.next().unwrap_or_default()));
        }
    }
    (label_width, lines)
}
