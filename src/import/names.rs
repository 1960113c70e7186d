//! One spelling for each name, across files and imports.
//!
//! A new name that differs from exactly one known name only in letter case means that one. Names
//! that differ only in leading zeros, accents or punctuation stay apart, since both may be real, and
//! draw a warning.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::read::spelling::{brief, without_zeros};
use crate::error::Result;
use crate::model::table::{NameColumn, Named, Role, Value};
use crate::words::first_of;

/// Gives the stored names of one sort, within one feeder, type or system where that applies.
pub type StoredNames<'a> = Box<dyn Fn(Named, &str) -> Result<Vec<String>> + 'a>;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Remark {
    Respelt,
    KeptApart,
    LeadingZeros,
    Punctuation,
}

/// A name's plain letters and digits. A mark between two digits stays, since 1.10 is not 11.0.
fn outline(name: &str) -> String {
    let (mut outline, mut is_parted) = (String::with_capacity(name.len()), false);
    for letter in name.nfkd().filter(|letter| !is_combining_mark(*letter)) {
        if letter.is_alphanumeric() {
            let parts_numbers =
                is_parted && letter.is_numeric() && outline.ends_with(char::is_numeric);
            outline.extend(parts_numbers.then_some('-').into_iter().chain([letter]));
        }
        is_parted = !letter.is_alphanumeric();
    }
    without_zeros(if outline.is_empty() { name } else { &outline })
}

/// The names of one sort within one owner.
#[derive(Default)]
struct Spellings {
    /// Each spelling that has been met, with the known name that it means if that is another.
    met: FxHashMap<String, Option<String>>,
    /// The known names, by what is left of them without case, leading zeros, accents and punctuation.
    alike: FxHashMap<String, Vec<String>>,
}

impl Spellings {
    fn learn(&mut self, name: &str) {
        if self.met.insert(name.to_string(), None) != Some(None) {
            self.alike.entry(outline(name)).or_default().push(name.to_string());
        }
    }
}

/// The names that are stored, and those that one import has met so far.
pub struct Names<'a> {
    stored: StoredNames<'a>,
    is_exact: bool,
    known: BTreeMap<Named, FxHashMap<String, Spellings>>,
    /// Pairs of a new spelling and a known one.
    remarks: BTreeMap<(Remark, Named), Vec<[String; 2]>>,
}

impl<'a> Names<'a> {
    /// With `is_exact`, every spelling is a name of its own.
    pub fn new(stored: StoredNames<'a>, is_exact: bool) -> Self {
        Self { stored, is_exact, known: BTreeMap::new(), remarks: BTreeMap::new() }
    }

    fn spellings(&mut self, named: Named, within: &str) -> Result<&mut Spellings> {
        let owners = self.known.entry(named).or_default();
        if !owners.contains_key(within) {
            let mut spellings = Spellings::default();
            (self.stored)(named, within)?.iter().for_each(|name| spellings.learn(name));
            owners.insert(within.to_string(), spellings);
        }
        Ok(owners.get_mut(within).expect("it was just added"))
    }

    /// Gives one row's name in this column its known spelling.
    pub fn settle(&mut self, column: &NameColumn, values: &mut [Value]) -> Result<()> {
        let Some(name) = values[column.place].text() else { return Ok(()) };
        let within = column.within.and_then(|place| values[place].text()).unwrap_or_default();
        let met =
            self.known.get(&column.named).and_then(|owners| owners.get(within)?.met.get(name));
        let meant = match met {
            Some(meant) => meant.clone(),
            None => self.meet(column.named, within, name)?,
        };
        if let Some(meant) = meant {
            values[column.place] = Value::Text(meant);
        }
        Ok(())
    }

