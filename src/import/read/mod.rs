//! One reader for every table: bytes to rows of cells, cells to values.
//!
//! `input`, `archive` and `decode` get at the text, which `delimited` or `workbook` cuts into rows.
//! `header` finds the column of each field that is `wanted`, `refine` settles its `units` from the
//! first rows, and `advice` helps where a column is missing or was passed over. `table` then reads
//! row by row, with `cells` for each value, `conventions` for what only the whole file can settle,
//! such as the order of dates, and `oddities` for what is readable but hard to believe.

pub(super) mod advice;
pub(super) mod aneel;
mod archive;
mod cells;
mod conventions;
pub mod dates;
mod decode;
mod delimited;
mod flags;
mod header;
mod input;
mod layout;
pub mod numbers;
mod oddities;
mod refine;
mod row;
mod sheet;
pub mod spelling;
mod table;
mod units;
mod wanted;
mod workbook;
mod zone;

pub use header::{Header, REJECT_COLUMNS};
pub use input::Input;
pub use layout::{Fault, Layout, Record};
pub use row::Row;
pub use sheet::Document;
pub use table::TableReader;
pub use units::clock::stated_seconds;
pub use wanted::Wanted;
pub use zone::Zone;
