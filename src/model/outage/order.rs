//! Sorting millions of outages while holding only a key and a row id for each.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Outage;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum SortKey {
    Start,
    Minutes,
    Customers,
    CustomerMinutes,
    Feeder,
    Equipment,
    Area,
    /// The class
    Cause,
    /// The cause as written
    Written,
    Note,
    Id,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Order {
    pub key: SortKey,
    pub is_descending: bool,
}

impl SortKey {
    pub fn is_text(self) -> bool {
        !matches!(self, Self::Start | Self::Minutes | Self::Customers | Self::CustomerMinutes)
    }
}

/// Ids are all different, and looking each one up would only cost time.
const MOST_REMEMBERED: usize = 50_000;

/// The keys of one part of the history.
pub struct Ranking {
    key: SortKey,
    /// A key and a row id. For text, the key is at first a place in `ends`. Zero stands for an
    /// empty value.
    entries: Vec<(u64, i64)>,
    /// Every text, end to end.
    letters: String,
    ends: Vec<usize>,
    seen: FxHashMap<String, u64>,
}

/// Keeps the order of numbers, and is never zero.
fn ordered(number: f64) -> u64 {
    let bits = number.to_bits();
    if number.is_sign_negative() { !bits } else { bits | 1 << 63 }
}

/// As in every other table, "E2" comes before "E10".
fn natural(text: &str) -> (&str, usize, &str) {
    let digits = text.bytes().rev().take_while(u8::is_ascii_digit).count();
    (&text[..text.len() - digits], text.len(), text)
}

impl Ranking {
    pub fn new(key: SortKey) -> Self {
        Self {
            key,
            entries: Vec::new(),
            letters: String::new(),
            ends: vec![0],
            seen: FxHashMap::default(),
        }
    }

    pub fn add(&mut self, row: i64, outage: &Outage) {
        let key = match self.key {
            SortKey::Start => Some(ordered(outage.start as f64)),
            SortKey::Minutes => outage.minutes.map(ordered),
            SortKey::Customers => outage.customers.map(|count| ordered(count as f64)),
            SortKey::CustomerMinutes => outage.customer_minutes().map(ordered),
            SortKey::Feeder => self.place_of(outage.feeder),
            SortKey::Equipment => self.place_of(outage.equipment),
            SortKey::Area => self.place_of(outage.area),
            SortKey::Cause => self.place_of(Some(outage.class.name())),
            SortKey::Written => self.place_of(outage.cause),
            SortKey::Note => self.place_of(outage.note()),
            SortKey::Id => self.place_of(outage.id),
        };
        self.entries.push((key.unwrap_or(0), row));
    }

    fn place_of(&mut self, text: Option<&str>) -> Option<u64> {
        let text = text?;
        if let Some(place) = self.seen.get(text) {
            return Some(*place);
        }
        let place = self.ends.len() as u64;
        self.letters.push_str(text);
        self.ends.push(self.letters.len());
        if self.key != SortKey::Id && self.seen.len() < MOST_REMEMBERED {
            self.seen.insert(text.to_string(), place);
        }
        Some(place)
    }

    /// The row ids of all the parts, in ascending order. Ties keep the order of import.
    pub fn sorted(parts: Vec<Self>) -> Vec<i64> {
        let ranks = Self::rank_texts(&parts);
        let mut entries = Vec::with_capacity(parts.iter().map(|part| part.entries.len()).sum());
        for (part, ranks) in parts.into_iter().zip(ranks) {
            let rank = |key: u64| if part.key.is_text() { ranks[key as usize] } else { key };
            entries.extend(part.entries.iter().map(|(key, row)| (rank(*key), *row)));
        }
        entries.par_sort_unstable();
        let mut rows: Vec<i64> = entries.into_iter().map(|(_, row)| row).collect();
        rows.shrink_to_fit();
        rows
    }

    /// For each part, the rank of each of its texts among those of all parts.
    fn rank_texts(parts: &[Self]) -> Vec<Vec<u64>> {
        let text = |(part, place): (u32, u32)| {
            let (part, place) = (&parts[part as usize], place as usize);
            &part.letters[part.ends[place - 1]..part.ends[place]]
        };
        let places = |(number, part): (u32, &Self)| {
            (1..part.ends.len() as u32).map(move |place| (number, place))
        };
        let mut texts: Vec<(u32, u32)> = (0..).zip(parts).flat_map(places).collect();
        texts.par_sort_unstable_by_key(|place| natural(text(*place)));
        let mut ranks: Vec<Vec<u64>> = parts.iter().map(|part| vec![0; part.ends.len()]).collect();
        for (rank, equals) in (1..).zip(texts.chunk_by(|left, right| text(*left) == text(*right))) {
            equals.iter().for_each(|(part, place)| ranks[*part as usize][*place as usize] = rank);
        }
        ranks
    }
}
