//! The screens. They draw reports and ask for operations, and know nothing of any one planner.

mod app;
mod call;
mod canvas;
mod dialogs;
mod intents;
mod keys;
mod pending;
mod records;
mod request;
mod scene;
mod screens;
mod task;
mod terminal;
mod theme;
mod widgets;

pub use app::{App, Exit};
pub use keys::manual as key_manual;
pub use terminal::Session;
pub use theme::Theme;
