//! Types, actions, sections and equipment must agree with each other.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::{Checker, Names, names, places};
use crate::import::draft::Standing;
use crate::import::read::spelling::some_of;
use crate::import::{Draft, Problem, built_in};
use crate::model::table::{Kind, Value};
use crate::words::counted;

fn is_in_service(draft: &Draft, retired: &Value) -> bool {
    retired.text().is_none_or(|date| *date > *draft.today)
}

/// Stored equipment whose section `--replace` would remove.
pub(super) fn stranded_equipment(draft: &Draft) -> Vec<Problem> {
    let Some(first) = draft.entries(Kind::Sections).first().filter(|_| draft.replace) else {
        return Vec::new();
    };
    let [feeder, name, section, retired] =
        places(Kind::Equipment, ["feeder", "equipment", "section", "retired"]);
    let sections = names(draft, Kind::Sections);
    let mut stranded: BTreeMap<(&str, &str), Vec<&str>> = BTreeMap::new();
    for asset in draft.standing(Kind::Equipment).into_iter().filter(|asset| asset.entry.is_none()) {
        let is_lost = sections
            .get(asset.text(feeder))
            .is_some_and(|known| !known.contains_key(asset.text(section)));
        if is_lost && is_in_service(draft, &asset.values[retired]) {
            stranded
                .entry((asset.text(feeder), asset.text(section)))
                .or_default()
                .push(asset.text(name));
        }
    }
    let problem = |((feeder, section), assets)| Problem {
        file: first.layout.file.clone(),
        reason: format!(
            "--replace would remove section {section} of feeder {feeder}, which holds {}. Move or \
             retire that equipment first, or replace both tables at once with `import folder \
             --replace`",
            some_of::<&str>(assets, 5)
        ),
        ..Problem::default()
    };
    stranded.into_iter().map(problem).collect()
}

impl Checker<'_> {
    pub(super) fn known_types(&mut self, kind: Kind) {
        let (types, place) = (names(self.draft, Kind::Types), kind.position("type"));
        for row in
            self.new_rows(kind).into_iter().filter(|row| !types.contains_key(row.text(place)))
        {
            let name = row.text(place);
            let built_in: Vec<&str> = built_in::type_names().collect();
            let cure = match (built_in.contains(&name), types.is_empty()) {
                (true, _) => ", or add --built-in to use the built-in prices for it".into(),
                (_, true) => format!(", or use a built-in one: {}", built_in.join(", ")),
                _ => String::new(),
            };
            let reason = format!(
                "unknown type{}. Add it to the types table{cure}",
                self.suggestion(name, types.keys())
            );
            self.refuse(kind, row, place, reason);
        }
    }

    pub(super) fn actions(&mut self) {
        let [name, renews] = places(Kind::Actions, ["type", "renews"]);
        let new_rate = Kind::Types.position("new_rate");
        let (types, actions) = (names(self.draft, Kind::Types), names(self.draft, Kind::Actions));
        let lacks_none =
            |name: &str| !actions.get(name).is_some_and(|known| known.contains_key("none"));
        let reason = |name: &str| {
            format!(
                "this type has no action `none`. Add a row to the actions such as: \
                 {name},none,0,1.1"
            )
        };
        let mut told = FxHashSet::default();
        for row in self.new_rows(Kind::Actions) {
            let Some(own_type) = types.get(row.text(name)).and_then(|rows| rows.values().next())
            else {
                continue;
            };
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
        for row in self
            .new_rows(Kind::Types)
            .into_iter()
            .filter(|_| self.draft.entries.contains_key(&Kind::Actions))
        {
            if !actions.contains_key(row.text(name)) {
                self.refuse(Kind::Types, row, name, reason(row.text(name)));
            }
        }
    }

    pub(super) fn customers(&mut self) {
        let [feeder, customers] = places(Kind::Sections, ["feeder", "customers"]);
        let sections = self.draft.standing(Kind::Sections);
        let mut settled: FxHashSet<&str> = sections
            .iter()
            .filter(|row| row.values[customers] != Value::Whole(0))
            .map(|row| row.text(feeder))
            .collect();
        for row in sections.iter().filter(|row| row.entry.is_some()) {
            if !settled.contains(row.text(feeder)) {
                let reason = "this feeder has no customers in any section, so it has no SAIFI. \
                              Give each section its own customers";
                self.refuse(Kind::Sections, *row, feeder, reason.into());
                settled.extend((!self.draft.skip_bad).then(|| row.text(feeder)));
            }
        }
    }

    /// For a table whose rows each lie in a section.
    pub(super) fn known_section(&mut self, kind: Kind, row: Standing, sections: &Names) {
        let [feeder, section] = places(kind, ["feeder", "section"]);
        let (within, name) = (row.text(feeder), row.text(section));
        match sections.get(within) {
            Some(known) if known.contains_key(name) => {}
            Some(known) => {
                let hint = self.suggestion(name, known.keys());
                let reason = format!(
                    "unknown section: feeder {within} has none of this name{hint}. Add it to \
                         the sections table, or correct this"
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
                        "this feeder has no sections{hint}, so section {name} is unknown. \
                             Import its sections first"
                    ),
                );
            }
        }
    }

    pub(super) fn equipment(&mut self) {
        let kind = Kind::Equipment;
        let [own_type, rate, retired] = places(kind, ["type", "failure_rate", "retired"]);
        let [sections, types, actions] =
            [Kind::Sections, Kind::Types, Kind::Actions].map(|kind| names(self.draft, kind));
        let type_rate = Kind::Types.position("failure_rate");
        let (mut without_rate, mut without_actions) = (0, BTreeSet::new());
        for row in self
            .new_rows(kind)
            .into_iter()
            .filter(|row| is_in_service(self.draft, &row.values[retired]))
        {
            self.known_section(kind, row, &sections);
            if let Some(found) = types.get(row.text(own_type)).and_then(|rows| rows.values().next())
            {
                without_rate +=
                    usize::from(row.values[rate].is_empty() && found.values[type_rate].is_empty());
                without_actions
                    .extend(Some(row.text(own_type)).filter(|name| !actions.contains_key(name)));
            }
        }
        if without_rate > 0 {
            let assets = counted(without_rate, "asset");
            self.warnings.insert(format!(
                "no failure rate for {assets}. Before planning, give one in the equipment or \
                 types table, or apply a calibration"
            ));
        }
        if !without_actions.is_empty() {
            self.warnings.insert(format!(
                "no actions yet for {}. Import them before planning",
                some_of(without_actions, 12)
            ));
        }
    }
}
