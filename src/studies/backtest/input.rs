//! The history, cut into the whole years that a backtest steps through.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::settings::Settings;
use crate::calibrate::Window;
use crate::calibrate::failures::Series;
use crate::calibrate::incidents::Failure;
use crate::calibrate::swings::{Sizes, first_counted_year};
use crate::calibrate::years::Years;
use crate::error::{Error, Result};
use crate::model::outage::midnight;
use crate::runs::Source;
use crate::studies::calibration::records::{Counts, Records};
use crate::words::counted;

#[derive(Serialize, Deserialize)]
pub struct Input {
    pub counts: Counts,
    pub years: Years,
    /// The days of those years that the history covers.
    pub window: Window,
    pub first_scored: usize,
    pub has_dates_only: bool,
    /// False if the whole history is one group.
    pub is_by_feeder: bool,
    pub groups: Vec<Group>,
    /// Customers interrupted, then customer hours. None where the history does not give them.
    pub sizes: [Option<SizeHistory>; 2],
    pub warnings: Vec<String>,
}

#[derive(Serialize, Deserialize)]
pub struct Group {
    pub name: String,
    /// See [`Series::times_from`].
    pub waits: Vec<i64>,
    pub length_km: Option<f64>,
    /// The first year by whose start a table or an outage had named it.
    pub known_from: usize,
}

/// The sizes of the failures, in the years that record them.
#[derive(Serialize, Deserialize)]
pub struct SizeHistory {
    pub years: Years,
    pub groups: Vec<Sizes>,
    pub system: Sizes,
}

pub fn load(source: &Source, settings: &Settings) -> Result<Input> {
    let mut records = settings.outages.read(source.store)?;
    let mut warnings = std::mem::take(&mut records.warnings);
    let years = whole_years(records.counts.window);
    let first_scored = settings.min_years.unwrap_or(if years.count() > 2 { 2 } else { 1 });
    if years.count() <= first_scored {
        return Err(Error::input(format!(
            "a backtest needs {}, and the history runs from {}",
            counted(first_scored + 1, "whole year"),
            records.counts.window
        ))
        .hint(match settings.min_years {
            Some(2..) => "Lower --min-years",
            _ => "Score a part of a year with `gridkeep calibrate failures --holdout DATE`",
        })
        .setting("min-years"));
    }
    let span = years.span();
    let window = records.counts.window.within(Some(span.from), Some(span.to));
    let is_by_feeder = !records.first_named.is_empty();
    match records.feeders.get("") {
        Some(unnamed) if is_by_feeder => warnings.push(format!(
            "Left out for naming no feeder: {}.",
            counted(unnamed.failures.len(), "failure")
        )),
        Some(_) => warnings.push("No outage names a feeder, so the whole history is one.".into()),
        None => {}
    }

    let weeks = years.weeks();
    let known = known_from(source, &records, &years)?;
    let failures_of = |name: &String| {
        let all = records.feeders.get(name).into_iter().flat_map(|feeder| &feeder.failures);
        all.filter(|failure| weeks.year_of(failure.start).is_some()).collect()
    };
    let failures: Vec<Vec<&Failure>> = known.keys().map(failures_of).collect();
    let lengths = source.store.feeder_lengths()?;
    let group = |((name, known_from), failures): ((String, usize), &Vec<&Failure>)| Group {
        waits: Series::waits_from(window, failures.iter().map(|failure| failure.start)),
        length_km: lengths.get(&name).copied().filter(|km| *km > 0.0),
        name: if is_by_feeder { name } else { "all".to_string() },
        known_from,
    };
    let groups: Vec<Group> = known.into_iter().zip(&failures).map(group).collect();
    if !groups.iter().any(|group| group.known_from < years.count() && !group.waits.is_empty()) {
        return Err(Error::input("no feeder that fails is named before the history's last year")
            .hint("Import earlier outages with their feeders, or the `feeders` table"));
    }
    let sizes = [
        SizeHistory::of(&failures, &years, |failure| failure.customers),
        SizeHistory::of(&failures, &years, |failure| failure.customer_hours),
    ];
    let Records { counts, has_dates_only, .. } = records;
    Ok(Input {
        counts,
        years,
        window,
        first_scored,
        has_dates_only,
        is_by_feeder,
        groups,
        sizes,
        warnings,
    })
}

/// Calendar years, unless counting back from the window's end gives more.
fn whole_years(window: Window) -> Years {
    let counted_back = Years::ending(window);
    Years::of_calendar(window)
        .filter(|calendar| calendar.count() >= counted_back.count())
        .unwrap_or(counted_back)
}

/// Each feeder's [`Group::known_from`].
fn known_from(
    source: &Source,
    records: &Records,
    years: &Years,
) -> Result<BTreeMap<String, usize>> {
    if records.first_named.is_empty() {
        return Ok(BTreeMap::from([(String::new(), 0)]));
    }
    let starts: Vec<i64> = (0..years.count()).map(|year| midnight(years.year(year).from)).collect();
    let named = records.first_named.iter().filter(|(name, _)| !name.is_empty());
    let mut known: BTreeMap<String, usize> = named
        .map(|(name, first)| (name.clone(), starts.partition_point(|start| start <= first)))
        .collect();
    known.extend(source.store.known_feeders()?.into_iter().map(|feeder| (feeder.name, 0)));
    Ok(known)
}

impl SizeHistory {
    /// None without two years that record the size.
    fn of(
        groups: &[Vec<&Failure>],
        years: &Years,
        size: fn(&Failure) -> Option<f64>,
    ) -> Option<Self> {
        let (weeks, mut lacking) = (years.weeks(), vec![(0, 0); years.count()]);
        for failure in groups.iter().flatten() {
            let year = &mut lacking[weeks.year_of(failure.start)?];
            *year = (year.0 + 1, year.1 + usize::from(size(failure).is_none()));
        }
        let usable = years.count() - first_counted_year(&lacking);
        let years = (usable >= 2).then(|| years.latest(usable))?;
        let sized = |failure: &&Failure| Some((failure.start, size(failure)?));
        Some(Self {
            groups: groups
                .iter()
                .map(|own| Sizes::of(&years, own.iter().filter_map(sized)))
                .collect(),
            system: Sizes::of(&years, groups.iter().flatten().filter_map(sized)),
            years,
        })
    }
}
