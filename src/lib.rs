//! gridkeep plans maintenance for electric utilities. It is used through its executable: the
//! modules are public for its tests and benchmarks only, and may change in any release.

#[doc(hidden)]
pub mod calibrate;
#[doc(hidden)]
pub mod cli;
mod drafts;
#[doc(hidden)]
pub mod error;
#[doc(hidden)]
pub mod import;
#[doc(hidden)]
pub mod indices;
#[doc(hidden)]
pub mod model;
#[doc(hidden)]
pub mod numerics;
#[doc(hidden)]
pub mod operations;
#[doc(hidden)]
pub mod plan;
#[doc(hidden)]
pub mod progress;
#[doc(hidden)]
pub mod report;
#[doc(hidden)]
pub mod review;
#[doc(hidden)]
pub mod runs;
#[doc(hidden)]
pub mod settings;
#[doc(hidden)]
pub mod store;
#[doc(hidden)]
pub mod studies;
#[doc(hidden)]
pub mod tui;
mod words;
