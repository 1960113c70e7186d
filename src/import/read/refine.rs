//! What the rows below a header add to it: a row of units, and columns known by their values.

use super::advice::clues;
use super::header::is_date;
use super::spelling::{brief, folded, quoted, words};
use super::units::{self, Heading, Scale, Stated};
use super::wanted::{is_pattern, is_vague};
use super::{Header, Row, Wanted, dates, flags, numbers};

use crate::model::table::{Field, Form, Kind};

/// What a row of units may say under a name or a flag.
const NOT_MEASURED: &[&str] = &[
    "", "unit", "units", "unidade", "unidades", "text", "texto", "name", "id", "code", "yn",
    "yesno", "flag",
];
const DATE_WORDS: &[&str] = &[
    "date", "datetime", "weekday", "year", "month", "day", "hour", "minute", "second", "data",
    "hora",
];
/// Headings of a column that may tell planned outages from the others.
const SORTS: &[&str] =
    &["type", "kind", "class", "category", "nature", "status", "planned", "tipo", "natureza"];

impl Header {
    /// `below` are the first rows below it.
    pub(super) fn refine(&mut self, below: &[Row], wanted: &Wanted) {
        self.units_row = below.first().filter(|row| self.states_units(row, wanted.fields)).cloned();
        let rows = &below[usize::from(self.units_row.is_some())..];
        match (wanted.kind, rows.first()) {
            (Some(Kind::Load), Some(first)) => self.read_hours_as_times(first),
            (Some(Kind::Outages), _) => self.adopt_sort_of_outage(rows),
            _ => {}
        }
        self.join_dates_to_times(rows, wanted);
        self.prefer_the_particular(rows, wanted);
        self.settle_units(wanted);
        self.refuse_shared_columns(wanted);
        match wanted.kind {
            Some(Kind::Outages) => self.prefer_the_end(),
            Some(Kind::Lifetimes) => self.share_the_unit_of_age(),
            _ => {}
        }
    }

    fn states_units(&self, row: &Row, fields: &[Field]) -> bool {
        // Whether a cell could stand in such a row, and if so whether it says anything.
        let says = |field: &Field, text: &str| match field.form {
            _ if text.is_empty() || text == "-" => Some(false),
            Form::Date | Form::Moment => {
                let (words, is_known) = (words(text), |word: &String| {
                    is_pattern(word) || DATE_WORDS.contains(&&**word)
                });
                (!words.is_empty() && words.iter().all(is_known)).then_some(true)
            }
            _ if !field.is_numeric() => NOT_MEASURED.contains(&&*folded(text)).then_some(false),
            _ if text
                .trim_start_matches(['(', '[', '-', '+', '$', '€', '£'])
                .starts_with(|c: char| c.is_ascii_digit())
                && !text.starts_with("1/") =>
            {
                None
            }
            _ if text.starts_with(['#', '?']) || ["na", "nd"].contains(&&*folded(text)) => None,
            _ if text.ends_with(|c: char| c.is_ascii_digit()) && !text.ends_with("000") => None,
            _ => (units::alone(text, field) != Stated::Unknown).then_some(true),
        };
        let cells = fields.iter().zip(&self.columns).flat_map(|(field, columns)| {
            columns.iter().map(move |column| says(field, row.cell(*column)))
        });
        cells.collect::<Option<Vec<bool>>>().is_some_and(|said| said.contains(&true))
    }

    /// A field's heading, with what a row of units says below it.
    pub fn full_title(&self, place: usize) -> String {
        let below = self
            .units_row
            .iter()
            .flat_map(|row| self.columns[place].iter().map(|column| row.cell(*column)));
        let below = below.filter(|unit| unit.contains(|letter: char| letter != '-'));
        below.fold(self.title(place), |title, unit| {
            format!("{title} ({})", unit.replace(['(', ')', '[', ']'], " ").trim())
        })
    }

    /// In a load file, a column called "hour" may hold times, and one called "hour ending" numbers.
    fn read_hours_as_times(&mut self, first_row: &Row) {
        let [hour, start] = ["hour", "start"].map(|field| Kind::Load.position(field));
        if matches!(self.columns[hour][..], [column] if first_row.cell(column).contains(':') || is_date(first_row.cell(column)))
            && self.columns[start].len() < 2
        {
            let column = self.columns[hour].remove(0);
            self.columns[start].push(column);
        }
    }

    /// Under "Date, Start, End", the start is only a time of day.
    fn join_dates_to_times(&mut self, rows: &[Row], wanted: &Wanted) {
        let Some(first) = rows.first() else { return };
        for (place, date) in self.rivals.clone() {
            let is_time = |column: usize| {
                dates::read(first.cell(column)).is_some_and(|written| written.day.is_none())
            };
            if wanted.fields[place].form == Form::Moment
                && matches!(self.columns[place][..], [time] if is_time(time))
                && is_date(first.cell(date))
            {
                self.columns[place].insert(0, date);
            }
        }
    }

