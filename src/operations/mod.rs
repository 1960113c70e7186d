//! What a user can ask for. The command line and the screens are two fronts over this one list.

pub mod assets;
pub mod history;
pub mod importing;
pub mod linear_models;
mod operation;

pub use operation::{Context, Entry, Operation, entry};

pub fn all() -> Vec<Entry> {
    [importing::entries(), assets::entries(), history::entries(), linear_models::entries()].concat()
}
