//! The history, divided into the groups that each get a model.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::settings::{By, Settings};
use super::target::{Target, target};
use crate::calibrate::Window;
use crate::calibrate::degradation::TypeHistory;
use crate::calibrate::failures::Series;
use crate::calibrate::incidents::{Failure, Tally};
use crate::error::{Error, Result};
use crate::model::outage::{SECONDS_A_DAY, midnight};
use crate::progress::Progress;
use crate::runs::Source;
use crate::studies::calibration::records::{Counts, Records};
use crate::studies::calibration::register;
use crate::words::counted;

#[derive(Serialize, Deserialize)]
pub struct Input {
    pub by: By,
    pub counts: Counts,
    /// The window, up to any holdout.
    pub fitted: Window,
    pub has_dates_only: bool,
    pub groups: Vec<Group>,
    pub target: Target,
    pub warnings: Vec<String>,
}

impl Input {
    /// In the order of the fits.
    pub fn wanted(&self) -> impl Iterator<Item = &Group> {
        self.groups.iter().filter(|group| !group.is_peer_only)
    }
}

#[derive(Default, Serialize, Deserialize)]
pub struct Group {
    pub name: String,
    /// Seconds from the window's start to the first failure, and from each to the next.
    waits: Vec<i64>,
    size: Option<f64>,
    restoration_hours: Tally,
    is_peer_only: bool,
    /// Its failures from the holdout on.
    pub held_out: usize,
    /// Set for a feeder that no outage of any kind names.
    pub warning: Option<String>,
}

impl Group {
    fn new(name: &str, mut failures: Vec<&Failure>, size: Option<f64>, fitted: Window) -> Self {
        failures.sort_by_key(|failure| failure.start);
        let until = midnight(fitted.to) + SECONDS_A_DAY;
        let (before, after) =
            failures.split_at(failures.partition_point(|failure| failure.start < until));

        Self {
            name: name.to_string(),
            waits: Series::waits_from(fitted, before.iter().map(|failure| failure.start)),
            size: size.filter(|size| *size > 0.0),
            restoration_hours: Tally::of(before.iter().filter_map(|failure| failure.hours)),
            held_out: after.len(),
            ..Self::default()
        }
    }

    /// `is_system` says that it stands for the whole utility.
    pub fn series(&self, is_system: bool) -> Series {
        Series {
            is_system,
            group: self.name.clone(),
            times: Series::times_from(&self.waits),
            size: self.size,
            restoration_hours: self.restoration_hours,
            is_peer_only: self.is_peer_only,
        }
    }
}

pub fn load(source: &Source, settings: &Settings) -> Result<Input> {
    let mut records = settings.outages.read(source.store)?;
    let mut warnings = std::mem::take(&mut records.warnings);
    let window = records.counts.window;
    let fitted = settings.holdout.map_or(window, |day| window.before(day));
    if settings.holdout.is_some_and(|day| fitted.days() == 0 || day > window.to) {
        return Err(Error::input("--holdout must leave days on both sides")
            .hint(format!("Give a day after {}, and no later than {}", window.from, window.to))
            .setting("holdout"));
    }
    let is_unnamed =
        settings.by == By::Feeder && settings.feeder.is_empty() && records.first_named.is_empty();
    if is_unnamed {
        warnings
            .push("No outage names a feeder, so the whole history is fitted as one.".to_string());
    }
    let by = if is_unnamed { By::All } else { settings.by };
    let feeders = Feeders::of(source, &records, settings, fitted)?;
    let mut types = Vec::new();
    let groups = match by {
        By::Feeder => feeders.groups(source, &records, fitted, &mut warnings)?,
        By::Type => {
            types = register::types(source, &mut warnings)?;
            types
                .iter_mut()
                .for_each(|kind| kind.assets.retain(|asset| feeders.is_wanted(&asset.feeder)));
            by_type(&types, &records, &feeders, fitted, &mut warnings)?
        }
        By::All => {
            let chosen = records.feeders.iter().filter(|(name, _)| feeders.is_wanted(name));
            vec![Group::new(
                "all",
                chosen.flat_map(|(_, feeder)| &feeder.failures).collect(),
                None,
                fitted,
            )]
        }
    };
    if groups.iter().all(|group| group.waits.is_empty()) {
        return Err(Error::input(format!(
            "no failure from {fitted} belongs to a {}, so there is nothing to fit",
            by.noun()
        ))
        .hint("Try --by all, or a wider window")
        .setting("by"));
    }
    let (counts, has_dates_only) = (records.counts, records.has_dates_only);
    let mut input = Input {
        by,
        counts,
        fitted,
        has_dates_only,
        groups,
        target: Target::Nothing,
        warnings: Vec::new(),
    };
    let wanted = input.wanted().map(|group| &group.name).collect();
    input.target = target(source, settings, input.by, &wanted, types, &mut warnings)?;
    Ok(Input { warnings, ..input })
}

