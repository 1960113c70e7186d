//! Rows that change stored ones: what a file omits comes from the row that it corrects.

use std::collections::hash_map::Entry as Slot;

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Draft, Entry};
use super::matching::Fields;
use super::read::{Fault, Record, advice};
use super::{Problem, rules};
use crate::model::table::{Kind, StoredRow, Value};
use crate::words::counted;

impl Draft {
    /// Completes each row from the stored one of its name, and checks it as it will then stand.
    pub(super) fn keep_what_is_omitted(&mut self) {
        let mut still_retired = 0;
        for (kind, entries) in &mut self.entries {
            let stored = self.stored.entry(*kind).or_default();
            let taken: FxHashSet<i64> =
                entries.iter().filter_map(|entry| Some(entry.corrects.as_ref()?.row_id)).collect();
            stored.retain(|old| !taken.contains(&old.row_id));
            if !kind.has_names() || self.replace {
                continue;
            }
            if *kind == Kind::Ties {
                name_the_far_ends(entries, stored);
            }
            let key = kind.key();
            let stored: FxHashMap<Fields, &[Value]> =
                stored.iter().map(|old| (Fields(&old.values, &key), &old.values[..])).collect();
            let mut unknown = Vec::new();
            for (index, Entry { layout, record, corrects, .. }) in entries.iter_mut().enumerate() {
                let Some(old) = stored.get(&Fields(&record.values, &key)).copied() else {
                    unknown.extend((!layout.header.omitted.is_empty()).then_some(index));
                    continue;
                };
                if corrects.is_some() {
                    let reason = format!("another row has this {}", in_words(*kind, &key));
                    record.refuse(key[key.len() - 1], reason + ". Choose another name");
                }
                for (place, field) in kind.fields().iter().enumerate() {
                    // A price from the user's file is no longer a built-in one.
                    let is_repriced = field.name == "built_in" && layout.header.has(price(*kind));
                    if !layout.header.has(place) && record.values[place].is_empty() && !is_repriced
                    {
                        record.values[place] = old[place].clone();
                        let is_whole = layout.header.omitted.is_empty();
                        still_retired += usize::from(
                            is_whole && field.name == "retired" && !old[place].is_empty(),
                        );
                    }
                }
                // Times were checked as they were read, when their zone was known.
                if *kind != Kind::GeneratorOutages {
                    rules::agree(*kind, record);
                }
            }
            self.obstacles.extend(refuse_unknown(*kind, entries, &unknown));
        }
        if still_retired > 0 {
            self.warnings.push(format!(
                "the file lists {} that will stay retired. To put them back in service, add an \
                 empty column `retired`",
                counted(still_retired, "asset")
            ));
        }
    }

    /// Finds the outage that each row of a file of corrections means, among `stored`.
    pub fn correct_outages(&mut self, stored: &[StoredRow]) {
        const KIND: Kind = Kind::Outages;
        let entries = self.entries.remove(&KIND).unwrap_or_default();
        let Some(layout) = entries.first().map(|entry| entry.layout.clone()) else { return };
        let given: Vec<usize> =
            (0..KIND.fields().len()).filter(|p| layout.header.has(*p)).collect();
        let mut key: Vec<usize> = KIND.key().into_iter().filter(|p| given.contains(p)).collect();
        let mut found = partners(&entries, stored, &key);
        // An id is enough to find an outage whose feeder is the thing to correct.
        if layout.header.has(KIND.position("id")) && found.iter().all(|(olds, _)| olds.is_empty()) {
            key.retain(|place| *place != KIND.owner());
            found = partners(&entries, stored, &key);
        }
        let has_amounts = ["customers", "customer_minutes", "end", "minutes"]
            .iter()
            .any(|field| layout.header.has(KIND.position(field)));
        let (mut completed, mut unknown) = (Vec::new(), Vec::new());
        for (mut entry, (olds, [repeat, repeats])) in entries.into_iter().zip(found) {
            let olds = match olds.len() {
                0 => {
                    unknown.push(completed.len());
                    &[][..]
                }
                _ if !entry.record.faults.is_empty() => &[],
                // A cause or a flag holds for every stage of an outage, but an amount does not.
                _ if repeats == 1 && !has_amounts => &olds[..],
                count if count == repeats => &olds[repeat..=repeat],
                count => {
                    let reason = format!(
                        "{} have this {}, and the file has {repeats}. Give a row for each, in order",
                        counted(count, "stored outage"),
                        in_words(KIND, &key)
                    );
                    entry.record.refuse(key[0], reason);
                    &[]
                }
            };
            for old in olds {
                let mut corrected = Entry::new(layout.clone(), entry.record.clone());
                complete_outage(&mut corrected.record, &old.values, &given);
                corrected.corrects = Some((*old).clone());
                completed.push(corrected);
            }
            completed.extend(olds.is_empty().then_some(entry));
        }
        self.obstacles.extend(refuse_unknown(KIND, &mut completed, &unknown));
        self.entries.insert(KIND, completed);
    }
}

