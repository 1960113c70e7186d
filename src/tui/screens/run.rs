//! One run: its progress, or its front and plans above the chosen plan's pages.

use std::sync::Arc;

use ratatui::layout::Rect;

use super::{LOADING, browse, draw_advice};
use crate::model::status::Status;
use crate::report::{Chart, Style};
use crate::review::{plan_report, run_report, run_title};
use crate::store::runs::RunRecord;
use crate::tui::canvas::{Canvas, clamped, cut_left, cut_top, padded};
use crate::tui::keys::Action;
use crate::tui::keys::Action::*;
use crate::tui::request::{Response, Screen};
use crate::tui::scene::{Scene, Subject};
use crate::tui::theme::PLAIN;
use crate::tui::widgets::{LiveReport, ReportView, TableView, chart};

const PLANS_WIDTH: u16 = 47;

pub struct RunScreen {
    pub run: i64,
    result: LiveReport,
    plans: Option<TableView>,
    plan: LiveReport,
    /// The chosen plan fills the screen, and takes the keys.
    is_opened: bool,
}

pub(super) fn follow_run(live: &mut LiveReport, run: &RunRecord, scene: &Scene) {
    if !run.status.is_active() {
        let (context, run) = (scene.context.clone(), run.clone());
        let stamp = format!("{} {}", run.id, scene.records.stamp_of(Some(run.id)));
        live.want(stamp, move || context.steadily(|| run_report(&context.read()?, &run)));
    }
}

pub(super) fn draw_progress(canvas: &mut Canvas, area: Rect, run: &RunRecord) {
    let doing = if run.status == Status::Queued { "Waiting for a free core" } else { &run.message };
    let (words, rest) = cut_top(padded(area), 1);
    canvas.text(words, doing, PLAIN);
    canvas.gauge(rest, run.progress);
    let rest = canvas.paragraph(
        cut_top(rest, 2).1,
        "It goes on if you leave, or lose the connection.",
        PLAIN,
    );
    if run.trace.len() > 1 {
        let points = run.trace.iter().enumerate().map(|(step, value)| (step as f64 + 1.0, *value));
        chart::draw(
            canvas,
            cut_top(rest, 1).1,
            &Chart::new("step", "convergence").with("", Style::Line, points),
            None,
        );
    }
}

impl RunScreen {
    pub fn new(run: i64) -> Self {
        Self {
            run,
            result: LiveReport::default(),
            plans: None,
            plan: LiveReport::default(),
            is_opened: false,
        }
    }

    fn keep_fresh(&mut self, run: &RunRecord, scene: &Scene) {
        follow_run(&mut self.result, run, scene);
        let Some(report) = self.result.view.as_ref().map(|view| &view.report) else { return };
        let Some(table) = report.plans_table().filter(|_| run.plans > 0) else { return };
        if !self.plans.as_ref().is_some_and(|plans| Arc::ptr_eq(&plans.table().rows, &table.rows)) {
            let mut plans = TableView::new(table.clone());
            let first_of = |key: &str| report.json.get(key)?.get(0)?.as_i64();
            match &self.plans {
                Some(old) => plans.follow(old),
                None => {
                    if let Some(plan) = first_of("approved_plans").or_else(|| first_of("picks")) {
                        plans.choose("plan", plan);
                    }
                }
            }
            self.plans = Some(plans);
        }
        let Some(plan) = self.plans.as_ref().and_then(|plans| plans.id("plan")) else { return };

        let context = scene.context.clone();
        self.plan.want(format!("{plan} {}", scene.records.stamp_of(Some(run.id))), move || {
            context.steadily(|| plan_report(&context.read()?, plan))
        });
    }

    /// Whether one plan fills the screen, as it does at once in a run that has no other.
    fn shows_one_plan(&self) -> bool {
        self.plans.is_some() && !self.is_choosing()
    }

    /// Whether the keys choose among the plans, and not within one of them.
    fn is_choosing(&self) -> bool {
        !self.is_opened && self.plans.as_ref().is_some_and(|plans| plans.table().count() > 1)
    }
}

