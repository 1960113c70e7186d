//! Finds the header row, and the column that holds each field.

use super::dates::Day;
use super::spelling::{brief, folded};
use super::units::Scale;
use super::wanted::{Title, Wanted};
use super::{Row, aneel, dates, numbers};
use crate::import::Options;
use crate::import::limits::MOST_COLUMNS;
use crate::model::table::Kind;

/// What a file of rejected rows adds to the header.
pub const REJECT_COLUMNS: [&str; 3] = ["rejected_row", "rejected_reason", "rejected_from"];

/// Among the remembered choices, what sets a unit apart from a column.
const UNIT_MARK: &str = "--unit ";

#[derive(Debug, Clone)]
pub struct Header {
    pub row: u64,
    pub names: Vec<String>,
    /// For each field, the columns that hold it: none, one, or several to be joined.
    pub columns: Vec<Vec<usize>>,
    /// For each field, the value that `--set` gives to every row.
    pub constants: Vec<Option<String>>,
    /// The `--map` choices in force, remembered ones included.
    pub choices: Vec<String>,
    /// The `--unit` choices in force, likewise. A later one holds.
    pub(super) units: Vec<String>,
    pub is_aneel: bool,
    /// For each field, whether `--map` named its column.
    pub(super) chosen: Vec<bool>,
    pub missing: Vec<&'static str>,
    /// In a file of corrections, the required fields that the stored rows must supply.
    pub omitted: Vec<&'static str>,
    pub(super) faults: Vec<String>,
    /// A field that is read only in rows where the one before it is empty.
    pub(super) spare: Option<usize>,
    /// For each field, the name by which `--map` or `--set` called it, which may hold a unit.
    pub(super) called: Vec<String>,
    /// For each field, how its numbers convert, if the file or the user states their unit.
    pub scales: Vec<Option<Scale>>,
    /// The row below the header, if it holds units.
    pub units_row: Option<Row>,
    /// Fields, each with a column that also has one of its names and was not read.
    pub(super) rivals: Vec<(usize, usize)>,
    /// Fields whose column was found by what it holds, and may hold other things too.
    pub(super) adopted: Vec<usize>,
}

/// Whether a cell is a date or a number, which no heading usually is.
pub(super) fn is_value(cell: &str) -> bool {
    is_date(cell) || numbers::read(cell).is_some()
}

pub(super) fn is_date(cell: &str) -> bool {
    matches!(
        dates::read(cell).and_then(|written| written.day),
        Some(Day::Known(_) | Day::Unordered(_))
    )
}

impl Header {
    /// The first row that names every required field, else the one that names the most, else the
    /// widest that holds no values. One name may be chance: "Planned" is also a value.
    pub fn find(rows: &[Row], wanted: &Wanted, options: &Options) -> Option<Self> {
        let mut best: Option<(_, Self)> = None;
        let rank = |header: &Self, row: &Row| {
            let is_table = header.is_complete() && header.names.len() > 1;
            let names = Some(header.score()).filter(|score| *score > 1 || header.is_complete());
            (
                is_table && header.omitted.is_empty(),
                names,
                !row.cells().any(is_value),
                row.filled().count(),
            )
        };
        let mut searched = 0;
        for row in rows {
            let header = Self::of(row, wanted, options);
            // A title such as "Start, 2024-01-01, End, 2024-12-31" names fields too.
            let rank = rank(&header, row);
            if rank.0 && !row.cells().any(is_date) {
                return Some(header);
            }
            if best.as_ref().is_none_or(|(best, _)| rank > *best) {
                best = Some((rank, header));
            }
            searched += row.filled().count();
            if searched > MOST_COLUMNS {
                break;
            }
        }
        best.map(|(_, header)| header)
    }

