//! The equipment as calibrations need it: with its rates in force, its work and its failures.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::records::Records;
use crate::calibrate::degradation::{AssetHistory, GivenAction, TypeHistory, unrecorded_feeders};
use crate::calibrate::scaling::FeederRates;
use crate::error::{Error, Result};
use crate::model::feeder::{Action, EquipmentType, Feeder, NO_WORK, RateSource};
use crate::model::outage::clock;
use crate::model::rates::Parameter;
use crate::runs::Source;
use crate::words::{counted, listed};

/// The feeders that are named, or else all that have sections.
pub fn wanted_feeders(source: &Source, named: &[String]) -> Result<Vec<String>> {
    let mut known = source.store.feeders_with_sections()?;
    if known.is_empty() {
        return Err(Error::input("no feeder has sections, so there are no rates to scale")
            .hint("Import them with `gridkeep import sections FILE`"));
    }
    if let Some(name) = named.iter().find(|name| !known.contains(name)) {
        return Err(Error::unknown("feeder with sections", name, &known));
    }
    known.retain(|name| named.is_empty() || named.contains(name));
    Ok(known)
}

/// The rates of these feeders, to be scaled. The result builds on the calibrations that gave them.
pub fn feeder_rates(
    source: &Source,
    names: Vec<String>,
    warnings: &mut Vec<String>,
) -> Result<Vec<FeederRates>> {
    if names.is_empty() {
        return Ok(Vec::new());
    }
    let rates = |feeder: Feeder| FeederRates {
        predicted_saifi: feeder.saifi().unwrap_or(0.0),
        feeder: feeder.name,
        sections: feeder.sections.names.into_iter().zip(feeder.sections.base_rates).collect(),
        assets: feeder.assets.names.into_iter().zip(feeder.assets.rates).collect(),
    };
    Ok(feeders(source, &names, warnings)?.into_iter().map(rates).collect())
}

/// The same feeders in full.
pub fn feeders(
    source: &Source,
    names: &[String],
    warnings: &mut Vec<String>,
) -> Result<Vec<Feeder>> {
    let (network, calibrations) = source.store.network(names)?;
    calibrations.into_iter().for_each(|run| source.note_calibration(run));
    let unrated = network
        .feeders
        .iter()
        .filter(|feeder| feeder.assets.sources.contains(&RateSource::Missing));
    if let Some(feeders) = listed("feeder", unrated.map(|feeder| &feeder.name)) {
        warnings.push(format!(
            "Some assets of {feeders} have no rate to scale. Give their type a `failure_rate`."
        ));
    }
    Ok(network.feeders)
}

/// Every type in use, with its assets past and present, and their work. Failures are not yet added.
pub fn types(source: &Source, warnings: &mut Vec<String>) -> Result<Vec<TypeHistory>> {
    let (network, _) = source.store.network(&[])?;
    let applied = source.store.applied(Parameter::TypeRate)?;
    let history = |kind: &EquipmentType| TypeHistory {
        name: kind.name.clone(),
        rate: applied.get(&kind.name, "").map(|applied| applied.value).or(kind.failure_rate),
        new_rate: kind.new_rate,
        actions: actions(kind),
        assets: Vec::new(),
    };
    let mut types: Vec<TypeHistory> = network.types.iter().map(history).collect();
    let mut unknown_jobs = 0;
    for feeder in &network.feeders {
        let jobs = source.store.work_done(&feeder.name, "")?;
        let mut jobs_of: FxHashMap<&str, Vec<_>> = FxHashMap::default();
        jobs.iter().for_each(|job| jobs_of.entry(&job.equipment).or_default().push(job));
        for service in source.store.service_records(&feeder.name)? {
            let jobs = jobs_of.remove(service.equipment.as_str()).unwrap_or_default();
            let Some(kind) = types.iter_mut().find(|kind| kind.name == service.kind) else {
                continue;
            };
            let place_of =
                |action: &str| kind.actions.iter().position(|known| known.name == action);
            let work: Vec<_> = jobs
                .iter()
                .filter_map(|job| job.date.parse().ok().zip(place_of(&job.action)))
                .collect();
            unknown_jobs += jobs.len() - work.len();
            let assets = &feeder.assets;
            let place = assets.position(&service.equipment);
            kind.assets.push(AssetHistory {
                feeder: feeder.name.clone(),
                name: service.equipment,
                quantity: service.quantity,
                rate: place
                    .filter(|at| assets.sources[*at] != RateSource::Missing)
                    .map(|at| assets.rates[at]),
                ageing: place.and_then(|at| assets.ageing[at]).or(Some(kind.actions[0].multiplier)),
                installed: service.installed,
                retired: service.retired,
                work,
                failures: Vec::new(),
            });
        }
        unknown_jobs += jobs_of.values().map(Vec::len).sum::<usize>();
    }
    if unknown_jobs > 0 {
        let jobs = counted(unknown_jobs, "job");
        warnings
            .push(format!("Left out for naming no known asset, or no action of its type: {jobs}."));
    }
    Ok(types)
}

