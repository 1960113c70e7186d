//! Finds the header row, and the column that holds each field.

use super::dates::Day;
use super::spelling::{brief, folded, names, seconds_in, some_of, words};
use super::{Row, aneel, dates};
use crate::import::Options;
use crate::import::limits::MOST_COLUMNS;
use crate::model::table::{Field, Form, Kind};

/// Words that may follow a heading without changing its meaning.
const CURRENCIES: &[&str] =
    &["r", "us", "usd", "brl", "eur", "gbp", "cad", "aud", "ps", "reais", "dollars"];

/// What a file of rejected rows adds to the header.
pub const REJECT_COLUMNS: [&str; 3] = ["rejected_row", "rejected_reason", "rejected_from"];

/// The table that is looked for.
#[derive(Clone)]
pub struct Wanted<'a> {
    pub name: &'a str,
    pub fields: &'a [Field],
    pub(super) kind: Option<Kind>,
    /// Header signatures, each with the `--map` choices last used on it.
    remembered: Vec<(String, Vec<String>)>,
    /// For each field: its folded names, and those of its time of day.
    known: Vec<[Vec<String>; 2]>,
    /// A file may give only the key and the columns to change.
    takes_corrections: bool,
}

impl<'a> Wanted<'a> {
    pub fn list(fields: &'a [Field]) -> Self {
        let known = |field: &Field| {
            let own = [field.name].into_iter().chain(names(field.other_names));
            [own.map(folded).collect(), names(field.time_names).map(folded).collect()]
        };
        Self {
            name: "this list",
            fields,
            kind: None,
            remembered: Vec::new(),
            known: fields.iter().map(known).collect(),
            takes_corrections: false,
        }
    }

    pub fn table(kind: Kind, remembered: Vec<(String, Vec<String>)>) -> Self {
        Self { name: kind.name(), kind: Some(kind), remembered, ..Self::list(kind.fields()) }
    }

    /// For a table that has stored rows, which a file may correct without repeating them whole.
    pub fn or_corrections(self, takes_corrections: bool) -> Self {
        Self { takes_corrections, ..self }
    }

    /// The place of the field with this name, or with this among its other names.
    pub fn place(&self, name: &str) -> Option<usize> {
        let name = folded(name);
        let own = self.known.iter().position(|[names, _]| names[0] == name);
        own.or_else(|| self.known.iter().position(|[names, _]| names.contains(&name)))
    }

    fn no_such_field(&self, flag: &str, choice: &str) -> String {
        let fields = some_of(self.fields.iter().map(|field| field.name), 40);
        format!(
            "{flag} \"{}\" does not start with a field and \"=\". The fields of {} are: {fields}",
            brief(choice),
            self.name
        )
    }
}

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
    pub is_aneel: bool,
    /// For each field, whether `--map` named its column.
    pub(super) chosen: Vec<bool>,
    pub missing: Vec<&'static str>,
    /// In a file of corrections, the required fields that the stored rows must supply.
    pub omitted: Vec<&'static str>,
    pub(super) faults: Vec<String>,
    /// A field that is read only in rows where the one before it is empty.
    pub(super) spare: Option<usize>,
}

/// Whether these words name a unit or a pattern that suits the field.
pub(super) fn is_unit(words: &[String], field: &Field) -> bool {
    match field.form {
        Form::Duration { .. } => words
            .iter()
            .all(|word| seconds_in(word).is_some() || ["in", "em", "hh", "mm"].contains(&&**word)),
        Form::Date | Form::Moment => {
            let is_pattern = |word: &str| word.chars().all(|letter| "dmyahs".contains(letter));
            words.iter().all(|word| ["local", "utc", "gmt"].contains(&&**word) || is_pattern(word))
        }
        Form::Number { most: 1.0, .. } if words == ["percent"] || words == ["pct"] => true,
        Form::Number { .. } if words.iter().all(|word| CURRENCIES.contains(&word.as_str())) => true,
        _ => names(field.units).any(|unit| folded(unit) == words.concat()),
    }
}

/// A heading, folded: as it stands, and then with any unit that suits the field taken off its end.
fn readings(heading: &[String], whole: &str, field: &Field) -> Vec<String> {
    let cuts = (1..heading.len()).rev().take(4).filter(|cut| is_unit(&heading[*cut..], field));
    [whole.to_string()]
        .into_iter()
        .chain(cuts.map(|cut| folded(&heading[..cut].join(" "))))
        .collect()
}

