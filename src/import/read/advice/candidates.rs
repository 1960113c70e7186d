//! The unread columns that could hold a field, judged by their headings and by their values.

use std::sync::Arc;

use super::{Adviser, clues};
use crate::import::Options;
use crate::import::read::cells::CellReader;
use crate::import::read::dates::{self, DateOrder, Day};
use crate::import::read::numbers::DecimalMark;
use crate::import::read::sheet::Origin;
use crate::import::read::spelling::{folded, is_nothing, quoted, words};
use crate::import::read::units::{self, Heading, Stated};
use crate::import::read::{Header, Layout, REJECT_COLUMNS, Row};
use crate::model::table::{Field, Form, Kind, Value};
use crate::progress::Progress;

/// Columns that are looked at. Each costs a dry run.
const MOST_COLUMNS: usize = 200;

/// The columns for one field: one, or a date and a time of day.
#[derive(Debug, Clone, PartialEq)]
pub struct Offer {
    pub place: usize,
    pub columns: Vec<usize>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dating {
    DateAndTime,
    DateOnly,
    TimeOnly,
}

/// Whether at least four in five hold.
fn mostly(checks: impl IntoIterator<Item = bool>) -> bool {
    let (held, all) =
        checks.into_iter().fold((0, 0), |(held, all), holds| (held + usize::from(holds), all + 1));
    all > 0 && held * 5 >= all * 4
}

impl Adviser<'_> {
    pub(super) fn free_columns(&self) -> Vec<usize> {
        let is_own =
            |column: &usize| !REJECT_COLUMNS.contains(&self.header.names[*column].as_str());
        self.header.unused_columns().into_iter().filter(is_own).take(MOST_COLUMNS).collect()
    }

    pub(super) fn values(&self, column: usize) -> impl Iterator<Item = &str> {
        self.rows.iter().map(move |row| row.cell(column)).filter(|cell| !is_nothing(cell))
    }

    /// Columns as `--map` takes them: by name, or by number where the name would not do.
    pub(super) fn target(&self, columns: &[usize]) -> String {
        let name = |column: &usize| {
            let (names, name) = (&self.header.names, &self.header.names[*column]);
            let is_awkward = name.len() > 120
                || name.contains(|letter: char| letter.is_control() || "'+".contains(letter))
                || name.strip_prefix('#').is_some_and(|rest| rest.parse::<usize>().is_ok())
                || names.iter().filter(|other| *other == name).count() > 1;
            if is_awkward { format!("#{}", column + 1) } else { name.clone() }
        };
        columns.iter().map(name).collect::<Vec<_>>().join("+")
    }

    fn choice(&self, offer: &Offer) -> String {
        format!("{}={}", self.wanted.fields[offer.place].name, self.target(&offer.columns))
    }

    /// The flag, ready for a shell.
    pub(super) fn flag(&self, offer: &Offer) -> String {
        format!("--map {}", quoted(&self.choice(offer)))
    }

    pub(super) fn dating(&self, column: usize) -> Option<Dating> {
        // Only digits could be any number, so they count only under a heading such as "Time off".
        let says_time = clues::count_in("time hora*", &words(&self.header.names[column])) > 0;
        let dating = |cell: &str| match dates::read(cell.split(" - ").next().unwrap_or(cell)) {
            _ if says_time
                && (3..=4).contains(&cell.len())
                && cell.parse::<u32>().is_ok_and(|time| time <= 2400 && time % 100 < 60) =>
            {
                Some(Dating::TimeOnly)
            }
            Some(written) => match (written.day, written.seconds) {
                (None, _) => Some(Dating::TimeOnly),
                (Some(Day::Known(_) | Day::Unordered(_)), None | Some(0)) => Some(Dating::DateOnly),
                (Some(Day::Known(_) | Day::Unordered(_)), _) => Some(Dating::DateAndTime),
                _ => None,
            },
            None => None,
        };
        let all: Vec<Option<Dating>> = self.values(column).map(dating).collect();
        [Dating::DateAndTime, Dating::DateOnly, Dating::TimeOnly]
            .into_iter()
            .find(|dating| all.contains(&Some(*dating)))
            .filter(|_| mostly(all.iter().map(Option::is_some)))
    }

