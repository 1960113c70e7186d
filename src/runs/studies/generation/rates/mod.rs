//! The study `calibrate generators`.

mod report;

use chrono::{DateTime, NaiveDate};
use clap::Args;
use serde::{Deserialize, Serialize};

use super::input::systems;
use crate::calibrate::generators::{Availability, availability};
use crate::calibrate::{FEW_FAILURES, Window};
use crate::error::{Error, Result};
use crate::model::generator::ForcedOutage;
use crate::model::outage::{SECONDS_A_DAY, midnight};
use crate::model::rates::{CalibratedValue, Parameter};
use crate::model::status::Status;
use crate::progress::Progress;
use crate::report::Report;
use crate::runs::{Case, Outcome, RunView, Source, Study};
use crate::settings::{RunSettings, date};
use crate::words::{counted, listed};

/// A window may overhang the history by this many days before that is worth a warning.
const QUIET_DAYS: i64 = 92;

pub struct ForcedOutageRates;

#[derive(Debug, Clone, Default, Args, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Settings {
    /// Only this system's units [default: all]
    #[arg(long, value_name = "SYSTEM")]
    system: Option<String>,
    /// First day of the history to use [default: that of the system's first outage]
    #[arg(long, value_name = "DATE", value_parser = date)]
    from: Option<NaiveDate>,
    /// Last day of the history to use [default: that on which its last outage ends]
    #[arg(long, value_name = "DATE", value_parser = date)]
    to: Option<NaiveDate>,
    // The other calibrations take it, so it is refused with a reason.
    #[arg(long, hide = true)]
    cause: Option<String>,
}

/// One system's records.
#[derive(Debug, Serialize, Deserialize)]
pub struct History {
    system: String,
    window: Window,
    /// From its first outage to its last.
    span: Window,
    /// Each unit's name, and the rate in its own column.
    units: Vec<(String, f64)>,
    outages: Vec<ForcedOutage>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct UnitRate {
    system: String,
    unit: String,
    window: Window,
    given_rate: f64,
    found: Availability,
}

/// What may make a rate hard to trust: the test, a word for its row, and a sentence for the run.
type Doubt = (fn(&UnitRate) -> bool, &'static str, &'static str);

const DOUBTS: [Doubt; 4] = [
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

fn day(seconds: i64) -> NaiveDate {
    DateTime::from_timestamp(seconds, 0).unwrap_or_default().date_naive()
}

impl Study for ForcedOutageRates {
    const NAME: &'static str = "calibrate generators";
    const ABOUT: &'static str = "Estimate each generating unit's forced outage rate";
    const EXAMPLES: &'static [&'static str] = &[
        "gridkeep calibrate generators",
        "gridkeep calibrate generators --from 2022-01-01 --to 2024-12-31 --apply",
    ];

    type Settings = Settings;
    type Input = Vec<History>;
    type Summary = Vec<UnitRate>;
    type Schedule = ();

    fn load(source: &Source, settings: &Settings, _run: &RunSettings) -> Result<Vec<History>> {
        if settings.cause.is_some() {
            return Err(Error::input(
                "generator outages have no cause to choose by. Leave out --cause",
            ));
        }
        if let Some((from, to)) = settings.from.zip(settings.to).filter(|(from, to)| from > to) {
            return Err(Error::input(format!("--from {from} is after --to {to}. Swap them")));
        }
        let (mut histories, mut missed) = (Vec::new(), None);
        for system in systems(source.store, settings.system.as_deref())? {
            let outages = source.store.forced_outages(&system)?;
            let first = outages.iter().map(|outage| outage.start).min();
            // One that ends at midnight does not reach into the next day.
            let last = outages.iter().map(|outage| outage.start.max(outage.end - 1)).max();
            let Some(span) =
                first.zip(last).map(|(first, last)| Window { from: day(first), to: day(last) })
            else {
                continue;
            };
            if span.within(settings.from, settings.to).days() == 0 {
                missed = Some(format!(
                    "the outages of {system} run from {span}. Give a --from and --to that meet \
                     them"
                ));
                continue;
            }
            let window = Window {
                from: settings.from.unwrap_or(span.from),
                to: settings.to.unwrap_or(span.to),
            };
            let units = source
                .store
                .units(&system)?
                .into_iter()
                .map(|unit| (unit.name, unit.forced_outage_rate));
            histories.push(History { system, window, span, units: units.collect(), outages });
        }
        if histories.is_empty() {
            let none = "there are no forced outages to fit. Import them with `gridkeep import \
                        generator_outages FILE`";
            return Err(Error::input(missed.as_deref().unwrap_or(none)));
        }
        Ok(histories)
    }

    fn subject(histories: &Vec<History>, _settings: &Settings) -> String {
        match histories.as_slice() {
            [only] => format!("{} · {}", only.system, only.window),
            all => counted(all.len(), "system"),
        }
    }

    fn compute(case: &Case<Self>, _progress: &Progress) -> Result<Outcome<Vec<UnitRate>, ()>> {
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
                    "The outages of {system} run from {span}. The window's other {beyond} days \
                     count as free of them."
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

    fn run_report(run: &RunView<Self>) -> Result<Report> {
        Ok(report::report(&run.summary))
    }

    fn calibrated_values(rates: &Vec<UnitRate>) -> Vec<CalibratedValue> {
        let value = |rate: &UnitRate| CalibratedValue {
            parameter: Parameter::ForcedOutageRate,
            owner: rate.system.clone(),
            name: rate.unit.clone(),
            value: rate.found.rate.value,
        };
        rates.iter().filter(|rate| rate.found.failures > 0).map(value).collect()
    }
}
