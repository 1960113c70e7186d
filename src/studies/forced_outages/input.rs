//! What `calibrate generators` reads, and keeps with its run.

use chrono::{DateTime, NaiveDate};
use serde::{Deserialize, Serialize};

use super::settings::Settings;
use crate::calibrate::Window;
use crate::error::{Error, Result};
use crate::model::generator::ForcedOutage;
use crate::runs::Source;
use crate::studies::generation::input::systems;

/// One system's records.
#[derive(Debug, Serialize, Deserialize)]
pub struct History {
    pub system: String,
    pub window: Window,
    /// From its first outage to its last.
    pub span: Window,
    /// Each unit's name, and the rate in its own column.
    pub units: Vec<(String, f64)>,
    pub outages: Vec<ForcedOutage>,
}

pub fn load(source: &Source, settings: &Settings) -> Result<Vec<History>> {
    if settings.cause.is_some() {
        return Err(Error::input("generator outages have no cause to choose by")
            .hint("Leave out --cause")
            .setting("cause"));
    }
    if let Some((from, to)) = settings.from.zip(settings.to).filter(|(from, to)| from > to) {
        return Err(Error::input(format!("--from {from} is after --to {to}"))
            .hint("Swap them")
            .setting("from"));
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
                "the outages of {system} run from {span}. Give a --from and --to that meet them"
            ));
            continue;
        }
        let window =
            Window { from: settings.from.unwrap_or(span.from), to: settings.to.unwrap_or(span.to) };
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

fn day(seconds: i64) -> NaiveDate {
    DateTime::from_timestamp(seconds, 0).unwrap_or_default().date_naive()
}
