//! Hourly load, from the series that markets publish.
//!
//! `stamps` finds the instant at which each row begins, and `steps` folds steps shorter than an
//! hour into hours. Those are numbered here, after any that are stored, and `gaps` names what is
//! missing.

mod gaps;
mod stamps;
mod steps;

use std::collections::BTreeMap;

pub use gaps::gaps;
pub use stamps::CLOCK_HINT;

use self::stamps::{HOUR, Series, places, written};
use super::Options;
use super::draft::{Draft, Entry};
use crate::model::table::{Kind, Value};

/// Gives every entry its hour, counted from 1, and leaves its start on the local clock.
pub(super) fn number(draft: &mut Draft, options: &Options) {
    let [system, hour, start] = places();
    let Some(all) = draft.entries.get_mut(&Kind::Load) else { return };
    let mut systems: BTreeMap<String, Vec<Entry>> = BTreeMap::new();
    // An edited row has its hour already.
    for entry in all.extract_if(.., |entry| entry.corrects.is_none()) {
        let name = entry.record.values[system].text().unwrap_or_default();
        systems.entry(name.into()).or_default().push(entry);
    }
    for (name, mut entries) in systems {
        let stored = draft.stored.get(&Kind::Load).into_iter().flatten();
        let stored: Vec<_> = stored
            .filter(|old| !draft.replace && old.values[system].text() == Some(&name))
            .collect();
        let mut say = |note: &str| draft.warnings.push(format!("the load of {name} {note}"));
        if let Some(mut series) = Series::of(&mut entries, options, &mut say) {
            let folded = steps::fold(&mut series, &mut entries, &mut say);
            let known = stored
                .iter()
                .filter_map(|old| old.values[start].whole().zip(old.values[hour].whole()));
            number_by_time(&mut entries, &series, &known.collect());
            let mut is_folded = folded.into_iter();
            entries.retain(|_| is_folded.next() != Some(true));
        } else if entries.iter().any(|entry| entry.record.values[hour] == Value::Whole(0)) {
            say("counts its hours from 0, and was renumbered from 1");
            for value in entries.iter_mut().map(|entry| &mut entry.record.values[hour]) {
                *value = value.whole().map_or(Value::Empty, |hour| Value::Whole(hour + 1));
            }
        }
        let starts_again = entries.iter().any(|entry| entry.record.values[hour] == Value::Whole(1));
        if starts_again && entries.len() < stored.len() {
            let (given, kept) = (entries.len(), stored.len());
            draft.warnings.push(format!(
                "the file has {given} of the {kept} hours of {name}, and the rest are kept. To \
                 drop them, add --replace"
            ));
        }
        for value in entries.iter_mut().map(|entry| &mut entry.record.values[start]) {
            *value = value.whole().map_or(Value::Empty, Value::Whole);
        }
        all.append(&mut entries);
    }
    all.sort_by_key(|entry| entry.record.row.number);
}

/// `known` has the hours that are stored with a start, by that start.
fn number_by_time(entries: &mut [Entry], series: &Series, known: &BTreeMap<i64, i64>) {
    let [_, hour, start] = places();
    let Some(first) = series.readings.first() else { return };
    let first_hour = match known.first_key_value().zip(known.last_key_value()) {
        Some(((from, _), (to, last))) => {
            let follows = |zone: &super::read::Zone| zone.local(first.instant - HOUR) == *to;
            let continues = first.local == to + HOUR || series.zone.as_ref().is_some_and(follows);
            let Some(number) = known.get(&first.local).copied().or(continues.then_some(last + 1))
            else {
                let reason = format!(
                    "the stored load runs from {} to {}, and this neither repeats nor continues \
                     it. Add --replace, or name another system",
                    written(*from),
                    written(*to)
                );
                return entries[first.entry].record.refuse(start, reason);
            };
            number
        }
        None => 1,
    };
    for reading in &series.readings {
        let (record, passed) =
            (&mut entries[reading.entry].record, reading.instant - first.instant);
        record.values[start] = Value::Whole(reading.local);
        match passed % HOUR {
            0 => record.values[hour] = Value::Whole(first_hour + passed / HOUR),
            _ => record.refuse(
                start,
                "it is not a whole number of hours after the first. Give one mean load an hour, \
                 or steps of one length that divides it",
            ),
        }
    }
}
