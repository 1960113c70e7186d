//! The work of `calibrate generators`, and the result that it stores.

use serde::{Deserialize, Serialize};

use super::ForcedOutageRates;
use super::input::History;
use crate::calibrate::generators::{Availability, availability};
use crate::calibrate::{FEW_FAILURES, Window};
use crate::error::Result;
use crate::model::outage::{SECONDS_A_DAY, midnight};
use crate::model::status::Status;
use crate::runs::{Case, Outcome};
use crate::words::{counted, listed};

/// A window may overhang the history by this many days before that is worth a warning.
const QUIET_DAYS: i64 = 92;

#[derive(Debug, Serialize, Deserialize)]
pub struct UnitRate {
    pub system: String,
    pub unit: String,
    pub window: Window,
    pub given_rate: f64,
    pub found: Availability,
}

/// What may make a rate hard to trust: the test, a word for its row, and a sentence for the run.
pub type Doubt = (fn(&UnitRate) -> bool, &'static str, &'static str);

pub const DOUBTS: [Doubt; 4] = [
    (
        |rate| rate.found.failures == 0,
        "no outage",
        "No outage in the window, so the planner keeps the given rate",
    ),
    (
        |rate| (1..FEW_FAILURES).contains(&rate.found.failures),
        "few outages",
        "Too few outages for a firm rate",
    ),
    (|rate| rate.found.joined > 0, "overlaps", "Outages that overlap or touch were counted as one"),
    (
        |rate| rate.found.rate.value > 0.5,
        "mostly out",
        "Out for over half of the window, so check the end dates",
    ),
];

pub fn compute(case: &Case<ForcedOutageRates>) -> Result<Outcome<Vec<UnitRate>, ()>> {
    let (mut rates, mut warnings) = (Vec::new(), Vec::new());
    for History { system, window, span, units, outages } in &case.input {
        let seconds = midnight(window.from)..midnight(window.to) + SECONDS_A_DAY;
        for (unit, given_rate) in units {
            let own = outages[outages.partition_point(|outage| outage.unit < *unit)..].iter();
            let own = own
                .take_while(|outage| outage.unit == *unit)
                .map(|outage| outage.start..outage.end);
            let (found, given_rate) = (availability(own, &seconds), *given_rate);
            rates.push(UnitRate {
                system: system.clone(),
                unit: unit.clone(),
                window: *window,
                given_rate,
                found,
            });
        }
        let beyond = window.days() - window.within(Some(span.from), Some(span.to)).days();
        if beyond > QUIET_DAYS {
            warnings.push(format!(
                "The outages of {system} run from {span}. The window's other {beyond} days count \
                 as free of them."
            ));
        }
    }
    for (applies, _, sentence) in DOUBTS {
        let units =
            listed("unit", rates.iter().filter(|rate| applies(rate)).map(|rate| &rate.unit));
        warnings.extend(units.map(|units| format!("{sentence}: {units}.")));
    }
    let failures = rates.iter().map(|rate| rate.found.failures).sum();
    let message =
        format!("{} of {}", counted(failures, "forced outage"), counted(rates.len(), "unit"));
    Ok(Outcome { status: Status::Done, message, warnings, summary: rates, plans: Vec::new() })
}