    /// This row as the header.
    pub(super) fn of(row: &Row, wanted: &Wanted, options: &Options) -> Self {
        let mut names: Vec<String> = row.cells().map(str::to_string).collect();
        while names.last().is_some_and(String::is_empty) {
            names.pop();
        }
        let plain: Vec<String> = names.iter().map(|name| folded(name)).collect();
        let count = wanted.fields.len();
        let mut header = Self {
            row: row.number,
            names,
            columns: vec![Vec::new(); count],
            constants: vec![None; count],
            choices: Vec::new(),
            units: Vec::new(),
            is_aneel: wanted.kind == Some(Kind::Outages) && aneel::recognises(&plain),
            chosen: vec![false; count],
            missing: Vec::new(),
            omitted: Vec::new(),
            faults: Vec::new(),
            spare: None,
            called: vec![String::new(); count],
            scales: vec![None; count],
            units_row: None,
            rivals: Vec::new(),
            adopted: Vec::new(),
        };
        for setting in &options.set {
            match setting
                .split_once('=')
                .and_then(|(field, value)| Some((wanted.place(field)?, value)))
            {
                Some((place, value)) => {
                    header.called[place] = setting.split('=').next().unwrap_or_default().into();
                    (header.constants[place], header.chosen[place]) =
                        (Some(value.trim().into()), true)
                }
                None => header.faults.push(wanted.no_such_field("--set", setting)),
            }
        }
        let signature = header.signature();
        let remembered = wanted
            .remembered
            .iter()
            .filter(|(other, _)| *other == signature)
            .flat_map(|(_, choices)| choices);
        let (units, maps): (Vec<&String>, Vec<&String>) =
            remembered.partition(|choice| choice.starts_with(UNIT_MARK));
        for choice in options.map.iter().rev().chain(maps) {
            header.follow(choice, &plain, wanted);
        }
        // A unit belongs to its column, and goes when the field is given another.
        let field = |choice: &str| wanted.place(choice.split('=').next().unwrap_or_default());
        let is_kept = |unit: &&str| {
            options
                .map
                .iter()
                .chain(&options.unit)
                .chain(&options.set)
                .all(|choice| field(choice) != field(unit))
        };
        let units = units.into_iter().map(|unit| &unit[UNIT_MARK.len()..]).filter(is_kept);
        header.units = units.map(str::to_string).chain(options.unit.iter().cloned()).collect();
        header.match_names(&plain, wanted);
        let has = |name: &str| wanted.place(name).is_some_and(|place| header.has(place));
        let mut missing: Vec<_> = wanted
            .fields
            .iter()
            .filter(|field| field.required && !has(field.name))
            .map(|field| field.name)
            .collect();
        missing.extend(
            wanted
                .kind
                .and_then(Kind::either)
                .filter(|pair| !pair.iter().any(|name| has(name)))
                // The one over the other is the mean length of an outage.
                .filter(|_| !(has("customer_minutes") && has("customers")))
                .map(|pair| pair[0]),
        );
        match wanted.kind {
            Some(kind) if wanted.takes_corrections && header.can_correct(kind) => {
                Self { omitted: missing, ..header }
            }
            _ => Self { missing, ..header },
        }
    }

    /// Whether it says which stored row is meant, and something more.
    fn can_correct(&self, kind: Kind) -> bool {
        let key = kind.key();
        let has = |field: &str| self.has(kind.position(field));
        let names_a_row = match kind {
            // With a start, a column that is not read may be the end of a new outage.
            Kind::Outages if has("start") => {
                (has("id") || has("feeder")) && self.unused().is_empty()
            }
            Kind::Outages => has("id"),
            Kind::Load => false,
            _ => !key.is_empty() && key.iter().all(|place| self.has(*place)),
        };
        names_a_row && (0..self.columns.len()).any(|place| self.has(place) && !key.contains(&place))
    }

    /// Obeys one `--map`, unless its field is already settled.
    fn follow(&mut self, choice: &str, plain: &[String], wanted: &Wanted) {
        let Some((place, target)) = choice
            .split_once('=')
            .and_then(|(field, target)| Some((wanted.place(field)?, target.trim())))
        else {
            return self.faults.push(wanted.no_such_field("--map", choice));
        };
        if std::mem::replace(&mut self.chosen[place], true) {
            return;
        }
        self.choices.push(choice.to_string());
        self.called[place] = choice.split('=').next().unwrap_or_default().into();
        let column = |name: &str| {
            let numbered = name
                .trim()
                .strip_prefix('#')
                .and_then(|number| number.parse::<usize>().ok()?.checked_sub(1));
            let exact = self.names.iter().position(|other| other == name.trim());
            let name = folded(name);
            let loose = plain.iter().position(|other| !name.is_empty() && *other == name);
            exact.or(numbered.filter(|column| *column < plain.len())).or(loose)
        };
        let joined = || target.split('+').map(column).collect::<Option<Vec<_>>>();
        let is_exact = self.names.iter().any(|name| name == target);
        let found = if is_exact { None } else { joined() }
            .or_else(|| column(target).map(|column| vec![column]));
        match found {
            _ if target.is_empty() => {}
            Some(columns) => self.columns[place] = columns,
            None => self
                .faults
                .push(format!("--map {} names a column that is not there", brief(choice))),
        }
    }

