//! What can be read without a fault, and is still hard to believe.

use chrono::Datelike;

use super::dates::{DAY, Day};
use super::header::is_value;
use super::spelling::brief;
use super::{Layout, Row, units};
use crate::model::outage::clock;
use crate::model::table::{Kind, Value};

/// A spreadsheet that opens dates in the other order turns those that it can into dates with day
/// and month swapped, and leaves those after the 12th as text.
#[derive(Default)]
pub struct Swaps {
    /// The first row with a date that would be another if swapped.
    early: Option<u64>,
    late: Option<u64>,
    is_ruled_out: bool,
}

impl Swaps {
    pub fn see(&mut self, day: Option<Day>, row: u64) {
        match day.filter(|_| !self.is_ruled_out) {
            Some(Day::Known(day) | Day::Serial(day)) => {
                let date = clock(day * DAY).date();
                self.is_ruled_out = date.day() > 12;
                self.early = self.early.or((date.day() != date.month()).then_some(row));
            }
            Some(Day::Unordered([first, second, _])) => {
                self.is_ruled_out = first.max(second) <= 12;
                self.late = self.late.or(Some(row));
            }
            _ => {}
        }
    }

    pub fn warning(&self) -> Option<String> {
        let (early, late) = self.early.zip(self.late).filter(|_| !self.is_ruled_out)?;
        Some(format!(
            "a spreadsheet seems to have swapped day and month in some dates. Every date cell (as in \
             row {early}) has a day up to 12, and every date in text (as in row {late}) a later one. \
             Import the original export instead, and undo this import"
        ))
    }
}

/// Fields that no real table has at zero throughout.
const NEVER_ALL_ZERO: &[&str] = &[
    "minutes",
    "customers",
    "length_km",
    "quantity",
    "demand_kw",
    "hours",
    "mw",
    "age",
    "count",
    "multiplier",
];

/// Values beyond these are more likely in another unit, which follows.
const CEILINGS: &[(Kind, &str, f64, &str)] = &[
    (Kind::Actions, "multiplier", 20.0, "%"),
    (Kind::Feeders, "length_km", 3000.0, "m"),
    (Kind::Feeders, "demand_kw", 500_000.0, "w"),
    (Kind::Areas, "saidi_limit", 100.0, "min"),
    (Kind::Sections, "switch_hours", 24.0, "min"),
    (Kind::Ties, "switch_hours", 24.0, "min"),
    (Kind::Generators, "capacity_mw", 20_000.0, "kw"),
    (Kind::Load, "mw", 2e6, "kw"),
];

/// Watches the values of one table go by.
pub struct Extremes {
    /// The fields that have held nothing but zeros, and how many.
    zeros: Vec<(usize, usize)>,
    /// A field, its ceiling and likely unit, and the first row above it.
    ceilings: Vec<(usize, f64, &'static str, Option<u64>)>,
}

impl Extremes {
    pub fn new(layout: &Layout) -> Self {
        let fields = layout.fields.iter().enumerate();
        // Crew hours may be unknown, and sections may have no demand of their own.
        let is_watched = |name: &str| {
            NEVER_ALL_ZERO.contains(&name)
                && !matches!(
                    (layout.kind, name),
                    (None | Some(Kind::Sections), _) | (Some(Kind::Actions), "hours")
                )
        };
        let ceilings = CEILINGS.iter().filter(|(kind, ..)| Some(*kind) == layout.kind);
        Self {
            zeros: fields
                .filter(|(_, field)| is_watched(field.name))
                .map(|(place, _)| (place, 0))
                .collect(),
            ceilings: ceilings
                .map(|(kind, field, most, unit)| (kind.position(field), *most, *unit, None))
                .collect(),
        }
    }

    pub fn see(&mut self, values: &[Value], row: u64) {
        self.zeros.retain_mut(|(place, count)| {
            *count += usize::from(!values[*place].is_empty());
            values[*place].number().is_none_or(|number| number == 0.0)
        });
        for (place, most, _, first) in &mut self.ceilings {
            *first = first.or((values[*place].number() > Some(*most)).then_some(row));
        }
    }

    pub fn warnings(&self, layout: &Layout) -> Vec<String> {
        let name = |place: usize| layout.fields[place].name;
        let zeros = self.zeros.iter().filter(|(_, count)| *count > 1).map(|(place, _)| match name(*place) {
            "minutes" => "every outage has a length of zero. Check the columns of its start and end, which may lack the time of day".into(),
            name => format!("{name} is zero in every row. Check its column, \"{}\"", brief(&layout.header.title(*place))),
        });
        let high = self.ceilings.iter().filter_map(|(place, most, unit, first)| {
            let (name, own) = (name(*place), units::name_for(&layout.fields[*place]));
            let own = if own == "1" { String::new() } else { format!(" {own}") };
            Some(format!(
                "{name} is above {most}{own} in row {}, which is hard to believe. If the column is in \
                 another unit, say so, as in --unit {name}={unit}", (*first)?
            ))
        });
        zeros.chain(high).collect()
    }
}

/// The column of a cell that runs over several lines and holds a whole row of the table. Two stray
/// quotes make one, and the rows between them would be lost.
pub fn swallowing_cell(layout: &Layout, row: &Row) -> Option<usize> {
    let (width, delimiter) = (layout.header.names.len(), char::from(layout.delimiter));
    (0..row.width()).find(|column| {
        let lines: Vec<&str> = row.cell(*column).split('\n').skip(1).collect();
        lines.iter().enumerate().any(|(index, line)| {
            let cells: Vec<&str> = line.split(delimiter).map(str::trim).collect();
            let whole = if index + 1 == lines.len() { column + 1 } else { width };
            let is_alike = |(at, cell): (usize, &&str)| {
                at == *column || is_value(cell) || !is_value(row.cell(at))
            };
            // Its last line has only the cells up to this one, and the rest follow the quote.
            let first_line_ends_row = row.cell(*column).lines().next().is_some_and(|first| {
                first.matches(delimiter).count() + 1 >= width - column.min(&width)
            });
            cells.len() == whole
                && width > 1
                && first_line_ends_row
                && cells.iter().enumerate().all(is_alike)
        })
    })
}
