//! Bytes to checked records, and a list of problems.

pub mod built_in;
mod checks;
mod draft;
mod hours;
pub mod limits;
mod list;
mod matching;
pub mod opendss;
mod options;
mod problems;
pub mod read;
mod rejects;
mod rules;
mod spool;

pub use draft::Draft;
pub use list::{ListRow, read_list};
pub use matching::Matcher;
pub use options::Options;
pub use problems::{Problem, Problems};
pub use rejects::Rejects;
pub use rules::Records;
pub use spool::Spool;
