//! What to try when a column is missing, or seems to have been passed over.
//!
//! A flag is offered only if it can be pasted as it stands and would be right. `clues` rates the
//! headings, and `candidates` keeps the columns whose values survive a dry run. Where that leaves
//! several, they are named and none is offered. `unread` warns of columns that bear on the result.

mod candidates;
pub(super) mod clues;
mod unread;

pub use unread::{passed_over, told_apart_by};

use self::candidates::Offer;
use super::header::is_value;
use super::spelling::{brief, quoted, some_of};
use super::{Header, Layout, Row, Wanted};
use crate::import::Options;
use crate::model::table::{Form, Kind};

/// Columns that a message lists.
const MOST_LISTED: usize = 80;

/// A header, and the first rows below it.
pub struct Adviser<'a> {
    pub header: &'a Header,
    pub wanted: &'a Wanted<'a>,
    pub options: &'a Options,
    pub rows: &'a [Row],
}

fn wanted_by(layout: &Layout) -> Wanted<'_> {
    layout.kind.map_or_else(|| Wanted::list(&layout.fields), |kind| Wanted::table(kind, Vec::new()))
}

/// What a file of corrections lacks, if its rows are new ones.
pub fn for_new_rows(layout: &Layout) -> String {
    let header = &Header { missing: layout.header.omitted.clone(), ..layout.header.clone() };
    let adviser = Adviser {
        header,
        wanted: &wanted_by(layout),
        options: &Options::default(),
        rows: &layout.sample,
    };
    adviser.fault(None).unwrap_or_default()
}

