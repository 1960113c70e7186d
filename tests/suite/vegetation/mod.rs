//! Vegetation trimming, and the Pareto sets behind it.

mod command;
mod methods;
mod pareto;
mod records;