pub(super) fn is_date(cell: &str) -> bool {
    matches!(
        dates::read(cell).and_then(|written| written.day),
        Some(Day::Known(_) | Day::Unordered(_))
    )
}

impl Header {
    /// The first row that names every required field, else the one that names the most, else the
    /// widest.
    pub fn find(rows: &[Row], wanted: &Wanted, options: &Options) -> Option<Self> {
        let mut best: Option<Self> = None;
        let rank = |header: &Self| {
            let is_table = header.is_complete() && header.names.len() > 1;
            (
                is_table && header.omitted.is_empty(),
                header.score(),
                if header.score() == 0 { header.names.len().min(3) } else { 0 },
            )
        };
        let mut searched = 0;
        for row in rows {
            let header = Self::of(row, wanted, options);
            // A title such as "Start, 2024-01-01, End, 2024-12-31" names fields too.
            if rank(&header).0 && !row.cells().any(is_date) {
                return Some(header);
            }
            if best.as_ref().is_none_or(|best| rank(&header) > rank(best)) {
                best = Some(header);
            }
            searched += row.filled().count();
            if searched > MOST_COLUMNS {
                break;
            }
        }
        best
    }

    fn of(row: &Row, wanted: &Wanted, options: &Options) -> Self {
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
            is_aneel: wanted.kind == Some(Kind::Outages) && aneel::recognises(&plain),
            chosen: vec![false; count],
            missing: Vec::new(),
            omitted: Vec::new(),
            faults: Vec::new(),
            spare: None,
        };
        for setting in &options.set {
            match setting
                .split_once('=')
                .and_then(|(field, value)| Some((wanted.place(field)?, value)))
            {
                Some((place, value)) => {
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
        for choice in options.map.iter().rev().chain(remembered) {
            header.follow(choice, &plain, wanted);
        }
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
        let headings: Vec<Vec<String>> = self.names.iter().map(|name| words(name)).collect();
        // (how sure the name is, field, whether it is the time of day, column)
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
                let readings = readings(&headings[column], &plain[column], field);
                for (part, known) in wanted.known[place].iter().enumerate() {
                    let rank = known.iter().position(|name| readings.contains(name));
                    matches.extend(
                        rank.map(|rank| (rank, known[rank] != plain[column], place, part, column)),
                    );
                }
            }
        }
        matches.sort_unstable();
        let mut taken: Vec<usize> = self.columns.concat();
        let mut found = vec![[None::<usize>; 2]; wanted.fields.len()];
        for (_, _, place, part, column) in matches {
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
                Some(_) => {}
                None => {
                    found[place][part] = Some(column);
                    taken.push(column);
                }
            }
        }
        for (columns, found) in self.columns.iter_mut().zip(found) {
            columns.extend(found.into_iter().flatten());
        }
        // Beside an end, a length in some other or unstated unit is rounded, or only a formula's
        // result.
        if let (Some(Kind::Outages), Some(end), Some(minutes)) =
            (wanted.kind, wanted.place("end"), wanted.place("minutes"))
            && self.has(end)
            && !self.chosen[minutes]
            && self.unit_seconds(minutes) != Some(60.0)
        {
            self.spare = Some(minutes);
        }
    }

    /// In a load file, a column called "hour" may hold times rather than numbers.
    pub(super) fn read_hours_as_times(&mut self, first_row: &Row) {
        let [hour, start] = ["hour", "start"].map(|field| Kind::Load.position(field));
        if matches!(self.columns[hour][..], [column] if first_row.cell(column).contains(':'))
            && self.columns[start].len() < 2
        {
            let column = self.columns[hour].remove(0);
            self.columns[start].push(column);
        }
    }

    /// The unit of time that a field's heading names.
    pub(super) fn unit_seconds(&self, place: usize) -> Option<f64> {
        words(&self.title(place)).iter().rev().find_map(|word| seconds_in(word))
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

    /// The same for files with the same header.
    pub fn signature(&self) -> String {
        let own = self.names.iter().filter(|name| !REJECT_COLUMNS.contains(&name.as_str()));
        own.map(|name| folded(name)).collect::<Vec<_>>().join("|")
    }

    pub fn unused(&self) -> Vec<&str> {
        let used = self.columns.concat();
        let unused = self
            .names
            .iter()
            .enumerate()
            .filter(|(column, name)| !name.is_empty() && !used.contains(column));
        unused.map(|(_, name)| name.as_str()).collect()
    }
}
