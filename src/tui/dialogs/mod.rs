//! Boxes that take the keys until they are answered.

mod choices;
mod export;
mod form;
mod notice;
mod overlay;
mod picker;

use ratatui::crossterm::event::KeyEvent;
use ratatui::layout::Rect;

pub use export::ExportPrompt;
pub use form::{Form, ImportDialog};
pub use notice::Notice;
pub use overlay::Overlay;
pub use picker::{Choice, Menu};

use super::canvas::Canvas;
use super::request::Request;
use super::screens::Scene;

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
    fn point_at_cure(&mut self, _message: &str) {}

    /// Shows why its request failed. False if it has no place for that.
    fn refuse(&mut self, _message: &str) -> bool {
        false
    }
}
