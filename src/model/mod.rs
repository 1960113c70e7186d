//! The utility as plain checked data.

pub mod cause;
pub mod feeder;
pub mod generator;
pub mod line;
pub mod outage;
pub mod rates;
pub mod status;
pub mod table;
