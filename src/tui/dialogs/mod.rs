//! Boxes that take the keys until they are answered.

mod choices;
mod export;
mod form;
mod notice;
mod overlay;
mod picker;

pub use choices::Choice;
pub use export::ExportPrompt;
pub use form::{Form, ImportDialog};
pub use notice::Notice;
pub use overlay::Overlay;
pub use picker::Menu;
