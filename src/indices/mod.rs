//! Reliability indices from the outage history.

mod figures;
mod grouping;
mod major_events;
mod served;

pub use figures::Indices;
pub use grouping::{By, Group, Ledger, Question, UNNAMED};
pub use major_events::MajorEvents;
pub use served::{Missing, Scope, Served};
