//! Text to read, and perhaps to agree to.

use ratatui::crossterm::event::{KeyCode, KeyEvent};
use ratatui::layout::Rect;

use crate::tui::call::Call;
use crate::tui::canvas::{Canvas, centred, clamped, cut_bottom, padded, wrap};
use crate::tui::keys;
use crate::tui::keys::Action;
use crate::tui::request::{Dialog, Reply, Request};
use crate::tui::scene::Scene;
use crate::tui::theme::PLAIN;

const WIDTH: u16 = 76;

pub struct Notice {
    title: String,
    text: String,
    /// What "y" agrees to.
    proposal: Option<Call>,
    first_line: usize,
    hidden_lines: usize,
    height: usize,
}

impl Notice {
    pub fn new(title: impl Into<String>, text: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            text: text.into(),
            proposal: None,
            first_line: 0,
            hidden_lines: 0,
            height: 1,
        }
    }

    pub fn asking(question: String, proposal: Call) -> Self {
        Self { proposal: Some(proposal), ..Self::new("Are you sure?", question) }
    }
}

impl Dialog for Notice {
    fn draw(&mut self, canvas: &mut Canvas, area: Rect, _: &Scene) {
        let lines = wrap(&self.text, WIDTH.min(area.width).saturating_sub(4), canvas.ascii);
        let outline = centred(area, WIDTH, clamped(lines.len() + 2));
        let inside = padded(canvas.frame(outline, &self.title));
        self.height = inside.height.into();
        self.hidden_lines = lines.len().saturating_sub(self.height);
        self.first_line = self.first_line.min(self.hidden_lines);
        for (line, row) in lines.iter().skip(self.first_line).zip(inside.rows()) {
            canvas.text(row, line, PLAIN);
        }
        if self.first_line < self.hidden_lines {
            canvas.text_right(padded(padded(cut_bottom(outline, 1).1)), " more below ", PLAIN);
        }
    }

    fn press(&mut self, key: KeyEvent, _: &Scene) -> Reply {
        if let Some(call) = self.proposal.clone() {
            return match key.code {
                KeyCode::Char('y' | 'Y') => Reply::Leave(Request::Perform(call)),
                KeyCode::Char('n' | 'N' | 'q') | KeyCode::Esc => Reply::Close,
                _ => Reply::Stay,
            };
        }
        let Some(action) = keys::action(key) else { return Reply::Stay };
        if matches!(
            action,
            Action::Back | Action::Open | Action::Quit | Action::Help | Action::Warnings
        ) {
            return Reply::Close;
        }
        self.first_line = action
            .moved(self.first_line, self.hidden_lines + 1, self.height)
            .unwrap_or(self.first_line);
        Reply::Stay
    }

    fn hints(&self) -> Vec<(&'static str, &'static str)> {
        match (&self.proposal, self.hidden_lines) {
            (Some(_), _) => vec![("y", "yes"), ("n", "no")],
            (_, 0) => vec![("esc", "close")],
            _ => vec![("up, down", "scroll"), ("esc", "close")],
        }
    }
}