impl Adviser<'_> {
    /// Why the file cannot be read with this header, and what to try. `sheet` is the name of its
    /// sheet, if the user has yet to choose one.
    pub fn fault(&self, sheet: Option<&str>) -> Option<String> {
        let Self { header, wanted, .. } = self;
        if header.is_complete() {
            return None;
        }
        let columns = some_of(header.names.iter().filter(|name| !name.is_empty()), MOST_LISTED);
        if !header.faults.is_empty() {
            return Some(format!(
                "{}\nThe file's columns are: {columns}",
                header.faults.join("\n")
            ));
        }
        let all: Vec<&str> = wanted.fields.iter().map(|field| field.name).collect();
        let is_missing =
            |place: &usize| header.missing.is_empty() || header.missing.contains(&all[*place]);
        let missing: Vec<usize> = (0..all.len()).filter(is_missing).collect();
        let cure = match wanted.kind {
            _ if header.score() < 2 && header.names.iter().any(|name| is_value(name)) => format!(
                "These look like values. Add a header row above them, with names from: {}",
                all.join(", ")
            ),
            Some(_) => self.flags_to_try(&missing, sheet),
            None => format!("Name them as these: {}", all.join(", ")),
        };
        let missing = some_of(missing.iter().map(|place| self.named(*place)), 40);
        Some(format!(
            "there is no column for {missing}.\nThe file's columns are: {columns}\n{cure}"
        ))
    }

    /// The other field that would do in place of this one.
    fn alternative(&self, place: usize) -> Option<usize> {
        let pair = self.wanted.kind.and_then(Kind::either)?;
        self.wanted.place(pair[1]).filter(|_| pair[0] == self.wanted.fields[place].name)
    }

    fn named(&self, place: usize) -> String {
        let places = [place].into_iter().chain(self.alternative(place));
        places.map(|place| self.wanted.fields[place].name).collect::<Vec<_>>().join(" or ")
    }

    /// The candidates for a missing field, or for the one that would do as well.
    fn ways_to_fill(&self, place: usize) -> Vec<Offer> {
        let own = self.candidates(place);
        let other = self.alternative(place).map(|other| self.candidates(other)).unwrap_or_default();
        // A stated length is surer than an end that is only estimated, or only a guess.
        let is_weak = |offer: &Offer| {
            clues::is_second_choice(
                self.wanted.kind,
                &self.wanted.fields[place],
                &self.target(&offer.columns),
            )
        };
        if own.is_empty()
            || (own.len() > 1 && other.len() == 1)
            || (!other.is_empty() && own.iter().all(is_weak))
        {
            other
        } else {
            own
        }
    }

    fn flags_to_try(&self, missing: &[usize], sheet: Option<&str>) -> String {
        let fields = self.wanted.fields;
        let mut ways: Vec<Vec<Offer>> =
            missing.iter().map(|place| self.ways_to_fill(*place)).collect();
        self.settle_start_and_end(&mut ways);
        let is_sure = |offer: &Offer| self.is_measured(&fields[offer.place], offer.columns[0]);
        let (mut offers, mut rest) = (Vec::<Offer>::new(), Vec::new());
        for (place, ways) in missing.iter().zip(&ways) {
            let is_contested =
                |offer: &Offer| offers.iter().any(|other| other.columns == offer.columns);
            match &ways[..] {
                [only] if is_sure(only) && !is_contested(only) => offers.push(only.clone()),
                _ => rest.push(self.open_question(*place, ways)),
            }
        }
        if offers.is_empty() || !self.makes_sense(&offers) {
            let questions =
                missing.iter().zip(&ways).map(|(place, ways)| self.open_question(*place, ways));
            return questions.collect::<Vec<_>>().join("\n");
        }
        // Advice that left out the customers would import well, and give no SAIFI.
        for place in self.unread_fields().filter(|place| !missing.contains(place)) {
            if let [only] = &self.candidates(place)[..]
                && is_sure(only)
                && fields[place].form != Form::Moment
                && (fields[place].name != "minutes"
                    || !missing.iter().any(|place| fields[*place].name == "end"))
                && !offers
                    .iter()
                    .any(|other| other.place == place || other.columns.contains(&only.columns[0]))
            {
                offers.push(only.clone());
            }
        }
        let sheet = sheet.map(|name| format!("--sheet {}", quoted(name)));
        let flags: Vec<String> =
            sheet.into_iter().chain(offers.iter().map(|offer| self.flag(offer))).collect();
        [format!("Try {}", flags.join(" "))].into_iter().chain(rest).collect::<Vec<_>>().join("\n")
    }

    /// Two columns of times that their headings do not tell apart are told by which comes first.
    fn settle_start_and_end(&self, ways: &mut [Vec<Offer>]) {
        let is_moment = |ways: &&mut Vec<Offer>| {
            ways.first().is_some_and(|offer| self.wanted.fields[offer.place].form == Form::Moment)
        };
        let mut moments = ways.iter_mut().filter(is_moment);
        let (Some(starts), Some(ends)) = (moments.next(), moments.next()) else { return };
        let pairs = starts
            .iter()
            .flat_map(|start| ends.iter().map(move |end| [start.clone(), end.clone()]));
        let sound: Vec<[Offer; 2]> = pairs
            .take(25)
            .filter(|pair| pair[0].columns != pair[1].columns && self.makes_sense(pair))
            .collect();
        match &sound[..] {
            [[start, end]] => (*starts, *ends) = (vec![start.clone()], vec![end.clone()]),
            [] if starts.len() == 1 && starts[0].columns == ends[0].columns => ends.clear(),
            _ => {}
        }
    }

    /// The optional fields that have no column, and that the user has not spoken of.
    fn unread_fields(&self) -> impl Iterator<Item = usize> {
        (0..self.wanted.fields.len())
            .filter(|place| !self.header.has(*place) && !self.header.chosen[*place])
    }

    fn titles(&self, offers: &[Offer]) -> String {
        let title = |offer: &Offer| format!("\"{}\"", brief(&self.target(&offer.columns)));
        offers.iter().take(6).map(title).collect::<Vec<_>>().join(" or ")
    }

    /// What to say of a field for which no flag can be offered.
    fn open_question(&self, place: usize, ways: &[Offer]) -> String {
        let field = &self.wanted.fields[ways.first().map_or(place, |offer| offer.place)];
        let name = field.name;
        match ways {
            [] if field.form == Form::Text && !field.may_be_blank => format!(
                "If a column holds the {name}, name it with --map. Or give every row one value with --set {name}=NAME"
            ),
            [] => format!(
                "No column looks like {}. Add one, or name yours with --map",
                self.named(place)
            ),
            [only] if !self.is_measured(field, only.columns[0]) => format!(
                "{} may be {name}, but states no unit. Name it with --map, and its unit with --unit",
                self.titles(ways)
            ),
            _ => format!("{name} may be {}. Name the right column with --map", self.titles(ways)),
        }
    }
}
