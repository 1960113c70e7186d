//! The parts of a report, drawn.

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
