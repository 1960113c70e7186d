//! Generator maintenance, and the forced outage rates that it rests on.

mod calendar;
mod input;
mod lists;
mod methods;
mod pages;
mod planning;
mod rates;
mod reports;
mod scoring;
mod settings;

use crate::runs::{Registration, register};

pub fn studies() -> Vec<Registration> {
    vec![register::<planning::Generation>(), register::<rates::ForcedOutageRates>()]
}
