//! Reliability indices from the outage history.
//!
//! `grouping` adds outages up by year, feeder, area or cause, and `figures` turns each total into
//! SAIFI, SAIDI and CAIDI. `served` finds the customers to divide by, and `major_events` finds the
//! storm days of IEEE 1366.

mod figures;
mod grouping;
mod major_events;
mod served;

pub use figures::Indices;
pub use grouping::{By, Group, Ledger, Question, UNNAMED};
pub use major_events::MajorEvents;
pub use served::{Missing, Scope, Served};