    /// The unread column with the time of day that belongs to this column of dates.
    pub(super) fn time_for(&self, date: usize) -> Option<usize> {
        let subject = |column: usize| {
            let mut words = words(&self.header.names[column]);
            words.retain(|word| {
                !["date", "time", "day", "clock", "data", "hora", "dt", "tm", "of"]
                    .contains(&&**word)
            });
            words
        };
        let mut times = self.free_columns();
        times.retain(|column| self.dating(*column) == Some(Dating::TimeOnly));
        times.retain(|column| {
            clues::count_in("durat* durac* elapsed length", &subject(*column)) == 0
        });
        let is_twin = |column: &usize| subject(*column) == subject(date);
        let is_dated = |column: &usize| self.dating(*column) == Some(Dating::DateOnly);
        let has_other_twin = |time: &usize| {
            (0..self.header.names.len().min(MOST_COLUMNS))
                .any(|other| other != date && subject(other) == subject(*time) && is_dated(&other))
        };
        times
            .iter()
            .copied()
            .find(is_twin)
            .or(times.into_iter().find(|time| *time == date + 1 && !has_other_twin(time)))
    }

    /// The ways to read a moment, each with how well its heading suits the field.
    fn moments(&self, place: usize) -> Vec<(usize, Offer)> {
        let (field, kind) = (&self.wanted.fields[place], self.wanted.kind);
        let mut found = Vec::new();
        for column in self.free_columns() {
            let columns = match self.dating(column) {
                Some(Dating::DateOnly) => {
                    [column].into_iter().chain(self.time_for(column)).collect()
                }
                Some(Dating::DateAndTime) => vec![column],
                // An end may be a time of day alone, on the day of the start.
                Some(Dating::TimeOnly) if field.name == "end" => vec![column],
                _ => continue,
            };
            let names: Vec<&str> =
                columns.iter().map(|column| self.header.names[*column].as_str()).collect();
            let strength = clues::strength(kind, field, &names.join(" "));
            let is_weak_time = strength == 0 && self.dating(column) == Some(Dating::TimeOnly);
            if !clues::rules_out(kind, field, &names.join(" ")) && !is_weak_time {
                found.push((strength, Offer { place, columns }));
            }
        }
        let paired: Vec<usize> = self
            .free_columns()
            .into_iter()
            .filter(|column| self.dating(*column) == Some(Dating::DateOnly))
            .filter_map(|date| self.time_for(date))
            .collect();
        found.retain(|(_, offer)| !paired.contains(&offer.columns[0]));
        found.retain(|(strength, offer)| {
            *strength > 0 || field.name != "start" || self.is_earliest(offer)
        });
        found
    }

    /// Whether no other unread time comes before this one. Nothing else speaks for a start whose heading says nothing.
    fn is_earliest(&self, start: &Offer) -> bool {
        let Some(end) = self.wanted.place("end") else { return true };
        let is_other_time = |column: &usize| {
            !start.columns.contains(column) && self.dating(*column) == Some(Dating::DateAndTime)
        };
        !self.free_columns().into_iter().filter(is_other_time).take(12).any(|column| {
            self.makes_sense(&[
                Offer { place: start.place, columns: vec![column] },
                Offer { place: end, columns: start.columns.clone() },
            ])
        })
    }

    /// Whether the column's unit is known, or does not matter.
    pub(super) fn is_measured(&self, field: &Field, column: usize) -> bool {
        let has_own_unit =
            |cell: &str| cell.contains(|letter: char| letter == ':' || letter.is_alphabetic());
        !units::is_physical(field)
            || ["age", "entry_age", "last_good_age"].contains(&field.name)
            || matches!(Heading::of(&self.header.names[column]).unit(field), Stated::Fits(_))
            || strsim::damerau_levenshtein(&folded(field.name), &folded(&self.header.names[column]))
                <= 2
            || mostly(self.values(column).map(has_own_unit))
    }

