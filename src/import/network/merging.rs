//! A traced feeder against the rows that are stored for it.
//!
//! What the network says wins, and what only the user has said stays: their columns, their own
//! assets and ties, and their retirements.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::assumed::{Assumed, REMOTE_SWITCH_HOURS};
use crate::import::Matcher;
use crate::model::feeder::PART_MARK;
use crate::model::table::{Kind, StoredRow, Value};

type Row = Vec<Value>;

/// One feeder's new rows.
pub struct Tables {
    pub sections: Vec<Row>,
    pub ties: Vec<Row>,
    pub equipment: Vec<Row>,
    pub feeders: Vec<Row>,
}

/// One feeder's rows of one table, as they stand.
pub struct Stored<'a> {
    pub rows: Vec<StoredRow>,
    /// The keys of the rows that a network was the first to bring.
    pub traced: FxHashSet<Row>,
    /// The imports that traced a network.
    pub traced_imports: &'a [i64],
}

/// Which stored rows go, of those that the network no longer has.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Leftovers {
    None,
    /// Those that an earlier import of a network brought.
    Traced,
    All,
}

/// How many stored rows stay, though the network does not have them.
#[derive(Debug, Clone, Copy, Default)]
pub struct Kept {
    pub sections: usize,
    pub assets: usize,
    /// Those among them whose section has gone, and that have moved to the one above it.
    pub moved: usize,
}

/// The changes to `sections`, `ties`, `equipment` and `feeders`, whose stored rows are given in
/// that order. `today` is the date on which equipment that goes is retired.
pub fn merge(
    mut new: Tables,
    [sections, ties, equipment, feeders]: [Stored; 4],
    assumed: &Assumed,
    leftovers: Leftovers,
    today: &str,
    kept: &mut Kept,
) -> [(Kind, Matcher); 4] {
    inherit_names(&mut new.equipment, &equipment.rows);
    let homes = new_homes(&new.sections, &sections, leftovers);
    let merger = Merger { assumed, leftovers, today, homes };
    [
        (Kind::Sections, new.sections, sections),
        (Kind::Ties, new.ties, ties),
        (Kind::Equipment, new.equipment, equipment),
        (Kind::Feeders, new.feeders, feeders),
    ]
    .map(|(kind, rows, stored)| (kind, merger.table(kind, rows, stored, kept)))
}

fn key(kind: Kind, row: &[Value]) -> Row {
    kind.key().into_iter().map(|place| row[place].clone()).collect()
}

impl Stored<'_> {
    fn loses(&self, key: &Row, leftovers: Leftovers) -> bool {
        leftovers == Leftovers::All || (leftovers == Leftovers::Traced && self.traced.contains(key))
    }
}

/// A stretch is named after its first line. If that line is new, the stretch takes the name of the
/// stored one with which it shares the most lines, and so keeps that one's history.
fn inherit_names(rows: &mut [Row], stored: &[StoredRow]) {
    let [name, kind, parts, retired] =
        ["equipment", "type", "parts", "retired"].map(|field| Kind::Equipment.position(field));
    // An asset of one line does not list it.
    let listing = |row: &Row| if row[parts].is_empty() { name } else { parts };
    fn lines(row: &Row, listing: usize, kind: usize) -> impl Iterator<Item = (&Value, &str)> {
        let names = row[listing].text().unwrap_or_default().split(PART_MARK);
        names.map(move |line| (&row[kind], line))
    }
    if stored.is_empty() {
        return;
    }
    let in_service = || stored.iter().map(|old| &old.values).filter(|old| old[retired].is_empty());
    let old_names: FxHashSet<&Value> = in_service().map(|old| &old[name]).collect();
    let new_names: FxHashSet<&Value> = rows.iter().map(|row| &row[name]).collect();
    let mut owners: FxHashMap<(&Value, &str), &str> = FxHashMap::default();
    for old in in_service().filter(|old| !new_names.contains(&old[name])) {
        let owner = old[name].text().unwrap_or_default();
        owners.extend(lines(old, listing(old), kind).map(|line| (line, owner)));
    }
    let mut shared: FxHashMap<(usize, &str), usize> = FxHashMap::default();
    for (place, row) in rows.iter().enumerate().filter(|(_, row)| !old_names.contains(&row[name])) {
        for owner in lines(row, listing(row), kind).filter_map(|line| owners.get(&line)) {
            *shared.entry((place, owner)).or_default() += 1;
        }
    }
    let mut claims: Vec<_> = shared.into_iter().collect();
    claims.sort_unstable_by_key(|&(claim, count)| (Reverse(count), claim));
    let (mut renamed, mut given) = (FxHashSet::default(), FxHashSet::default());
    for ((place, owner), _) in claims {
        if !renamed.contains(&place) && given.insert(owner) {
            renamed.insert(place);
            rows[place][parts] = rows[place][listing(&rows[place])].clone();
            rows[place][name] = Value::Text(owner.into());
        }
    }
}

