//! Plans: one planner run at a time, starting from the latest.

use ratatui::layout::Rect;

use super::{RunScreen, draw_advice};
use crate::runs::StudyKind;
use crate::studies;
use crate::tui::canvas::{Canvas, padded};
use crate::tui::keys::Action;
use crate::tui::keys::Action::*;
use crate::tui::request::{Request, Response, Screen};
use crate::tui::scene::{Scene, Subject};
use crate::tui::theme::PLAIN;
use crate::tui::widgets::{ReportView, TableView};

const ADVICE: &str = "There are no plans yet.

Press n to start a planner for a feeder, a portfolio, a line, vegetation or generators. If there \
                      is no data for it yet, press i to import some first.";

pub struct Plans {
    shown: Option<RunScreen>,
}

impl Plans {
    pub fn on(run: Option<i64>) -> Self {
        Self { shown: run.map(RunScreen::new) }
    }

    /// Newest first.
    fn runs(&self, scene: &Scene) -> Vec<i64> {
        let shown = self.shown.as_ref().map(|shown| shown.run);
        let planners = scene
            .records
            .runs
            .iter()
            .filter(|run| studies::kind_of(run) == Some(StudyKind::Planner));
        planners
            .filter(|run| run.plans > 0 || run.status.is_active() || Some(run.id) == shown)
            .map(|run| run.id)
            .collect()
    }

    fn place(&self, runs: &[i64]) -> Option<usize> {
        runs.iter().position(|run| self.shown.as_ref().is_some_and(|shown| shown.run == *run))
    }
}

impl Screen for Plans {
    fn draw(&mut self, canvas: &mut Canvas, area: Rect, scene: &Scene) {
        let runs = self.runs(scene);
        if self.place(&runs).is_none() {
            self.shown = runs.first().copied().map(RunScreen::new);
        }
        let place = self.place(&runs).unwrap_or_default();
        let Some(shown) = &mut self.shown else {
            return draw_advice(canvas, area, "Plans", ADVICE);
        };
        shown.draw(canvas, area, scene);
        if runs.len() > 1 {
            let foot = Rect { y: area.bottom().saturating_sub(1), height: 1, ..padded(area) };
            let words = format!(
                " [ older  ] newer  ({} of {} runs)  L all plans  C saved ",
                runs.len() - place,
                runs.len()
            );
            if canvas.width(&words) + 20 <= foot.width {
                canvas.text(foot, &words, PLAIN);
            }
        }
    }

    fn view(&mut self) -> Option<&mut ReportView> {
        self.shown.as_mut()?.view()
    }

    fn table(&mut self) -> Option<&mut TableView> {
        self.shown.as_mut()?.table()
    }

    fn act(&mut self, action: Action, scene: &Scene) -> Response {
        let runs = self.runs(scene);
        let next = match action {
            OlderRun => self.place(&runs).map(|place| place + 1),
            NewerRun => self.place(&runs).and_then(|place| place.checked_sub(1)),
            _ => {
                return self
                    .shown
                    .as_mut()
                    .map_or(Response::Ignored, |shown| shown.act(action, scene));
            }
        };
        match next.and_then(|place| runs.get(place)) {
            Some(run) => self.shown = Some(RunScreen::new(*run)),
            None => {
                return Response::Ask(Request::Say("There is no other run that way.".to_string()));
            }
        }
        Response::Taken
    }

    fn subject(&mut self) -> Subject {
        self.shown.as_mut().map(Screen::subject).unwrap_or_default()
    }

    fn offers(&self) -> Vec<Action> {
        let Some(shown) = &self.shown else { return vec![NewRun, Import] };
        let mut offers = shown.offers();
        offers.retain(|action| *action != Back || shown.is_opened());
        offers
    }
}
