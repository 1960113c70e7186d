//! The planners. Data and settings in, plans out: no files, SQL or terminal.

pub mod distribution;
pub mod generation;
pub mod inspection;
pub mod vegetation;
