//! A form for any command, made from the same declarations as its flags.

mod drawing;
mod editing;
mod field;
mod import;
mod numbers;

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
use crate::tui::request::{Dialog, Reply, Request};
use crate::tui::scene::{Scene, Subject};
use crate::tui::widgets::entry;
use crate::tui::wording::on_screen;

pub struct Form {
    entry: Entry,
    about: String,
    /// Words that go with whatever is filled in.
    fixed_words: Vec<String>,
    fields: Vec<Field>,
    /// The field in hand. One past the last is the row that unfolds the rest.
    focus: usize,
    is_unfolded: bool,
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
        let is_shown = |argument: &&clap::Arg| argument.get_id() != "detach";
        let mut fields: Vec<Field> =
            command.get_arguments().filter(is_shown).map(Field::new).collect();
        let headings: Vec<Option<String>> =
            fields.iter().map(|field| field.heading.clone()).collect();
        for field in fields.iter_mut().filter(|field| !field.is_folded) {
            field.heading = None;
        }
        fields.sort_by_key(|field| {
            (
                field.is_folded,
                field
                    .heading
                    .as_ref()
                    .and(headings.iter().position(|other| *other == field.heading)),
            )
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
        // A form that comes filled in opens at what is still missing, but a run's is complete.
        let is_missing =
            |field: &Field| field.text().is_empty() && !field.is_folded && !field.is_hidden;
        let focus = fields
            .iter()
            .position(is_missing)
            .filter(|_| !call.words.is_empty() && !call.is_query() && !call.starts_a_run());
        let replaces_page = subject.call.as_ref().is_some_and(|shown| shown.name == call.name);
        Ok(Self {
            about: entry.about.to_string(),
            fixed_words: Vec::new(),
            is_unfolded: false,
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

    /// Whether the field has a bearing, with the method that is chosen.
    fn applies(&self, field: &Field) -> bool {
        let Some(only) = self
            .entry
            .layout
            .only_with
            .iter()
            .find(|only| only.settings.contains(&field.id.as_str()))
        else {
            return true;
        };
        self.fields
            .iter()
            .find(|other| other.id == only.choice)
            .is_none_or(|choice| only.values.contains(&choice.text()))
    }

    fn is_in_view(&self, index: usize) -> bool {
        let field = &self.fields[index];
        let is_wanted = !field.is_folded
            || self.is_unfolded
            || index == self.focus
            || field.text() != field.default;
        is_wanted && !field.is_hidden && self.applies(field)
    }

    /// How many fields wait behind "more settings".
    fn folded_away(&self) -> usize {
        let waits = |(index, field): &(usize, &Field)| {
            !field.is_hidden && self.applies(field) && !self.is_in_view(*index)
        };
        self.fields.iter().enumerate().filter(waits).count()
    }

    /// The places that the focus can take, from the top down.
    fn stops(&self) -> Vec<usize> {
        let shown = (0..self.fields.len()).filter(|index| self.is_in_view(*index));
        shown.chain((self.folded_away() > 0).then_some(self.fields.len())).collect()
    }

    /// Moves the focus by this many stops. A single step goes round at the ends.
    fn step(&mut self, by: isize) {
        let stops = self.stops();
        let (place, count) = (
            stops.iter().position(|stop| *stop == self.focus).unwrap_or(0) as isize,
            stops.len() as isize,
        );
        let next = if by.abs() == 1 {
            (place + by).rem_euclid(count)
        } else {
            (place + by).clamp(0, count - 1)
        };
        self.move_to(stops[next as usize]);
    }

    fn unfold(&mut self) {
        let first = (0..self.fields.len()).find(|index| {
            let field = &self.fields[*index];
            !self.is_in_view(*index) && !field.is_hidden && self.applies(field)
        });
        (self.focus, self.is_unfolded) = (first.unwrap_or(0), true);
    }

    fn call(&self) -> Call {
        let mut call = Call { name: self.entry.name, words: self.fixed_words.clone() };
        call.words.extend(
            self.fields
                .iter()
                .filter(|field| field.flag.is_some() && self.applies(field))
                .flat_map(Field::words),
        );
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
        if let Some(wrong) =
            self.fields.iter().position(|field| field.problem.is_some() && self.applies(field))
        {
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

    fn change_field(&mut self, key: KeyEvent) {
        let Some(field) = self.fields.get_mut(self.focus) else { return };
        let is_stepped = matches!(field.kind, Kind::Switch | Kind::Closed);
        match key.code {
            KeyCode::Left | KeyCode::Right if is_stepped => field.step(key.code == KeyCode::Right),
            KeyCode::Char(' ') if field.kind == Kind::Switch => field.step(true),
            KeyCode::Char(' ')
                if field.has_list()
                    && (is_stepped || field.is_fresh || field.text().is_empty()) =>
            {
                self.open_list()
            }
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
    }

    fn open_list(&mut self) {
        let field = &self.fields[self.focus];
        self.picker = Some(match field.kind {
            Kind::Path(sought) => Picker::of_paths(&field.label, field.text(), sought),
            _ => Picker::new(&field.label, field.choices.clone()).at(field.text()),
        });
    }

    fn move_to(&mut self, focus: usize) {
        if let Some(left) = self.fields.get_mut(self.focus) {
            if !left.is_fresh && !left.text().is_empty() {
                left.check();
            }
            left.is_fresh = true;
        }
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
        match key.code {
            KeyCode::Esc => return Reply::Close,
            KeyCode::Enter | KeyCode::Char(' ') | KeyCode::Right
                if self.focus == self.fields.len() =>
            {
                self.unfold()
            }
            KeyCode::Enter => return self.submit(),
            KeyCode::Tab | KeyCode::Down => self.step(1),
            KeyCode::BackTab | KeyCode::Up => self.step(-1),
            KeyCode::PageUp => self.step(-8),
            KeyCode::PageDown => self.step(8),
            _ => self.change_field(key),
        }
        Reply::Stay
    }

    fn hints(&self) -> Vec<(&'static str, &'static str)> {
        if self.picker.is_some() {
            return picker::HINTS.to_vec();
        }
        let Some(field) = self.fields.get(self.focus) else {
            return vec![("enter", "show them"), ("up, down", "move"), ("esc", "back")];
        };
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
