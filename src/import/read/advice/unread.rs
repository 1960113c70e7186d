//! Columns that were not read, and plainly bear on the result.

use rustc_hash::{FxHashMap, FxHashSet};

use super::candidates::{Dating, Offer};
use super::{Adviser, clues, wanted_by};
use crate::import::Options;
use crate::import::read::spelling::{brief, quoted, words};
use crate::import::read::units::{self, Heading, Stated};
use crate::import::read::{Layout, Row};
use crate::model::table::{Field, Form, Kind};

/// Headings of a place within which names may start again from 1.
const PLACES: &str = "station substation plant site usina subestacao facility utility company";

/// A warning for each such column of a file that could be read.
pub fn passed_over(layout: &Layout, options: &Options) -> Vec<String> {
    if layout.header.is_aneel || layout.header.unused().is_empty() {
        return Vec::new();
    }
    let adviser = Adviser {
        header: &layout.header,
        wanted: &wanted_by(layout),
        options,
        rows: &layout.sample,
    };
    let warnings = [
        adviser.rivals(),
        adviser.near_misses(),
        adviser.strange_units(),
        adviser.lost_times(),
        adviser.bearings(),
        adviser.shared_names(),
    ];
    warnings.concat()
}

/// For rows that share their `key`: the flag that joins another column to their name, if that tells
/// them all apart.
pub fn told_apart_by(layout: &Layout, rows: &[&Row], key: &[usize]) -> Option<String> {
    let adviser = Adviser {
        header: &layout.header,
        wanted: &wanted_by(layout),
        options: &Options::default(),
        rows: &[],
    };
    let (place, outer) = adviser.name_within_place()?;
    let mut seen = FxHashSet::default();
    let mut is_new = |row: &&Row| {
        seen.insert((
            row.cell(outer).to_string(),
            key.iter().map(|place| layout.text(row, *place).into_owned()).collect::<Vec<_>>(),
        ))
    };
    rows.iter().all(&mut is_new).then(|| adviser.joined(place, outer))
}

