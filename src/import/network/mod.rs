//! Feeders from a network of nodes and branches.
//!
//! A reader fills a `graph`: `branches` here reads two plain tables, and `import::bdgd` and
//! `import::opendss` read their own formats. The `tracer`, which knows no format, walks it from each
//! source. It gives a `feeder` for each, whose lines are joined into `stretches` and whose parts
//! get their names from `naming`. What the files do not say is `assumed`. `rows` puts a feeder into
//! the tables that a user could have written, and `merging` sets those against the stored rows.

mod assumed;
pub mod branches;
mod feeder;
mod graph;
mod merging;
mod naming;
mod rows;
mod stretches;
mod tracer;

pub use assumed::{Assumed, Assumptions, KnownType};
pub use feeder::{
    Area, Asset, Feeder, Loop, Record, Section, Switching, Tie, Traced, Unreached, chosen,
};
pub use graph::{Branch, Given, Graph, Load, Part, Point, Source};
pub use merging::{Kept, Leftovers, Stored, Tables, merge};
pub use rows::{area_rows, feeder_rows};
pub use tracer::{Place, Trace, trace};