/// `none` is the first, even where the type's table lacks it.
fn actions(kind: &EquipmentType) -> Vec<GivenAction> {
    let given = |action: &Action| GivenAction {
        name: action.name.clone(),
        multiplier: action.multiplier,
        renews: action.renews && action.name != NO_WORK,
    };
    let lacks_none = kind.actions.first().is_none_or(|first| first.name != NO_WORK);
    let none = lacks_none.then(|| GivenAction {
        name: NO_WORK.to_string(),
        multiplier: 1.0,
        renews: false,
    });
    none.into_iter().chain(kind.actions.iter().map(given)).collect()
}

/// Gives each asset the failures that name it. Returns the feeders whose outages evidently name no
/// assets.
pub fn add_failures(
    types: &mut [TypeHistory],
    records: &Records,
    warnings: &mut Vec<String>,
) -> Result<BTreeSet<String>> {
    let mut days: FxHashMap<&str, FxHashMap<&str, Vec<_>>> = FxHashMap::default();
    for (name, feeder) in &records.feeders {
        let days = days.entry(name).or_default();
        for failure in &feeder.failures {
            if let Some(asset) = feeder.equipment_of(failure) {
                days.entry(asset).or_default().push(clock(failure.start).date());
            }
        }
    }
    let mut matched = 0;
    for asset in types.iter_mut().flat_map(|kind| &mut kind.assets) {
        let own =
            days.get_mut(asset.feeder.as_str()).and_then(|days| days.remove(asset.name.as_str()));
        asset.failures = own.unwrap_or_default();
        matched += asset.failures.len();
    }
    if matched == 0 {
        return Err(no_failure_names_an_asset());
    }
    let unknown: usize = days.values().flat_map(|days| days.values()).map(Vec::len).sum();
    if unknown > 0 {
        warnings.push(format!(
            "Left out for naming no known asset of their feeder: {}.",
            counted(unknown, "failure")
        ));
    }
    let unnamed = records.counts.failures - matched - unknown;
    if unnamed > 0 {
        warnings.push(format!(
            "Left out for naming no asset: {}. If equipment caused any of them, its rates are \
             understated.",
            counted(unnamed, "failure")
        ));
    }
    let unrecorded = unrecorded_feeders(types, records.counts.window);
    if let Some(feeders) = listed("feeder", &unrecorded) {
        warnings.push(format!(
            "Left out as not recorded: the assets of {feeders}, since no outage names any of them."
        ));
    }
    Ok(unrecorded)
}

pub fn no_failure_names_an_asset() -> Error {
    Error::input("no failure in the window names a known asset").hint(
        "Import `equipment`, and outages with `feeder` and `equipment` columns. If the history \
         names only feeders, use `gridkeep calibrate saifi`",
    )
}
