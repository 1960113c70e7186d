//! Bringing files in, and taking them back.
//!
//! Every import is a `job`, which reads, checks, matches and writes, and ends in an `outcome`.
//! `files` has the commands that start one, and `networks` those that trace their rows. `rejected` sets the bad rows aside, and
//! `record` lists and undoes imports.

mod again;
mod edit;
mod files;
mod job;
mod known;
mod networks;
mod outages;
mod outcome;
mod preview;
mod record;
mod rejected;
mod template;

pub use files::import_tables;
pub use job::Handling;
pub use preview::{FieldMatch, Preview, preview};

use super::{Entry, entry};

pub fn entries() -> Vec<Entry> {
    vec![
        entry::<files::ImportFile>(),
        entry::<files::ImportFolder>(),
        entry::<networks::ImportBdgd>(),
        entry::<networks::ImportNetwork>(),
        entry::<networks::ImportOpendss>(),
        entry::<edit::Edit>(),
        entry::<record::List>(),
        entry::<record::Undo>(),
        entry::<template::Template>(),
    ]
}
