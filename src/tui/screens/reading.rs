//! A screen that shows one report, and keeps it up to date.

use std::sync::Arc;

use ratatui::layout::Rect;

use super::{LOADING, browse, draw_advice, text_of};
use crate::error::Result;
use crate::operations;
use crate::operations::Context;
use crate::report::Report;
use crate::tui::call::Call;
use crate::tui::canvas::Canvas;
use crate::tui::keys::Action;
use crate::tui::keys::Action::*;
use crate::tui::request::{Response, Screen};
use crate::tui::scene::{Scene, Subject};
use crate::tui::widgets::{LiveReport, ReportView};

type Loader = Arc<dyn Fn(&Context) -> Result<Report> + Send + Sync>;

pub struct Reading {
    call: Option<Call>,
    /// Nothing for the result of a command that must not be repeated.
    loader: Option<Loader>,
    live: LiveReport,
    offers: &'static [Action],
    /// Shown in place of an empty table.
    advice: Option<&'static str>,
}

const OFFERS: &[Action] = &[
    Back, NextPage, Forbid, Force, Done, Edit, Fold, Save, Approve, Apply, Undo, Pack, Export,
    Rerun, Compare, Warnings, Open, Choose, Filter, Sort, Delete,
];

impl Reading {
    pub fn of_query(call: Call) -> Self {
        let asked = call.clone();
        let loader: Loader =
            Arc::new(move |context| operations::perform(asked.name, &asked.words, context));
        Self {
            call: Some(call),
            loader: Some(loader),
            live: LiveReport::default(),
            offers: OFFERS,
            advice: None,
        }
    }

    pub fn of_result(call: Call, report: Report, scene: &Scene) -> Self {
        let mut reading = Self::of_query(call.clone());
        reading.loader = reading.loader.filter(|_| call.is_query());
        reading.live = LiveReport::holding(report, scene.records.stamp_of(None));
        reading
    }

    pub fn of_row(details: Arc<dyn Fn() -> Report + Send + Sync>) -> Self {
        let loader: Loader = Arc::new(move |context| context.steadily(|| Ok(details())));
        Self {
            call: None,
            loader: Some(loader),
            live: LiveReport::default(),
            offers: OFFERS,
            advice: None,
        }
    }

    pub fn offering(self, offers: &'static [Action], advice: &'static str) -> Self {
        Self { offers, advice: Some(advice), ..self }
    }

    pub fn keep_fresh(&mut self, scene: &Scene) {
        if let Some(loader) = self.loader.clone() {
            let lists_runs = self
                .call
                .as_ref()
                .is_some_and(|call| call.name == "plans" || call.name.starts_with("runs "));
            let runs = scene
                .records
                .runs
                .iter()
                .filter(|_| lists_runs)
                .map(|run| format!("{} {:?}", run.id, run.status));
            let stamp = scene.records.stamp_of(None) + &runs.collect::<String>();
            let context = scene.context.clone();
            self.live.want(stamp, move || loader(&context));
        }
    }
}

impl Screen for Reading {
    fn draw(&mut self, canvas: &mut Canvas, area: Rect, scene: &Scene) {
        self.keep_fresh(scene);
        let Some(view) = &mut self.live.view else { return draw_advice(canvas, area, "", LOADING) };
        let is_empty = view.page_count() == 1 && view.table().is_some_and(|table| table.is_empty());
        match self.advice.filter(|_| is_empty || scene.records.is_empty) {
            Some(advice) => draw_advice(canvas, area, &view.report.title, advice),
            None => {
                let inside = canvas.frame(area, &view.report.title);
                view.draw(canvas, inside, true, &scene.marked);
            }
        }
    }

    fn view(&mut self) -> Option<&mut ReportView> {
        self.live.view.as_mut()
    }

    fn act(&mut self, action: Action, _: &Scene) -> Response {
        browse(self.view(), action)
    }

    fn subject(&mut self) -> Subject {
        let (run, plan, call) = (self.live.id("run"), self.live.id("plan"), self.call.clone());
        let Some(view) = self.view() else { return Subject { call, ..Subject::default() } };
        let named = |key: &str| {
            view.report.json.get(key).and_then(|name| name.as_str()).map(str::to_string)
        };
        let feeder = named("feeder");
        let lists = |name: &str| call.as_ref().is_some_and(|call| call.name == name);
        let (lists_comparisons, lists_imports) = (lists("comparisons list"), lists("imports list"));
        // An import or an edit that has just been made can be taken back from its receipt.
        let receipt = view.report.json.get("import").and_then(|import| import.as_i64());
        let receipt = receipt.filter(|_| !lists("imports undo"));
        let row = view.table().map(|table| &*table);
        Subject {
            run: run.or_else(|| row?.id("run")),
            plan: plan.or_else(|| row?.id("plan")),
            import: row
                .filter(|_| lists_imports)
                .and_then(|row| row.id("import").or_else(|| row.id("id")))
                .or(receipt),
            feeder: feeder.or_else(|| text_of(row?.value("feeder"))),
            saved_comparison: row
                .filter(|_| lists_comparisons)
                .and_then(|row| text_of(row.value("name"))),
            call,
        }
    }

    fn is_receipt(&self) -> bool {
        self.call.as_ref().is_some_and(|call| !call.is_query() && call.name != "compare")
    }

    fn offers(&self) -> Vec<Action> {
        self.offers.to_vec()
    }
}
