//! The areas and utilities of ANEEL's files, which may cover the whole country.
//!
//! An area's code is national, so it says whose an outage is. A feeder's name is not: the first
//! utility to use one keeps it, and any other has its own name added, as in `CEN-01 (BBB)`.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::read::Record;
use super::read::aneel::Whereabouts;
use super::read::spelling::some_of;
use crate::model::outage::OutageSummary;
use crate::model::table::{Changes, Kind, StoredRow, Value};

#[derive(Default)]
struct Area {
    name: Option<String>,
    /// Its place among the utilities.
    utility: Option<usize>,
    is_in_file: bool,
}

#[derive(Default)]
pub struct Utilities {
    utilities: Vec<String>,
    stored_utilities: usize,
    areas: FxHashMap<String, Area>,
    /// The utility that has each feeder's plain name.
    owners: FxHashMap<String, usize>,
    /// By an area's name and its utility's, the area that stands in for a missing code.
    stand_ins: FxHashMap<(String, String), String>,
    renamed: BTreeSet<String>,
    /// The places of an outage's feeder and area.
    places: [usize; 2],
}

fn area_places() -> [usize; 3] {
    ["area", "name", "utility"].map(|field| Kind::Areas.position(field))
}

fn number_of(utilities: &mut Vec<String>, name: &str) -> Option<usize> {
    let known = utilities.iter().position(|known| known.eq_ignore_ascii_case(name));
    known.or_else(|| {
        utilities.extend((!name.is_empty()).then(|| name.to_string()));
        (!name.is_empty()).then(|| utilities.len() - 1)
    })
}

impl Utilities {
    /// From the stored areas and history.
    pub fn new(areas: &[StoredRow], history: &OutageSummary) -> Self {
        let places = ["feeder", "area"].map(|field| Kind::Outages.position(field));
        let mut known = Self { places, ..Self::default() };
        for row in areas {
            let [code, name, utility] = area_places().map(|place| row.values[place].text());
            let utility = number_of(&mut known.utilities, utility.unwrap_or_default());
            let area = Area { name: name.map(str::to_string), utility, is_in_file: false };
            known.areas.insert(code.unwrap_or_default().into(), area);
        }
        for (feeder, history) in &history.feeders {
            let owner = history.areas.iter().find_map(|area| known.areas.get(area)?.utility);
            known.owners.extend(owner.map(|owner| (feeder.clone(), owner)));
        }
        Self { stored_utilities: known.utilities.len(), ..known }
    }

    /// Gives an outage an area if only its name is there, and a feeder that is its utility's own.
    pub fn settle(&mut self, columns: Whereabouts, Record { row, values, .. }: &mut Record) {
        let [feeder, area] = self.places;
        let cell = |column: Option<usize>| column.map_or("", |column| row.cell(column));
        let known =
            values[area].text().filter(|_| columns.has_codes).and_then(|code| self.areas.get(code));
        let utility = match known.filter(|area| area.is_in_file) {
            Some(area) => area.utility,
            None => {
                let (name, utility) = (cell(columns.area_name), cell(columns.utility));
                if !name.is_empty() && (!columns.has_codes || values[area].is_empty()) {
                    values[area] = Value::Text(self.stand_in(name, utility));
                }
                self.meet(values[area].text(), name, utility)
            }
        };
        let (Some(utility), Value::Text(name)) = (utility, &mut values[feeder]) else { return };
        match self.owners.get(name) {
            Some(owner) if *owner == utility => {}
            Some(_) => {
                *name = format!("{name} ({})", self.utilities[utility]);
                self.renamed.insert(name.clone());
            }
            None => drop(self.owners.insert(name.clone(), utility)),
        }
    }

    /// Returns the area's utility. That stays as it was first known, though companies are renamed.
    fn meet(&mut self, code: Option<&str>, name: &str, utility: &str) -> Option<usize> {
        let Some(code) = code else { return number_of(&mut self.utilities, utility) };
        let area = self.areas.entry(code.into()).or_default();
        area.name = area.name.take().or((!name.is_empty() && name != code).then(|| name.into()));
        area.utility = area.utility.or_else(|| number_of(&mut self.utilities, utility));
        area.is_in_file = true;
        area.utility
    }

    /// The code of the utility's one area of this name, and otherwise the name.
    fn stand_in(&mut self, name: &str, utility: &str) -> String {
        let Self { areas, utilities, stand_ins, .. } = self;
        let is_its = |area: &Area| {
            utility.is_empty()
                || area.utility.is_none_or(|own| utilities[own].eq_ignore_ascii_case(utility))
        };
        let find = || {
            let is_named = |area: &Area| {
                area.name.as_ref().is_some_and(|own| own.to_lowercase() == name.to_lowercase())
            };
            let mut codes = areas.iter().filter(|(_, area)| is_named(area) && is_its(area));
            match (codes.next(), codes.next()) {
                (Some((code, _)), None) => code.clone(),
                _ if areas.get(name).is_none_or(is_its) => name.to_string(),
                _ => format!("{name} ({utility})"),
            }
        };
        stand_ins.entry((name.into(), utility.into())).or_insert_with(find).clone()
    }

    /// The names and utilities that the `stored` areas lack. Those in `given` are the user's to say.
    pub fn new_areas(&self, stored: Vec<StoredRow>, given: &BTreeSet<String>) -> Changes {
        let [code, name, utility] = area_places();
        let stored: FxHashMap<&str, &StoredRow> =
            stored.iter().filter_map(|row| Some((row.values[code].text()?, row))).collect();
        let mut areas: Vec<_> = self
            .areas
            .iter()
            .filter(|(code, area)| area.is_in_file && !given.contains(*code))
            .collect();
        areas.sort_unstable_by_key(|(code, _)| *code);
        let mut changes = Changes::default();
        for (its_code, area) in areas {
            let old = stored.get(its_code.as_str());
            let mut row = old
                .map_or(vec![Value::Empty; Kind::Areas.fields().len()], |old| old.values.clone());
            let facts = [
                (name, area.name.as_ref()),
                (utility, area.utility.map(|own| &self.utilities[own])),
            ];
            let news: Vec<_> = facts
                .into_iter()
                .filter(|(place, _)| row[*place].is_empty())
                .filter_map(|(place, fact)| Some((place, fact?)))
                .collect();
            if news.is_empty() {
                continue;
            }
            for (place, fact) in news.into_iter().chain([(code, its_code)]) {
                row[place] = Value::Text(fact.clone());
            }
            changes.new_rows.push(row);
            changes.superseded.extend(old.map(|old| old.row_id));
            changes.rests_on.extend(old.map(|old| old.import_id));
        }
        changes
    }

    pub fn warnings(&self) -> Vec<String> {
        let several = (self.utilities.len() > self.stored_utilities.max(1)).then(|| {
            format!(
                "the outages are now those of {} utilities: {}. Indices over all of them mix the \
             utilities, so ask for them --by area, or give each utility its own --db",
                self.utilities.len(),
                some_of(&self.utilities, 5)
            )
        });
        let renamed = (!self.renamed.is_empty()).then(|| format!(
            "feeders that share a name with another utility's were given their own utility's too: {}",
            some_of(&self.renamed, 5)
        ));
        several.into_iter().chain(renamed).collect()
    }
}
