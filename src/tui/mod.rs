//! The screens. They draw reports and ask for operations, and know nothing of any one planner.
//!
//! `terminal` owns the event loop, and `app` holds the stack of `screens` and `dialogs`. A key
//! becomes an action in `keys`. A screen takes it, or `intents` turns it into a `request`, which
//! runs as a `task` off the drawing thread. `records` watches the database, and `widgets` draw
//! reports on the `canvas`.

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
mod wording;

pub use app::{App, Exit};
pub use keys::manual as key_manual;
pub use terminal::Session;
pub use theme::Theme;
