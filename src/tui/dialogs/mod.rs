//! Boxes that take the keys until they are answered.
//!
//! `form` is built from any command's flags, and takes its pick lists from `choices`. `picker`
//! chooses from a list, `notice` tells or asks, and `overlay` shows a report over a form.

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
