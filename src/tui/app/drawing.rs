//! The whole picture: the row of screens, the page, any dialog, and the footer.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::{App, top};
use crate::tui::canvas::{Canvas, clamped, cut_bottom, cut_left, cut_top, padded, wrap};
use crate::tui::keys::{self, Action};
use crate::tui::pending;
use crate::tui::screens::{RUNS, TITLES};
use crate::tui::theme::{PLAIN, SELECTED, STRONG};
use crate::tui::widgets::entry;

const SMALLEST: (u16, u16) = (40, 12);

impl App {
    pub fn draw(&mut self, width: u16, height: u16) -> Buffer {
        let was_busy = pending::is_any_under_way();
        let started = pending::started_so_far();
        self.catch_up();
        let area = Rect::new(0, 0, width, height);
        let mut buffer = Buffer::empty(area);
        let canvas = &mut Canvas { buffer: &mut buffer, ascii: self.theme.ascii };
        if width < SMALLEST.0 || height < SMALLEST.1 {
            canvas.paragraph(
                area,
                &format!("Too small: gridkeep needs {} by {}.", SMALLEST.0, SMALLEST.1),
                PLAIN,
            );
        } else {
            self.draw_all(canvas, area);
        }
        self.theme.adapt(&mut buffer);
        self.was_busy = was_busy || pending::started_so_far() != started;
        buffer
    }

    fn draw_all(&mut self, canvas: &mut Canvas, area: Rect) {
        let (heading, rest) = cut_top(area, 1);
        let (body, footer) = cut_bottom(rest, 1);
        self.draw_heading(canvas, heading);
        top(&mut self.stacks[self.tab]).draw(canvas, body, &self.scene);
        for dialog in &mut self.dialogs {
            dialog.draw(canvas, body, &self.scene);
        }
        self.task.iter().for_each(|task| task.draw(canvas, body));
        self.draw_footer(canvas, cut_left(footer, 1).1);
        let lines = wrap(&self.message, body.width - 2, canvas.ascii);
        for (line, row) in lines.iter().zip(cut_bottom(body, clamped(lines.len())).1.rows()) {
            canvas.text(row, &" ".repeat(row.width.into()), SELECTED);
            canvas.text(padded(row), line, SELECTED);
        }
    }

    fn draw_heading(&self, canvas: &mut Canvas, row: Rect) {
        let is_roomy = row.width >= 80;
        let mut rest = if is_roomy { canvas.text(row, " gridkeep ", STRONG) } else { row };
        for (index, title) in TITLES.iter().enumerate() {
            let mut title = if row.width >= 70 || index == self.tab {
                format!(" {title}")
            } else {
                String::new()
            };
            if index == RUNS && self.active_runs() > 0 {
                title += &format!(" ({})", self.active_runs());
            }
            rest = canvas.text(
                rest,
                &format!(" {}{title} ", index + 1),
                if index == self.tab { SELECTED } else { PLAIN },
            );
        }
    }

    fn draw_footer(&mut self, canvas: &mut Canvas, mut row: Rect) {
        if let Some(dialog) = self.dialogs.last() {
            return canvas.hints(row, dialog.hints());
        }
        if let Some(filter) = &self.filter {
            let (typing, hints) = cut_left(row, row.width.saturating_sub(24));
            let typing = canvas.text(typing, "/", STRONG);
            entry::draw(canvas, typing, filter);
            return canvas.hints(cut_left(hints, 1).1, [("enter", "keep"), ("esc", "clear")]);
        }
        if self.scene.context.read_only {
            row = canvas.text(row, "read-only  ", STRONG);
        }
        let offers = self.screen().offers();
        let hints: Vec<_> = offers
            .into_iter()
            .filter(|action| self.applies(*action))
            .filter_map(keys::hint)
            .collect();
        let (own, always) = cut_left(row, row.width.saturating_sub(16));
        canvas.hints(own, hints);
        canvas.hints(
            cut_left(always, 1).1,
            [Action::Help, Action::Quit].into_iter().filter_map(keys::hint),
        );
    }
}
