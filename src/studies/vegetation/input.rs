//! From the records and settings to the problem, with an account of all that was missing or
//! assumed.

use serde::{Deserialize, Serialize};

use super::feeders::{Known, LeftOut};
use super::forecasts::Forecasts;
use super::lists;
use super::network::Networks;
use super::settings::Settings;
use super::warnings::{built_in_prices, lacking, saturated, shared, thin_history, too_long};
use super::weights;
use crate::error::{Error, Result};
use crate::plan::vegetation::{Feeder, Problem, Quarters};
use crate::runs::Source;
use crate::settings::RunSettings;
use crate::store::vegetation::FeederRecord;
use crate::words::counted;

/// Of the failures, where no feeder has a rate of tree faults. It is a round guess, and is said to be.
const ASSUMED_SHARE: f64 = 0.2;
/// A feeder that needs more parts than this is left whole, and reported as too long.
const MOST_PARTS: f64 = 100.0;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Input {
    pub problem: Problem,
    /// For each feeder of the problem: its risk comes from a calibration.
    pub is_calibrated: Vec<bool>,
    /// No feeder has a demand, so the cost of lost energy is not known.
    pub lacks_demand: bool,
    pub left_out: Vec<LeftOut>,
    pub own_schedule: Option<Vec<Quarters>>,
    pub warnings: Vec<String>,
}

pub fn load(source: &Source, settings: &Settings, run: &RunSettings) -> Result<Input> {
    if settings.km_limit.is_empty() || settings.km_limit.len() > settings.periods {
        return Err(Error::input(format!(
            "--km-limit has {} values for {}",
            settings.km_limit.len(),
            counted(settings.periods, "quarter")
        ))
        .hint("Give one, or one for each quarter")
        .setting("km-limit"));
    }
    let records = source.store.vegetation_feeders()?;
    let names: Vec<String> = records.iter().map(|record| record.name.clone()).collect();
    let records = chosen(records, &names, settings)?;
    let forecasts = Forecasts::read(source, settings, run.start.unwrap_or(settings.planned_on))?;
    let has_no_rate = records.iter().all(|record| forecasts.of(record).is_none());
    let share = settings.vegetation_share.or(has_no_rate.then_some(ASSUMED_SHARE));
    let networks = match share.is_some() || settings.along_network {
        true => Networks::read(source.store, records.iter().map(|record| &record.name))?,
        false => Networks::default(),
    };
    let (known, left_out) = sort_out(records, &forecasts, &networks, share, settings);
    let calibrations = known.iter().flat_map(|feeder| &feeder.forecast.calibrations);
    calibrations.for_each(|run| source.note_calibration(*run));
    if settings.along_network || known.iter().any(|feeder| feeder.is_from_share) {
        networks.calibrations.iter().for_each(|run| source.note_calibration(*run));
    }
    let mut warnings = Vec::new();
    if !left_out.is_empty() {
        let list = lacking(&left_out);
        if known.is_empty() {
            return Err(Error::input(format!("no feeder has the data to be planned: {list}")));
        }
        warnings.push(format!(
            "{} left out for lack of data: {list}",
            counted(left_out.len(), "feeder")
        ));
    }
    warnings.extend(thin_history(&known));
    warnings.extend(share.and_then(|share| shared(&known, share, settings)));
    let whole = weights::feeders(&known, &networks, settings, run, &mut warnings);
    let (mut feeders, mut is_calibrated) = (Vec::new(), Vec::new());
    for (feeder, Known { forecast, .. }) in whole.iter().zip(&known) {
        feeders.extend(feeder.in_parts(parts_needed(feeder, settings)));
        is_calibrated.resize(feeders.len(), forecast.is_calibrated);
    }
    let mut problem = Problem {
        feeders,
        km_limits: settings.km_limit.iter().copied().cycle().take(settings.periods).collect(),
        budget: settings.budget,
        regrowth: settings.regrowth,
    };
    let lists = lists::Reader { source, names: &names, left_out: &left_out, start: run.start };
    lists.apply_rules(&mut problem, settings)?;
    let own_schedule = settings
        .schedule
        .as_ref()
        .map(|path| lists.schedule(&problem, path, &mut warnings))
        .transpose()?;
    warnings.extend(too_long(&problem));
    warnings.extend(saturated(&problem, settings));
    warnings.extend(built_in_prices(&known, settings));
    let lacks_demand = known.iter().all(|feeder| feeder.record.demand_kw.is_none());
    Ok(Input { problem, is_calibrated, lacks_demand, left_out, own_schedule, warnings })
}

