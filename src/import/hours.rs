//! Hourly load: numbering hours that come with timestamps, and naming the gaps.

use std::collections::BTreeMap;

use chrono_tz::Tz;
use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Draft, Entry, Standing};
use super::read::Fault;
use super::read::dates::{self, DAY};
use super::rules::instants;
use crate::model::outage::clock;
use crate::model::table::{Kind, Value};

const HOUR: i64 = 3600;
pub const CLOCK_HINT: &str = "If the clocks changed then, give --timezone";

fn places() -> [usize; 3] {
    ["system", "hour", "start"].map(|field| Kind::Load.position(field))
}

fn written(local: i64) -> String {
    clock(local).format("%Y-%m-%d %H:%M").to_string()
}

/// Gives every entry its hour, counted from 1, and leaves its start on the local clock.
pub(super) fn number(draft: &mut Draft, zone: Option<Tz>) {
    let [system, hour, start] = places();
    let mut systems: BTreeMap<String, Vec<&mut Entry>> = BTreeMap::new();
    let entries = draft.entries.get_mut(&Kind::Load).into_iter().flatten();
    // An edited row has its hour already.
    for entry in entries.filter(|entry| entry.corrects.is_none()) {
        systems
            .entry(entry.record.values[system].text().unwrap_or_default().into())
            .or_default()
            .push(entry);
    }
    for (name, mut entries) in systems {
        let stored = draft.stored.get(&Kind::Load).into_iter().flatten();
        let stored: Vec<_> = stored
            .filter(|old| !draft.replace && old.values[system].text() == Some(&name))
            .collect();
        let values = |place: usize| {
            entries.iter().filter_map(move |entry| entry.record.values[place].whole())
        };
        let (first_hour, last_hour) = (values(hour).min(), values(hour).max());
        let has_times = values(start).any(|local| local % DAY != 0);
        if values(start).next().is_some() && (has_times || last_hour <= Some(25)) {
            if let Some(first_hour) = first_hour.filter(|_| !has_times) {
                add_hour_of_day(&mut entries, first_hour.min(1), zone);
            }
            let known = stored
                .iter()
                .filter_map(|old| old.values[start].whole().zip(old.values[hour].whole()));
            number_by_time(&mut entries, &known.collect(), zone);
        } else if first_hour == Some(0) {
            draft.warnings.push(format!(
                "the load of {name} counts its hours from 0, and was renumbered from 1"
            ));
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
        for value in entries.into_iter().map(|entry| &mut entry.record.values[start]) {
            *value = value.whole().map_or(Value::Empty, Value::Whole);
        }
    }
}

/// For a file with a date in one column and the hour of the day in another.
fn add_hour_of_day(entries: &mut [&mut Entry], first_hour: i64, zone: Option<Tz>) {
    let [_, hour, start] = places();
    let time =
        |entry: &Entry| entry.record.values[start].whole().zip(entry.record.values[hour].whole());
    let mut days: FxHashMap<i64, (i64, i64)> = FxHashMap::default();
    for (day, number) in entries.iter().filter_map(|entry| time(entry)) {
        let (count, last) = days.entry(day).or_default();
        (*count, *last) = (*count + 1, number.max(*last));
    }
    for entry in entries {
        let Some((day, number)) = time(entry) else { continue };
        let ((count, last), passed) = (days[&day], (number - first_hour) * HOUR);
        // A day of 23 or 25 hours that is numbered straight through does not follow the clock.
        let counted =
            zone.filter(|_| count != 24 && count == last + 1 - first_hour).and_then(|zone| {
                let instant = dates::instants(day, zone)
                    .or_else(|| dates::instants(day + HOUR, zone))?[0]
                    + passed;
                let offset = dates::offset_at(instant, zone);
                Some(Value::Moment { local: instant + i64::from(offset), offset: Some(offset) })
            });
        entry.record.values[start] =
            counted.unwrap_or(Value::Moment { local: day + passed, offset: None });
    }
}

/// `known` has the hours that are stored with a start, by that start.
fn number_by_time(entries: &mut [&mut Entry], known: &BTreeMap<i64, i64>, zone: Option<Tz>) {
    let [_, hour, start] = places();
    let local = |entry: &Entry| entry.record.values[start].whole();
    let runs_backwards = entries.iter().find_map(|entry| local(entry))
        > entries.iter().rev().find_map(|entry| local(entry));
    let (mut timed, mut seen) = (Vec::new(), FxHashSet::default());
    for (index, entry) in entries.iter_mut().enumerate() {
        let record = &mut entry.record;
        record.values[hour] = Value::Empty;
        match instants(&record.values[start], zone) {
            _ if record.values[start].is_empty() && record.faults.is_empty() => {
                record.refuse(start, "it needs a date and time, as the other hours have");
            }
            _ if record.values[start].is_empty() => {}
            Ok(both) => {
                timed.push((both[usize::from(seen.insert(both[0]) == runs_backwards)], index))
            }
            Err(reason) => record.refuse(start, reason),
        }
    }
    let Some(&(first, earliest)) = timed.iter().min() else { return };
    let begins = local(entries[earliest]).unwrap_or_default();
    let first_hour = match (known.first_key_value(), known.last_key_value()) {
        (Some((from, _)), Some((to, last))) => {
            match known.get(&begins).copied().or((begins == to + HOUR).then_some(last + 1)) {
                Some(number) => number,
                None => {
                    let reason = format!(
                        "the stored load runs from {} to {}, and this neither repeats nor \
                         continues it. Add --replace, or name another system",
                        written(*from),
                        written(*to)
                    );
                    return entries.iter_mut().enumerate().for_each(|(index, entry)| {
                        match index == earliest {
                            true => entry.record.refuse(start, reason.clone()),
                            false => entry.record.values[hour] = Value::Empty,
                        }
                    });
                }
            }
        }
        _ => 1,
    };
    for (instant, index) in timed {
        match (instant - first) % HOUR {
            0 => {
                entries[index].record.values[hour] =
                    Value::Whole(first_hour + (instant - first) / HOUR)
            }
            _ => entries[index].record.refuse(
                start,
                "it is not a whole number of hours after the first. Give one mean load an hour",
            ),
        }
    }
}

/// Each gap, with an entry beside it.
pub(super) fn gaps(draft: &Draft) -> Vec<(usize, Fault)> {
    let [system, hour, start] = places();
    let mut systems: BTreeMap<&str, Vec<Standing>> = BTreeMap::new();
    for row in draft.standing(Kind::Load) {
        systems.entry(row.text(system)).or_default().push(row);
    }
    let mut gaps = Vec::new();
    for (name, mut rows) in systems {
        let Some(any_entry) = rows.iter().find_map(|row| row.entry) else { continue };
        rows.sort_by_key(|row| row.values[hour].whole());
        let mut before: Option<Standing> = None;
        for row in rows {
            let Some(number) = row.values[hour].whole() else {
                // Its own fault is reported, and it may be the hour that would seem to be missing.
                if draft.skip_bad {
                    gaps.push((
                        any_entry,
                        Fault {
                            place: None,
                            reason: format!("the hours of {name} cannot be numbered"),
                        },
                    ));
                }
                break;
            };
            let expected = before.and_then(|before| before.values[hour].whole()).unwrap_or(0) + 1;
            if number > expected {
                let index =
                    row.entry.or(before.and_then(|before| before.entry)).unwrap_or(any_entry);
                let is_timed = draft.entries(Kind::Load)[index].layout.header.has(start)
                    && row.values[start].whole().is_some();
                let reason = match (
                    before.and_then(|before| before.values[start].whole()).filter(|_| is_timed),
                    number - expected,
                ) {
                    (Some(last), 1) => format!(
                        "a gap: {name} has no load for {}. Add the missing hour. {CLOCK_HINT}",
                        written(last + HOUR)
                    ),
                    (Some(last), count) => format!(
                        "a gap: {name} has no load for the {count} hours from {}. Add the missing \
                         hours",
                        written(last + HOUR)
                    ),
                    (None, 1) => format!(
                        "a gap: {name} has no load for hour {expected}. Add the missing hour"
                    ),
                    (None, _) => format!(
                        "a gap: {name} has no load for hours {expected} to {}. Add the missing \
                         hours",
                        number - 1
                    ),
                };
                gaps.push((
                    index,
                    Fault { place: Some(if is_timed { start } else { hour }), reason },
                ));
            }
            before = Some(row);
        }
    }
    gaps
}