impl Adviser<'_> {
    fn not_read(&self, column: usize) -> String {
        format!("the column \"{}\" was not read", brief(&self.header.names[column]))
    }

    /// Two columns that both fit one field, and do not agree.
    fn rivals(&self) -> Vec<String> {
        let header = self.header;
        let warning = |(place, column): &(usize, usize)| {
            let (field, read) = (&self.wanted.fields[*place], *header.columns[*place].first()?);
            let differs = self.rows.iter().any(|row| row.cell(read) != row.cell(*column));
            let is_amount = field.is_numeric() || field.form == Form::Flag;
            let offer = Offer { place: *place, columns: vec![*column] };
            (differs && is_amount && header.spare != Some(*place) && self.makes_sense(&[offer])).then(|| format!(
                "two columns fit {}. \"{}\" was read, and \"{}\" was not. To choose, name one with --map",
                field.name, brief(&header.title(*place)), brief(&header.names[*column])
            ))
        };
        header.rivals.iter().filter_map(warning).collect()
    }

    /// For each optional field with no column, the unread ones that may be it.
    fn near_misses(&self) -> Vec<String> {
        let has = |name: &str| self.wanted.place(name).is_some_and(|place| self.header.has(place));
        let either = self
            .wanted
            .kind
            .and_then(Kind::either)
            .filter(|pair| pair.iter().any(|name| has(name)));
        let warning = |place: usize| {
            let field = &self.wanted.fields[place];
            let mut ways = self.candidates(place);
            ways.retain(|offer| {
                !self.header.rivals.iter().any(|(_, column)| *column == offer.columns[0])
            });
            ways.retain(|offer| field.name != "count" || !self.numbers_the_rows(offer.columns[0]));
            Some(match &ways[..] {
                [] => return None,
                _ if either.is_some_and(|pair| pair.contains(&field.name)) => return None,
                [only] if self.is_measured(field, only.columns[0]) => {
                    format!(
                        "{}. If it is {}, give {}",
                        self.not_read(only.columns[0]),
                        field.name,
                        self.flag(only)
                    )
                }
                [first, ..] => format!(
                    "{}. {}",
                    self.not_read(first.columns[0]),
                    self.open_question(place, &ways)
                ),
            })
        };
        self.unread_fields().filter_map(warning).collect()
    }

    /// Columns that have a field's name, with a unit that is not the field's.
    fn strange_units(&self) -> Vec<String> {
        let warning = |place: usize| {
            let field =
                Some(&self.wanted.fields[place]).filter(|field| units::is_physical(field))?;
            let is_strange = |column: &usize| {
                let heading = Heading::of(&self.header.names[*column]);
                heading.stems().iter().any(|stem| self.wanted.known[place].is_called(stem))
                    && matches!(heading.unit(field), Stated::Misfit | Stated::Unknown)
            };
            let column = self.free_columns().into_iter().find(is_strange)?;
            Some(format!(
                "{}, since its unit cannot be converted to that of {} ({})",
                self.not_read(column),
                field.name,
                units::name_for(field)
            ))
        };
        self.unread_fields().filter_map(warning).collect()
    }

    fn numbers_the_rows(&self, column: usize) -> bool {
        let numbers: Vec<Option<i64>> = self.values(column).map(|cell| cell.parse().ok()).collect();
        numbers.len() > 2
            && numbers
                .windows(2)
                .all(|pair| pair[0].map(|number| number.saturating_add(1)) == pair[1])
    }

    /// A date that was read without the time of day beside it.
    fn lost_times(&self) -> Vec<String> {
        let warning = |(place, columns): (usize, &Vec<usize>)| {
            let is_moment = self.wanted.fields[place].form == Form::Moment;
            let date = *columns.first().filter(|_| is_moment && columns.len() == 1)?;
            let time =
                self.time_for(date).filter(|_| self.dating(date) == Some(Dating::DateOnly))?;
            let name = self.wanted.fields[place].name;
            let flag = self.flag(&Offer { place, columns: vec![date, time] });
            Some(format!(
                "{}, so every {name} is at midnight. If it is the time of day, give {flag}",
                self.not_read(time)
            ))
        };
        self.header.columns.iter().enumerate().filter_map(warning).collect()
    }

    /// Columns that no field can take: counts of rows, states, and the units of another column.
    fn bearings(&self) -> Vec<String> {
        let warning = |column: usize| {
            let heading = words(&self.header.names[column]);
            let mut values = self.values(column);
            let first = values.next()?;
            let varies = values.any(|other| other != first)
                || first.parse::<f64>().is_ok_and(|number| number > 1.0);
            let is_about = |(kind, words, unless, _): &&(Kind, &str, &str, &str)| {
                let is_idle = self.wanted.place(unless).is_some_and(|place| self.header.has(place));
                let is_other_count = heading.len() > 1
                    && clues::count_in("cust* client* call* crew* fuel", &heading) > 0;
                Some(*kind) == self.wanted.kind
                    && varies
                    && !is_other_count
                    && !is_idle
                    && clues::count_in(words, &heading) > 0
            };
            let measures = |(place, field): &(usize, &Field)| {
                let factor = self.header.scales[*place].as_ref().map_or(1.0, |scale| scale.factor);
                let is_unit = |cell: &str| matches!(units::alone(cell, field), Stated::Fits(scale) if scale.factor != factor);
                !self.header.columns[*place].is_empty()
                    && units::is_physical(field)
                    && self.values(column).any(|cell| {
                        !cell.contains(|letter: char| letter.is_ascii_digit()) && is_unit(cell)
                    })
            };
            let is_of_units = clues::count_in("unit units uom unidade", &heading) > 0;
            if let Some((_, field)) =
                self.wanted.fields.iter().enumerate().find(|pair| is_of_units && measures(pair))
            {
                return Some(format!(
                    "{}, and holds units. {} was read in another. Give its unit with --unit, or write it beside each value",
                    self.not_read(column),
                    field.name
                ));
            }
            clues::BEARINGS
                .iter()
                .find(is_about)
                .map(|(.., effect)| format!("{}. {effect}", self.not_read(column)))
        };
        self.free_columns().into_iter().filter_map(warning).collect()
    }

    /// The field whose names may repeat from place to place, and the column of those places.
    fn name_within_place(&self) -> Option<(usize, usize)> {
        let name = match self.wanted.kind? {
            Kind::Generators | Kind::GeneratorOutages => "unit",
            Kind::Feeders
            | Kind::Outages
            | Kind::Sections
            | Kind::Equipment
            | Kind::Maintenance => "feeder",
            _ => return None,
        };
        let place =
            self.wanted.place(name).filter(|place| self.header.columns[*place].len() == 1)?;
        let is_place = |column: &usize| {
            *column != self.header.columns[place][0]
                && clues::count_in(PLACES, &words(&self.header.names[*column])) > 0
        };
        let plant = self.wanted.place("plant").map_or(&[][..], |plant| &self.header.columns[plant]);
        Some((place, plant.iter().copied().chain(self.free_columns()).find(is_place)?))
    }

    fn joined(&self, place: usize, outer: usize) -> String {
        let target = self.target(&[outer, self.header.columns[place][0]]);
        format!("--map {}", quoted(&format!("{}={target}", self.wanted.fields[place].name)))
    }

    /// One name at two stations, which would be taken for one thing.
    fn shared_names(&self) -> Vec<String> {
        let Some((place, outer)) =
            self.name_within_place().filter(|(_, outer)| self.free_columns().contains(outer))
        else {
            return Vec::new();
        };
        let (inner, mut places) = (self.header.columns[place][0], FxHashMap::default());
        let mut rows = self
            .rows
            .iter()
            .filter(|row| !row.cell(inner).is_empty() && !row.cell(outer).is_empty());
        let shared = rows.find(|row| {
            *places.entry(row.cell(inner)).or_insert(row.cell(outer)) != row.cell(outer)
        });
        let warning = |row: &Row| {
            format!(
                "{}, and has several values for the {} \"{}\". If those are different things, give {}",
                self.not_read(outer),
                self.wanted.fields[place].name,
                brief(row.cell(inner)),
                self.joined(place, outer)
            )
        };
        shared.map(warning).into_iter().collect()
    }
}
