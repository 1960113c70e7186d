//! Drawing that clips, so that no window is too small, and that no imported text can escape from.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::style::Style;
use ratatui::widgets::{Block, Clear, Widget};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::theme::{PLAIN, STRONG};
use crate::report::printable;

pub struct Canvas<'a> {
    pub buffer: &'a mut Buffer,
    pub ascii: bool,
}

impl Canvas<'_> {
    /// Writes on the first row of `area`, and returns the rest of that row.
    pub fn text(&mut self, area: Rect, text: &str, style: Style) -> Rect {
        let area = area.intersection(self.buffer.area);
        if area.is_empty() {
            return Rect::ZERO;
        }
        let mut text = printable(text, self.ascii).into_owned();
        if text.trim_end().width() > area.width.into() {
            text = split_at_width(&text, usize::from(area.width) - 1).0.to_string()
                + if self.ascii { "~" } else { "…" };
        }
        let (end, _) = self.buffer.set_stringn(area.x, area.y, text, area.width.into(), style);
        Rect::new(end, area.y, area.right() - end, 1)
    }

    pub fn text_right(&mut self, area: Rect, text: &str, style: Style) {
        self.text(cut_left(area, area.width.saturating_sub(self.width(text))).1, text, style);
    }

    pub fn width(&self, text: &str) -> u16 {
        clamped(printable(text, self.ascii).width())
    }

    /// Wraps `text`, and returns the area below it.
    pub fn paragraph(&mut self, area: Rect, text: &str, style: Style) -> Rect {
        let lines = wrap(text, area.width, self.ascii);
        for (line, row) in lines.iter().zip(area.rows()) {
            self.text(row, line, style);
        }
        cut_top(area, clamped(lines.len())).1
    }

    pub fn glyph(&mut self, x: u16, y: u16, glyph: char, style: Style) {
        if let Some(cell) = self.buffer.cell_mut((x, y)) {
            cell.reset();
            cell.set_char(glyph).set_style(style);
        }
    }

    /// Clears `area`, draws a titled border, and returns what lies inside it.
    pub fn frame(&mut self, area: Rect, title: &str) -> Rect {
        Clear.render(area, self.buffer);
        Block::bordered().render(area, self.buffer);
        // A long title keeps its last part, which is the status.
        let (head, tail) = title.split_at(title.rfind(" · ").unwrap_or(title.len()));
        let row = area.inner(Margin::new(1, 0));
        let kept = (self.width(tail) + 1).min(row.width / 3);
        let left = self.text(cut_left(row, row.width - kept).0, &format!(" {head}"), STRONG);
        self.text(cut_left(row, left.x.saturating_sub(row.x)).1, &format!("{tail} "), STRONG);
        area.inner(Margin::new(1, 1))
    }

    /// A rule across the first row of `inside`, joined to the frame around it.
    pub fn rule(&mut self, inside: Rect) {
        if !inside.is_empty() {
            (inside.x..inside.right()).for_each(|x| self.glyph(x, inside.y, '─', PLAIN));
            self.glyph(inside.x.saturating_sub(1), inside.y, '├', PLAIN);
            self.glyph(inside.right(), inside.y, '┤', PLAIN);
        }
    }

    pub fn upright_rule(&mut self, area: Rect) {
        (area.y..area.bottom()).for_each(|y| self.glyph(area.x, y, '│', PLAIN));
    }

    pub fn gauge(&mut self, row: Rect, fraction: f64) {
        let (label, bar) = cut_left(cut_top(row, 1).0, 5);
        self.text(label, &format!("{:3.0}%", fraction * 100.0), STRONG);
        let filled = (fraction * f64::from(bar.width)).round() as u16;
        for cell in bar.positions() {
            self.glyph(cell.x, cell.y, if cell.x - bar.x < filled { '█' } else { '·' }, PLAIN);
        }
    }

    /// Keys and what they do, as many as fit.
    pub fn hints<'k>(
        &mut self,
        mut row: Rect,
        hints: impl IntoIterator<Item = (&'k str, &'k str)>,
    ) {
        for (key, words) in hints {
            if self.width(key) + self.width(words) < row.width {
                row = self.text(row, key, STRONG);
                row = self.text(row, &format!(" {words}  "), PLAIN);
            }
        }
    }
}

pub fn clamped(size: usize) -> u16 {
    u16::try_from(size).unwrap_or(u16::MAX).min(10_000)
}

pub fn cut_top(area: Rect, rows: u16) -> (Rect, Rect) {
    let rows = rows.min(area.height);
    (Rect { height: rows, ..area }, Rect { y: area.y + rows, height: area.height - rows, ..area })
}

pub fn cut_bottom(area: Rect, rows: u16) -> (Rect, Rect) {
    cut_top(area, area.height.saturating_sub(rows))
}

pub fn cut_left(area: Rect, columns: u16) -> (Rect, Rect) {
    let columns = columns.min(area.width);
    (
        Rect { width: columns, ..area },
        Rect { x: area.x + columns, width: area.width - columns, ..area },
    )
}

pub fn padded(area: Rect) -> Rect {
    area.inner(Margin::new(1, 0))
}

pub fn centred(area: Rect, width: u16, height: u16) -> Rect {
    let (width, height) = (width.min(area.width), height.min(area.height));
    Rect::new(area.x + (area.width - width) / 2, area.y + (area.height - height) / 2, width, height)
}

/// The first row to show so that `selected` is among `height` rows.
pub fn keep_in_view(first: usize, selected: usize, height: usize) -> usize {
    first.max((selected + 1).saturating_sub(height)).min(selected)
}

fn split_at_width(text: &str, width: usize) -> (&str, &str) {
    let mut used = 0;
    let past = text.char_indices().find(|(_, letter)| {
        used += letter.width().unwrap_or(0);
        used > width
    });
    text.split_at(past.map_or(text.len(), |(index, _)| index))
}

/// Breaks at spaces, and inside a word only when it is longer than a line.
pub fn wrap(text: &str, width: u16, ascii: bool) -> Vec<String> {
    let width = usize::from(width).max(2);
    let mut lines = Vec::new();
    for paragraph in text.lines() {
        let paragraph = printable(paragraph, ascii);
        let mut rest = paragraph.trim_end();
        loop {
            let (fits, beyond) = split_at_width(rest, width);
            let at_space = fits
                .rfind(' ')
                .filter(|space| *space > 0 && !beyond.is_empty() && !beyond.starts_with(' '));
            let first_letter = rest.chars().next().map_or(0, char::len_utf8);
            let end = at_space.unwrap_or(fits.len()).max(first_letter);
            lines.push(rest[..end].to_string());
            rest = rest[end..].trim_start();
            if rest.is_empty() {
                break;
            }
        }
    }
    lines
}
