//! Any report: its blocks as pages under a strip of their titles.

use ratatui::layout::Rect;

use super::TableView;
use super::page::Page;
use crate::report::{Block, Body, Report};
use crate::tui::canvas::{Canvas, cut_bottom, cut_left, cut_top, padded};
use crate::tui::keys::Action;
use crate::tui::theme::{PLAIN, SELECTED, WARNING};

pub struct ReportView {
    pub report: Report,
    pages: Vec<Page>,
    current: usize,
}

impl ReportView {
    pub fn new(mut report: Report) -> Self {
        report.warnings.splice(0..0, report.failure.take().map(|error| error.to_string()));
        if report.blocks.is_empty() {
            report.blocks.push(Block::text("Result", &report.title));
        }
        Self { pages: report.blocks.iter().cloned().map(Page::new).collect(), report, current: 0 }
    }

    /// Keeps the reader's place when a report is replaced by a newer one.
    pub fn follow(&mut self, old: &Self) {
        for (index, page) in self.pages.iter_mut().enumerate() {
            if let Some(before) =
                old.pages.iter().position(|old| old.block.title == page.block.title)
            {
                page.follow(&old.pages[before]);
                if before == old.current && before > 0 {
                    self.current = index;
                }
            }
        }
    }

    pub fn page_index(&self) -> usize {
        self.current
    }

    pub fn page_count(&self) -> usize {
        self.pages.len()
    }

    pub fn table(&mut self) -> Option<&mut TableView> {
        self.pages[self.current].table()
    }

    /// The report with the page in view as it is filtered and sorted. With `alone`, a table in
    /// view is all of it.
    pub fn as_shown(&mut self, alone: bool) -> Report {
        let mut report = self.report.clone();
        if let Some(table) = self.table().map(|table| table.as_shown()) {
            let block = report.blocks[self.current].holding(Body::Table(table));
            match alone {
                true => report.blocks = vec![block],
                false => report.blocks[self.current] = block,
            }
        }
        report
    }

    pub fn act(&mut self, action: Action) -> bool {
        let count = self.pages.len();
        match action {
            Action::NextPage => self.current = (self.current + 1) % count,
            Action::PreviousPage => self.current = (self.current + count - 1) % count,
            _ => return self.pages[self.current].act(action),
        }
        true
    }

    /// `area` lies inside a frame, down to its lower edge.
    pub fn draw(&mut self, canvas: &mut Canvas, area: Rect, is_focused: bool, marked: &[i64]) {
        let (strip, body) = cut_top(area, u16::from(self.pages.len() > 1));
        self.draw_strip(canvas, strip);
        let body = self.draw_warnings(canvas, body);
        self.pages[self.current].draw(canvas, body, is_focused, marked);
        self.draw_position(canvas, area);
    }

    /// For a screen that lays the pages out itself.
    pub fn draw_page(&mut self, canvas: &mut Canvas, area: Rect, page: usize) {
        self.pages[page].draw(canvas, area, page == self.current, &[]);
    }

    /// Draws the first warning at the foot of `area`, and returns what is left above it.
    pub fn draw_warnings(&self, canvas: &mut Canvas, area: Rect) -> Rect {
        let Some(first) = self.report.warnings.first().filter(|_| area.height > 3) else {
            return area;
        };
        let (above, row) = cut_bottom(area, 1);
        let count = self.report.warnings.len();
        let rest = canvas.text(
            padded(row),
            &if count > 1 { format!("! ({count}) ") } else { "! ".to_string() },
            WARNING,
        );
        let is_whole = count == 1 && canvas.width(first) <= rest.width;
        let (words, key) = cut_left(rest, rest.width.saturating_sub(if is_whole { 0 } else { 7 }));
        canvas.text(words, first, PLAIN);
        canvas.hints(cut_left(key, 1).1, [("w", "more")]);
        above
    }

    pub fn draw_position(&self, canvas: &mut Canvas, area: Rect) {
        let position = self.pages[self.current].position();
        if !position.is_empty() {
            canvas.text_right(
                Rect { y: area.bottom(), height: 1, ..padded(area) },
                &format!(" {position} "),
                PLAIN,
            );
        }
    }

    fn draw_strip(&self, canvas: &mut Canvas, row: Rect) {
        let titles: Vec<String> =
            self.pages.iter().map(|page| format!(" {} ", page.block.title)).collect();
        let width = |range: &[String]| {
            range.iter().map(|title| usize::from(canvas.width(title))).sum::<usize>()
        };
        let room = usize::from(row.width.saturating_sub(2));
        // The next title stays in view too, to show that there is one.
        let end = titles.len().min(self.current + 2);
        let first = (0..self.current)
            .find(|first| width(&titles[*first..end]) <= room)
            .unwrap_or(self.current);
        canvas.text(row, if first > 0 { "<" } else { "" }, PLAIN);
        let mut rest = cut_left(row, 1).1;
        for (index, title) in titles.iter().enumerate().skip(first) {
            if index > self.current && canvas.width(title) >= rest.width {
                canvas.text_right(row, ">", PLAIN);
                break;
            }
            rest = canvas.text(rest, title, if index == self.current { SELECTED } else { PLAIN });
        }
    }
}
