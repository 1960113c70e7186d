//! Isolation and transfer: published figures, a walk of each failure, and the tables.

mod brute_force;
pub mod figures;
mod tables;
