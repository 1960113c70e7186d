//! The rules between rows: repeated names, unknown names, loops, and what a feeder or a type must
//! have.

mod assets;
mod history;
mod switching;

use std::cell::OnceCell;
use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::draft::{Draft, Standing};
use super::matching::Fields;
use super::read::spelling::{brief, nearest, some_of};
use super::read::{Fault, Row, advice};
use super::{Options, hours};
use crate::error::Result;
use crate::model::table::Kind;

/// Looking for the name that was meant is slow, so only the first faults get it.
const MOST_SUGGESTIONS: usize = 50;

struct Checker<'a> {
    draft: &'a Draft,
    /// By table and entry.
    faults: Vec<(Kind, usize, Fault)>,
    warnings: BTreeSet<String>,
}

impl Draft {
    /// Gives a fault to every entry that cannot be taken. `stored` must hold what [`Self::needs`]
    /// asked for.
    pub fn check(
        &mut self,
        options: &Options,
        mixes_built_in: bool,
        names: &mut super::Names,
    ) -> Result<()> {
        hours::number(self, options);
        self.keep_what_is_omitted();
        self.add_built_in(mixes_built_in)?;
        history::settle_actions(self, names);
        run(self);
        self.warnings.extend(names.warnings());
        Ok(())
    }
}

fn run(draft: &mut Draft) {
    let pass = |draft: &mut Draft, check: fn(&mut Checker)| {
        let mut checker = Checker { draft, faults: Vec::new(), warnings: BTreeSet::new() };
        check(&mut checker);
        let Checker { faults, warnings, .. } = checker;
        let mut newly_bad = false;
        for (kind, index, fault) in faults {
            let Some(entry) = draft.entries.get_mut(&kind).map(|entries| &mut entries[index])
            else {
                continue;
            };
            newly_bad |= entry.record.faults.is_empty();
            if fault.place.is_none_or(|place| entry.record.is_sound(place)) {
                entry.record.faults.push(fault);
            }
        }
        (newly_bad, warnings)
    };
    pass(draft, |checker| checker.repeated_names());
    // A row that is left out takes with it the rows that refer to it.
    let warnings = loop {
        let (newly_bad, warnings) = pass(draft, |checker| checker.references());
        if !(newly_bad && draft.skip_bad) {
            break warnings;
        }
    };
    draft.warnings.extend(warnings);
    let mut obstacles = assets::stranded_equipment(draft);
    for (index, fault) in hours::gaps(draft) {
        let entry = &draft.entries(Kind::Load)[index];
        obstacles.push(entry.layout.problem(&entry.record.row, &fault));
    }
    draft.obstacles.extend(obstacles);
}

fn places<const N: usize>(kind: Kind, fields: [&str; N]) -> [usize; N] {
    fields.map(|field| kind.position(field))
}

type Names<'a> = FxHashMap<&'a str, FxHashMap<&'a str, Standing<'a>>>;

/// The rows of a table by their owner, and then by their own name.
fn names(draft: &Draft, kind: Kind) -> Names<'_> {
    let (owner, name) = (kind.owner(), kind.key().last().copied().unwrap_or_default());
    let mut names = Names::default();
    for row in draft.standing(kind) {
        names.entry(row.text(owner)).or_default().entry(row.text(name)).or_insert(row);
    }
    names
}

impl<'a> Checker<'a> {
    fn refuse(&mut self, kind: Kind, row: Standing, place: usize, reason: String) {
        self.faults
            .extend(row.entry.map(|index| (kind, index, Fault { place: Some(place), reason })));
    }