/// For each section that goes: the nearest above it that stays.
fn new_homes(rows: &[Row], stored: &Stored, leftovers: Leftovers) -> FxHashMap<Value, Value> {
    let [name, parent] = ["section", "parent"].map(|field| Kind::Sections.position(field));
    let mut homes: FxHashMap<Value, Value> = FxHashMap::default();
    if stored.rows.is_empty() {
        return homes;
    }
    let staying: FxHashSet<&Value> = rows.iter().map(|row| &row[name]).collect();
    let goes = |old: &&Row| {
        !staying.contains(&old[name]) && stored.loses(&key(Kind::Sections, old), leftovers)
    };
    let going = stored.rows.iter().map(|old| &old.values).filter(goes);
    let parents: FxHashMap<&Value, &Value> = going.map(|old| (&old[name], &old[parent])).collect();
    for &first in parents.keys() {
        let (mut path, mut section) = (Vec::new(), first);
        while let Some(above) = parents.get(section).filter(|_| !homes.contains_key(section)) {
            homes.insert(section.clone(), Value::Empty);
            path.push(section);
            section = above;
        }
        let home = Some(homes.get(section).unwrap_or(section)).filter(|home| !home.is_empty());
        let home = home.unwrap_or(&rows[0][name]).clone();
        homes.extend(path.into_iter().map(|section| (section.clone(), home.clone())));
    }
    homes
}

struct Merger<'a> {
    assumed: &'a Assumed,
    leftovers: Leftovers,
    today: &'a str,
    homes: FxHashMap<Value, Value>,
}

impl Merger<'_> {
    fn table(
        &self,
        kind: Kind,
        mut rows: Vec<Row>,
        mut stored: Stored,
        kept: &mut Kept,
    ) -> Matcher {
        let mut matched = Vec::new();
        if !stored.rows.is_empty() {
            let places: FxHashMap<Row, usize> =
                rows.iter().enumerate().map(|(place, row)| (key(kind, row), place)).collect();
            for old in std::mem::take(&mut stored.rows) {
                let key = key(kind, &old.values);
                if let Some(&place) = places.get(&key) {
                    let is_traced = stored.traced_imports.contains(&old.import_id);
                    self.keep_what_is_omitted(kind, &mut rows[place], &old.values, is_traced);
                } else if !stored.loses(&key, self.leftovers) {
                    match self.keep(kind, &old.values, kept) {
                        Fate::Stays => continue,
                        Fate::Moves(row) => rows.push(row),
                        Fate::Goes => {}
                    }
                }
                matched.push(old);
            }
        }
        let owners = matched.first().map(|old| old.values[kind.owner()].clone());
        let all_fields = (0..kind.fields().len()).collect();
        let mut matcher =
            Matcher::new(kind, all_fields, Some(owners.into_iter().collect()), self.today);
        matcher.take(rows, matched);
        matcher
    }

    fn is_retired(&self, kind: Kind, row: &[Value]) -> bool {
        kind == Kind::Equipment
            && row[kind.position("retired")].text().is_some_and(|date| date <= self.today)
    }

    /// `is_traced` says whether a network wrote the old row as it stands.
    fn keep_what_is_omitted(&self, kind: Kind, row: &mut Row, old: &Row, is_traced: bool) {
        let is_retired = self.is_retired(kind, old);
        if is_retired && !is_traced && self.leftovers != Leftovers::All {
            return row.clone_from(old);
        }
        for (place, field) in kind.fields().iter().enumerate() {
            if !row[place].is_empty() || old[place].is_empty() {
                continue;
            }
            row[place] = match field.name {
                "parent" | "parts" | "device_type" => continue,
                "retired" if is_retired => continue,

                "switch_hours" if old[place] == Value::Number(REMOTE_SWITCH_HOURS) && is_traced => {
                    continue;
                }
                "failure_rate" => self.carried_rate(row, old),
                _ => old[place].clone(),
            };
        }
    }

    /// An asset's own rate grows with its length. A generic one gives way to its type's.
    fn carried_rate(&self, row: &Row, old: &Row) -> Value {
        let [rate, quantity, kind] =
            ["failure_rate", "quantity", "type"].map(|field| Kind::Equipment.position(field));
        let [now, before] = [row, old].map(|row| row[quantity].number().unwrap_or(1.0));
        let each = old[rate].number().unwrap_or(0.0) / before;
        let usual = &self.assumed.types[row[kind].text().unwrap_or_default()];
        if (each - usual.rate.generic).abs() <= 1e-6 * each {
            Value::Empty
        } else if now == before || !each.is_finite() {
            old[rate].clone()
        } else {
            Value::Number(each * now)
        }
    }

    /// What becomes of a row that the network does not have, and that is not to go.
    fn keep(&self, kind: Kind, old: &Row, kept: &mut Kept) -> Fate {
        let link = match kind {
            _ if self.is_retired(kind, old) => return Fate::Stays,
            Kind::Sections => "parent",
            _ => "section",
        };
        kept.sections += usize::from(kind == Kind::Sections);
        kept.assets += usize::from(kind == Kind::Equipment);
        let link = kind.position(link);
        match self.homes.get(&old[link]) {
            None => Fate::Stays,
            // Its section is part of a tie's key, and nothing says where the switch is now.
            Some(_) if kind == Kind::Ties => Fate::Goes,
            Some(home) => {
                kept.moved += 1;
                let mut row = old.clone();
                row[link] = home.clone();
                Fate::Moves(row)
            }
        }
    }
}

enum Fate {
    Stays,
    Moves(Row),
    Goes,
}
