//! Matches a file's rows with the stored ones: each is added, updated or unchanged.

use std::collections::VecDeque;
use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHashSet};

use super::copies::{self, is_rounded, is_total, loose, may_agree, minute_of, same_time, within};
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

/// Stored rows of one key that are tried for a row. Only a file without times of day has more.
const MOST_TRIED: usize = 256;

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
    /// The outages come from ANEEL, whose areas are national and whose ids are each utility's own.
    pub is_aneel: bool,
    pub again: Again,
}

/// The rows that had come before in another form, or may have.
#[derive(Debug, Default, Clone, Copy)]
pub struct Again {
    /// Matched with an original that has more seconds or zeros, or another letter case.
    pub copies: usize,
    /// Totals that took the place of smaller ones.
    pub totals: usize,
    /// Added, though they look like stored rows.
    pub look_alikes: usize,
}

/// For each row of the file, the stored row that it is.
struct Pairing<'a> {
    rows: &'a [Vec<Value>],
    stored: &'a [StoredRow],
    partners: Vec<Option<usize>>,
    is_taken: Vec<bool>,
}

impl<'a> Pairing<'a> {
    /// Pairs free rows that agree in these fields, first repeat with first repeat.
    fn pair(&mut self, fields: &[usize], may_be_paired: impl Fn(&[Value]) -> bool) {
        self.pair_by(|row| Fields(row, fields), may_be_paired, |_, _| true);
    }

