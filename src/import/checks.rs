//! The rules between rows: repeated names, unknown names, loops, and what a feeder or a type must have.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Draft, Standing};
use super::matching::Fields;
use super::read::Fault;
use super::read::words::{brief, counted, nearest, some_of};
use super::{Problem, built_in, hours};
use crate::model::table::{Kind, Value};

/// Looking for the name that was meant is slow, so only the first faults get it.
const MOST_SUGGESTIONS: usize = 50;

struct Checker<'a> {
    draft: &'a Draft,
    /// By table and entry.
    faults: Vec<(Kind, usize, Fault)>,
    warnings: BTreeSet<String>,
}

pub(super) fn run(draft: &mut Draft) {
    let pass = |draft: &mut Draft, check: fn(&mut Checker)| {
        let mut checker = Checker { draft, faults: Vec::new(), warnings: BTreeSet::new() };
        check(&mut checker);
        let Checker { faults, warnings, .. } = checker;
        let mut newly_bad = false;
        for (kind, index, fault) in faults {
            let Some(entry) = draft.entries.get_mut(&kind).map(|entries| &mut entries[index]) else { continue };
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
    let mut obstacles = stranded_equipment(draft);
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

fn is_in_service(draft: &Draft, retired: &Value) -> bool {
    retired.text().is_none_or(|date| *date > *draft.today)
}

/// Stored equipment whose section `--replace` would remove.
fn stranded_equipment(draft: &Draft) -> Vec<Problem> {
    let Some(first) = draft.entries(Kind::Sections).first().filter(|_| draft.replace) else { return Vec::new() };
    let [feeder, name, section, retired] = places(Kind::Equipment, ["feeder", "equipment", "section", "retired"]);
    let sections = names(draft, Kind::Sections);
    let mut stranded: BTreeMap<(&str, &str), Vec<&str>> = BTreeMap::new();
    for asset in draft.standing(Kind::Equipment).into_iter().filter(|asset| asset.entry.is_none()) {
        let is_lost = sections.get(asset.text(feeder)).is_some_and(|known| !known.contains_key(asset.text(section)));
        if is_lost && is_in_service(draft, &asset.values[retired]) {
            stranded.entry((asset.text(feeder), asset.text(section))).or_default().push(asset.text(name));
        }
    }
    let problem = |((feeder, section), assets)| Problem {
        file: first.layout.file.clone(),
        reason: format!(
            "--replace would remove section {section} of feeder {feeder}, which holds {}. \
             Move or retire that equipment first, or replace both tables at once with `import folder --replace`",
            some_of::<&str>(assets, 5)
        ),
        ..Problem::default()
    };
    stranded.into_iter().map(problem).collect()
}

impl<'a> Checker<'a> {
    fn refuse(&mut self, kind: Kind, row: Standing, place: usize, reason: String) {
        self.faults.extend(row.entry.map(|index| (kind, index, Fault { place: Some(place), reason })));
    }

    /// The rows that this import brings.
    fn new_rows(&self, kind: Kind) -> Vec<Standing<'a>> {
        let rows = if self.draft.entries(kind).is_empty() { Vec::new() } else { self.draft.standing(kind) };
        rows.into_iter().filter(|row| row.entry.is_some()).collect()
    }

    fn suggestion<'n>(&self, name: &str, known: impl IntoIterator<Item = &'n &'n str>) -> String {
        let meant = (self.faults.len() < MOST_SUGGESTIONS).then(|| nearest(name, known.into_iter().copied())).flatten();
        meant.map_or(String::new(), |meant| format!(" (is it \"{}\"?)", brief(meant)))
    }

    fn repeated_names(&mut self) {
        for (kind, entries) in self.draft.entries.iter().filter(|(kind, _)| kind.has_names()) {
            let key = kind.key();
            let mut first_rows: FxHashMap<Fields, u64> = FxHashMap::default();
            for (index, entry) in entries.iter().enumerate() {
                let record = &entry.record;
                if key.iter().any(|place| record.values[*place].is_empty()) {
                    continue;
                }
                let first = *first_rows.entry(Fields(&record.values, &key)).or_insert(record.row.number);
                if first == record.row.number {
                    continue;
                }
                let (place, cure) = match kind {
                    Kind::Load if entry.layout.header.has(kind.position("start")) => {
                        (Some(kind.position("start")), format!("Remove one. {}", hours::CLOCK_HINT))
                    }
                    Kind::Load | Kind::Maintenance | Kind::GeneratorOutages => {
                        (key.last().copied(), "Remove one".into())
                    }
                    _ => (key.last().copied(), "Remove or rename one".into()),
                };
                let same = key.iter().map(|place| kind.fields()[*place].name).collect::<Vec<_>>().join(" and ");
                self.faults.push((
                    *kind,
                    index,
                    Fault { place, reason: format!("it is repeated: row {first} has the same {same}. {cure}") },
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
        self.equipment();
        self.maintenance();
        self.tree(Kind::Generators, "after");
        self.belonging(Kind::GeneratorOutages, Kind::Generators, "unit");
        self.line_events();
    }

    fn known_types(&mut self, kind: Kind) {
        let (types, place) = (names(self.draft, Kind::Types), kind.position("type"));
        for row in self.new_rows(kind).into_iter().filter(|row| !types.contains_key(row.text(place))) {
            let name = row.text(place);
            let built_in: Vec<&str> = built_in::type_names().collect();
            let cure = match (built_in.contains(&name), types.is_empty()) {
                (true, _) => ", or add --built-in to use the built-in prices for it".into(),
                (_, true) => format!(", or use a built-in one: {}", built_in.join(", ")),
                _ => String::new(),
            };
            let reason =
                format!("unknown type{}. Add it to the types table{cure}", self.suggestion(name, types.keys()));
            self.refuse(kind, row, place, reason);
        }
    }

    fn actions(&mut self) {
        let [name, renews] = places(Kind::Actions, ["type", "renews"]);
        let new_rate = Kind::Types.position("new_rate");
        let (types, actions) = (names(self.draft, Kind::Types), names(self.draft, Kind::Actions));
        let lacks_none = |name: &str| !actions.get(name).is_some_and(|known| known.contains_key("none"));
        let reason =
            |name: &str| format!("this type has no action `none`. Add a row to the actions such as: {name},none,0,1.1");
        let mut told = FxHashSet::default();
        for row in self.new_rows(Kind::Actions) {
            let Some(own_type) = types.get(row.text(name)).and_then(|rows| rows.values().next()) else { continue };
            if lacks_none(row.text(name)) && (told.insert(row.text(name)) || self.draft.skip_bad) {
                self.refuse(Kind::Actions, row, name, reason(row.text(name)));
            }
            if row.values[renews] == Value::Whole(1) && own_type.values[new_rate].is_empty() {
                self.refuse(
                    Kind::Actions,
                    row,
                    renews,
                    "its type has no new_rate to renew to. Give one in the types table".into(),
                );
            }
        }
        // Types may come before their actions, but not together with actions that leave them out.
        let name = Kind::Types.position("type");
        for row in self.new_rows(Kind::Types).into_iter().filter(|_| self.draft.entries.contains_key(&Kind::Actions)) {
            if !actions.contains_key(row.text(name)) {
                self.refuse(Kind::Types, row, name, reason(row.text(name)));
            }
        }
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
                        let ring = path
                            .split_off(path.iter().position(|other| other.text(name) == row.text(name)).unwrap_or(0));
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
                        let hint = self.suggestion(unknown, known.keys().filter(|other| **other != row.text(name)));
                        let reason = format!(
                            "unknown {name_is}: {owner_is} {within} has none of this name{hint}. Add it, correct this, or leave this empty"
                        );
                        self.refuse(kind, row, link, reason);
                        break false;
                    }
                }
            };
            for row in path {
                is_fed.insert((within, row.text(name)), Some(verdict));
                if !verdict && self.draft.skip_bad {
                    self.refuse(kind, row, link, format!("this {name_is} is left out. Mend its row"));
                }
            }
        }
    }

    fn customers(&mut self) {
        let [feeder, customers] = places(Kind::Sections, ["feeder", "customers"]);
        let sections = self.draft.standing(Kind::Sections);
        let mut settled: FxHashSet<&str> = sections
            .iter()
            .filter(|row| row.values[customers] != Value::Whole(0))
            .map(|row| row.text(feeder))
            .collect();
        for row in sections.iter().filter(|row| row.entry.is_some()) {
            if !settled.contains(row.text(feeder)) {
                let reason = "this feeder has no customers in any section, so it has no SAIFI. Give each section its own customers";
                self.refuse(Kind::Sections, *row, feeder, reason.into());
                settled.extend((!self.draft.skip_bad).then(|| row.text(feeder)));
            }
        }
    }

    fn equipment(&mut self) {
        let kind = Kind::Equipment;
        let [feeder, section, own_type, rate, retired] =
            places(kind, ["feeder", "section", "type", "failure_rate", "retired"]);
        let [sections, types, actions] =
            [Kind::Sections, Kind::Types, Kind::Actions].map(|kind| names(self.draft, kind));
        let type_rate = Kind::Types.position("failure_rate");
        let (mut without_rate, mut without_actions) = (0, BTreeSet::new());
        for row in self.new_rows(kind).into_iter().filter(|row| is_in_service(self.draft, &row.values[retired])) {
            let (within, name) = (row.text(feeder), row.text(section));
            match sections.get(within) {
                Some(known) if known.contains_key(name) => {}
                Some(known) => {
                    let hint = self.suggestion(name, known.keys());
                    let reason = format!(
                        "unknown section: feeder {within} has none of this name{hint}. Add it to the sections table, or correct this"
                    );
                    self.refuse(kind, row, section, reason);
                }
                None => {
                    let hint = self.suggestion(within, sections.keys());
                    self.refuse(
                        kind,
                        row,
                        feeder,
                        format!(
                            "this feeder has no sections{hint}, so section {name} is unknown. Import its sections first"
                        ),
                    );
                }
            }
            if let Some(found) = types.get(row.text(own_type)).and_then(|rows| rows.values().next()) {
                without_rate += usize::from(row.values[rate].is_empty() && found.values[type_rate].is_empty());
                without_actions.extend(Some(row.text(own_type)).filter(|name| !actions.contains_key(name)));
            }
        }
        if without_rate > 0 {
            let assets = counted(without_rate, "asset");
            self.warnings.insert(format!("no failure rate for {assets}. Before planning, give one in the equipment or types table, or apply a calibration"));
        }
        if !without_actions.is_empty() {
            self.warnings
                .insert(format!("no actions yet for {}. Import them before planning", some_of(without_actions, 12)));
        }
    }

    /// History may come before the list of what it is about. Once that list is there, it must agree.
    fn belonging(&mut self, kind: Kind, to: Kind, field: &str) {
        let (owner, name, all) = (kind.owner(), kind.position(field), names(self.draft, to));
        let owner_is = kind.fields()[owner].name;
        let mut unlisted = BTreeSet::new();
        for row in self.new_rows(kind) {
            match all.get(row.text(owner)) {
                None => drop(unlisted.insert(row.text(owner))),
                Some(known) if known.contains_key(row.text(name)) => {}
                Some(known) => {
                    let (within, hint) = (row.text(owner), self.suggestion(row.text(name), known.keys()));
                    let reason = format!(
                        "unknown {field}: {owner_is} {within} has none of this name{hint}. Add it to the {} table, or correct this",
                        to.name()
                    );
                    self.refuse(kind, row, name, reason);
                }
            }
        }
        if !unlisted.is_empty() {
            self.warnings.insert(format!(
                "the {} table has nothing yet for {owner_is} {}. Check the name, or import it",
                to.name(),
                some_of(unlisted, 8)
            ));
        }
    }

    fn maintenance(&mut self) {
        self.belonging(Kind::Maintenance, Kind::Equipment, "equipment");
        let [feeder, asset, action] = places(Kind::Maintenance, ["feeder", "equipment", "action"]);
        let [equipment, actions] = [Kind::Equipment, Kind::Actions].map(|kind| names(self.draft, kind));
        let own_type = Kind::Equipment.position("type");
        for row in self.new_rows(Kind::Maintenance) {
            let Some(asset) = equipment.get(row.text(feeder)).and_then(|known| known.get(row.text(asset))) else {
                continue;
            };
            if let Some(known) = actions.get(asset.text(own_type)).filter(|known| !known.contains_key(row.text(action)))
            {
                let known = some_of(known.keys().collect::<BTreeSet<_>>(), 12);
                let reason = format!(
                    "unknown action for type {}. Add it to the actions table, or give one of: {known}",
                    asset.text(own_type)
                );
                self.refuse(Kind::Maintenance, row, action, reason);
            }
        }
    }

    fn line_events(&mut self) {
        let (lines, line) = (names(self.draft, Kind::Lines), Kind::LineEvents.owner());
        for (index, entry) in self.draft.entries(Kind::LineEvents).iter().enumerate() {
            let row = Standing { entry: Some(index), values: &entry.record.values };
            if lines.is_empty() {
                self.warnings.insert("there are no lines yet. Import the lines table before planning".into());
            } else if !lines.contains_key(row.text(line)) {
                let reason = format!(
                    "unknown line{}. Import it in the lines table first, or correct this",
                    self.suggestion(row.text(line), lines.keys())
                );
                self.refuse(Kind::LineEvents, row, line, reason);
            }
        }
    }
}
