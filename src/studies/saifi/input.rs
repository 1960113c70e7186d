//! What `calibrate saifi` reads, and keeps with its run.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::settings::Settings;
use crate::calibrate::incidents::Tally;
use crate::calibrate::scaling::{FeederRates, Interruptions};
use crate::error::{Error, Result};
use crate::runs::Source;
use crate::studies::calibration::records::Counts;
use crate::studies::calibration::register;

#[derive(Serialize, Deserialize)]
pub struct Input {
    pub counts: Counts,
    pub feeders: Vec<(FeederRates, Interruptions)>,
    pub warnings: Vec<String>,
}

pub fn load(source: &Source, settings: &Settings) -> Result<Input> {
    let known = source.store.feeders_with_sections()?;
    if known.is_empty() {
        return Err(Error::input("no feeder has sections, so there are no rates to scale")
            .hint("Import them with `gridkeep import sections FILE`"));
    }
    if let Some(name) = settings.feeder.iter().find(|name| !known.contains(name)) {
        return Err(Error::unknown("feeder with sections", name, &known));
    }
    let mut records = settings.outages.read(source.store)?;
    let wanted = known
        .into_iter()
        .filter(|name| settings.feeder.is_empty() || settings.feeder.contains(name));
    let customers: BTreeMap<String, Option<i64>> = source
        .store
        .known_feeders()?
        .into_iter()
        .map(|feeder| (feeder.name, feeder.customers))
        .collect();
    let with_history = |rates: FeederRates| {
        let failures =
            records.feeders.get(&rates.feeder).map_or(&[][..], |feeder| &feeder.failures);
        let history = Interruptions {
            customers: customers.get(&rates.feeder).copied().flatten().unwrap_or(0) as f64,
            failures: failures.len(),
            interrupted: Tally::of(failures.iter().filter_map(|failure| failure.customers)),
        };
        (rates, history)
    };
    let rates = register::feeder_rates(source, wanted.collect(), &mut records.warnings)?;
    let feeders = rates.into_iter().map(with_history).collect();
    if let Some(cause) = settings.outages.cause {
        records.warnings.push(format!(
            "Scaled to {cause} failures alone, the rates predict only that part of SAIFI."
        ));
    }
    Ok(Input { counts: records.counts, feeders, warnings: records.warnings })
}
