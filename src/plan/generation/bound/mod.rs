//! Costs below which no schedule can go.
//!
//! Where the kinds of unit are few, a linear program with a column for each week and set of units
//! out gives a tight bound, and branching closes what is left. Otherwise tangent planes give a
//! weaker one.

mod branch;
mod master;
mod pricing;
mod root;
mod tangent;

pub use branch::Tree;
pub use root::relax;
pub use tangent::tangent_bound;
