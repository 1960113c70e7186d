//! Asking where to export what is shown.

use std::path::{Path, PathBuf};

use ratatui::crossterm::event::{KeyCode, KeyEvent};
use ratatui::layout::Rect;
use tui_input::Input;

use super::choices::with_home;
use crate::error::Error;
use crate::tui::canvas::{Canvas, centred, cut_top, padded};
use crate::tui::request::{Dialog, Reply, Request};
use crate::tui::scene::Scene;
use crate::tui::theme::{PLAIN, PROBLEM, STRONG};
use crate::tui::widgets::entry;
use crate::tui::widgets::entry::folded;
use crate::tui::wording::on_screen;

const FORMATS: [(&str, &str); 5] = [
    ("xlsx", "A workbook, with a sheet for each page, and charts."),
    ("html", "One page with charts, to print or to send on."),
    ("csv", "The table in view, as it is filtered and sorted."),
    ("json", "Every figure, unrounded, for programs."),
    ("geojson", "Each job as a point, for a GIS."),
];

pub struct ExportPrompt {
    path: Input,
    /// Until a key is pressed, typing replaces the name that was offered.
    is_fresh: bool,
    problem: String,
    /// The file that the user has been told exists.
    warned_of: Option<PathBuf>,
}

impl ExportPrompt {
    pub fn new(title: &str) -> Self {
        let title = folded(title.split(" · ").next().unwrap_or(title));
        let words: Vec<&str> = title
            .split(|letter: char| !letter.is_ascii_alphanumeric())
            .filter(|word| !word.is_empty())
            .take(5)
            .collect();
        let stem = if words.is_empty() { "gridkeep".to_string() } else { words.join("-") };
        Self {
            path: format!("{stem}.xlsx").into(),
            is_fresh: true,
            problem: String::new(),
            warned_of: None,
        }
    }

    fn format(&self) -> Option<usize> {
        let ending = Path::new(self.path.value()).extension()?;
        FORMATS.iter().position(|(format, _)| ending.eq_ignore_ascii_case(format))
    }
}

impl Dialog for ExportPrompt {
    fn draw(&mut self, canvas: &mut Canvas, area: Rect, _: &Scene) {
        let inside = padded(canvas.frame(centred(area, 70, 8), "Export"));
        let row = canvas.text(inside, "file  ", STRONG);
        entry::draw(canvas, row, &self.path);
        let about = self
            .format()
            .map_or("End the name with .xlsx, .html, .csv, .json or .geojson.", |format| {
                FORMATS[format].1
            });
        let rest = canvas.paragraph(cut_top(inside, 2).1, about, PLAIN);
        canvas.paragraph(rest, &self.problem, PROBLEM);
    }

    fn press(&mut self, key: KeyEvent, _: &Scene) -> Reply {
        self.problem.clear();
        let path = PathBuf::from(with_home(self.path.value().trim()));
        match key.code {
            KeyCode::Esc => return Reply::Close,
            KeyCode::Enter if path.exists() && self.warned_of.as_ref() != Some(&path) => {
                self.problem = "That file exists. Press enter again to replace it.".to_string();
                self.warned_of = Some(path);
            }
            KeyCode::Enter => return Reply::Try(Request::Export(path)),
            KeyCode::Tab => {
                let next =
                    FORMATS[self.format().map_or(0, |format| (format + 1) % FORMATS.len())].0;
                self.path = Path::new(self.path.value())
                    .with_extension(next)
                    .to_string_lossy()
                    .into_owned()
                    .into();
            }
            _ => entry::edit_offered(&mut self.path, &mut self.is_fresh, key),
        }
        Reply::Stay
    }

    fn hints(&self) -> Vec<(&'static str, &'static str)> {
        vec![("enter", "write"), ("tab", "next format"), ("esc", "back")]
    }

    fn refuse(&mut self, error: &Error) -> bool {
        self.problem = on_screen(error);
        true
    }
}
