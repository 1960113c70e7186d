//! What the planners get from a forecast of failures.

use std::collections::BTreeMap;

use super::input::Input;
use super::summary::Summary;
use super::target::Target;
use crate::calibrate::degradation::AssetHistory;
use crate::calibrate::failures::FailureFit;
use crate::calibrate::failures::first_quarter;
use crate::calibrate::{FEW_FAILURES, SUSPICIOUS_SILENCE};
use crate::model::rates::{CalibratedValue, Parameter};
use crate::studies::calibration::records::Selection;
use crate::words::listed;

/// Works out what applying the summary's fits would change.
pub fn prepare(
    input: &Input,
    outages: &Selection,
    summary: &mut Summary,
    warnings: &mut Vec<String>,
) {
    let fits: BTreeMap<&String, &FailureFit> =
        summary.fits.iter().map(|fit| (&fit.group, fit)).collect();
    // Rates that differ from asset to asset are not overruled by a handful of failures.
    let forecast = |group: &String| {
        fits.get(group).filter(|fit| fit.events >= FEW_FAILURES).map(|fit| fit.planned_year())
    };
    let mut kept = Vec::new();
    match &input.target {
        Target::Nothing => {}
        Target::Vegetation(rates) => {
            for (place, group) in input.wanted().enumerate() {
                let old = rates.get(&group.name).copied();
                let is_unrecorded = group.warning.is_some();
                if is_unrecorded
                    && old.is_some_and(|rate| rate * input.fitted.years() >= SUSPICIOUS_SILENCE)
                {
                    kept.push(&group.name);
                } else {
                    summary.vegetation.push((place, old));
                }
            }
        }
        Target::Feeders(feeders) => {
            for feeder in feeders {
                let present: f64 =
                    feeder.sections.iter().chain(&feeder.assets).map(|(_, rate)| rate).sum();
                match forecast(&feeder.feeder).filter(|_| present > 0.0) {
                    Some(expected) => {
                        summary.changes.scale(feeder, expected.value / present);
                        summary.changes.level(&feeder.feeder, expected, outages);
                    }
                    None => kept.push(&feeder.feeder),
                }
            }
        }
        Target::Types(types) => {
            for kind in types.iter().filter(|kind| !kind.assets.is_empty()) {
                let Some(expected) = forecast(&kind.name) else {
                    kept.push(&kind.name);
                    continue;
                };
                summary.changes.spread(Parameter::TypeSpread, &kind.name, "", expected);
                let expected = expected.value;
                let serving: Vec<&AssetHistory> =
                    kind.assets.iter().filter(|asset| asset.serves_on(input.fitted.to)).collect();
                let per_unit = expected / serving.iter().map(|asset| asset.quantity).sum::<f64>();
                summary.changes.add(Parameter::TypeRate, &kind.name, "", kind.rate, per_unit);
                let present = serving
                    .iter()
                    .map(|asset| asset.rate)
                    .sum::<Option<f64>>()
                    .filter(|sum| *sum > 0.0);
                for asset in serving {
                    let share = asset.rate.zip(present).map(|(rate, present)| rate / present);
                    let new = share.map_or(per_unit * asset.quantity, |share| share * expected);
                    summary.changes.add(
                        Parameter::AssetRate,
                        &asset.feeder,
                        &asset.name,
                        asset.rate,
                        new,
                    );
                }
            }
        }
    }
    let kept = listed(input.by.noun(), kept);
    warnings.extend(kept.map(|groups| {
        format!("Applying it leaves the rates of {groups} alone, for want of history.")
    }));
}

pub fn values(summary: &Summary) -> Vec<CalibratedValue> {
    let mut values = summary.changes.values();
    for fit in summary.vegetation.iter().map(|(place, _)| &summary.fits[*place]) {
        let mut add = |parameter: Parameter, name: String, value: f64| {
            values.push(CalibratedValue { parameter, owner: fit.group.clone(), name, value });
        };
        for (quarter, forecast) in (1..).zip(fit.planned_quarters()) {
            add(Parameter::VegetationFaults, u32::to_string(&quarter), forecast.expected);
            add(Parameter::VegetationChance, quarter.to_string(), 1.0 - forecast.chance_of_none);
        }
        // Earlier releases' forecasts have no scatter, and count quarters from the plan's start.
        if fit.scatter.is_some() {
            let first = first_quarter(summary.fitted);
            add(Parameter::VegetationFirstQuarter, String::new(), first.0.into());
        }
        add(Parameter::VegetationHistoryYears, String::new(), summary.fitted.years());
        if let Some(hours) = fit.restoration_hours {
            add(Parameter::VegetationRestoreHours, String::new(), hours.value);
        }
    }
    values
}
