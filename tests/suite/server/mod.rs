//! What a shared server asks of the store and of runs.

mod approvals;
mod files;
mod formats;
mod honesty;
mod migration;
mod runs;
mod safety;
mod settings;
mod sharing;
