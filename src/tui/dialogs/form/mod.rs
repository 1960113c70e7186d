//! A form for any command, made from the same declarations as its flags.

mod drawing;
mod field;
mod import;

use clap::parser::ValueSource;
use field::{Field, Kind, YES};
pub use import::ImportDialog;
use ratatui::crossterm::event::{KeyCode, KeyEvent};
use ratatui::layout::Rect;

use super::picker::{Pick, Picker};
use super::{choices, picker};
use crate::error::{Error, Result};
use crate::operations;
use crate::operations::{Entry, usage_error};
use crate::settings::FeederList;
use crate::tui::call::Call;
use crate::tui::canvas::Canvas;
use crate::tui::keys;
use crate::tui::request::{Dialog, Reply, Request};
use crate::tui::scene::{Scene, Subject};
use crate::tui::widgets::entry;
use crate::tui::wording::on_screen;

pub struct Form {
    entry: Entry,
    fields: Vec<Field>,
    focus: usize,
    first_row: usize,
    picker: Option<Picker>,
    problem: String,
    replaces_page: bool,
}

impl Form {
    pub fn new(call: &Call, subject: &Subject, scene: &Scene) -> Result<Self> {
        let entry = operations::find(call.name)?;
        let command = entry.command();
        // Runs started from the screens are always detached.
        let is_shown =
            |argument: &&clap::Arg| !argument.is_hide_set() && argument.get_id() != "detach";
        let mut fields: Vec<Field> =
            command.get_arguments().filter(is_shown).map(Field::new).collect();
        let headings: Vec<Option<String>> =
            fields.iter().map(|field| field.heading.clone()).collect();
        fields.sort_by_key(|field| {
            field.heading.as_ref().and(headings.iter().position(|other| *other == field.heading))
        });
        let store = scene.context.read()?;
        let given =
            command.no_binary_name(true).ignore_errors(true).try_get_matches_from(&call.words).ok();
        for field in &mut fields {
            if field.kind == Kind::Open && field.choices.is_empty() {
                field.choices = choices::named(&store, entry.feeders, &field.value_name)?;
            }
            let given = given
                .as_ref()
                .filter(|given| given.value_source(&field.id) == Some(ValueSource::CommandLine));
            match given.and_then(|given| given.get_raw(&field.id)) {
                Some(_) if field.kind == Kind::Switch => field.set(YES),
                Some(values) => field.set(
                    &values.map(|value| value.to_string_lossy()).collect::<Vec<_>>().join(", "),
                ),
                None => offer(field, entry.feeders, subject),
            }
        }
        let focus = fields
            .iter()
            .position(|field| field.text().is_empty())
            .filter(|_| !call.words.is_empty() && !call.is_query());
        let replaces_page = subject.call.as_ref().is_some_and(|shown| shown.name == call.name);
        Ok(Self {
            entry,
            fields,
            focus: focus.unwrap_or(0),
            first_row: 0,
            picker: None,
            problem: String::new(),
            replaces_page,
        })
    }

    pub fn has_fields(&self) -> bool {
        !self.fields.is_empty()
    }

    fn call(&self) -> Call {
        let mut call = Call::new(self.entry.name);
        call.words
            .extend(self.fields.iter().filter(|field| field.flag.is_some()).flat_map(Field::words));
        let command = self.entry.command();
        let in_order = command
            .get_positionals()
            .filter_map(|argument| self.fields.iter().find(|field| argument.get_id() == &field.id));
        let positional: Vec<String> = in_order.flat_map(Field::words).collect();
        // What follows is never taken for a flag, whatever was typed.
        if positional.iter().any(|word| word.starts_with('-')) {
            call.words.push("--".to_string());
        }
        call.words.extend(positional);
        call
    }

    fn submit(&mut self) -> Reply {
        self.fields.iter_mut().for_each(Field::check);
        if let Some(wrong) = self.fields.iter().position(|field| field.problem.is_some()) {
            self.focus = wrong;
            return Reply::Stay;
        }
        let call = self.call();
        match self.entry.command().no_binary_name(true).try_get_matches_from(&call.words) {
            Ok(_) if self.replaces_page => Reply::Try(Request::Replace(call)),
            Ok(_) => Reply::Try(Request::Perform(call)),
            Err(error) => {
                self.refuse(&usage_error(&error));
                Reply::Stay
            }
        }
    }

    fn open_list(&mut self) {
        let field = &self.fields[self.focus];
        self.picker = Some(match field.kind {
            Kind::File | Kind::Folder => {
                Picker::of_paths(&field.label, field.text(), field.kind == Kind::Folder)
            }
            _ => Picker::new(&field.label, field.choices.clone()).at(field.text()),
        });
    }

