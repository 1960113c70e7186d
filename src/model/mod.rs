//! The utility as plain checked data.
//!
//! These types say what a feeder, an outage, a line or a generator is, and know nothing of files or
//! SQL. `table` declares the columns of every table that can be imported. `feeder` is the tree that
//! the distribution planner works on, and `switching` says whom a failure in it cuts off, and for
//! how long. `rates` is what a calibration hands to the planners, and `commitment` is what an
//! approval fixes.

pub mod area;
pub mod cause;
pub mod commitment;
pub mod device;
pub mod feeder;
pub mod generator;
pub mod line;
pub mod outage;
pub mod rates;
pub mod status;
pub mod switching;
pub mod table;
