//! The table that is looked for, and the headings under which each of its fields is known.

use super::spelling::{brief, folded, names, some_of, words};
use super::units::{self, Heading, Stated};
use super::{dates, flags};
use crate::model::table::{Field, Form, Kind};

/// Names that yield to any other of their field. In an export, "Customers" beside "Customers
/// affected" is how many the feeder has.
const VAGUE: &[(Kind, &str, &str)] = &[
    (
        Kind::Outages,
        "customers",
        "customers, customer count, number customers, num customers, clientes, consumidores, \
      qtd clientes, qtd consumidores, número clientes, número consumidores, unidades consumidoras, ucs",
    ),
    (Kind::Load, "mw", "mw, load, demand, carga, demanda"),
];

/// Whether a heading is such a name.
pub(super) fn is_vague(kind: Option<Kind>, field: &Field, heading: &str) -> bool {
    let mut lists =
        VAGUE.iter().filter(|(table, name, _)| Some(*table) == kind && *name == field.name);
    lists.any(|(.., vague)| names(vague).any(|name| folded(name) == folded(heading)))
}

/// The table that is looked for.
#[derive(Clone)]
pub struct Wanted<'a> {
    pub name: &'a str,
    pub fields: &'a [Field],
    pub(super) kind: Option<Kind>,
    /// Header signatures, each with the `--map` choices last used on it.
    pub(super) remembered: Vec<(String, Vec<String>)>,
    pub(super) known: Vec<Known>,
    /// A file may give only the key and the columns to change.
    pub(super) takes_corrections: bool,
}

/// The folded names under which one field is looked for, the surest first.
#[derive(Clone)]
pub(super) struct Known {
    pub names: Vec<String>,
    /// Those of a separate column with its time of day.
    pub times: Vec<String>,
    /// Headings that ask the opposite of a flag.
    pub opposites: Vec<String>,
    /// Its names without their units: "repair" for `repair_hours`.
    stems: Vec<String>,
}

impl Known {
    /// Whether this is one of its names, with or without the unit.
    pub fn is_called(&self, folded: &str) -> bool {
        !folded.is_empty() && self.names.iter().chain(&self.stems).any(|name| name == folded)
    }

    fn of(field: &Field) -> Self {
        let own = || [field.name].into_iter().chain(names(field.other_names));
        let has_unit = |heading: &Heading| matches!(heading.unit(field), Stated::Fits(_));
        let mut stems: Vec<String> = match field.is_numeric() {
            true => own().map(Heading::of).filter(has_unit).flat_map(|name| name.stems()).collect(),
            false => Vec::new(),
        };
        // "Miles" alone is a length, but "Days" alone may be anything.
        stems.retain(|stem| {
            !stem.is_empty() || ["km", "kw", "mw"].contains(&units::name_for(field))
        });
        Self {
            names: own().map(folded).collect(),
            times: names(field.time_names).map(folded).collect(),
            opposites: flags::opposites(field.name).map(folded).collect(),
            stems,
        }
    }
}

/// One heading, cut up once for all the fields that it is compared with.
pub(super) struct Title<'a> {
    text: &'a str,
    plain: &'a str,
    heading: Heading,
    stems: Vec<String>,
}

impl<'a> Title<'a> {
    /// `plain` is the text folded.
    pub fn new(text: &'a str, plain: &'a str) -> Self {
        // Longer ones are sentences, and cutting them up would only take time.
        let heading = Heading::of(if text.len() > 200 { "" } else { text });
        Self { text, plain, stems: heading.stems(), heading }
    }

    /// The place of this heading among `names`, and whether something had to be taken off it.
    pub fn among(&self, names: &[String], field: &Field) -> Option<(usize, bool)> {
        let place = |reading: &str| names.iter().position(|name| name == reading);
        let bare = || match field.form {
            Form::Date | Form::Moment => {
                without_pattern(self.text).iter().find_map(|name| place(name))
            }
            // As in "Planned (Y/N)".
            Form::Flag => place(&folded(self.text.split_once(['(', '['])?.0)),
            Form::Text | Form::Choice(_) => None,
            // A unit in brackets that does not fit is refused later, and never passed over.
            _ => self.stems.iter().find_map(|stem| place(stem)).filter(|_| {
                self.heading.has_unit_in_brackets()
                    || matches!(self.heading.unit(field), Stated::Fits(_))
            }),
        };
        place(self.plain).map(|rank| (rank, false)).or_else(|| Some((bare()?, true)))
    }

    /// Whether it is a name as it stands, which then outweighs any reading of a part of it.
    pub fn is_known_whole(&self, wanted: &Wanted) -> bool {
        wanted
            .known
            .iter()
            .flat_map(|known| known.names.iter().chain(&known.times))
            .any(|name| name == self.plain)
    }

    /// Whether it is one of the field's names in another unit, as `repair_minutes` is.
    pub fn has_other_unit(&self, known: &Known, field: &Field) -> bool {
        self.stems.iter().any(|stem| known.stems.contains(stem))
            && !self.heading.ends_in_calendar_word()
            && self.heading.has_dimension(field)
            && matches!(self.heading.unit(field), Stated::Fits(_))
    }
}

impl<'a> Wanted<'a> {
    pub fn list(fields: &'a [Field]) -> Self {
        Self {
            name: "this list",
            fields,
            kind: None,
            remembered: Vec::new(),
            known: fields.iter().map(Known::of).collect(),
            takes_corrections: false,
        }
    }

    pub fn table(kind: Kind, remembered: Vec<(String, Vec<String>)>) -> Self {
        let mut wanted =
            Self { name: kind.name(), kind: Some(kind), remembered, ..Self::list(kind.fields()) };
        for (_, field, vague) in VAGUE.iter().filter(|(table, ..)| *table == kind) {
            let vague: Vec<String> = names(vague).map(folded).collect();
            wanted.known[kind.position(field)].names.sort_by_key(|name| vague.contains(name));
        }
        wanted
    }

    /// For a table that has stored rows, which a file may correct without repeating them whole.
    pub fn or_corrections(self, takes_corrections: bool) -> Self {
        Self { takes_corrections, ..self }
    }

    /// The place of the field with this name, or with this among its other names.
    pub fn place(&self, name: &str) -> Option<usize> {
        let name = folded(name);
        let own = self.fields.iter().position(|field| folded(field.name) == name);
        own.or_else(|| self.known.iter().position(|known| known.names.contains(&name)))
    }

    pub(super) fn no_such_field(&self, flag: &str, choice: &str) -> String {
        let fields = some_of(self.fields.iter().map(|field| field.name), 40);
        format!(
            "{flag} \"{}\" does not start with a field and \"=\". The fields of {} are: {fields}",
            brief(choice),
            self.name
        )
    }
}

/// Whether a word describes how dates are written, or on which clock.
pub(super) fn is_pattern(word: &str) -> bool {
    const WORDS: &[&str] =
        &["local", "time", "prevailing", "am", "pm", "eastern", "central", "mountain", "pacific"];
    WORDS.contains(&word)
        || dates::is_zone(word)
        || word.chars().all(|letter| "dmyahs".contains(letter))
}

/// A heading, folded, with more and more of a pattern or a zone taken off its end.
fn without_pattern(heading: &str) -> Vec<String> {
    let words = words(heading);
    // The last word of "end time" is part of the name.
    let is_cut =
        |cut: &usize| words[*cut] != "time" && words[*cut..].iter().all(|word| is_pattern(word));
    (1..words.len()).rev().filter(is_cut).map(|cut| folded(&words[..cut].join(" "))).collect()
}
