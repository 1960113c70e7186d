//! When each row of load begins, whether the file stamps its start or its end, or numbers it.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::import::draft::Entry;
use crate::import::options::{Options, Stamp};
use crate::import::read::dates::DAY;
use crate::import::read::spelling::words;
use crate::import::read::{Layout, Zone};
use crate::import::rules::instants;
use crate::model::outage::clock;
use crate::model::table::{Kind, Value};

pub const HOUR: i64 = 3600;
pub const CLOCK_HINT: &str = "If the clocks changed then, give --timezone";

pub fn places() -> [usize; 3] {
    ["system", "hour", "start"].map(|field| Kind::Load.position(field))
}

pub fn written(local: i64) -> String {
    clock(local).format("%Y-%m-%d %H:%M").to_string()
}

/// When one entry begins.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Reading {
    pub instant: i64,
    pub local: i64,
    pub entry: usize,
}

pub struct Series {
    /// In order of time.
    pub readings: Vec<Reading>,
    /// In seconds.
    pub step: i64,
    pub zone: Option<Zone>,
}

/// One way to read the stamps, with the entries that it cannot place.
struct Trial {
    readings: Vec<Reading>,
    faults: Vec<(usize, String)>,
}

fn heading_says(layout: &Layout, place: usize) -> Option<Stamp> {
    let words = words(&layout.header.title(place));
    let has = |list: &[&str]| words.iter().any(|word| list.contains(&word.as_str()));
    match (
        has(&["start", "beginning", "begin", "hb", "inicio"]),
        has(&["ending", "end", "he", "fim"]),
    ) {
        (true, _) => Some(Stamp::Start),
        (_, true) => Some(Stamp::End),
        _ => None,
    }
}

/// The shortest step that divides an hour, and is too common to be a stray row.
fn step_of(entries: &[Entry]) -> i64 {
    let [.., start] = places();
    let mut times: Vec<i64> =
        entries.iter().filter_map(|entry| entry.record.values[start].whole()).collect();
    times.sort_unstable();
    times.dedup();
    let mut steps: BTreeMap<i64, usize> = BTreeMap::new();
    times.windows(2).for_each(|pair| *steps.entry(pair[1] - pair[0]).or_default() += 1);
    let is_usual = |(step, count): &(i64, usize)| {
        HOUR % step == 0 && (*count > 24 || count * 2 + 1 >= times.len())
    };
    steps.into_iter().find(is_usual).map_or(HOUR, |(step, _)| step)
}

/// An end at 00:00 that follows the last step of the same date is that day's 24:00.
fn close_days_at_midnight(entries: &mut [Entry], step: i64) {
    let ([.., start], mut before) = (places(), None);
    for entry in entries {
        if let Value::Moment { local, .. } = &mut entry.record.values[start] {
            if *local % DAY == 0 && before == Some(*local + DAY - step) {
                *local += DAY;
            }
            before = Some(*local);
        }
    }
}

impl Series {
    /// None if the rows are known by their numbers alone. Otherwise it clears those numbers.
    pub fn of(
        entries: &mut Vec<Entry>,
        options: &Options,
        say: &mut impl FnMut(&str),
    ) -> Option<Self> {
        let [_, hour, start] = places();
        let layout =
            entries.iter().find(|entry| !entry.record.values[start].is_empty())?.layout.clone();
        let zone = layout.zone(options);
        let time = |entry: &Entry| entry.record.values[start].whole();
        let has_times = entries.iter().filter_map(time).any(|local| local % DAY != 0);
        let is_numbered = entries.iter().any(|entry| !entry.record.values[hour].is_empty());
        let (step, stamp) = if is_numbered && !has_times {
            add_period_of_day(entries, &layout, options, zone.as_ref())?
        } else {
            let text = |entry: &Entry| layout.text(&entry.record.row, start).into_owned();
            let closes_day = |entry: &Entry| {
                time(entry).is_some_and(|local| local % DAY == 0)
                    && layout.stamp(&text(entry)).contains("24:00")
            };
            let step = step_of(entries);
            let times = || entries.iter().filter_map(time);
            // As from 00:05 to 00:00.
            let fills_hours_by_its_ends = step < HOUR
                && times().min()?.rem_euclid(HOUR) == step
                && times().max()? % HOUR == 0;
            let stamp = match options.stamped.or(heading_says(&layout, start)) {
                // Of an interval, it is the start that is read.
                _ if entries
                    .iter()
                    .take(3)
                    .any(|entry| layout.is_interval(&entry.record.row, start)) =>
                {
                    Stamp::Start
                }
                None if fills_hours_by_its_ends || entries.iter().any(closes_day) => Stamp::End,
                said => said.unwrap_or(Stamp::Start),
            };
            if stamp == Stamp::End && options.stamped.is_none() {
                say(
                    "was read as stamped by the end of each step. If that is wrong, give --stamped start",
                );
            }
            if stamp == Stamp::End {
                close_days_at_midnight(entries, step);
            }
            (step, stamp)
        };
        // Some markets keep an empty row for the hour that the clocks skip.
        let mw = Kind::Load.position("mw");
        entries.retain(|entry| {
            let (moment, load) = (&entry.record.values[start], layout.text(&entry.record.row, mw));
            moment.is_empty()
                || load.contains(|letter: char| letter.is_ascii_digit())
                || instants(moment, zone.as_ref()).is_ok()
        });
        let mut series = Self { readings: Vec::new(), step, zone };
        // When the clocks change, an end is either the start on the old clock plus a step, or what
        // the new clock shows. Markets do both, and only one reading leaves the series whole.
        let ways: &[[i64; 2]] =
            if stamp == Stamp::End { &[[step, 0], [0, step]] } else { &[[0, 0]] };
        let trials = ways.iter().map(|way| series.trial(entries, *way));
        let Trial { readings, faults } = trials.min_by_key(|trial| {
            let breaks =
                trial.readings.windows(2).filter(|pair| pair[1].instant - pair[0].instant != step);
            trial.faults.len() + breaks.count()
        })?;
        for (index, reason) in faults {
            entries[index].record.refuse(start, reason);
        }
        entries.iter_mut().for_each(|entry| entry.record.values[hour] = Value::Empty);
        series.readings = readings;
        Some(series)
    }

