//! One block of a report.

use ratatui::layout::Rect;

use super::{TableView, chart};
use crate::report::{Block, Body, Fact};
use crate::tui::canvas::{Canvas, cut_left, cut_top, padded, wrap};
use crate::tui::keys::Action;
use crate::tui::pending::Pending;
use crate::tui::theme::{PLAIN, STRONG};

pub struct Page {
    pub block: Block,
    table: Option<TableView>,
    building: Pending<()>,
    /// For facts and text: the first line shown, the lines in view, and all of them.
    first_line: usize,
    height: usize,
    lines: usize,
}

impl Page {
    pub fn new(block: Block) -> Self {
        Self {
            block,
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

    pub fn draw(&mut self, canvas: &mut Canvas, mut area: Rect, is_focused: bool, marked: &[i64]) {
        if let Some(Err(error)) = self.building.take() {
            self.block = Block::text(&self.block.title, error.to_string());
        }
        if area.height >= 6 {
            let room = cut_top(padded(area), if area.height >= 14 { 3 } else { 1 }).0;
            let lines = match room.height {
                1 if !self.block.caption.is_empty() => {
                    canvas.text(room, &self.block.caption, PLAIN).height
                }
                _ => room.height - canvas.paragraph(room, &self.block.caption, PLAIN).height,
            };
            area = cut_top(area, lines).1;
        }
        if let Some(table) = self.table() {
            return table.draw(canvas, area, is_focused, marked);
        }
        let area =
            if matches!(self.block.built(), Some(Body::Chart(_))) { area } else { padded(area) };
        let (label_width, lines) = match self.block.built() {
            Some(Body::Chart(body)) => return chart::draw(canvas, area, body, None),
            Some(Body::Facts(facts)) => fact_lines(canvas, facts, area.width),
            Some(Body::Text(text)) => (
                0,
                wrap(text, area.width, canvas.ascii)
                    .into_iter()
                    .map(|line| (String::new(), line))
                    .collect(),
            ),
            Some(Body::Table(_)) => return,
            None => {
                if self.building.is_idle() {
                    let block = self.block.clone();
                    self.building = Pending::start(move || {
                        block.body();
                        Ok(())
                    });
                }
                (0, vec![(String::new(), "Working it out...".to_string())])
            }
        };
        (self.height, self.lines) = (area.height.into(), lines.len());
        self.first_line = self.first_line.min(self.lines.saturating_sub(self.height));
        for ((label, value), row) in lines.iter().skip(self.first_line).zip(area.rows()) {
            let (left, right) = cut_left(row, label_width);
            canvas.text(left, label, STRONG);
            canvas.text(right, value, PLAIN);
        }
    }
}

/// The labels' width, and each line's label and value.
fn fact_lines(canvas: &Canvas, facts: &[Fact], width: u16) -> (u16, Vec<(String, String)>) {
    let label_width = facts
        .iter()
        .map(|fact| canvas.width(&fact.label) + 2)
        .max()
        .unwrap_or(0)
        .min(width * 3 / 5);
    let mut lines = Vec::new();
    for fact in facts {
        let mut label = wrap(&fact.label, label_width.saturating_sub(2), canvas.ascii).into_iter();
        let mut value =
            wrap(&fact.value.display(fact.format, canvas.ascii), width - label_width, canvas.ascii)
                .into_iter();
        for _ in 0..label.len().max(value.len()) {
            lines.push((label.next().unwrap_or_default(), value.next().unwrap_or_default()));
        }
    }
    (label_width, lines)
}