    /// A vague heading such as "Customers" yields to the one column that says more, in any words.
    fn prefer_the_particular(&mut self, rows: &[Row], wanted: &Wanted) {
        for (place, field) in wanted.fields.iter().enumerate() {
            if self.chosen[place] || !is_vague(wanted.kind, field, &self.title(place)) {
                continue;
            }
            let is_better = |column: &usize| {
                let holds_number = |row: &&Row| numbers::read(row.cell(*column)).is_some();
                clues::is_strong(wanted.kind, field, &self.names[*column])
                    && Heading::of(&self.names[*column]).unit(field) != Stated::Misfit
                    && rows.iter().filter(holds_number).count() * 2 > rows.len()
            };
            let better: Vec<usize> = self.unused_columns().into_iter().filter(is_better).collect();
            let passed_over = match better[..] {
                [only] => std::mem::replace(&mut self.columns[place], vec![only]),
                _ => better,
            };
            self.rivals.extend(passed_over.into_iter().map(|column| (place, column)));
        }
    }

    /// Takes a column such as "Outage type" for `planned`, if it says planned or forced.
    fn adopt_sort_of_outage(&mut self, rows: &[Row]) {
        let planned = Kind::Outages.position("planned");
        if self.has(planned) || self.chosen[planned] || self.is_aneel {
            return;
        }
        let answered = |column: &usize| {
            let says = |row: &&Row| {
                row.cell(*column).len() > 2
                    && flags::in_own_words("planned", row.cell(*column)).is_some()
            };
            rows.iter().filter(says).count()
        };
        let is_sort = |column: &usize| {
            words(&self.names[*column]).iter().any(|word| SORTS.contains(&&**word))
        };
        let columns = self.unused_columns().into_iter().rev();
        let fitting = columns.filter(|column| {
            answered(column) > 0
                && (answered(column) == rows.len()
                    || (is_sort(column) && answered(column) * 2 >= rows.len()))
        });
        if let Some(column) = fitting.max_by_key(answered) {
            self.columns[planned].push(column);
            self.adopted.push(planned);
        }
    }

    fn settle_units(&mut self, wanted: &Wanted) {
        for choice in &self.units {
            let found =
                choice.split_once('=').and_then(|(field, unit)| Some((wanted.place(field)?, unit)));
            let Some((place, unit)) = found else {
                self.faults.push(wanted.no_such_field("--unit", choice));
                continue;
            };
            let field = &wanted.fields[place];
            match units::alone(unit, field) {
                Stated::Fits(scale) => {
                    (self.scales[place], self.called[place]) = (Some(scale), unit.into())
                }
                _ => self.faults.push(format!(
                    "--unit {}: that is no unit of {}. Give one such as {}",
                    brief(choice),
                    field.name,
                    units::name_for(field)
                )),
            }
        }
        for (place, field) in wanted.fields.iter().enumerate() {
            if !field.is_numeric() || !self.has(place) || self.scales[place].is_some() {
                continue;
            }
            let title = self.full_title(place);
            let stated = match Heading::of(&title).unit(field) {
                // `--map hours=Length` says what the heading does not.
                unsaid @ (Stated::Nothing | Stated::Unknown)
                    if folded(&self.called[place]) != folded(field.name) =>
                {
                    Some(Heading::of(&self.called[place]).unit(field))
                        .filter(|unit| *unit != Stated::Nothing)
                        .unwrap_or(unsaid)
                }
                stated => stated,
            };
            let trouble = match stated {
                Stated::Fits(scale) => {
                    self.scales[place] = Some(scale);
                    continue;
                }
                Stated::Misfit => "cannot be converted to",
                Stated::Unknown if units::is_physical(field) => "is not known, and may not be",
                Stated::Nothing | Stated::Unknown => continue,
            };
            let (name, own) = (field.name, units::name_for(field));
            let unread = if field.required {
                String::new()
            } else {
                format!(", or leave it unread with --map {name}=")
            };
            self.faults.push(format!(
                "the unit of the column \"{}\" {trouble} that of {name} ({own}). Convert the column and \
                 rename it{unread}. If it is the heading that is wrong, say so with --unit {name}=UNIT",
                brief(&title)
            ));
        }
    }

    fn refuse_shared_columns(&mut self, wanted: &Wanted) {
        for pair in
            [["start", "end"], ["age", "entry_age"], ["customers", "served"], ["section", "parent"]]
        {
            let places = pair.map(|name| wanted.fields.iter().position(|field| field.name == name));
            if let [Some(one), Some(other)] = places
                && !self.columns[one].is_empty()
                && self.columns[one] == self.columns[other]
            {
                self.faults.push(format!(
                    "{} and {} would both be read from the column {}. Give each its own with --map",
                    pair[0],
                    pair[1],
                    quoted(&brief(&self.title(one)))
                ));
            }
        }
    }

    /// Beside an end, a length in some other or unstated unit is rounded, or only a formula's result.
    fn prefer_the_end(&mut self) {
        let [end, minutes] = ["end", "minutes"].map(|field| Kind::Outages.position(field));
        let is_in_minutes =
            matches!(self.scales[minutes], Some(Scale { factor: 1.0, clock: None, .. }));
        if self.has(end) && !self.chosen[minutes] && !is_in_minutes {
            self.spare = Some(minutes);
        }
    }

    /// Beside "age (months)", a plain "entry" is in months too.
    fn share_the_unit_of_age(&mut self) {
        let places =
            ["age", "entry_age", "last_good_age"].map(|field| Kind::Lifetimes.position(field));
        let stated = places.iter().find_map(|place| self.scales[*place].clone());
        for place in places {
            self.scales[place] = self.scales[place].take().or(stated.clone());
        }
    }
}
