//! Carrying out requests, and showing what came of them.

use std::path::PathBuf;

use super::{App, Exit};
use crate::error::{Error, Result};
use crate::report::Report;
use crate::runs::StudyKind;
use crate::tui::call::Call;
use crate::tui::dialogs::{Form, ImportDialog, Notice, Overlay};
use crate::tui::request::Request;
use crate::tui::screens;
use crate::tui::screens::{Reading, RunScreen};
use crate::tui::task::Task;
use crate::tui::wording::on_screen;
use crate::tui::wording::with_keys;
use crate::{operations, studies};

impl App {
    /// Starts on a plan's summary, in place of the Overview.
    pub fn open_plan(&mut self, plan: i64) {
        self.tab = screens::PLANS;
        self.stacks[self.tab].push(Box::new(Reading::of_query(Call::new("show").with(plan))));
    }

    pub(super) fn grant(&mut self, request: Request) {
        match request {
            Request::Form(call) => match Form::new(&call, &self.screen().subject(), &self.scene) {
                Ok(form) if call.name == "edit" && !call.words.is_empty() => {
                    match form.for_stored_row(&call, &self.scene) {
                        Ok(form) => self.dialogs.push(Box::new(form)),
                        Err(error) => self.refuse(&error),
                    }
                }
                Ok(form) if call.name == "import" => {
                    self.dialogs.push(Box::new(ImportDialog::new(form)))
                }
                Ok(form) if form.has_fields() => self.dialogs.push(Box::new(form)),
                Ok(_) => self.perform(call, false),
                Err(error) => self.refuse(&error),
            },
            Request::Perform(call) => self.perform(call, false),
            Request::Replace(call) => self.perform(call, true),
            Request::Export(path) => self.export(path),
            Request::Sort(column) => {
                self.screen().table().into_iter().for_each(|table| table.sort_by(column))
            }
            Request::Push(screen) => self.stacks[self.tab].push(screen),
            Request::Dialog(dialog) => self.dialogs.push(dialog),

            Request::Demo => self.exit = Some(Exit::Demo),
        }
    }

    fn perform(&mut self, call: Call, replaces_page: bool) {
        let mut asked = call.clone();
        if call.starts_a_run() {
            asked.words.insert(0, "--detach".to_string());
        }
        let task = Task::start(call, &self.scene.context, move |context| {
            operations::perform(asked.name, &asked.words, context)
        });
        self.task = Some(task.replacing_page(replaces_page));
    }

    fn export(&mut self, path: PathBuf) {
        let is_one_table =
            path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("csv"));
        let Some(report) = self.screen().view().map(|view| view.as_shown(is_one_table)) else {
            return;
        };
        self.task = Some(Task::start(Call::new("export"), &self.scene.context, move |context| {
            let path = std::path::absolute(&path).unwrap_or(path);
            Ok(Report::new(operations::write_file(&report, &path, context)?.title))
        }));
    }

    /// Takes in what the background has finished.
    pub(super) fn catch_up(&mut self) {
        match self.watch.poll(&self.scene.context, &self.scene.records) {
            Some(Ok(records)) => self.scene.records = records,
            Some(Err(error)) => self.say(error.to_string()),
            None => {}
        }
        let Some(result) = self.task.as_mut().and_then(|task| task.result.take()) else { return };
        let Some(task) = self.task.take() else { return };
        let report: Result<Report> = result.map(|(report, records)| {
            self.watch.forget();
            self.scene.records = records;
            report
        });
        match report {
            Ok(Report { failure: Some(error), blocks, .. }) if blocks.is_empty() => {
                self.refuse(&error)
            }
            Ok(report)
                if !self.dialogs.is_empty()
                    && (report.failure.is_some() || task.call.has_flag("--dry-run")) =>
            {
                if let Some((form, error)) = self.dialogs.last_mut().zip(report.failure.as_ref()) {
                    form.point_at_cure(error);
                }
                self.dialogs.push(Box::new(Overlay::new(report)));
            }
            Ok(report) => self.present(task, report),
            Err(error) => self.refuse(&error),
        }
    }

    fn refuse(&mut self, error: &Error) {
        if !self.dialogs.last_mut().is_some_and(|dialog| dialog.refuse(error)) {
            self.dialogs.push(Box::new(Notice::new("Not done", on_screen(error))));
        }
    }

    fn present(&mut self, task: Task, report: Report) {
        self.dialogs.clear();
        let run = report.json.get("run").and_then(|run| self.scene.records.run(run.as_i64()?));
        if let Some(run) = run.filter(|_| {
            task.call.starts_a_run() || matches!(task.call.name, "runs show" | "runs wait")
        }) {
            let (id, kind) = (run.id, studies::kind_of(run));
            self.tab = match kind {
                Some(StudyKind::Calibration) => screens::CALIBRATION,
                Some(StudyKind::Planner) => screens::PLANS,
                _ => screens::RUNS,
            };
            self.stacks[self.tab] =
                vec![screens::first_page(self.tab), Box::new(RunScreen::new(id))];
        } else if !report.blocks.is_empty() {
            if task.replaces_page && self.stacks[self.tab].len() > 1 {
                self.stacks[self.tab].pop();
            }
            if !report.next.is_empty() {
                self.say(format!("Next: {}", with_keys(&report.next)));
            }
            if task.call.has_flag("--save") {
                self.say("Saved. C lists the saved comparisons.");
            }
            self.stacks[self.tab].push(Box::new(Reading::of_result(
                task.call,
                report,
                &self.scene,
            )));
        } else if report.warnings.is_empty() {
            self.say(with_keys(&report.title));
        } else {
            self.dialogs.push(Box::new(Notice::new(
                "Done",
                with_keys(&[vec![report.title], report.warnings].concat().join("\n\n")),
            )));
        }
    }
}