    /// The known name that a spelling means, if it is another.
    pub fn meet(&mut self, named: Named, within: &str, name: &str) -> Result<Option<String>> {
        let is_exact = self.is_exact;
        let spellings = self.spellings(named, within)?;
        if let Some(meant) = spellings.met.get(name) {
            return Ok(meant.clone());
        }
        let alike = spellings.alike.get(&outline(name)).cloned().unwrap_or_default();
        let (by_case, others): (Vec<&String>, Vec<&String>) =
            alike.iter().partition(|known| known.to_lowercase() == name.to_lowercase());
        let (remark, known) = match (&by_case[..], &others[..]) {
            ([known], _) if !is_exact => (Remark::Respelt, *known),
            ([known, _, ..], _) if !is_exact => (Remark::KeptApart, *known),
            ([], [first, ..]) if !is_exact => {
                match others.iter().find(|known| without_zeros(known) == without_zeros(name)) {
                    Some(known) => (Remark::LeadingZeros, *known),
                    None => (Remark::Punctuation, *first),
                }
            }
            _ => {
                spellings.learn(name);
                return Ok(None);
            }
        };
        let meant = (remark == Remark::Respelt).then(|| known.clone());
        match &meant {
            Some(_) => drop(spellings.met.insert(name.to_string(), meant.clone())),
            None => spellings.learn(name),
        }
        self.remark(remark, named, name, known);
        Ok(meant)
    }

    /// The same for all the rows of one file. Spellings that it defines side by side stay apart.
    pub fn settle_file(&mut self, column: &NameColumn, rows: &mut [&mut [Value]]) -> Result<()> {
        if column.role == Role::Defines {
            let mut defined: BTreeMap<(&str, String), Vec<&str>> = BTreeMap::new();
            let mut seen = FxHashSet::default();
            for row in rows.iter() {
                let within = column.within.and_then(|place| row[place].text()).unwrap_or_default();
                if let Some(name) = row[column.place].text().filter(|n| seen.insert((within, *n))) {
                    defined.entry((within, without_zeros(name))).or_default().push(name);
                }
            }
            for ((within, _), names) in defined.iter().filter(|(_, names)| names.len() > 1) {
                self.define_together(column.named, within, names)?;
            }
        }
        rows.iter_mut().try_for_each(|row| self.settle(column, row))
    }

    fn define_together(&mut self, named: Named, within: &str, names: &[&str]) -> Result<()> {
        for name in names {
            let is_twin =
                |other: &&&str| *other != name && other.to_lowercase() == name.to_lowercase();
            let Some(twin) = names.iter().find(is_twin) else { continue };
            let spellings = self.spellings(named, within)?;
            let is_second = spellings.met.contains_key(*twin) && !spellings.met.contains_key(*name);
            spellings.learn(name);
            if is_second && !self.is_exact {
                self.remark(Remark::KeptApart, named, name, twin);
            }
        }
        Ok(())
    }

    /// Notes that a name was read as a known one.
    pub(super) fn respelt(&mut self, named: Named, name: &str, known: &str) {
        self.remark(Remark::Respelt, named, name, known);
    }

    /// Whether letter case tells names apart.
    pub(super) fn is_exact(&self) -> bool {
        self.is_exact
    }

    fn remark(&mut self, remark: Remark, named: Named, name: &str, known: &str) {
        self.remarks.entry((remark, named)).or_default().push([name, known].map(brief));
    }

    /// What was done about names that look alike.
    pub fn warnings(&mut self) -> Vec<String> {
        let warning = |((remark, named), mut pairs): ((Remark, Named), Vec<[String; 2]>)| {
            pairs.sort_unstable();
            pairs.dedup();
            let noun = named.noun();
            let list = |joint: &str| {
                first_of(pairs.iter().map(|[new, old]| format!("\"{new}\" {joint} \"{old}\"")), 4)
            };
            match remark {
                Remark::Respelt => format!(
                    "{noun} names were read as known ones that differ only in letter case: {}. To \
                     keep them apart, give --exact-names",
                    list("as")
                ),
                Remark::KeptApart => format!(
                    "{noun} names that differ only in letter case were kept apart, since more \
                     than one spelling is defined: {}. If they are one {noun}, spell them alike",
                    list("and")
                ),
                Remark::Punctuation => format!(
                    "{noun} names that differ only in accents, spacing or punctuation were kept \
                     apart: {}. If they are one {noun}, spell them alike",
                    list("and")
                ),
                Remark::LeadingZeros => format!(
                    "{noun} names that differ only in leading zeros were kept apart: {}. \
                     Spreadsheets drop such zeros. If they are one {noun}, spell them alike",
                    list("and")
                ),
            }
        };
        std::mem::take(&mut self.remarks).into_iter().map(warning).collect()
    }
}
