//! Mathematics that knows no utility.
//!
//! Each folder solves one kind of problem, and is tested against brute force or a published figure.
//! `knapsack` is the engine of the distribution and vegetation planners, `simplex` gives the
//! generator planner its bound, `markov` and `uncertainty` serve inspection, and `fitting` serves
//! the calibrations. `gap` says how close a result is to its bound.

pub mod fitting;
pub mod gap;
pub mod knapsack;
pub mod markov;
pub mod minimise;
pub mod pareto;
pub mod simplex;
pub mod uncertainty;
pub(crate) mod vectors;
