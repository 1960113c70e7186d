//! Bytes to checked records, and a list of problems.

pub mod opendss;
