//! Screens and dialogs as the application sees them, and what they can ask it to do.

use std::path::PathBuf;

use ratatui::crossterm::event::KeyEvent;
use ratatui::layout::Rect;

use super::call::Call;
use super::canvas::Canvas;
use super::keys::Action;
use super::scene::{Scene, Subject};
use super::widgets::{ReportView, TableView};
use crate::error::Error;

pub enum Request {
    /// Opens a command's form, filled in with these words.
    Form(Call),
    Perform(Call),
    /// Like `Perform`, but the result takes the place of the page that is shown.
    Replace(Call),
    Export(PathBuf),
    Sort(usize),
    Push(Box<dyn Screen>),
    Dialog(Box<dyn Dialog>),

    /// Leaves this database for the sample, in a scratch one.
    Demo,
}

pub enum Response {
    Ignored,
    Taken,
    Ask(Request),
}

impl From<bool> for Response {
    fn from(is_taken: bool) -> Self {
        if is_taken { Self::Taken } else { Self::Ignored }
    }
}

pub trait Screen {
    fn draw(&mut self, canvas: &mut Canvas, area: Rect, scene: &Scene);

    /// The report that is shown, for export and for its warnings.
    fn view(&mut self) -> Option<&mut ReportView>;

    /// The table that the keys move in.
    fn table(&mut self) -> Option<&mut TableView> {
        self.view()?.table()
    }

    fn act(&mut self, action: Action, scene: &Scene) -> Response;

    fn subject(&mut self) -> Subject;

    /// Whether it tells of something that was done, and so is closed when the user moves on.
    fn is_receipt(&self) -> bool {
        false
    }

    /// For the footer, the most useful first. Those that do not apply are left out for it.
    fn offers(&self) -> Vec<Action>;
}

pub enum Reply {
    Stay,
    Close,
    /// Closes, and then asks.
    Leave(Request),
    /// Stays until the request has succeeded, so that a mistake can be mended.
    Try(Request),
}

pub trait Dialog {
    fn draw(&mut self, canvas: &mut Canvas, area: Rect, scene: &Scene);

    fn press(&mut self, key: KeyEvent, scene: &Scene) -> Reply;

    /// For the footer.
    fn hints(&self) -> Vec<(&'static str, &'static str)>;

    /// Moves to the setting that a refusal, shown elsewhere, names as the cure.
    fn point_at_cure(&mut self, _error: &Error) {}

    /// Shows why its request failed. False if it has no place for that.
    fn refuse(&mut self, _error: &Error) -> bool {
        false
    }
}