impl Screen for RunScreen {
    fn draw(&mut self, canvas: &mut Canvas, area: Rect, scene: &Scene) {
        let Some(run) = scene.records.run(self.run) else {
            return draw_advice(
                canvas,
                area,
                "",
                "This run has been deleted. Press esc to go back.",
            );
        };
        if run.status.is_active() {
            let inside =
                canvas.frame(area, &format!("{} · {}", run_title(run), run.status.words()));
            return draw_progress(canvas, cut_top(inside, 1).1, run);
        }
        self.keep_fresh(run, scene);
        let is_choosing = self.is_choosing();
        let Some(result) = &mut self.result.view else {
            return draw_advice(canvas, area, &run_title(run), LOADING);
        };
        let Some(plans) = &mut self.plans else {
            let inside = canvas.frame(area, &result.report.title);
            return result.draw(canvas, inside, true, &scene.marked);
        };
        if let Some(plan) = self.plan.view.as_mut().filter(|_| !is_choosing) {
            let inside = canvas.frame(area, &plan.report.title);
            return plan.draw(canvas, inside, true, &scene.marked);
        }
        if !is_choosing {
            return draw_advice(canvas, area, &result.report.title, LOADING);
        }
        let inside = canvas.frame(area, &result.report.title);
        let count = plans.table().count();
        let front = result.report.front().filter(|_| count > 2 && inside.width >= PLANS_WIDTH + 22);
        let most = inside.height * 9 / 20;
        let (top, bottom) =
            cut_top(inside, if front.is_some() { most } else { clamped(count + 1).min(most) });
        let mut right = top;
        if let Some(front) = front {
            let left;
            (left, right) = cut_left(top, top.width - (top.width * 9 / 20).max(PLANS_WIDTH) - 1);
            chart::draw(canvas, left, front, plans.chosen());
            canvas.upright_rule(right);
            right = cut_left(right, 1).1;
        }
        plans.draw(canvas, right, true, &scene.marked);
        canvas.rule(bottom);
        match &mut self.plan.view {
            Some(plan) => plan.draw(canvas, bottom, false, &scene.marked),
            None => _ = canvas.text(padded(cut_top(bottom, 1).1), LOADING, PLAIN),
        }
    }

    fn view(&mut self) -> Option<&mut ReportView> {
        let chosen = self.plans.as_ref().map(|plans| plans.id("plan"));
        match chosen {
            // While the next plan loads, the one on the screen is not the one that is meant.
            Some(chosen) if self.plan.id("plan").is_some_and(|shown| Some(shown) != chosen) => None,
            Some(_) => self.plan.view.as_mut(),
            None => self.result.view.as_mut(),
        }
    }

    fn table(&mut self) -> Option<&mut TableView> {
        if self.is_choosing() { self.plans.as_mut() } else { self.view()?.table() }
    }

    fn act(&mut self, action: Action, _: &Scene) -> Response {
        let is_choosing = self.is_choosing();
        match (action, &mut self.plans) {
            (_, None) => browse(self.result.view.as_mut(), action),
            (Open, Some(_)) if is_choosing => {
                self.is_opened = true;
                Response::Taken
            }
            (NextPage | PreviousPage, _) => browse(self.plan.view.as_mut(), action),
            (_, Some(plans)) if is_choosing => plans.act(action).into(),
            _ => match browse(self.plan.view.as_mut(), action) {
                Response::Ignored if action == Back => std::mem::take(&mut self.is_opened).into(),
                response => response,
            },
        }
    }

    fn subject(&mut self) -> Subject {
        Subject {
            run: Some(self.run),
            plan: self.plans.as_ref().and_then(|plans| plans.id("plan")),
            ..Subject::default()
        }
    }

    fn offers(&self) -> Vec<Action> {
        match (&self.plans, self.shows_one_plan()) {
            (None, _) => {
                vec![Back, Cancel, NextPage, Apply, Undo, Export, Warnings, Open, Rerun, NewRun]
            }
            (_, true) => vec![
                Back, NextPage, Forbid, Force, Done, Approve, Pack, Export, Rerun, Open, Filter,
                Sort, Warnings, Undo, Compare, Note,
            ],
            (_, false) => {
                vec![
                    Back, Open, NextPage, Compare, Export, NewRun, Approve, Warnings, Mark, Filter,
                    Sort, Label, Note,
                ]
            }
        }
    }
}
