//! Overview: the indices by month, above the worst feeders and causes.

use ratatui::layout::Rect;

use super::Reading;
use super::welcome::Welcome;
use crate::report::Body;
use crate::tui::call::Call;
use crate::tui::canvas::{Canvas, clamped, cut_left, cut_top, padded};
use crate::tui::keys::Action;
use crate::tui::keys::Action::*;
use crate::tui::request::{Response, Screen};
use crate::tui::scene::{Scene, Subject};
use crate::tui::theme::STRONG;
use crate::tui::widgets::ReportView;

pub struct Overview {
    welcome: Welcome,
    is_welcoming: bool,
    reading: Reading,
}

impl Overview {
    pub fn new() -> Self {
        Self {
            welcome: Welcome::default(),
            is_welcoming: false,
            reading: Reading::of_query(Call::new("overview")),
        }
    }
}

impl Screen for Overview {
    fn draw(&mut self, canvas: &mut Canvas, area: Rect, scene: &Scene) {
        self.is_welcoming = scene.records.is_empty;
        if self.is_welcoming {
            return self.welcome.draw(canvas, area, &scene.context.database.to_string_lossy());
        }
        self.reading.keep_fresh(scene);
        let Some(view) =
            self.reading.view().filter(|view| view.page_count() >= 3 && view.page_index() < 3)
        else {
            return self.reading.draw(canvas, area, scene);
        };
        let inside = canvas.frame(area, &view.report.title);
        let inside = view.draw_warnings(canvas, inside);
        let first = &view.report.blocks[0];
        let rows = match first.built() {
            Some(Body::Table(table)) => table.count() + 1,
            Some(Body::Facts(facts)) => facts.len(),
            _ => 6,
        };
        let (top, bottom) = cut_top(
            inside,
            clamped(rows + usize::from(!first.caption.is_empty())).min(inside.height / 2),
        );
        view.draw_page(canvas, top, 0);
        canvas.rule(bottom);
        let (left, right) = cut_left(bottom, bottom.width / 2);
        canvas.upright_rule(cut_top(right, 1).1);
        for (page, half) in [(1, left), (2, cut_left(right, 1).1)] {
            canvas.text(padded(half), &format!(" {} ", view.report.blocks[page].title), STRONG);
            view.draw_page(canvas, cut_top(half, 1).1, page);
        }
    }

    fn view(&mut self) -> Option<&mut ReportView> {
        self.reading.view().filter(|_| !self.is_welcoming)
    }

    fn act(&mut self, action: Action, scene: &Scene) -> Response {
        if scene.records.is_empty {
            self.welcome.act(action)
        } else {
            self.reading.act(action, scene)
        }
    }

    fn subject(&mut self) -> Subject {
        self.reading.subject()
    }

    fn offers(&self) -> Vec<Action> {
        match self.is_welcoming {
            true => vec![Import, Commands],
            false => {
                vec![Import, NewRun, Indices, NextPage, Export, Warnings, Commands, Choose, Imports]
            }
        }
    }
}
