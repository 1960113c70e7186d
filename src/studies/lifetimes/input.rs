//! The ages to fit, and the assets that the fit is for.

use chrono::{Local, NaiveDate};
use serde::{Deserialize, Serialize};

use super::settings::{Data, Settings, Unit};
use crate::calibrate::degradation::{AssetHistory, TypeHistory};
use crate::calibrate::incidents::Tally;
use crate::calibrate::lifetimes::{age_on, first_failure};
use crate::error::{Error, Result};
use crate::numerics::fitting::censored::Lifetime;
use crate::runs::Source;
use crate::store::history::LifetimeRow;
use crate::studies::calibration::records::Counts;
use crate::studies::calibration::register;
use crate::words::{counted, listed};

#[derive(Serialize, Deserialize)]
pub struct Input {
    pub(super) unit: Unit,
    pub counts: Option<Counts>,
    pub groups: Vec<Group>,
    pub warnings: Vec<String>,
}

#[derive(Serialize, Deserialize)]
pub struct Group {
    pub name: String,
    pub lifetimes: Vec<Lifetime>,
    /// Those in service, of the type that it names.
    pub assets: Vec<Asset>,
    #[serde(default)]
    pub equipment_type: String,
}

#[derive(Serialize, Deserialize)]
pub struct Asset {
    pub feeder: String,
    pub name: String,
    /// How many of the fit's units it amounts to.
    pub units: f64,
    /// Years since it was installed or last renewed.
    pub age: Option<f64>,
    /// In force.
    pub rate: Option<f64>,
    pub ageing: Option<f64>,
}

pub fn load(source: &Source, settings: &Settings) -> Result<Input> {
    let mut input =
        Input { unit: settings.unit, counts: None, groups: Vec::new(), warnings: Vec::new() };
    let mut types = register::types(source, &mut input.warnings)?;
    let mut ages = match settings.data {
        Data::Lifetimes => from_table(source, settings, &mut input)?,
        Data::Outages => from_outages(source, settings, &mut types, &mut input)?,
    };
    if let Some(wanted) = &settings.group {
        let names: Vec<String> = ages.iter().map(|(name, _)| name.clone()).collect();
        ages.retain(|(name, _)| name == wanted);
        if ages.is_empty() {
            return Err(Error::unknown("group", wanted, &names));
        }
    }
    let named = |name: &str| {
        let exact = types.iter().find(|kind| kind.name == name);
        exact.or_else(|| types.iter().find(|kind| kind.name.to_lowercase() == name.to_lowercase()))
    };
    if let Some(wanted) = &settings.equipment_type {
        if named(wanted).is_none() {
            return Err(Error::unknown("type", wanted, &source.store.names("TYPE")?));
        }
        if ages.len() > 1 {
            return Err(Error::input(format!(
                "--type takes one fit, and there are {}",
                ages.len()
            ))
            .hint("Choose it with --group")
            .setting("type"));
        }
    }
    let today = settings.outages.to.unwrap_or_else(|| Local::now().date_naive());
    for (name, lifetimes) in ages {
        let kind = named(settings.equipment_type.as_ref().unwrap_or(&name));
        let assets = kind.map(|kind| in_service(kind, today, settings.data)).unwrap_or_default();
        let equipment_type = kind.map(|kind| kind.name.clone()).unwrap_or_default();
        input.groups.push(Group { name, lifetimes, assets, equipment_type });
    }
    let idle = input.groups.iter().filter(|group| group.assets.is_empty()).map(|group| &group.name);
    if let Some(groups) =
        listed("group", idle).filter(|_| types.iter().any(|kind| !kind.assets.is_empty()))
    {
        input
            .warnings
            .push(format!("No equipment gets a rate from {groups}. Name its type with --type."));
    }
    Ok(input)
}

fn from_table(
    source: &Source,
    settings: &Settings,
    input: &mut Input,
) -> Result<Vec<(String, Vec<Lifetime>)>> {
    let groups =
        source.store.lifetimes(|LifetimeRow { age, failed, entry, count, last_good }| {
            Lifetime { age, failed, entry, count, last_good }
        })?;
    if groups.is_empty() {
        return Err(Error::input("there are no lifetimes to fit")
            .hint(
                "Import them with `gridkeep import lifetimes FILE`, or take the ages from the \
                 outage history with --data outages",
            )
            .setting("data"));
    }
    if settings.outages.from.is_some() || settings.outages.cause.is_some() {
        let warning = "Lifetimes have no dates or causes, so all are used. --from and --cause are \
                       for --data outages.";
        input.warnings.push(warning.to_string());
    }
    let unnamed = if groups.len() == 1 { "all" } else { "(no group)" };
    Ok(groups
        .into_iter()
        .map(|(name, lifetimes)| (name.unwrap_or(unnamed.to_string()), lifetimes))
        .collect())
}

fn from_outages(
    source: &Source,
    settings: &Settings,
    types: &mut [TypeHistory],
    input: &mut Input,
) -> Result<Vec<(String, Vec<Lifetime>)>> {
    let records = settings.outages.read(source.store)?;
    input.warnings.extend(records.warnings.iter().cloned());
    let unrecorded = register::add_failures(types, &records, &mut input.warnings)?;
    let (mut groups, mut undated) = (Vec::new(), 0);
    for kind in types.iter() {
        let assets = kind.assets.iter().filter(|asset| !unrecorded.contains(&asset.feeder));
        undated += assets.clone().filter(|asset| asset.installed.is_none()).count();
        let lifetimes: Vec<Lifetime> =
            assets.filter_map(|asset| first_failure(kind, asset, records.counts.window)).collect();
        if !lifetimes.is_empty() {
            groups.push((kind.name.clone(), lifetimes));
        }
    }
    if groups.is_empty() {
        return Err(Error::input("no asset has an age in the window")
            .hint("Import `equipment` with an `installed` column"));
    }
    if undated > 0 {
        input.warnings.push(format!(
            "Left out for want of an `installed` date: {}.",
            counted(undated, "asset")
        ));
    }
    (input.unit, input.counts) = (Unit::Years, Some(records.counts));
    Ok(groups)
}

fn in_service(kind: &TypeHistory, day: NaiveDate, data: Data) -> Vec<Asset> {
    // Ages from outages are those of whole assets, so their fit is that of a span of the mean
    // length.
    let fitted_quantity = match data {
        Data::Lifetimes => 1.0,
        Data::Outages => {
            let dated = kind.assets.iter().filter(|asset| asset.installed.is_some());
            Tally::of(dated.map(|asset| asset.quantity)).mean().map_or(1.0, |mean| mean.value)
        }
    };
    let asset = |asset: &AssetHistory| Asset {
        feeder: asset.feeder.clone(),
        name: asset.name.clone(),
        units: asset.quantity / fitted_quantity,
        age: age_on(kind, asset, day),
        rate: asset.rate,
        ageing: asset.ageing,
    };
    kind.assets.iter().filter(|asset| asset.serves_on(day)).map(asset).collect()
}