    fn match_names(&mut self, plain: &[String], wanted: &Wanted) {
        let titles: Vec<Title> =
            self.names.iter().zip(plain).map(|(text, plain)| Title::new(text, plain)).collect();
        // (three marks of how sure the name is, field, whether it is the time of day, column)
        let mut matches = Vec::new();
        for (place, field) in
            wanted.fields.iter().enumerate().filter(|(place, _)| !self.chosen[*place])
        {
            if self.is_aneel {
                self.columns[place] = aneel::columns(field.name, plain);
            }
            for column in (0..plain.len())
                .filter(|column| self.columns[place].is_empty() && !plain[*column].is_empty())
            {
                let (title, known) = (&titles[column], &wanted.known[place]);
                let last = known.names.len();
                let own = title
                    .among(&known.names, field)
                    .or_else(|| Some((last + title.among(&known.opposites, field)?.0, true)))
                    .or_else(|| title.has_other_unit(known, field).then_some((last, true)));
                for (part, found) in [own, title.among(&known.times, field)].into_iter().enumerate()
                {
                    matches.extend(found.map(|(rank, is_cut)| {
                        (is_cut && title.is_known_whole(wanted), rank, is_cut, place, part, column)
                    }));
                }
            }
        }
        matches.sort_unstable();
        let mut taken: Vec<usize> = self.columns.concat();
        let mut found = vec![[None::<usize>; 2]; wanted.fields.len()];
        for (_, _, _, place, part, column) in matches {
            match found[place][part] {
                _ if taken.contains(&column) => {}
                Some(first) if plain[first] == plain[column] => {
                    let (field, first, second) = (wanted.fields[place].name, first + 1, column + 1);
                    self.faults.push(format!(
                        "columns {first} and {second} are both called \"{}\". Choose with --map \
                         '{field}=#{first}' or --map '{field}=#{second}'",
                        brief(&self.names[column])
                    ));
                }
                Some(_) => self.rivals.push((place, column)),
                None => {
                    found[place][part] = Some(column);
                    taken.push(column);
                }
            }
        }
        for (columns, found) in self.columns.iter_mut().zip(found) {
            columns.extend(found.into_iter().flatten());
        }
        self.rivals.retain(|(_, column)| !taken.contains(column));
    }

    /// None unless it is ANEEL's, and the user has left the areas as they are.
    pub fn whereabouts(&self) -> Option<aneel::Whereabouts> {
        let area = Kind::Outages.position("area");
        (self.is_aneel && !self.chosen[area])
            .then(|| aneel::Whereabouts::among(&self.names, self.columns[area].first().copied()))
    }

    /// The last row above the data.
    pub fn last_row(&self) -> u64 {
        self.units_row.as_ref().map_or(self.row, |row| row.number)
    }

    /// The columns with a heading that no field is read from.
    pub fn unused_columns(&self) -> Vec<usize> {
        let used = self.columns.concat();
        (0..self.names.len())
            .filter(|column| !self.names[*column].is_empty() && !used.contains(column))
            .collect()
    }

    pub fn has(&self, place: usize) -> bool {
        !self.columns[place].is_empty() || self.constants[place].is_some()
    }

    /// The heading of a field's column, or those of its columns joined as `--map` takes them.
    pub fn title(&self, place: usize) -> String {
        self.columns[place]
            .iter()
            .map(|column| self.names[*column].as_str())
            .collect::<Vec<_>>()
            .join("+")
    }

    pub fn score(&self) -> usize {
        self.columns.iter().filter(|columns| !columns.is_empty()).count()
    }

    pub fn is_complete(&self) -> bool {
        self.missing.is_empty() && self.faults.is_empty() && self.score() > 0
    }

    /// The choices of columns and units, as they are remembered.
    pub fn to_remember(&self) -> Vec<String> {
        let units = self.units.iter().map(|unit| format!("{UNIT_MARK}{unit}"));
        self.choices.iter().cloned().chain(units).collect()
    }

    /// The same for files with the same header.
    pub fn signature(&self) -> String {
        let own = self.names.iter().filter(|name| !REJECT_COLUMNS.contains(&name.as_str()));
        own.map(|name| folded(name)).collect::<Vec<_>>().join("|")
    }

    pub fn unused(&self) -> Vec<&str> {
        self.unused_columns().into_iter().map(|column| self.names[column].as_str()).collect()
    }
}
