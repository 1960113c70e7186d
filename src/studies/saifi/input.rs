//! What `calibrate saifi` reads, and keeps with its run.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::settings::Settings;
use crate::calibrate::incidents::{Failure, Tally};
use crate::calibrate::scaling::{FeederRates, Interruptions};
use crate::calibrate::years::Years;
use crate::error::{Error, Result};
use crate::model::feeder::Network;
use crate::runs::Source;
use crate::studies::calibration::records::Counts;
use crate::studies::calibration::register;
use crate::words::listed;

#[derive(Serialize, Deserialize)]
pub struct Input {
    /// None if there is no outage history.
    pub counts: Option<Counts>,
    pub feeders: Vec<(FeederRates, Interruptions)>,
    /// With `--saidi`: the same feeders in full, and the yearly SAIDI on record for each.
    #[serde(default)]
    pub repairs: Option<(Network, Vec<Option<f64>>)>,
    pub warnings: Vec<String>,
}

pub fn load(source: &Source, settings: &Settings) -> Result<Input> {
    let wanted = register::wanted_feeders(source, &settings.feeder)?;
    // The table's figures are of every cause.
    let mut stated = source.store.feeder_records()?;
    stated.retain(|_, _| settings.outages.cause.is_none());
    let has_history = source.store.outage_span()?.is_some();
    if !has_history
        && !wanted.iter().any(|name| stated.get(name).is_some_and(|own| own.saifi.is_some()))
    {
        return Err(Error::input("there is no outage history, and no recorded_saifi, to scale to").hint(
            "Import one with `gridkeep import outages FILE`, or the other with `gridkeep import \
             feeders FILE`",
        ));
    }
    let records = has_history.then(|| settings.outages.read(source.store)).transpose()?;
    let mut warnings = records.as_ref().map(|records| records.warnings.clone()).unwrap_or_default();
    let window = records.as_ref().map(|records| records.counts.window);
    let known = source.store.known_feeders()?.into_iter();
    let customers: BTreeMap<String, f64> =
        known.map(|feeder| (feeder.name, feeder.customers.unwrap_or(0) as f64)).collect();
    let customers = |name: &str| customers.get(name).copied().unwrap_or(0.0);
    let failures = |name: &str| -> &[Failure] {
        let own = records.as_ref().and_then(|records| records.feeders.get(name));
        own.map_or(&[], |feeder| &feeder.failures)
    };

    let with_history = |rates: FeederRates| {
        let failures = failures(&rates.feeder);
        let sized =
            || failures.iter().filter_map(|failure| Some((failure.start, failure.customers?)));
        let years = window.map(|window| Years::ending(window).weeks().totals(sized()));
        let history = Interruptions {
            customers: customers(&rates.feeder),
            failures: failures.len(),
            interrupted: Tally::of(sized().map(|(_, customers)| customers)),
            weekly_variance: years.iter().flatten().map(|year| year.variance).sum(),
            stated_saifi: stated.get(&rates.feeder).and_then(|own| own.saifi),
        };
        (rates, history)
    };
    let saidi = |name: &String| {
        let failures = failures(name);
        let hours = Tally::of(failures.iter().filter_map(|failure| failure.customer_hours)).mean();
        let observed = hours.zip(window).map(|(mean, window)| {
            mean.value * failures.len() as f64 / customers(name) / window.years()
        });
        observed.filter(|saidi| saidi.is_normal()).or_else(|| stated.get(name)?.saidi_hours)
    };
    let mut repairs = None;
    if settings.saidi {
        let (network, _) = source.store.network(&wanted)?;
        let recorded = network.feeders.iter().map(|feeder| saidi(&feeder.name)).collect();
        repairs = Some((network, recorded));
    }
    let rates = register::feeder_rates(source, wanted, &mut warnings)?;
    let feeders: Vec<_> = rates.into_iter().map(with_history).collect();
    let from_table = feeders
        .iter()
        .filter(|(_, own)| own.interrupted.sum <= 0.0 && own.stated_saifi > Some(0.0))
        .map(|(rates, _)| &rates.feeder);
    warnings.extend(listed("feeder", from_table).map(|feeders| {
        format!(
            "For want of outages, the recorded_saifi column is used for {feeders}. It has no \
             interval, and one year's figure can be far from the mean."
        )
    }));
    warnings.extend(settings.outages.warning_of_one_cause());
    Ok(Input { counts: records.map(|records| records.counts), feeders, repairs, warnings })
}