    /// Takes one length off each stamp on the clock, and another off the instant that results.
    fn trial(&self, entries: &[Entry], [on_clock, in_time]: [i64; 2]) -> Trial {
        let [.., start] = places();
        let time = |entry: &Entry| entry.record.values[start].whole();
        let runs_backwards = entries.iter().find_map(time) > entries.iter().rev().find_map(time);
        let (mut readings, mut faults, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
        for (index, Entry { record, .. }) in entries.iter().enumerate() {
            let Value::Moment { local, offset } = record.values[start] else {
                let reason = "it needs a date and time, as the other hours have";
                faults.extend(record.faults.is_empty().then(|| (index, reason.into())));
                continue;
            };
            let local = local - on_clock;
            match instants(&Value::Moment { local, offset }, self.zone.as_ref()) {
                Ok(both) => {
                    let instant =
                        both[usize::from(seen.insert(both[0]) == runs_backwards)] - in_time;
                    let local =
                        self.zone.as_ref().map_or(local - in_time, |zone| zone.local(instant));
                    readings.push(Reading { instant, local, entry: index });
                }
                Err(reason) => faults.push((index, reason)),
            }
        }
        readings.sort_unstable();
        Trial { readings, faults }
    }
}

/// For a file with a date in one column, and the hour or settlement period of that day in another.
/// Gives each row a time, and returns the step and which end of it that time is. None if the
/// numbers run on from day to day.
fn add_period_of_day(
    entries: &mut [Entry],
    layout: &Layout,
    options: &Options,
    zone: Option<&Zone>,
) -> Option<(i64, Stamp)> {
    let [_, hour, start] = places();
    let time =
        |entry: &Entry| entry.record.values[start].whole().zip(entry.record.values[hour].whole());
    let mut days: FxHashMap<i64, (i64, i64)> = FxHashMap::default();
    for (day, number) in entries.iter().filter_map(time) {
        let (count, last) = days.entry(day).or_default();
        (*count, *last) = (*count + 1, number.max(*last));
    }
    let (fullest, highest) = days
        .values()
        .fold((0, 0), |(most, highest), (count, last)| (most.max(*count), highest.max(*last)));
    let is_settlement = words(&layout.header.title(hour)).iter().any(|word| word == "settlement");
    let step = match highest {
        ..=25 if !is_settlement => HOUR,
        ..=50 if is_settlement || fullest > 25 => HOUR / 2,
        ..=100 if fullest > 50 => HOUR / 4,
        ..=300 if fullest > 100 => HOUR / 12,
        _ => return None,
    };
    let numbers: Vec<Option<(i64, i64)>> = entries.iter().map(time).collect();
    let stamp = match numbers.iter().flatten().any(|(_, number)| *number == 0) {
        true => Stamp::Start,
        false => options.stamped.or(heading_says(layout, hour)).unwrap_or(Stamp::End),
    };
    // Some markets call the repeated hour 25, and put it in its place in the night.
    let is_inserted = |pair: &&[Option<(i64, i64)>]| {
        matches!(pair, [Some((_, ..=3)), Some((_, 25)), Some((_, 2..=4))])
    };
    let inserted: FxHashMap<i64, i64> =
        numbers.windows(3).filter(is_inserted).filter_map(|rows| rows[0]).collect();
    for (entry, numbered) in entries.iter_mut().zip(numbers) {
        let Some((day, number)) = numbered else { continue };
        let repeated = inserted.get(&day).filter(|_| step == HOUR);
        let ((count, last), passed) =
            (days[&day], repeated.filter(|_| number == 25).unwrap_or(&number) * step);
        // A short or long day that is numbered straight through does not follow the clock.
        let is_straight = count != DAY / step
            && count == last + i64::from(stamp == Stamp::Start)
            && repeated.is_none();
        let counted = zone.filter(|_| is_straight).and_then(|zone| {
            let instant = zone.instants(day).or_else(|| zone.instants(day + HOUR))?[0] + passed;
            Some(Value::Moment {
                local: zone.local(instant),
                offset: Some(zone.offset_at(instant)),
            })
        });
        entry.record.values[start] =
            counted.unwrap_or(Value::Moment { local: day + passed, offset: None });
    }
    Some((step, stamp))
}
