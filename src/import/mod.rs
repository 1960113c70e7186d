//! Bytes to checked records, and a list of problems.
//!
//! `read` turns any file into rows of typed values, and `rules` checks each row alone. A `draft`
//! gathers an import's rows, `checks` tests them against each other and the stored ones, and
//! `matching` decides which are new, with `copies` for those that a spreadsheet has saved again.
//! `names` and `utilities` give each thing one name, and `hours` puts load in order. Outages are too
//! many for a draft, and go through `spool`.
//! A `network` is traced into feeders: from two tables, from `opendss`, or from the layers of a
//! `bdgd`, which `gis` reads.
//! Nothing here writes to the database: `operations::importing` does.

pub mod bdgd;
pub mod built_in;
mod checks;
pub mod copies;
mod corrections;
mod draft;
pub mod edit;
pub mod gis;
mod hours;
pub mod limits;
mod list;
mod matching;
mod names;
pub mod network;
pub mod opendss;
mod options;
mod problems;
pub mod read;
mod rejects;
mod rules;
mod spool;
mod utilities;

pub use draft::Draft;
pub use list::{ListRow, each_row, read_list};
pub use matching::{Again, Matcher};
pub use names::Names;
pub use options::Options;
pub use problems::{Problem, Problems};
pub use rejects::Rejects;
pub use rules::Records;
pub use spool::Spool;
pub use utilities::Utilities;
