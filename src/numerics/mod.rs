//! Mathematics that knows no utility.

pub mod fitting;
pub mod knapsack;
pub mod markov;
pub mod minimise;
pub mod pareto;
pub mod simplex;
pub mod uncertainty;
mod vectors;
