//! The tables of one import, held whole, beside the stored rows that they touch.
//!
//! Outages refer to nothing and can be many, so they are streamed instead.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::matching::Fields;
use super::read::spelling::some_of;
use super::read::{Document, Input, Layout, Record, TableReader, Wanted};
use super::{Matcher, Names, Options, Problem, Records, built_in};
use crate::error::Result;
use crate::model::table::{Kind, NameColumn, StoredRow, Value};
use crate::progress::Progress;

pub struct Entry {
    pub layout: Arc<Layout>,
    pub record: Record,
    /// The stored row that it takes the place of, where that is not found by its key.
    pub corrects: Option<StoredRow>,
    is_built_in: bool,
}

impl Entry {
    /// A row of the user's.
    pub fn new(layout: Arc<Layout>, record: Record) -> Self {
        Self { layout, record, corrects: None, is_built_in: false }
    }
}

#[derive(Default)]
pub struct Draft {
    pub replace: bool,
    pub skip_bad: bool,
    /// YYYY-MM-DD.
    pub today: String,
    pub entries: BTreeMap<Kind, Vec<Entry>>,
    pub stored: BTreeMap<Kind, Vec<StoredRow>>,
    /// Problems that leaving rows out cannot cure.
    pub obstacles: Vec<Problem>,
    pub warnings: Vec<String>,
}

/// A row as it will stand after the import.
#[derive(Clone, Copy)]
pub(super) struct Standing<'a> {
    /// Its place among the entries, unless it is a stored row that stays.
    pub entry: Option<usize>,
    pub values: &'a [Value],
}

impl<'a> Standing<'a> {
    pub fn text(&self, place: usize) -> &'a str {
        self.values[place].text().unwrap_or_default()
    }
}

impl Draft {
    /// Reads a table whole, and returns its number of rows.
    pub fn add(&mut self, kind: Kind, records: &mut Records, names: &mut Names) -> Result<usize> {
        let (mut entries, mut record) = (Vec::new(), Record::default());
        while records.read(&mut record)? {
            entries.push(Entry::new(records.reader.layout.clone(), record.clone()));
        }
        let mut rows: Vec<_> =
            entries.iter_mut().map(|entry| &mut entry.record.values[..]).collect();
        for column in NameColumn::of(kind) {
            names.settle_file(&column, &mut rows)?;
        }
        let (count, earlier) = (entries.len(), self.entries.entry(kind).or_default());
        // Of two files that name the same thing, the later one holds.
        if kind.has_names() && kind != Kind::Load && !earlier.is_empty() {
            let key = kind.key();
            let names: FxHashSet<Fields> =
                entries.iter().map(|entry| Fields(&entry.record.values, &key)).collect();
            earlier.retain(|entry| !names.contains(&Fields(&entry.record.values, &key)));
        }
        earlier.append(&mut entries);
        Ok(count)
    }

    pub fn entries(&self, kind: Kind) -> &[Entry] {
        self.entries.get(&kind).map_or(&[], Vec::as_slice)
    }

    pub(super) fn stored(&self, kind: Kind) -> &[StoredRow] {
        self.stored.get(&kind).map_or(&[], Vec::as_slice)
    }

    fn owners(&self, kind: Kind) -> impl Iterator<Item = &Value> {
        let owner = kind.owner();
        self.entries(kind).iter().map(move |entry| &entry.record.values[owner])
    }

    /// The stored rows that checking and matching need: those of some owners, or all.
    pub fn needs(&self) -> BTreeMap<Kind, Option<FxHashSet<Value>>> {
        let mut needs: BTreeMap<Kind, Option<FxHashSet<Value>>> = BTreeMap::new();
        for kind in self.entries.keys().filter(|kind| **kind != Kind::Outages) {
            let others: &[Kind] = match kind {
                Kind::Types | Kind::Actions => &[Kind::Types, Kind::Actions],
                Kind::Sections if self.replace => &[Kind::Equipment],
                Kind::Ties => &[Kind::Sections],
                Kind::Equipment => &[Kind::Sections, Kind::Types, Kind::Actions],
                Kind::Maintenance => &[Kind::Equipment, Kind::Actions],
                Kind::LineEvents => &[Kind::Lines],
                Kind::GeneratorOutages => &[Kind::Generators],
                _ => &[],
            };
            let owners: FxHashSet<&Value> = self.owners(*kind).collect();
            for other in others.iter().chain([kind]) {
                let is_small = matches!(other, Kind::Types | Kind::Actions | Kind::Lines);
                if let Some(known) =
                    needs.entry(*other).or_insert_with(|| (!is_small).then(FxHashSet::default))
                {
                    known.extend(owners.iter().copied().cloned());
                }
            }
        }
        needs
    }