    /// The same for any key, where the new row and the stored one also `agree`.
    fn pair_by<K: Hash + Eq>(
        &mut self,
        key: impl Fn(&'a [Value]) -> K,
        may_be_paired: impl Fn(&[Value]) -> bool,
        agree: impl Fn(&[Value], &[Value]) -> bool,
    ) {
        let mut free: FxHashMap<K, VecDeque<usize>> = FxHashMap::default();
        for (index, row) in self.stored.iter().enumerate() {
            if !self.is_taken[index] && may_be_paired(&row.values) {
                free.entry(key(&row.values)).or_default().push_back(index);
            }
        }
        for (row, partner) in self.rows.iter().zip(&mut self.partners) {
            if partner.is_some() || free.is_empty() {
                continue;
            }
            let Some(olds) = free.get_mut(&key(row)) else { continue };
            let fitting =
                olds.iter().take(MOST_TRIED).position(|old| agree(row, &self.stored[*old].values));
            *partner = fitting.and_then(|place| olds.remove(place));
            partner.inspect(|index| self.is_taken[*index] = true);
        }
    }

    /// Pairs each total of line events with the stored one of its line and kind, if all have grown.
    /// Otherwise they are as likely those of another period. Returns how many.
    fn pair_totals(&mut self) -> usize {
        let [line, kind, count] =
            ["line", "kind", "count"].map(|field| Kind::LineEvents.position(field));
        let mut totals: FxHashMap<[&Value; 2], [Vec<usize>; 2]> = FxHashMap::default();
        let new = self.rows.iter().enumerate().map(|(index, row)| (0, index, row));
        let old = self.stored.iter().enumerate().map(|(index, old)| (1, index, &old.values));
        for (side, index, row) in new.chain(old).filter(|(.., row)| is_total(row)) {
            totals.entry([&row[line], &row[kind]]).or_default()[side].push(index);
        }
        let pairs: Vec<(usize, usize)> = totals
            .values()
            .filter_map(|[new, old]| match (&new[..], &old[..]) {
                (&[new], &[old]) if self.partners[new].is_none() => Some((new, old)),
                _ => None,
            })
            .collect();
        if pairs.iter().any(|(new, old)| {
            self.rows[*new][count].whole() < self.stored[*old].values[count].whole()
        }) {
            return 0;
        }
        for (new, old) in &pairs {
            (self.partners[*new], self.is_taken[*old]) = (Some(*old), true);
        }
        pairs.len()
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
        Self {
            kind,
            given,
            replaced_owners,
            today: today.into(),
            counts,
            changes,
            is_aneel: false,
            again: Again::default(),
        }
    }

    /// `stored` must hold every row that one of `rows` could be.
    pub fn take(&mut self, rows: Vec<Vec<Value>>, mut stored: Vec<StoredRow>) {
        let (partners, is_taken) = self.partners(&rows, &stored);
        for (mut row, partner) in rows.into_iter().zip(partners) {
            let Some(old) = partner.map(|index| &mut stored[index]) else {
                self.counts.added += 1;
                self.changes.added.push(self.changes.new_rows.len());
                self.changes.new_rows.push(row);
                continue;
            };
            self.changes.rests_on.insert(old.import_id);
            self.again.copies += usize::from(copies::restore(self.kind, &mut row, &old.values));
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
        &mut self,
        rows: &[Vec<Value>],
        stored: &[StoredRow],
    ) -> (Vec<Option<usize>>, Vec<bool>) {
        let mut pairing = Pairing {
            rows,
            stored,
            partners: vec![None; rows.len()],
            is_taken: vec![false; stored.len()],
        };
        let kind = self.kind;
        match kind {
            _ if stored.is_empty() => return (pairing.partners, pairing.is_taken),
            _ if kind.has_names() => pairing.pair(&kind.key(), |_| true),
            // Equal rows first, so that a change of order among look-alikes changes nothing.
            _ => pairing.pair(&self.given, |_| true),
        }
        match kind {
            Kind::Outages => self.pair_outages(&mut pairing),
            Kind::GeneratorOutages | Kind::LineEvents => {
                let what = kind.position(if kind == Kind::LineEvents { "kind" } else { "unit" });
                let (owner, start) = (kind.owner(), kind.position("start"));
                pairing.pair_by(
                    |row| (&row[owner], &row[what], minute_of(&row[start])),
                    |old| !old[start].is_empty(),
                    |row, old| {
                        same_time(&row[start], &old[start])
                            && (kind.has_names() || {
                                let hours = kind.position("hours");
                                within(&row[hours], &old[hours], 0.05)
                            })
                    },
                );
            }
            _ => {}
        }
        if kind == Kind::LineEvents {
            self.again.totals += pairing.pair_totals();
        }
        if matches!(kind, Kind::Lifetimes | Kind::LineEvents) && self.replaced_owners.is_none() {
            let added = rows.iter().zip(&pairing.partners).filter(|(_, partner)| partner.is_none());
            let left_out = stored.iter().zip(&pairing.is_taken).filter(|(_, is_taken)| !**is_taken);
            self.again.look_alikes += copies::look_alikes(
                kind,
                &added.map(|(row, _)| &row[..]).collect::<Vec<_>>(),
                &left_out.map(|(old, _)| &old.values[..]).collect::<Vec<_>>(),
            );
        }
        (pairing.partners, pairing.is_taken)
    }

    /// From the surest likeness to the weakest.
    fn pair_outages(&self, pairing: &mut Pairing) {
        let [id, feeder, start, end, area, minutes, customers] =
            ["id", "feeder", "start", "end", "area", "minutes", "customers"]
                .map(|field| self.kind.position(field));
        let [has_id, has_feeder, has_area] =
            [id, feeder, area].map(|place| self.given.contains(&place));
        let loose_key =
            |row: &[Value]| (minute_of(&row[start]), loose(&row[id]), loose(&row[feeder]));
        let is_there = |row: &[Value], old: &[Value]| {
            same_time(&row[start], &old[start]) && may_agree(&row[area], &old[area])
        };
        let is_copy = |row: &[Value], old: &[Value]| {
            is_there(row, old) && (row[end] == old[end] || within(&row[end], &old[end], 60.0))
        };
        pairing.pair_by(|row| (loose_key(row), &row[customers]), |_| true, is_copy);
        pairing.pair(&[id, feeder, start, area], |_| true);
        // With neither id nor feeder, another area is another outage. So it is in ANEEL's files,
        // unless the one has a name where the other has a code.
        let is_named = |old: &[Value]| !old[id].is_empty() || !old[feeder].is_empty();
        let is_code =
            |row: &[Value]| row[area].text().is_some_and(|area| area.parse::<u64>().is_ok());
        pairing.pair_by(
            |row| [&row[id], &row[feeder], &row[start]],
            |old| !has_area || old[area].is_empty() || is_named(old),
            |row, old| !(self.is_aneel && is_code(row) && is_code(old)),
        );
        // A copy that was also brought up to date.
        pairing.pair_by(loose_key, is_named, is_there);
        // The same outage, from one export with ids and one without, or with ids that were rounded.
        pairing.pair(&[feeder, start, minutes, customers], |old| has_id == old[id].is_empty());
        pairing.pair_by(
            |row| (minute_of(&row[start]), loose(&row[feeder]), &row[customers]),
            |_| true,
            |row, old| {
                is_copy(row, old)
                    && (has_id == old[id].is_empty()
                        || is_rounded(&row[id], &old[id])
                        || is_rounded(&old[id], &row[id]))
            },
        );
        // And from one with feeders and one without, as when a file comes again with one more --map.
        pairing.pair_by(
            |row| [&row[id], &row[start]],
            |old| !old[id].is_empty() && has_feeder == old[feeder].is_empty(),
            |row, old| !self.is_aneel || may_agree(&row[area], &old[area]),
        );
        let lacks_names = |old: &[Value]| {
            (old[feeder].is_empty() || !has_feeder) && (old[id].is_empty() || !has_id)
        };
        pairing.pair(&[start, minutes, customers, area], lacks_names);
        pairing.pair(&[start, minutes, customers], |old| {
            lacks_names(old) && has_area == old[area].is_empty()
        });
        // The first release named some of ANEEL's feeders by their code or their substation alone.
        let is_part = |row: &[Value], old: &[Value]| match (row[feeder].text(), old[feeder].text())
        {
            (Some(new), Some(old)) => new.contains(old),
            _ => true,
        };
        pairing.pair_by(
            |row| [id, start, area, minutes, customers].map(|place| &row[place]),
            |old| self.is_aneel && !old[id].is_empty(),
            is_part,
        );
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
