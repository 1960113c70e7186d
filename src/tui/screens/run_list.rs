//! A list of runs, with the chosen one's progress or result beneath it.

use ratatui::layout::Rect;

use super::run::{draw_progress, follow_run};
use super::{RunScreen, draw_advice};
use crate::review::runs_table;
use crate::store::runs::RunRecord;
use crate::tui::canvas::{Canvas, clamped, cut_top, padded};
use crate::tui::keys::Action;
use crate::tui::request::{Request, Response, Screen};
use crate::tui::scene::{Scene, Subject};
use crate::tui::theme::STRONG;
use crate::tui::widgets::{LiveReport, ReportView, TableView};

pub struct RunList {
    title: &'static str,
    includes: fn(&RunRecord) -> bool,
    offers: &'static [Action],
    advice: &'static str,
    runs: Vec<RunRecord>,
    list: TableView,
    result: LiveReport,
}

impl RunList {
    pub fn new(
        title: &'static str,
        includes: fn(&RunRecord) -> bool,
        offers: &'static [Action],
        advice: &'static str,
    ) -> Self {
        let list = TableView::new(runs_table(&[]));
        Self {
            title,
            includes,
            offers,
            advice,
            runs: Vec::new(),
            list,
            result: LiveReport::default(),
        }
    }

    fn keep_fresh(&mut self, scene: &Scene) {
        let included = || scene.records.runs.iter().filter(|run| (self.includes)(run));
        if !included().eq(&self.runs) {
            self.runs = included().cloned().collect();
            let mut list = TableView::new(runs_table(&self.runs));
            list.follow(&self.list);
            // Someone else's new run must not slip under the key that deletes.
            self.list.id("run").into_iter().for_each(|run| list.choose("run", run));
            self.list = list;
        }
    }
}

impl Screen for RunList {
    fn draw(&mut self, canvas: &mut Canvas, area: Rect, scene: &Scene) {
        self.keep_fresh(scene);
        if self.runs.is_empty() {
            return draw_advice(canvas, area, self.title, self.advice);
        }
        let inside = canvas.frame(area, self.title);
        let (top, bottom) =
            cut_top(inside, clamped(self.runs.len() + 1).min(inside.height * 2 / 5).max(2));
        self.list.draw(canvas, top, true, &[]);
        canvas.text_right(padded(padded(area)), &format!(" {} ", self.list.position()), STRONG);
        canvas.rule(bottom);
        let Some(run) = self.list.id("run").and_then(|run| scene.records.run(run)) else { return };
        follow_run(&mut self.result, run, scene);
        match &mut self.result.view {
            _ if run.status.is_active() => draw_progress(canvas, cut_top(bottom, 1).1, run),
            Some(view) => view.draw(canvas, bottom, false, &scene.marked),
            None => {}
        }
    }

    fn view(&mut self) -> Option<&mut ReportView> {
        self.result.view.as_mut().filter(|_| !self.runs.is_empty())
    }

    fn table(&mut self) -> Option<&mut TableView> {
        Some(&mut self.list).filter(|list| !list.is_empty())
    }

    fn act(&mut self, action: Action, scene: &Scene) -> Response {
        self.keep_fresh(scene);
        match (action, self.list.id("run")) {
            (Action::Open, Some(run)) => {
                Response::Ask(Request::Push(Box::new(RunScreen::new(run))))
            }
            (Action::NextPage | Action::PreviousPage, _) => {
                self.view().is_some_and(|view| view.act(action)).into()
            }
            _ => self.list.act(action).into(),
        }
    }

    fn subject(&mut self) -> Subject {
        Subject { run: self.list.id("run"), ..Subject::default() }
    }

    fn offers(&self) -> Vec<Action> {
        self.offers.to_vec()
    }
}