    fn move_to(&mut self, focus: usize) {
        let left = &mut self.fields[self.focus];
        if !left.is_fresh && !left.text().is_empty() {
            left.check();
        }
        left.is_fresh = true;
        self.focus = focus;
    }
}

/// Fills a field with what the user is pointing at, or else with the first value that will do.
fn offer(field: &mut Field, feeders: FeederList, subject: &Subject) {
    let pointed_at = match field.value_name.as_str() {
        "FEEDER" => subject.feeder.clone(),
        "PLAN" => subject.plan.map(|plan| plan.to_string()),
        "RUN" => subject.run.map(|run| run.to_string()),
        "COMPARISON" => subject.saved_comparison.clone(),
        _ => None,
    };
    let pointed_at =
        pointed_at.filter(|value| field.choices.iter().any(|choice| choice.value == *value));
    let is_harmless = !matches!(field.value_name.as_str(), "PLAN" | "RUN" | "COMPARISON");
    let first = field
        .choices
        .first()
        .filter(|_| field.is_required && is_harmless)
        .map(|choice| choice.value.clone());

    if (field.is_required || field.flag.is_none()) && feeders != FeederList::New {
        pointed_at.or(first).into_iter().for_each(|value| field.set(&value));
    }
}

impl Dialog for Form {
    fn draw(&mut self, canvas: &mut Canvas, area: Rect, _: &Scene) {
        drawing::draw(self, canvas, area);
        self.picker.iter_mut().for_each(|picker| picker.draw(canvas, area));
    }

    fn press(&mut self, key: KeyEvent, _: &Scene) -> Reply {
        if let Some(picker) = &mut self.picker {
            match picker.press(key) {
                Pick::Waiting => return Reply::Stay,
                Pick::Made(_, value) => self.fields[self.focus].take(&value),
                Pick::Cancelled => {}
            }
            self.picker = None;
            return Reply::Stay;
        }
        self.problem.clear();
        let count = self.fields.len();
        let field = &mut self.fields[self.focus];
        let is_stepped = matches!(field.kind, Kind::Switch | Kind::Closed);
        match key.code {
            KeyCode::Esc => return Reply::Close,
            KeyCode::Enter => return self.submit(),
            KeyCode::Tab | KeyCode::Down => self.move_to((self.focus + 1) % count),
            KeyCode::BackTab | KeyCode::Up => self.move_to((self.focus + count - 1) % count),
            KeyCode::PageUp | KeyCode::PageDown => self.move_to(
                keys::action(key)
                    .and_then(|action| action.moved(self.focus, count, 10))
                    .unwrap_or(self.focus),
            ),
            KeyCode::Char(' ') if field.kind == Kind::Switch => field.step(true),
            KeyCode::Char(' ')
                if field.has_list() && (field.is_fresh || field.text().is_empty()) =>
            {
                self.open_list()
            }
            KeyCode::Left | KeyCode::Right if is_stepped => field.step(key.code == KeyCode::Right),
            KeyCode::Char(letter @ ('y' | 'n')) if field.kind == Kind::Switch => {
                field.set(if letter == 'y' { YES } else { field::NO })
            }
            KeyCode::Char(_) if field.kind == Kind::Closed => {
                self.open_list();
                self.picker.iter_mut().for_each(|picker| _ = picker.press(key));
            }
            _ if is_stepped => {}
            _ => {
                entry::edit_offered(&mut field.input, &mut field.is_fresh, key);
                field.problem = None;
            }
        }
        Reply::Stay
    }

    fn hints(&self) -> Vec<(&'static str, &'static str)> {
        if self.picker.is_some() {
            return picker::HINTS.to_vec();
        }
        let field = &self.fields[self.focus];
        let verb = if Call::new(self.entry.name).starts_a_run() { "start" } else { "go" };
        let mut hints = vec![("enter", verb), ("up, down", "move")];
        match field.kind {
            Kind::Switch => hints.push(("space", "switch")),
            Kind::Closed => hints.extend([("space", "list"), ("left, right", "change")]),
            _ if field.has_list() && (field.is_fresh || field.text().is_empty()) => {
                hints.push(("space", "list"))
            }
            _ => hints.push(("ctrl-u", "clear")),
        }
        hints.push(("esc", "back"));
        hints
    }

    fn point_at_cure(&mut self, error: &Error) {
        self.focus =
            self.fields.iter().position(|field| field.is_concerned_by(error)).unwrap_or(self.focus);
    }

    fn refuse(&mut self, error: &Error) -> bool {
        let message = on_screen(error);
        if let Some(index) = self.fields.iter().position(|field| field.is_concerned_by(error)) {
            self.focus = index;
            self.fields[index].problem = message.lines().next().map(str::to_string);
        }
        self.problem.clone_from(&message);
        // A list of problems needs a box of its own.
        message.lines().count() == 1 && message.len() <= drawing::LONGEST_PROBLEM
    }
}