struct Feeders<'a> {
    /// Those that an outage names.
    recorded: BTreeSet<String>,
    /// Those, and the ones of the other tables.
    known: BTreeSet<String>,
    wanted: &'a [String],
}

impl<'a> Feeders<'a> {
    /// To know of a feeder only because it fails after the holdout would be to see the future.
    fn of(
        source: &Source,
        records: &Records,
        settings: &'a Settings,
        fitted: Window,
    ) -> Result<Self> {
        let recorded: BTreeSet<String> = match settings.holdout {
            Some(_) => {
                let early = records
                    .first_named
                    .iter()
                    .filter(|(_, first)| **first < midnight(fitted.to) + SECONDS_A_DAY);
                early.map(|(name, _)| name.clone()).collect()
            }
            None => {
                source.store.outage_summary(&Progress::default())?.feeders.into_keys().collect()
            }
        };
        let mut known: BTreeSet<String> =
            source.store.known_feeders()?.into_iter().map(|feeder| feeder.name).collect();
        known.extend(recorded.iter().filter(|name| !name.is_empty()).cloned());
        for name in &settings.feeder {
            if !known.contains(name) && !records.first_named.contains_key(name) {
                return Err(Error::unknown("feeder", name, &Vec::from_iter(known)));
            }
            known.insert(name.clone());
        }
        Ok(Self { recorded, known, wanted: &settings.feeder })
    }

    fn is_wanted(&self, feeder: &String) -> bool {
        self.wanted.is_empty() || self.wanted.contains(feeder)
    }

    fn groups(
        &self,
        source: &Source,
        records: &Records,
        fitted: Window,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Group>> {
        let lengths = source.store.feeder_lengths()?;
        let group = |name: &String| {
            let failures =
                records.feeders.get(name).into_iter().flat_map(|feeder| &feeder.failures).collect();
            let warning = "No outage of any kind names it. Check that the history covers it, \
                           under this name.";
            Group {
                is_peer_only: !self.is_wanted(name),
                warning: (!self.recorded.contains(name)).then(|| warning.to_string()),
                ..Group::new(name, failures, lengths.get(name).copied(), fitted)
            }
        };
        if let Some(unnamed) = records.feeders.get("") {
            warnings.push(format!(
                "Left out for naming no feeder: {}.",
                counted(unnamed.failures.len(), "failure")
            ));
        }
        let late = records
            .feeders
            .iter()
            .filter(|(name, _)| !name.is_empty() && !self.known.contains(*name));
        let late: Vec<usize> = late.map(|(_, feeder)| feeder.failures.len()).collect();
        if !late.is_empty() && self.wanted.is_empty() {
            let (feeders, failures) =
                (counted(late.len(), "feeder"), counted(late.iter().sum(), "failure"));
            warnings.push(format!(
                "Not scored: {failures} on {feeders} that nothing names before the holdout."
            ));
        }
        Ok(self.known.iter().map(group).collect())
    }
}

fn by_type(
    types: &[TypeHistory],
    records: &Records,
    feeders: &Feeders,
    fitted: Window,
    warnings: &mut Vec<String>,
) -> Result<Vec<Group>> {
    let mut places: BTreeMap<(&str, &str), usize> = BTreeMap::new();
    for (place, kind) in types.iter().enumerate() {
        places.extend(
            kind.assets.iter().map(|asset| ((asset.feeder.as_str(), asset.name.as_str()), place)),
        );
    }
    let (mut failures, mut unmatched) = (vec![Vec::new(); types.len()], 0);
    for (name, feeder) in records.feeders.iter().filter(|(name, _)| feeders.is_wanted(name)) {
        for failure in &feeder.failures {
            match feeder.equipment_of(failure).and_then(|asset| places.get(&(name.as_str(), asset)))
            {
                Some(place) => failures[*place].push(failure),
                None => unmatched += 1,
            }
        }
    }
    if failures.iter().all(Vec::is_empty) {
        return Err(register::no_failure_names_an_asset());
    }
    if unmatched > 0 {
        warnings.push(format!(
            "Left out for naming no known asset: {}.",
            counted(unmatched, "failure")
        ));
    }
    // Types are not alike, unit for unit, so none has a size by which to borrow from the others.
    let present = types.iter().zip(failures).filter(|(kind, _)| !kind.assets.is_empty());
    Ok(present.map(|(kind, failures)| Group::new(&kind.name, failures, None, fitted)).collect())
}
