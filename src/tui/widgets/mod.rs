//! The parts of a report, drawn.
//!
//! `report` holds a strip of tabs. A `tab` has one block or a stack of them, and `page` draws one
//! block, through `table` or `chart`. `live` loads a report in the background.

mod arrangement;
pub mod chart;
mod columns;
pub mod entry;
mod live;
mod page;
mod report;
mod tab;
mod table;

pub use live::LiveReport;
pub use report::ReportView;
pub use table::TableView;
