//! The application: six screens, each with the pages opened from it, under any dialogs.

mod drawing;
mod help;
mod requests;

use ratatui::crossterm::event::{KeyCode, KeyEvent};
use tui_input::Input;

use super::call::Call;
use super::dialogs::{Choice, ExportPrompt, Menu, Notice};
use super::keys::Action;
use super::records::{Records, Watch};
use super::request::{Dialog, Reply, Request, Response, Screen};
use super::scene::Scene;
use super::task::Task;
use super::theme::Theme;
use super::widgets::entry;
use super::wording::with_keys;
use super::{intents, keys, screens};
use crate::error::Result;
use crate::operations::Context;
use crate::report::Deed;
use crate::review::run_title;
use crate::store;
use crate::store::Store;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Exit {
    Quit,
    /// The user wants the sample in place of this database.
    Demo,
}

pub struct App {
    theme: Theme,
    scene: Scene,
    watch: Watch,
    tab: usize,
    /// Each screen's first page, and those opened from it.
    stacks: [Vec<Box<dyn Screen>>; 6],
    dialogs: Vec<Box<dyn Dialog>>,
    filter: Option<Input>,
    task: Option<Task>,
    /// Shown until the next key.
    message: String,
    was_busy: bool,
    exit: Option<Exit>,
}

impl App {
    /// Fails on a file that is not a database of ours, before the terminal is taken.
    pub fn new(mut context: Context, theme: Theme) -> Result<Self> {
        let records = Records::read(&context)?;
        let message = context.read()?.drive_warning()?.unwrap_or_default();
        context.read_only |= !Store::can_write(&context.database);
        // Whoever comes back after losing the connection sees at once what became of their run.
        let user = store::user();
        let latest = records
            .runs
            .iter()
            .find(|run| run.user == user)
            .filter(|run| store::now() - run.created_at < 3 * 86_400);
        let news =
            latest.map(|run| format!("Your last run: {} · {}", run_title(run), run.status.words()));
        Ok(Self {
            theme,
            message: if message.is_empty() { news.unwrap_or_default() } else { message },
            scene: Scene { context, records, marked: Vec::new() },
            watch: Watch::new(),
            tab: 0,
            stacks: std::array::from_fn(|tab| vec![screens::first_page(tab)]),
            dialogs: Vec::new(),
            filter: None,
            task: None,
            was_busy: false,
            exit: None,
        })
    }

    pub fn say(&mut self, message: impl Into<String>) {
        self.message = message.into();
    }

    pub fn exit(&self) -> Option<Exit> {
        self.exit
    }

    /// Whether the next picture may differ without a key being pressed.
    pub fn is_busy(&self) -> bool {
        self.was_busy
    }

    pub fn active_runs(&self) -> usize {
        self.scene.records.active_runs()
    }

    fn screen(&mut self) -> &mut dyn Screen {
        top(&mut self.stacks[self.tab])
    }

    pub fn press(&mut self, key: KeyEvent) {
        self.message.clear();
        let is_interrupt = keys::is_control(key, 'c');
        if let Some(task) = &self.task {
            if is_interrupt && task.progress.stopped() {
                self.exit = Some(Exit::Quit);
            } else if is_interrupt || key.code == KeyCode::Esc {
                task.progress.stop();
            }
        } else if is_interrupt {
            self.exit = Some(Exit::Quit);
        } else if let Some(dialog) = self.dialogs.last_mut() {
            match dialog.press(key, &self.scene) {
                Reply::Stay => {}
                Reply::Close => drop(self.dialogs.pop()),
                Reply::Leave(request) => {
                    self.dialogs.pop();
                    self.grant(request);
                }
                Reply::Try(request) => self.grant(request),
            }
        } else if self.filter.is_some() {
            self.type_filter(key);
        } else if let Some(action) = keys::action(key) {
            self.act(action);
        }
    }

    fn type_filter(&mut self, key: KeyEvent) {
        let Some(mut input) = self.filter.take() else { return };
        match key.code {
            KeyCode::Esc => input.reset(),
            _ => entry::edit(&mut input, key),
        }
        self.screen().table().into_iter().for_each(|table| table.set_filter(input.value()));
        self.filter = Some(input)
            .filter(|_| !matches!(key.code, KeyCode::Esc | KeyCode::Enter | KeyCode::Down));
    }