/// For each entry: the stored rows with its key, which of the file's rows with that key it is, and
/// how many of those there are.
fn partners<'a>(
    entries: &[Entry],
    stored: &'a [StoredRow],
    key: &[usize],
) -> Vec<(Vec<&'a StoredRow>, [usize; 2])> {
    let mut groups: FxHashMap<Fields, (Vec<&StoredRow>, usize)> = FxHashMap::default();
    let mut repeats = Vec::new();
    for entry in entries {
        let (_, count) = groups.entry(Fields(&entry.record.values, key)).or_default();
        repeats.push(*count);
        *count += 1;
    }
    for old in stored {
        if let Slot::Occupied(mut group) = groups.entry(Fields(&old.values, key)) {
            group.get_mut().0.push(old);
        }
    }
    let found = |(entry, repeat): (&Entry, usize)| {
        let (olds, count) = &groups[&Fields(&entry.record.values, key)];
        (olds.clone(), [repeat, *count])
    };
    entries.iter().zip(repeats).map(found).collect()
}

/// Takes what is not `given` from the stored outage, and keeps its end and minutes in step.
pub(super) fn complete_outage(record: &mut Record, old: &[Value], given: &[usize]) {
    let [start, end, minutes] = ["start", "end", "minutes"].map(|f| Kind::Outages.position(f));
    for place in (0..old.len()).filter(|place| !given.contains(place)) {
        record.values[place] = old[place].clone();
    }
    let is_changed = |place: usize| record.values[place] != old[place];
    let began = record.values[start].whole().unwrap_or_default();
    if is_changed(minutes) && !is_changed(end) {
        let ended = record.values[minutes].number().map(|m| began + (m * 60.0).round() as i64);
        record.values[end] = ended.map_or(Value::Empty, Value::Whole);
    } else if !is_changed(minutes) && (is_changed(end) || is_changed(start)) {
        let length = record.values[end].whole().map(|ended| (ended - began) as f64 / 60.0);
        record.values[minutes] = length.map_or(Value::Empty, Value::Number);
        if length.is_some_and(|length| length < 0.0) {
            record.refuse(end, "the end is before the start. Correct one of them");
        }
    }
}

/// The field whose value `built_in` is about.
pub(super) fn price(kind: Kind) -> usize {
    kind.position(if kind == Kind::Types { "corrective_cost" } else { "cost" })
}

fn in_words(kind: Kind, key: &[usize]) -> String {
    key.iter().map(|place| kind.fields()[*place].name).collect::<Vec<_>>().join(" and ")
}

/// A file that does not say where ties lead means the stored tie of each section.
fn name_the_far_ends(entries: &mut [Entry], stored: &[StoredRow]) {
    let [feeder, section, far] = ["feeder", "section", "to_feeder"].map(|f| Kind::Ties.position(f));
    let near = [feeder, section];
    let mut ends: FxHashMap<Fields, Vec<&Value>> = FxHashMap::default();
    for old in stored {
        ends.entry(Fields(&old.values, &near)).or_default().push(&old.values[far]);
    }
    for Entry { record, .. } in entries.iter_mut().filter(|entry| !entry.layout.header.has(far)) {
        let found = ends.get(&Fields(&record.values, &near));
        match found.map(|ends| (ends.len(), ends[0].clone())) {
            Some((1, only)) => record.values[far] = only,
            Some(_) => {
                record.refuse(section, "it has several ties. Add a column to_feeder to say which")
            }
            None => {}
        }
    }
}

/// Refuses the corrections that have no row to correct. If that is all of them, the file is more
/// likely a new table that lacks a column, and the problem is its header's.
fn refuse_unknown(kind: Kind, entries: &mut Vec<Entry>, unknown: &[usize]) -> Option<Problem> {
    let layout = entries[*unknown.first()?].layout.clone();
    let key: Vec<usize> = kind.key().into_iter().filter(|p| layout.header.has(*p)).collect();
    let none = format!("no stored row has this {}", in_words(kind, &key));
    if unknown.len() == entries.len() {
        let first = layout
            .problem(&entries[0].record.row, &Fault { place: key.last().copied(), reason: none });
        entries.clear();
        return Some(Problem {
            file: layout.file.clone(),
            row: layout.header.row,
            reason: format!(
                "{}\nNor can the file correct stored rows: in row {}, {}",
                advice::for_new_rows(&layout),
                first.row,
                first.within_row()
            ),
            ..Problem::default()
        });
    }
    let lacking = layout.header.omitted.join(", ");
    for index in unknown {
        let reason = format!("{none}. Correct it, or add what a new row needs: {lacking}");
        entries[*index].record.refuse(key[key.len() - 1], reason);
    }
    None
}