    /// The rows that this import brings.
    fn new_rows(&self, kind: Kind) -> Vec<Standing<'a>> {
        let rows = if self.draft.entries(kind).is_empty() {
            Vec::new()
        } else {
            self.draft.standing(kind)
        };
        rows.into_iter().filter(|row| row.entry.is_some()).collect()
    }

    fn suggestion<'n>(&self, name: &str, known: impl IntoIterator<Item = &'n &'n str>) -> String {
        let meant = (self.faults.len() < MOST_SUGGESTIONS)
            .then(|| nearest(name, known.into_iter().copied()))
            .flatten();
        meant.map_or(String::new(), |meant| format!(" (is it \"{}\"?)", brief(meant)))
    }

    fn repeated_names(&mut self) {
        for (kind, entries) in self.draft.entries.iter().filter(|(kind, _)| kind.has_names()) {
            let key = kind.key();
            let mut firsts: FxHashMap<Fields, usize> = FxHashMap::default();
            let joining = OnceCell::new();
            for (index, entry) in entries.iter().enumerate() {
                let record = &entry.record;
                let is_unnamed =
                    |place: &usize| record.values[*place].is_empty() && *kind != Kind::Ties;
                // A row that is set aside leaves its name to a later one.
                if key.iter().any(is_unnamed) || (self.draft.skip_bad && !record.faults.is_empty())
                {
                    continue;
                }
                let first = *firsts.entry(Fields(&record.values, &key)).or_insert(index);
                if first == index {
                    continue;
                }
                let first = match entries[first].record.row.number {
                    0 => "another row".into(),
                    number => format!("row {number}"),
                };
                let joining = joining.get_or_init(|| {
                    let rows: Vec<&Row> = entries.iter().map(|entry| &entry.record.row).collect();
                    advice::told_apart_by(&entry.layout, &rows, &key)
                        .filter(|_| entry.corrects.is_none())
                });
                let (place, cure) = match kind {
                    _ if joining.is_some() => (
                        key.last().copied(),
                        format!(
                            "Another column tells them apart. Try {}",
                            joining.as_deref().unwrap_or_default()
                        ),
                    ),
                    Kind::Load if entry.layout.header.has(kind.position("start")) => {
                        (Some(kind.position("start")), format!("Remove one. {}", hours::CLOCK_HINT))
                    }
                    Kind::Load | Kind::Maintenance | Kind::GeneratorOutages => {
                        (key.last().copied(), "Remove one, or correct it".into())
                    }
                    _ => (key.last().copied(), "Remove or rename one".into()),
                };
                let same = key
                    .iter()
                    .map(|place| kind.fields()[*place].name)
                    .collect::<Vec<_>>()
                    .join(" and ");
                self.faults.push((
                    *kind,
                    index,
                    Fault {
                        place,
                        reason: format!("it is repeated: {first} has the same {same}. {cure}"),
                    },
                ));
            }
        }
    }

    fn references(&mut self) {
        self.known_types(Kind::Actions);
        self.known_types(Kind::Equipment);
        self.actions();
        self.tree(Kind::Sections, "parent");
        self.customers();
        self.devices();
        self.ties();
        self.equipment();
        self.maintenance();
        self.tree(Kind::Generators, "after");
        self.belonging(Kind::GeneratorOutages, Kind::Generators, "unit");
        self.line_events();
    }

    /// For a table whose rows each name another of the same owner, or none.
    fn tree(&mut self, kind: Kind, link: &str) {
        let (owner, link, name) = (kind.owner(), kind.position(link), kind.key()[1]);
        let [owner_is, name_is] = [owner, name].map(|place| kind.fields()[place].name);
        let rows = self.new_rows(kind);
        let all = if rows.is_empty() { Names::default() } else { names(self.draft, kind) };
        // Whether each row that has been walked through leads to a source.
        let mut is_fed: FxHashMap<(&str, &str), Option<bool>> = FxHashMap::default();
        for first in rows.into_iter().filter(|row| !row.text(owner).is_empty()) {
            let (within, mut path, mut row) = (first.text(owner), Vec::<Standing>::new(), first);
            let known = &all[within];
            let verdict = loop {
                match is_fed.get(&(within, row.text(name))) {
                    Some(Some(verdict)) => break *verdict,
                    Some(None) => {
                        let ring = path.split_off(
                            path.iter()
                                .position(|other| other.text(name) == row.text(name))
                                .unwrap_or(0),
                        );
                        let members = some_of(ring.iter().map(|member| member.text(name)), 12);
                        for member in ring {
                            is_fed.insert((within, member.text(name)), Some(false));
                            self.refuse(
                                kind,
                                member,
                                link,
                                format!("this makes a loop through {members}. Change one of them"),
                            );
                        }
                        break false;
                    }
                    None => is_fed.insert((within, row.text(name)), None),
                };
                path.push(row);
                match (row.text(link), known.get(row.text(link))) {
                    ("", _) => break true,
                    (_, Some(next)) => row = *next,
                    (unknown, None) => {
                        let hint = self.suggestion(
                            unknown,
                            known.keys().filter(|other| **other != row.text(name)),
                        );
                        let reason = format!(
                            "unknown {name_is}: {owner_is} {within} has none of this name{hint}. \
                             Add it, correct this, or leave this empty"
                        );
                        self.refuse(kind, row, link, reason);
                        break false;
                    }
                }
            };
            for row in path {
                is_fed.insert((within, row.text(name)), Some(verdict));
                if !verdict && self.draft.skip_bad {
                    self.refuse(
                        kind,
                        row,
                        link,
                        format!("this {name_is} is left out. Mend its row"),
                    );
                }
            }
        }
    }
}
