//! Which rates of the planners a forecast of failures would replace.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::settings::{By, Settings};
use crate::calibrate::degradation::TypeHistory;
use crate::calibrate::scaling::FeederRates;
use crate::error::Result;
use crate::model::cause::CauseClass;
use crate::model::rates::Parameter;
use crate::runs::Source;
use crate::studies::calibration::register;

/// The rates in force that the forecasts would replace.
#[derive(Serialize, Deserialize)]
pub enum Target {
    Nothing,
    /// Each feeder's vegetation faults a year.
    Vegetation(BTreeMap<String, f64>),
    Feeders(Vec<FeederRates>),
    Types(Vec<TypeHistory>),
}

/// A holdout is a trial, and any other cause is only a part of some rate.
pub fn target(
    source: &Source,
    settings: &Settings,
    by: By,
    wanted: &BTreeSet<&String>,
    types: Vec<TypeHistory>,
    warnings: &mut Vec<String>,
) -> Result<Target> {
    Ok(match (by, settings.outages.cause) {
        _ if settings.holdout.is_some() => Target::Nothing,
        (By::Feeder, Some(CauseClass::Vegetation)) => {
            let mut rates = source.store.given_vegetation_rates()?;
            let applied = source.store.applied(Parameter::VegetationFaults)?;
            for &name in wanted {
                let first_year =
                    ["1", "2", "3", "4"].map(|quarter| Some(applied.get(name, quarter)?.value));
                rates.extend(
                    first_year.into_iter().sum::<Option<f64>>().map(|rate| (name.clone(), rate)),
                );
            }
            Target::Vegetation(rates)
        }
        (By::Feeder, None) => {
            let mut feeders = source.store.feeders_with_sections()?;
            feeders.retain(|feeder| wanted.contains(feeder));
            Target::Feeders(register::feeder_rates(source, feeders, warnings)?)
        }
        (By::Type, None | Some(CauseClass::Equipment)) => Target::Types(types),
        _ => Target::Nothing,
    })
}