/// The fewest that each fit the longest quarter.
fn parts_needed(feeder: &Feeder, settings: &Settings) -> usize {
    let limit = settings.km_limit.iter().copied().fold(0.0, f64::max);
    let parts = (feeder.length_km / limit).ceil();
    if settings.split_long && (2.0..=MOST_PARTS).contains(&parts) { parts as usize } else { 1 }
}

fn chosen(
    mut records: Vec<FeederRecord>,
    names: &[String],
    settings: &Settings,
) -> Result<Vec<FeederRecord>> {
    if records.is_empty() {
        return Err(Error::input("there is no feeder to plan").hint(
            "Import a network, or a table with the columns feeder, length_km, demand_kw and \
             vegetation_rate: `gridkeep import feeders FILE`",
        ));
    }
    let mut areas: Vec<String> = records.iter().filter_map(|record| record.area.clone()).collect();
    areas.sort_unstable();
    areas.dedup();
    for (what, wanted, known) in
        [("feeder", &settings.feeder, names), ("area", &settings.area, &areas)]
    {
        if let Some(name) = wanted.iter().find(|name| known.binary_search(name).is_err()) {
            return Err(Error::unknown(what, name, known));
        }
    }
    if !settings.feeder.is_empty() || !settings.area.is_empty() {
        let is_in_area = |record: &FeederRecord| {
            record.area.as_ref().is_some_and(|area| settings.area.contains(area))
        };
        records.retain(|record| settings.feeder.contains(&record.name) || is_in_area(record));
    }
    Ok(records)
}

/// `share` is that of a feeder's failures which trees cause, where it has no rate.
fn sort_out(
    records: Vec<FeederRecord>,
    forecasts: &Forecasts,
    networks: &Networks,
    share: Option<f64>,
    settings: &Settings,
) -> (Vec<Known>, Vec<LeftOut>) {
    let (mut known, mut left_out) = (Vec::new(), Vec::new());
    for mut record in records {
        let lacks_rate = forecasts.of(&record).is_none();
        let failures = networks.failures(&record.name).filter(|_| lacks_rate);
        let by_share = share.zip(failures).map(|(share, all)| share * all);
        if by_share.is_some() {
            let repair_hours = networks.repair_hours(&record.name);
            record.vegetation_rate = by_share;
            record.restore_hours = record.restore_hours.or(settings.restore_hours).or(repair_hours);
        }
        let has_demand = record.demand_kw.is_some() || !settings.needs_demand;
        // A length of zero is a blank by another name, and would be trimmed for nothing.
        let length_km = record.length_km.filter(|km| *km > 0.0);
        let has_customers = record.customers.is_some() || !settings.as_published;
        match (length_km, forecasts.of(&record)) {
            (Some(length_km), Some(forecast)) if has_customers && has_demand => {
                known.push(Known {
                    record,
                    length_km,
                    forecast,
                    is_from_share: by_share.is_some(),
                });
            }
            (length_km, forecast) => {
                let columns = [
                    ("length_km", length_km.is_some()),
                    ("demand_kw", has_demand),
                    ("vegetation_rate", forecast.is_some()),
                    ("customers", has_customers),
                ];
                let lacks = columns
                    .iter()
                    .filter(|(_, has)| !has)
                    .map(|(column, _)| column.to_string())
                    .collect();
                left_out.push(LeftOut { feeder: record.name, lacks });
            }
        }
    }
    (known, left_out)
}