    /// The likeliest ways to read a field that survive a dry run. More than one is a tie.
    pub(super) fn candidates(&self, place: usize) -> Vec<Offer> {
        let field = &self.wanted.fields[place];
        let mut found = match field.form {
            Form::Moment => self.moments(place),
            _ => {
                let rated = |column: usize| {
                    (
                        clues::strength(self.wanted.kind, field, &self.header.names[column]),
                        Offer { place, columns: vec![column] },
                    )
                };
                self.free_columns()
                    .into_iter()
                    .map(rated)
                    .filter(|(strength, _)| *strength > 0)
                    .collect()
            }
        };
        // Customer minutes are told from customers only by their unit.
        found.retain(|(_, offer)| {
            field.name != "customer_minutes"
                || self.is_measured(field, offer.columns[0])
                || !folded(&self.header.names[offer.columns[0]]).contains("cust")
        });
        found.retain(|(strength, _)| {
            field.required || *strength > 0 || self.header.missing.contains(&field.name)
        });
        // The same number in every outage is how many there are, and not how many were off.
        let is_constant = |column: usize| {
            self.values(column).count() > 2
                && self.values(column).all(|cell| Some(cell) == self.values(column).next())
        };
        let counts_interrupted =
            self.wanted.kind == Some(Kind::Outages) && field.name == "customers";
        found.retain(|(strength, offer)| {
            !(counts_interrupted && *strength < 4 && is_constant(offer.columns[0]))
        });
        found.retain(|(_, offer)| self.makes_sense(std::slice::from_ref(offer)));
        let best = found.iter().map(|(strength, _)| *strength).max();
        found
            .into_iter()
            .filter(|(strength, _)| Some(*strength) == best)
            .map(|(_, offer)| offer)
            .collect()
    }

    /// Reads the first rows with these offers taken, in each order of day and month.
    pub(super) fn makes_sense(&self, offers: &[Offer]) -> bool {
        let mut options = self.options.clone();
        options.map = self
            .header
            .choices
            .iter()
            .cloned()
            .chain(offers.iter().map(|offer| self.choice(offer)))
            .collect();
        options.unit = self.header.units.clone();
        options.decimal = options.decimal.or(Some(DecimalMark::Point));
        let mut names = Row::of(self.header.names.iter().cloned());
        names.number = self.header.row;
        let mut header = Header::of(&names, self.wanted, &options);
        let below: Vec<Row> = self.header.units_row.iter().chain(self.rows).cloned().collect();
        header.refine(&below, self.wanted);
        if header.faults.len() > self.header.faults.len() {
            return false;
        }
        let layout = Arc::new(Layout {
            file: String::new(),
            path: String::new(),
            sheet: None,
            delimiter: b',',
            kind: self.wanted.kind,
            fields: self.wanted.fields.to_vec(),
            sample: Vec::new(),
            header,
            rejected_from: Vec::new(),
        });
        let orders =
            options.date_order.map_or(vec![DateOrder::Dmy, DateOrder::Mdy], |order| vec![order]);
        orders.into_iter().any(|order| {
            self.reads_well(
                &layout,
                &Options { date_order: Some(order), ..options.clone() },
                offers,
            )
        })
    }

    fn reads_well(&self, layout: &Arc<Layout>, options: &Options, offers: &[Offer]) -> bool {
        let (progress, origin) = (Progress::default(), Origin::Cells(Arc::new(self.rows.to_vec())));
        let mut cells = CellReader::new(layout.clone(), origin, options, &progress);
        let (mut are_read, mut are_ordered) = (Vec::new(), Vec::new());
        let is_offered = |place: usize| offers.iter().any(|offer| offer.place == place);
        let places = || (0..layout.fields.len()).filter(|place| layout.header.has(*place));
        let moments: Vec<usize> =
            places().filter(|place| layout.fields[*place].form == Form::Moment).collect();
        for row in self.rows {
            let mut values = vec![Value::Empty; layout.fields.len()];
            for place in places().filter(|place| is_offered(*place) || moments.contains(place)) {
                let value = cells.value(layout, row, place, &values[..place]).ok();
                // A time of day cannot be read until its start can.
                let awaits_start = layout.fields[place].name == "end" && moments.len() < 2;
                if is_offered(place) && value != Some(Value::Empty) {
                    are_read.push(value.is_some() || awaits_start);
                }
                values[place] = value.unwrap_or_default();
            }
            if let [start, end] = moments[..]
                && (is_offered(start) || is_offered(end))
            {
                are_ordered.extend(
                    values[start].whole().zip(values[end].whole()).map(|(from, to)| to.cmp(&from)),
                );
            }
        }
        let is_in_order = are_ordered.is_empty()
            || (mostly(are_ordered.iter().map(|order| order.is_ge()))
                && are_ordered.iter().any(|order| order.is_gt()));
        self.rows.is_empty() || (mostly(are_read) && is_in_order)
    }
}
