//! The parts of a report, drawn.
//!
//! `report` holds the tabs, and `page` draws one block, through `table` or `chart`. `live` loads a
//! report in the background.

mod arrangement;
pub mod chart;
mod columns;
pub mod entry;
mod live;
mod page;
mod report;
mod table;

pub use live::LiveReport;
pub use report::ReportView;
pub use table::TableView;
