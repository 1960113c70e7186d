//! Overview: the indices by month, above the worst feeders and causes.

use ratatui::layout::Rect;

use super::Reading;
use super::welcome::Welcome;
use crate::report::{Body, Role};
use crate::tui::call::Call;
use crate::tui::canvas::{Canvas, clamped, cut_left, cut_top, padded};
use crate::tui::keys::Action;
use crate::tui::keys::Action::*;
use crate::tui::request::{Response, Screen};
use crate::tui::scene::{Scene, Subject};
use crate::tui::theme::STRONG;
use crate::tui::widgets::ReportView;

const TALL: u16 = 36;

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

/// The pages of the headline and its two panels, while the reader is on one of them.
fn dashboard(view: &ReportView) -> Option<[usize; 3]> {
    let blocks = view.report.in_role(Role::Headline).chain(view.report.in_role(Role::Panel));
    let pages: [usize; 3] = blocks.map(|(page, _)| page).collect::<Vec<_>>().try_into().ok()?;
    pages.contains(&view.page_index()).then_some(pages)
}

impl Screen for Overview {
    fn draw(&mut self, canvas: &mut Canvas, area: Rect, scene: &Scene) {
        self.is_welcoming = scene.records.is_empty;
        if self.is_welcoming {
            return self.welcome.draw(canvas, area, &scene.context.database.to_string_lossy());
        }
        self.reading.keep_fresh(scene);
        let Some((view, [headline, one, other])) =
            self.reading.view().and_then(|view| dashboard(view).map(|pages| (view, pages)))
        else {
            return self.reading.draw(canvas, area, scene);
        };
        let inside = canvas.frame(area, &view.report.title);
        let inside = view.draw_warnings(canvas, inside);
        let first = &view.report.blocks[headline];
        let rows = match first.built() {
            Some(Body::Table(table)) => table.count() + 1,
            Some(Body::Facts(facts)) => facts.len(),
            _ => 6,
        };
        let (top, bottom) = cut_top(
            inside,
            clamped(rows + usize::from(!first.caption.is_empty())).min(inside.height / 2),
        );
        view.draw_page(canvas, top, headline);
        // A tall window has room to draw the chosen index at full size.
        let (chart, bottom) =
            cut_top(bottom, if inside.height >= TALL { inside.height / 3 } else { 0 });
        if !chart.is_empty() {
            view.draw_row_chart(canvas, cut_top(chart, 1).1, headline);
        }
        canvas.rule(bottom);
        let (left, right) = cut_left(bottom, bottom.width / 2);
        canvas.upright_rule(cut_top(right, 1).1);
        for (page, half) in [(one, left), (other, cut_left(right, 1).1)] {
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
