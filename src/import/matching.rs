//! Matches a file's rows with the stored ones: each is added, updated or unchanged.

use std::collections::VecDeque;
use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::table::{Changes, Counts, Kind, StoredRow, Value};

/// Some fields of a row, as the key of a map.
pub(super) struct Fields<'a>(pub &'a [Value], pub &'a [usize]);

impl PartialEq for Fields<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.1.iter().all(|place| self.0[*place] == other.0[*place])
    }
}

impl Eq for Fields<'_> {}

impl Hash for Fields<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.1.iter().for_each(|place| self.0[*place].hash(state));
    }
}

pub struct Matcher {
    kind: Kind,
    /// The fields that the file gives. An update keeps the others.
    given: Vec<usize>,
    /// With `--replace`, the owners whose other rows go.
    replaced_owners: Option<FxHashSet<Value>>,
    /// The date on which equipment that goes is retired.
    today: String,
    pub counts: Counts,
    pub changes: Changes,
}

/// For each row of the file, the stored row that it is.
struct Pairing<'a> {
    rows: &'a [Vec<Value>],
    stored: &'a [StoredRow],
    partners: Vec<Option<usize>>,
    is_taken: Vec<bool>,
}

impl Pairing<'_> {
    /// Pairs free rows that agree in these fields, first repeat with first repeat.
    fn pair(&mut self, fields: &[usize], may_be_paired: impl Fn(&[Value]) -> bool) {
        let mut free: FxHashMap<Fields, VecDeque<usize>> = FxHashMap::default();
        for (index, row) in self.stored.iter().enumerate() {
            if !self.is_taken[index] && may_be_paired(&row.values) {
                free.entry(Fields(&row.values, fields)).or_default().push_back(index);
            }
        }
        for (row, partner) in
            self.rows.iter().zip(&mut self.partners).filter(|(_, partner)| partner.is_none())
        {
            *partner = free.get_mut(&Fields(row, fields)).and_then(VecDeque::pop_front);
            partner.inspect(|index| self.is_taken[*index] = true);
        }
    }
}

impl Matcher {
    pub fn new(
        kind: Kind,
        given: Vec<usize>,
        replaced_owners: Option<FxHashSet<Value>>,
        today: &str,
    ) -> Self {
        let (counts, changes) = Default::default();
        Self { kind, given, replaced_owners, today: today.into(), counts, changes }
    }

    /// `stored` must hold every row that one of `rows` could be.
    pub fn take(&mut self, rows: Vec<Vec<Value>>, mut stored: Vec<StoredRow>) {
        let (partners, is_taken) = self.partners(&rows, &stored);
        for (mut row, partner) in rows.into_iter().zip(partners) {
            let Some(old) = partner.map(|index| &mut stored[index]) else {
                self.counts.added += 1;
                self.changes.new_rows.push(row);
                continue;
            };
            self.changes.rests_on.insert(old.import_id);
            if self.given.iter().all(|place| row[*place] == old.values[*place])
                || self.is_stale(&row, &old.values)
            {
                self.counts.unchanged += 1;
                continue;
            }
            self.given
                .iter()
                .for_each(|place| old.values[*place] = std::mem::take(&mut row[*place]));
            self.counts.updated += 1;
            self.changes.superseded.push(old.row_id);
            self.changes.new_rows.push(std::mem::take(&mut old.values));
        }
        stored
            .into_iter()
            .zip(is_taken)
            .filter(|(_, is_taken)| !is_taken)
            .for_each(|(old, _)| self.omit(old));
    }

    /// Puts a whole row in the place of a stored one.
    pub fn correct(&mut self, row: Vec<Value>, old: StoredRow) {
        self.changes.rests_on.insert(old.import_id);
        if row == old.values {
            self.counts.unchanged += 1;
            return;
        }
        self.counts.updated += 1;
        self.changes.superseded.push(old.row_id);
        self.changes.new_rows.push(row);
    }

    fn partners(
        &self,
        rows: &[Vec<Value>],
        stored: &[StoredRow],
    ) -> (Vec<Option<usize>>, Vec<bool>) {
        let mut pairing = Pairing {
            rows,
            stored,
            partners: vec![None; rows.len()],
            is_taken: vec![false; stored.len()],
        };
        match self.kind {
            _ if stored.is_empty() => {}
            Kind::Outages => {
                let [id, feeder, start, area, minutes, customers] =
                    ["id", "feeder", "start", "area", "minutes", "customers"]
                        .map(|field| self.kind.position(field));
                // Equal rows first, so that a change of order among look-alikes changes nothing.
                pairing.pair(&self.given, |_| true);
                pairing.pair(&[id, feeder, start, area], |_| true);
                // With neither id nor feeder, another area is another outage.
                let has_area = self.given.contains(&area);
                pairing.pair(&[id, feeder, start], |old| {
                    !has_area
                        || old[area].is_empty()
                        || !old[id].is_empty()
                        || !old[feeder].is_empty()
                });
                // The same outage, from one export with ids and one without.
                let has_id = self.given.contains(&id);
                pairing
                    .pair(&[feeder, start, minutes, customers], |old| has_id == old[id].is_empty());
                // And from one with feeders and one without, as when a file comes again with one
                // more --map.
                let has_feeder = self.given.contains(&feeder);
                pairing.pair(&[id, start], |old| {
                    !old[id].is_empty() && has_feeder == old[feeder].is_empty()
                });
                let lacks_names = |old: &[Value]| {
                    (old[feeder].is_empty() || !has_feeder) && (old[id].is_empty() || !has_id)
                };
                pairing.pair(&[start, minutes, customers, area], lacks_names);
                pairing.pair(&[start, minutes, customers], |old| {
                    lacks_names(old) && has_area == old[area].is_empty()
                });
            }
            kind if kind.has_names() => pairing.pair(&kind.key(), |_| true),
            _ => pairing.pair(&self.given, |_| true),
        }
        (pairing.partners, pairing.is_taken)
    }

    /// An export made while an outage was open must not undo the one that closed it.
    fn is_stale(&self, row: &[Value], old: &[Value]) -> bool {
        self.kind == Kind::Outages && self.replaced_owners.is_none() && {
            let minutes = self.kind.position("minutes");
            row[minutes].is_empty() && !old[minutes].is_empty()
        }
    }

    /// For a stored row that the file does not have.
    pub fn omit(&mut self, mut old: StoredRow) {
        if !self
            .replaced_owners
            .as_ref()
            .is_some_and(|owners| owners.contains(&old.values[self.kind.owner()]))
        {
            return;
        }
        // Equipment stays on record, since its history refers to it.
        if self.kind == Kind::Equipment {
            let retired = &mut old.values[self.kind.position("retired")];
            if retired.text().is_some_and(|date| *date <= *self.today) {
                return;
            }
            *retired = Value::Text(self.today.clone());
            self.changes.new_rows.push(old.values);
        }
        self.counts.removed += 1;
        self.changes.rests_on.insert(old.import_id);
        self.changes.superseded.push(old.row_id);
    }
}
