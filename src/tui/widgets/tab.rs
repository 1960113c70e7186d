//! One tab of a report: a single block, or a stack of them that scrolls as one.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::TableView;
use super::page::Page;
use crate::tui::canvas::{Canvas, clamped, cut_left, cut_top, padded, wrap};
use crate::tui::keys::Action;
use crate::tui::theme::{PLAIN, STRONG};
use crate::tui::wording::with_keys;

/// In a stack, a longer table shows only this many rows until it is opened.
const MOST_ROWS: usize = 30;
/// A window this wide has room for two things side by side.
pub const WIDE: u16 = 150;

pub struct Tab {
    pub title: String,
    pub pages: Vec<Page>,
    /// For a stack: the first line shown, the lines in view, and all of them.
    first_line: usize,
    height: usize,
    lines: usize,
}

impl Tab {
    pub fn new(title: impl Into<String>, pages: Vec<Page>) -> Self {
        Self { title: title.into(), pages, first_line: 0, height: 0, lines: 0 }
    }

    pub fn only_page(&mut self) -> Option<&mut Page> {
        if let [only] = self.pages.as_mut_slice() { Some(only) } else { None }
    }

    pub fn table(&mut self) -> Option<&mut TableView> {
        self.only_page()?.table()
    }

    pub fn follow(&mut self, old: &Self) {
        self.first_line = old.first_line;
        self.pages.iter_mut().zip(&old.pages).for_each(|(page, old)| page.follow(old));
    }

    pub fn act(&mut self, action: Action) -> bool {
        if let Some(page) = self.only_page() {
            return page.act(action);
        }
        let starts = self.lines.saturating_sub(self.height) + 1;
        action
            .moved(self.first_line, starts, self.height)
            .map(|line| self.first_line = line)
            .is_some()
    }

    /// Where the reader is, if there is more than fits.
    pub fn position(&self) -> String {
        match self.pages.as_slice() {
            [only] => only.position(),
            _ if self.first_line + self.height < self.lines => "more below".to_string(),
            _ => String::new(),
        }
    }

    pub fn draw(&mut self, canvas: &mut Canvas, area: Rect, is_focused: bool, marked: &[i64]) {
        match self.only_page() {
            Some(page) => page.draw(canvas, area, is_focused, marked),
            None => self.draw_stack(canvas, area),
        }
    }

    /// Lays the whole stack out on a sheet of its own, and shows the part that is scrolled to.
    pub fn draw_stack(&mut self, canvas: &mut Canvas, area: Rect) {
        let places = self.lay_out(canvas, area);
        let lines = places.iter().map(|place| place.bottom()).max().unwrap_or(0);
        let mut sheet = Buffer::empty(Rect::new(0, 0, area.width, lines));
        let mut onto_sheet = Canvas { buffer: &mut sheet, ascii: canvas.ascii };
        for (page, place) in self.pages.iter_mut().zip(places) {
            let (title, rest) = cut_top(place, 1);
            onto_sheet.text(padded(title), &page.block.title, STRONG);
            let below = onto_sheet.paragraph(padded(rest), &caption(page), PLAIN);
            page.draw_body(
                &mut onto_sheet,
                cut_top(rest, rest.height - below.height).1,
                false,
                &[],
            );
        }
        (self.height, self.lines) = (area.height.into(), lines.into());
        self.first_line = self.first_line.min(self.lines.saturating_sub(self.height));
        for at in area.positions() {
            let seen = sheet.cell((at.x - area.x, at.y - area.y + self.first_line as u16));
            if let Some((cell, seen)) = canvas.buffer.cell_mut(at).zip(seen) {
                cell.clone_from(seen);
            }
        }
    }

    /// Each page's place on the sheet. A wide window takes two columns, and charts grow into
    /// whatever height is spare.
    fn lay_out(&mut self, canvas: &Canvas, area: Rect) -> Vec<Rect> {
        let is_split = area.width >= WIDE && self.pages.len() > 1;
        let whole = Rect::new(0, 0, area.width, 0);
        let (left, right) = cut_left(whole, if is_split { area.width / 2 } else { area.width });
        let height = |page: &mut Page| {
            let caption = wrap(&caption(page), left.width.saturating_sub(2), canvas.ascii);
            1 + clamped(caption.len()) + page.wanted_height(canvas, left.width, MOST_ROWS)
        };
        let heights: Vec<u16> = self.pages.iter_mut().map(height).collect();
        let sum =
            |heights: &[u16]| heights.iter().map(|height| usize::from(*height) + 1).sum::<usize>();
        let taller = |split: &usize| sum(&heights[..*split]).max(sum(&heights[*split..]));
        let split =
            (1..heights.len()).filter(|_| is_split).min_by_key(taller).unwrap_or(heights.len());
        let mut places = Vec::new();
        for (column, members) in [(left, 0..split), (right, split..heights.len())] {
            let charts = self.pages[members.clone()].iter().filter(|page| page.is_chart()).count();
            let spare = usize::from(area.height + 1).saturating_sub(sum(&heights[members.clone()]));
            let mut y = 0;
            for member in members {
                let growth = if self.pages[member].is_chart() { spare / charts } else { 0 };
                let height = heights[member] + clamped(growth);
                places.push(Rect { y, height, ..column });
                y = clamped(usize::from(y) + usize::from(height) + 1);
            }
        }
        places
    }
}

fn caption(page: &mut Page) -> String {
    let rows = page.table().map_or(0, |table| table.table().count());
    let more =
        if rows > MOST_ROWS { format!(" Enter opens all {rows} rows.") } else { String::new() };
    (with_keys(&page.block.caption) + &more).trim().to_string()
}
