//! Statistical fitting: lifetimes, series of events, and counts.
//!
//! `distribution` has the families. `complete` fits them to exact values, and `censored` to
//! lifetimes that are only partly seen, both through `newton`. `process` and `renewal` model a
//! series of failures, `frailty`, `shrinkage` and `credibility` estimate rates from counts,
//! `scatter` says how far a total may fall from its mean, and `goodness` tests a fit.
//! `kaplan_meier` and `turnbull` give the survival that lifetimes show with no model.

pub mod censored;
pub mod complete;
pub mod credibility;
mod distribution;
mod estimate;
mod fit;
pub mod frailty;
pub mod goodness;
pub mod kaplan_meier;
mod newton;
pub mod process;
pub mod renewal;
pub mod scatter;
pub mod shrinkage;
mod special;
pub mod turnbull;

pub use distribution::{Distribution, Family};
pub use estimate::{Estimate, Z95};
pub use fit::Fit;
