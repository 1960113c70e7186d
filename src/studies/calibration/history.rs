//! Reading the feeders' records, to set beside what their rates predict.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use crate::calibrate::Window;
use crate::calibrate::record::{Calendar, History, Sums};
use crate::error::Result;
use crate::indices::{MajorEvents, Served};
use crate::model::outage::{Outage, OutageFilter};
use crate::model::rates::Parameter;
use crate::progress::Progress;
use crate::store::Store;

/// A shorter history gives no yearly figure.
const FEWEST_DAYS: i64 = 28;

/// Which of a feeder's outages count, and their sums once there are any.
struct Counter {
    served: f64,
    without_major_events: bool,
    without_excluded: bool,
    sums: Mutex<Option<Sums>>,
}

/// The sustained, unplanned outages of every feeder whose customers are known. Where a feeder's
/// rates were calibrated without major events or excluded outages, so is its record.
pub fn read(store: &Store, progress: &Progress) -> Result<Arc<History>> {
    /// The last one read, and the records that it is of. A list of plans asks once for each run.
    static LAST: Mutex<Option<(String, Arc<History>)>> = Mutex::new(None);
    let last = || LAST.lock().unwrap_or_else(PoisonError::into_inner);
    let key = format!("{} {}", store.path().display(), store.data_stamp()?);
    if let Some((_, history)) = last().as_ref().filter(|(kept, _)| *kept == key) {
        return Ok(history.clone());
    }
    let history = Arc::new(scan(store, progress)?);
    *last() = Some((key, history.clone()));
    Ok(history)
}

fn scan(store: &Store, progress: &Progress) -> Result<History> {
    let stated = store.feeder_records()?.into_iter();
    let stated = stated.map(|(name, own)| (name, [own.saifi, own.saidi_hours])).collect();
    let window = store.outage_span()?.map(|(from, to)| Window { from, to });
    let Some(window) = window.filter(|window| window.days() >= FEWEST_DAYS) else {
        return Ok(History::new(None, BTreeMap::new(), stated));
    };
    let (summary, known) = (store.outage_summary(progress)?, store.known_feeders()?);
    let without_major_events = store.applied(Parameter::WithoutMajorEvents)?;
    let without_excluded = store.applied(Parameter::WithoutExcluded)?;
    let mut counters = FxHashMap::default();
    for feeder in known.iter().filter(|feeder| summary.feeders.contains_key(&feeder.name)) {
        let [without_major_events, without_excluded] = [&without_major_events, &without_excluded]
            .map(|flags| flags.get(&feeder.name, "").is_some_and(|flag| flag.value > 0.0));
        if let Some(served) = feeder.customers.filter(|customers| *customers > 0) {
            let (served, sums) = (served as f64, Mutex::new(None));
            let counter = Counter { served, without_major_events, without_excluded, sums };
            counters.insert(feeder.name.clone(), counter);
        }
    }
    let mut major_event_days = BTreeSet::new();
    if counters.values().any(|counter| counter.without_major_events) {
        major_event_days = MajorEvents::find(&summary, &Served::new(&summary, known)).days;
    }
    let calendar = Calendar::new(window);
    let add = |outage: &Outage| {
        let Some(counter) = outage.feeder.and_then(|name| counters.get(name)) else { return };
        let is_left_out = outage.is_planned()
            || outage.is_momentary()
            || counter.without_excluded && outage.is_excluded
            || counter.without_major_events && major_event_days.contains(&outage.date());
        if !is_left_out {
            let mut sums = counter.sums.lock().unwrap_or_else(PoisonError::into_inner);
            sums.get_or_insert_with(|| Sums::new(counter.served, &calendar)).add(outage, &calendar);
        }
    };
    if !counters.is_empty() {
        store.fold_outages(
            &OutageFilter::default(),
            progress,
            || (),
            |(), _, outage| add(outage),
        )?;
    }
    let sums = counters.into_iter().filter_map(|(name, counter)| {
        Some((name, counter.sums.into_inner().unwrap_or_else(PoisonError::into_inner)?))
    });
    Ok(History::new(Some(calendar), sums.collect(), stated))
}