    /// Built-in prices may be in another currency, so they join the user's own only on request.
    pub(super) fn add_built_in(&mut self, mixes: bool) -> Result<()> {
        let flag = Kind::Types.position("built_in");
        if !mixes
            && self.standing(Kind::Types).iter().any(|row| row.values[flag] != Value::Whole(1))
        {
            return Ok(());
        }
        let mut named: FxHashSet<Value> = FxHashSet::default();
        for kind in [Kind::Types, Kind::Actions, Kind::Equipment] {
            let place = kind.position("type");
            named.extend(self.entries(kind).iter().map(|entry| entry.record.values[place].clone()));
        }
        let (options, progress) =
            (Options { set: vec!["built_in=1".into()], ..Options::default() }, Progress::default());
        let mut used: Vec<String> = Vec::new();
        for (kind, content) in [(Kind::Types, built_in::TYPES), (Kind::Actions, built_in::ACTIONS)]
        {
            let mut lacking = named.clone();
            for row in self.standing(kind) {
                lacking.remove(&row.values[kind.owner()]);
            }
            if lacking.is_empty() {
                continue;
            }
            let document = Document::open(
                &Input::bytes(format!("the built-in {}", kind.name()), content.into()),
                &options,
            )?;
            let mut reader = TableReader::open(
                &document,
                &Wanted::table(kind, Vec::new()),
                &options,
                &progress,
            )?;
            let mut record = Record::default();
            while reader.read(&mut record)? {
                if lacking.contains(&record.values[kind.owner()]) {
                    used.extend(record.values[kind.owner()].text().map(str::to_string));
                    let entry = Entry {
                        is_built_in: true,
                        ..Entry::new(reader.layout.clone(), record.clone())
                    };
                    self.entries.entry(kind).or_default().push(entry);
                }
            }
        }
        used.sort_unstable();
        used.dedup();
        if !used.is_empty() {
            self.warnings.push(format!(
                "built-in prices from Brazilian studies stand in for {}. Import your own types \
                 and actions to replace them",
                some_of(used, 12)
            ));
        }
        Ok(())
    }

    /// The rows of a table with names. A bad row counts unless it is to be skipped, so that one
    /// mistake is not reported again on every row that refers to it.
    pub(super) fn standing(&self, kind: Kind) -> Vec<Standing<'_>> {
        let entries = self.entries(kind).iter().enumerate();
        let mut rows: Vec<Standing> = entries
            .filter(|(_, entry)| !self.skip_bad || entry.record.faults.is_empty())
            .map(|(index, entry)| Standing { entry: Some(index), values: &entry.record.values })
            .collect();
        if !self.stored(kind).is_empty() {
            let (key, owner) = (kind.key(), kind.owner());
            let names: FxHashSet<Fields> =
                rows.iter().map(|row| Fields(row.values, &key)).collect();
            let replaced: FxHashSet<&Value> = self.owners(kind).filter(|_| self.replace).collect();
            let stays = |old: &&StoredRow| {
                !names.contains(&Fields(&old.values, &key))
                    && !replaced.contains(&old.values[owner])
            };
            rows.extend(
                self.stored(kind)
                    .iter()
                    .filter(stays)
                    .map(|old| Standing { entry: None, values: &old.values }),
            );
        }
        rows
    }

    /// What the good rows change in each table.
    pub fn into_matches(mut self) -> Vec<(Kind, Matcher)> {
        let kinds: Vec<Kind> = self.entries.keys().copied().collect();
        let matched = |kind: Kind| {
            let owners = self.replace.then(|| {
                self.owners(kind).collect::<FxHashSet<_>>().into_iter().cloned().collect()
            });
            let mut matcher =
                Matcher::new(kind, (0..kind.fields().len()).collect(), owners, &self.today);
            let entries = self.entries.remove(&kind).unwrap_or_default();
            // The counts are those of the user's rows.
            matcher.counts.added -= entries
                .iter()
                .filter(|entry| entry.is_built_in && entry.record.faults.is_empty())
                .count() as i64;
            let mut rows = Vec::new();
            for entry in entries.into_iter().filter(|entry| entry.record.faults.is_empty()) {
                match entry.corrects {
                    Some(old) => matcher.correct(entry.record.values, old),
                    None => rows.push(entry.record.values),
                }
            }
            matcher.take(rows, self.stored.remove(&kind).unwrap_or_default());
            (kind, matcher)
        };
        kinds.into_iter().map(matched).collect()
    }
}
