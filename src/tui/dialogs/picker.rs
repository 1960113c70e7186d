//! A list to pick from, which narrows as the user types.

use ratatui::crossterm::event::{KeyCode, KeyEvent};
use ratatui::layout::Rect;
use tui_input::Input;

use super::choices;
use super::choices::{Choice, Sought};
use crate::tui::canvas::{Canvas, centred, clamped, cut_left, cut_top, keep_in_view, padded};
use crate::tui::keys;
use crate::tui::request::{Dialog, Reply, Request};
use crate::tui::scene::Scene;
use crate::tui::theme::{PLAIN, SELECTED, STRONG};
use crate::tui::widgets::entry;
use crate::tui::widgets::entry::folded;

pub enum Pick {
    Waiting,
    Cancelled,
    /// Its place among all the choices, and its value.
    Made(usize, String),
}

pub struct Picker {
    title: String,
    choices: Vec<Choice>,
    /// Set when what is typed is a path: what it may name.
    sought: Option<Sought>,
    typed: Input,
    matching: Vec<usize>,
    selected: usize,
    first_row: usize,
}

pub const HINTS: [(&str, &str); 4] =
    [("up, down", "move"), ("letters", "narrow"), ("enter", "choose"), ("esc", "back")];

impl Picker {
    pub fn new(title: impl Into<String>, choices: Vec<Choice>) -> Self {
        let matching = (0..choices.len()).collect();
        Self {
            title: title.into(),
            choices,
            sought: None,
            typed: Input::default(),
            matching,
            selected: 0,
            first_row: 0,
        }
    }

    pub fn of_paths(title: impl Into<String>, start: &str, sought: Sought) -> Self {
        let mut picker =
            Self { sought: Some(sought), typed: start.into(), ..Self::new(title, Vec::new()) };
        picker.narrow();
        picker
    }

    pub fn at(mut self, value: &str) -> Self {
        self.selected = self.choices.iter().position(|choice| choice.value == value).unwrap_or(0);
        self
    }

    fn narrow(&mut self) {
        self.selected = 0;
        if let Some(sought) = self.sought {
            self.choices = choices::paths(self.typed.value(), sought);
            self.matching = (0..self.choices.len()).collect();
            return;
        }
        let typed = folded(self.typed.value().trim());
        let rank = |choice: &Choice| {
            let (value, about) = (folded(&choice.value), folded(&choice.about));
            let is_in = |text: &str| typed.split_whitespace().all(|word| text.contains(word));
            [
                value == typed,
                value.starts_with(&typed),
                is_in(&value),
                is_in(&format!("{value} {about}")),
            ]
            .iter()
            .position(|fits| *fits)
        };
        let mut ranked: Vec<_> = self
            .choices
            .iter()
            .enumerate()
            .filter_map(|(index, choice)| Some((rank(choice)?, index)))
            .collect();
        ranked.sort_unstable();
        self.matching = ranked.into_iter().map(|(_, index)| index).collect();
    }

    pub fn press(&mut self, key: KeyEvent) -> Pick {
        let chosen = self
            .matching
            .get(self.selected)
            .map(|index| (*index, self.choices[*index].value.clone()));
        match (key.code, self.sought, chosen) {
            (KeyCode::Esc, ..) => return Pick::Cancelled,
            (KeyCode::Enter | KeyCode::Tab, Some(_), Some((_, path)))
                if key.code == KeyCode::Tab || path.ends_with('/') =>
            {
                self.typed = path.into();
                self.narrow();
            }
            (KeyCode::Enter, _, Some((index, value))) => return Pick::Made(index, value),
            (KeyCode::Enter, Some(_), None) if !self.typed.value().is_empty() => {
                return Pick::Made(0, self.typed.value().into());
            }
            (KeyCode::Up | KeyCode::Down | KeyCode::PageUp | KeyCode::PageDown, ..) => {
                let moved = keys::action(key)
                    .and_then(|action| action.moved(self.selected, self.matching.len(), 10));
                self.selected = moved.unwrap_or(self.selected);
            }
            _ => {
                entry::edit(&mut self.typed, key);
                self.narrow();
            }
        }
        Pick::Waiting
    }

    pub fn draw(&mut self, canvas: &mut Canvas, area: Rect) {
        let rows = if self.sought.is_some() { 15 } else { clamped(self.choices.len().max(1)) };
        let inside =
            canvas.frame(centred(area, (area.width * 3 / 5).max(78), rows + 3), &self.title);
        let (typing, list) = cut_top(inside, 1);
        let typing = canvas.text(
            padded(typing),
            if self.sought.is_some() { "path: " } else { "find: " },
            PLAIN,
        );
        entry::draw(canvas, typing, &self.typed);
        if self.matching.is_empty() {
            canvas.text(padded(list), "Nothing matches.", PLAIN);
        }
        self.first_row = keep_in_view(self.first_row, self.selected, list.height.into());
        let name = |choice: &Choice| match self.sought {
            Some(_) => choices::last_part(&choice.value).to_string(),
            None => choice.value.clone(),
        };
        let shown: Vec<&Choice> = self
            .matching
            .iter()
            .skip(self.first_row)
            .take(list.height.into())
            .map(|index| &self.choices[*index])
            .collect();
        let width = shown.iter().map(|choice| canvas.width(&name(choice))).max().unwrap_or(0);
        for ((choice, place), row) in shown.into_iter().zip(self.first_row..).zip(list.rows()) {
            let (left, right) = cut_left(row, width + 4);
            canvas.text(
                left,
                &format!("{} {}", if place == self.selected { '>' } else { ' ' }, name(choice)),
                STRONG,
            );
            canvas.text(right, &choice.about, PLAIN);
            if place == self.selected {
                canvas.buffer.set_style(row, SELECTED);
            }
        }
        if self.matching.len() > list.height.into() {
            let foot = Rect { y: inside.bottom(), height: 1, ..padded(inside) };
            canvas.text_right(
                foot,
                &format!(" {} of {} ", self.selected + 1, self.matching.len()),
                PLAIN,
            );
        }
    }
}

/// A picker whose answer is a request.
pub struct Menu {
    picker: Picker,
    requests: Vec<Request>,
}

impl Menu {
    pub fn request(title: &str, items: impl IntoIterator<Item = (Choice, Request)>) -> Request {
        let (choices, requests) = items.into_iter().unzip();
        Request::Dialog(Box::new(Self { picker: Picker::new(title, choices), requests }))
    }
}

impl Dialog for Menu {
    fn draw(&mut self, canvas: &mut Canvas, area: Rect, _: &Scene) {
        self.picker.draw(canvas, area);
    }

    fn press(&mut self, key: KeyEvent, _: &Scene) -> Reply {
        match self.picker.press(key) {
            Pick::Waiting => Reply::Stay,
            Pick::Cancelled => Reply::Close,
            Pick::Made(index, _) => Reply::Leave(self.requests.swap_remove(index)),
        }
    }

    fn hints(&self) -> Vec<(&'static str, &'static str)> {
        HINTS.to_vec()
    }
}
