//! A report above the form that it came from: a dry run, or the problems that stopped an import.

use ratatui::crossterm::event::KeyEvent;
use ratatui::layout::Rect;

use crate::report::{Block, Report};
use crate::tui::canvas::Canvas;
use crate::tui::keys;
use crate::tui::keys::Action;
use crate::tui::request::{Dialog, Reply};
use crate::tui::scene::Scene;
use crate::tui::widgets::ReportView;

pub struct Overlay(ReportView);

impl Overlay {
    pub fn new(mut report: Report) -> Self {
        if let Some(error) = report.failure.take() {
            report.blocks.insert(0, Block::text("Not done", error.to_string()));
        }
        if !report.warnings.is_empty() {
            report
                .blocks
                .push(Block::text("Warnings", std::mem::take(&mut report.warnings).join("\n\n")));
        }
        Self(ReportView::new(report))
    }
}

impl Dialog for Overlay {
    fn draw(&mut self, canvas: &mut Canvas, area: Rect, _: &Scene) {
        let inside = canvas.frame(area, &self.0.report.title);
        self.0.draw(canvas, inside, true, &[]);
    }

    fn press(&mut self, key: KeyEvent, _: &Scene) -> Reply {
        match keys::action(key) {
            Some(Action::Back | Action::Open | Action::Quit) => return Reply::Close,
            Some(action) => _ = self.0.act(action),
            None => {}
        }
        Reply::Stay
    }

    fn hints(&self) -> Vec<(&'static str, &'static str)> {
        vec![("esc", "back to the form"), ("tab", "page"), ("arrows", "scroll")]
    }
}
