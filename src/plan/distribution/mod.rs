//! Which asset gets which work in which year.

pub mod published;