    fn act(&mut self, action: Action) {
        match top(&mut self.stacks[self.tab]).act(action, &self.scene) {
            Response::Taken => return,
            Response::Ask(request) => return self.grant(request),
            Response::Ignored => {}
        }
        match action {
            Action::Quit => self.exit = Some(Exit::Quit),
            Action::Screen(tab) if tab == self.tab => {
                self.stacks[tab] = vec![screens::first_page(tab)]
            }
            Action::Screen(tab) => {
                self.stacks.iter_mut().for_each(|stack| stack.retain(|page| !page.is_receipt()));
                self.tab = tab;
            }
            Action::Back if self.stacks[self.tab].len() > 1 => drop(self.stacks[self.tab].pop()),
            Action::Filter => {
                self.filter = self.screen().table().map(|table| table.filter().into())
            }
            Action::Help => {
                let help = self.help();
                self.dialogs.push(Box::new(help));
            }
            Action::Mark | Action::Compare => self.mark(action == Action::Compare),
            _ if action.changes_the_database() && self.scene.context.read_only => {
                self.say(
                    "The database is open for reading only: you can browse, compare and export.",
                );
            }
            _ => match self.request_for(action) {
                Some(request) => self.grant(request),
                None if action.is_a_command() => {
                    self.say("That key has nothing to act on here. ? lists the keys.")
                }
                None => {}
            },
        }
    }

    fn request_for(&mut self, action: Action) -> Option<Request> {
        let screen = self.screen();
        match action {
            Action::Sort => {
                let table = screen.table()?.table();
                let item = |column: usize| {
                    (Choice::new(&table.columns[column].title, ""), Request::Sort(column))
                };
                Some(Menu::request("Sort by", table.shown().into_iter().map(item)))
            }
            Action::Warnings => {
                let warnings = Some(&screen.view()?.report.warnings)
                    .filter(|warnings| !warnings.is_empty())?;
                Some(Request::Dialog(Box::new(Notice::new(
                    "Warnings",
                    with_keys(&warnings.join("\n\n")),
                ))))
            }
            Action::Force | Action::Forbid | Action::Done | Action::Edit => {
                let deed = match action {
                    Action::Force => Deed::Force,
                    Action::Forbid => Deed::Forbid,
                    Action::Done => Deed::Done,
                    _ => Deed::Edit,
                };
                let words = screen.table()?.deed(deed)?;
                let subject = screen.subject();
                intents::of_deed(deed, words, &subject, &self.scene)
            }
            Action::Export => {
                Some(Request::Dialog(Box::new(ExportPrompt::new(&screen.view()?.report.title))))
            }
            // The calibration's counterpart of approving.
            Action::Approve if screen.subject().plan.is_none() => self.request_for(Action::Apply),
            _ => intents::request(
                action,
                &screen.subject(),
                &self.scene,
                self.tab == screens::CALIBRATION,
            ),
        }
    }

    /// Marks or unmarks the chosen plan. With `compares`, opens the comparison once it has two.
    fn mark(&mut self, compares: bool) {
        let plan = self.screen().subject().plan;
        let marked = &mut self.scene.marked;
        match plan {
            Some(plan) if !marked.contains(&plan) => marked.push(plan),
            Some(plan) if !compares => marked.retain(|other| *other != plan),
            _ => {}
        }
        let words: Vec<String> = marked.iter().map(i64::to_string).collect();
        match words.len() {
            2.. if compares => {
                marked.clear();
                self.grant(Request::Perform(Call { name: "compare", words }));
            }
            0 if plan.is_some() => self.say("No plan is marked."),
            0 => self.say("Choose a plan first, on screen 6."),
            _ => self.say(format!(
                "Marked: plan {}. Choose another, in this run or any other, and press c.",
                words.join(", ")
            )),
        }
    }
}

fn top(stack: &mut [Box<dyn Screen>]) -> &mut dyn Screen {
    stack.last_mut().expect("a screen keeps its first page").as_mut()
}
