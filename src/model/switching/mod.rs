//! Whom a failure cuts off, and for how long.
//!
//! A failure trips the nearest protective device at or above its section. Each section below that
//! device is back after the least of three times: the repair, opening a switch between it and the
//! failure, and transferring it to a tie. Switching that is quick enough is momentary.
//!
//! `restoration` works that out for one feeder, in time near to linear, with the two structures of
//! `trees`. `harm` turns it into what one failure of each asset does, which is all that a planner
//! needs, and into the indices that today's rates predict. `moments` adds their variance.

mod harm;
mod moments;
mod restoration;
mod trees;

pub use harm::{FeederHarm, Harm, Indices, Reliability};
pub use moments::{Index, Moments};
pub use restoration::{Failure, Momentary, Restoration};
