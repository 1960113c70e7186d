//! One reader for every table: bytes to rows of cells, cells to values.
//!
//! `input`, `archive` and `decode` get at the text, which `delimited` or `workbook` cuts into rows.
//! `header` finds the column of each field, and `advice` helps where it cannot. `table` then reads
//! row by row, with `cells` for each value and `conventions` for what only the whole file can
//! settle, such as the order of dates.

pub(super) mod advice;
mod aneel;
mod archive;
mod cells;
mod conventions;
pub mod dates;
mod decode;
mod delimited;
mod header;
mod input;
mod layout;
pub mod numbers;
mod row;
mod sheet;
pub mod spelling;
mod table;
mod workbook;

pub use header::{Header, REJECT_COLUMNS, Wanted};
pub use input::Input;
pub use layout::{Fault, Layout, Record};
pub use row::Row;
pub use sheet::Document;
pub use table::TableReader;
