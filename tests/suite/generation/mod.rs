//! Generator maintenance and forced outage rates.

mod brute_force;
mod command;
mod figures;
mod rates;
mod simplex;
