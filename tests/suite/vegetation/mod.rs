//! Vegetation trimming, and the Pareto sets behind it.

mod command;
mod methods;
mod networks;
mod pareto;
mod records;
