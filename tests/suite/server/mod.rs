//! What a shared server asks of the store and of runs.

mod files;
mod formats;
mod migration;
mod runs;
mod settings;
mod sharing;
