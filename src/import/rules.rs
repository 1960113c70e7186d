//! The records of a table, with the rules that one row must keep by itself.

use super::Options;
use super::read::spelling::{is_among, words};
use super::read::{Record, TableReader, Zone};
use crate::error::Result;
use crate::model::table::{Kind, Value};

const MINUTES_A_YEAR: f64 = 366.0 * 1440.0;

pub struct Records<'a> {
    pub reader: TableReader<'a>,
    kind: Kind,
    zone: Option<Zone>,
    /// The places of the fields that the kind's rule is about.
    places: [usize; 3],
    /// The hours of line events are those of each event, and not their total.
    has_mean_hours: bool,
}

/// The first and last instants that a moment may mean. Without a zone, its clock is taken as
/// steady.
pub(super) fn instants(moment: &Value, zone: Option<&Zone>) -> Result<[i64; 2], String> {
    let local = moment.whole().unwrap_or_default();
    match (moment, zone) {
        (Value::Moment { offset: Some(offset), .. }, _) => Ok([local - i64::from(*offset); 2]),
        (_, Some(zone)) => zone.instants(local).ok_or_else(|| {
            format!("the clocks of {zone} skipped this time. Correct it, or check --timezone")
        }),
        (_, None) => Ok([local; 2]),
    }
}

/// Refuses a row whose fields contradict each other.
pub(super) fn agree(kind: Kind, record: &mut Record) {
    let value = |field: &str| &record.values[kind.position(field)];
    let exceeds = |one: &str, other: &str| {
        value(one).number().zip(value(other).number()).is_some_and(|(one, other)| one > other)
    };
    let is_yes = |field: &str| *value(field) == Value::Whole(1);
    let (field, reason) = match kind {
        Kind::Actions if value("multiplier").is_empty() && is_yes("renews") => {
            return record.values[kind.position("multiplier")] = Value::Number(1.0);
        }
        Kind::Actions if value("multiplier").is_empty() => {
            ("multiplier", "it needs a value, unless the action renews. Give a number such as 0.9")
        }
        Kind::Equipment
            if value("retired")
                .text()
                .is_some_and(|date| value("installed").text() > Some(date)) =>
        {
            ("retired", "it is retired before it was installed. Correct one of the dates")
        }
        Kind::Lifetimes if exceeds("entry_age", "age") => {
            ("entry_age", "it is above the age at the end. Correct one of them")
        }
        Kind::Lifetimes if exceeds("last_good_age", "age") => {
            ("last_good_age", "it is above the age at the end. Correct one of them")
        }
        Kind::Lifetimes if is_yes("failed") && exceeds("entry_age", "last_good_age") => (
            "last_good_age",
            "it is below the age at entry, when the unit was working. Correct one of them",
        ),
        Kind::GeneratorOutages if exceeds("start", "end") => {
            ("end", "the end is before the start. Correct one of them")
        }
        Kind::Generators if exceeds("earliest_week", "latest_week") => {
            ("earliest_week", "it is after the latest week. Correct one of them")
        }
        Kind::LineEvents
            if value("count").whole() == Some(0) && value("hours").number() > Some(0.0) =>
        {
            ("count", "no events cannot take any hours. Correct the count or the hours")
        }
        _ => return,
    };
    if record.is_sound(kind.position(field)) {
        record.refuse(kind.position(field), reason);
    }
}

impl<'a> Records<'a> {
    pub fn new(reader: TableReader<'a>, kind: Kind, options: &Options) -> Self {
        let fields: &[&str] = match kind {
            Kind::Outages => &["start", "end", "minutes"],
            Kind::GeneratorOutages => &["start", "end"],
            Kind::Actions | Kind::Maintenance => &["action"],
            Kind::Load => &["hour", "start"],
            Kind::LineEvents => &["count", "hours"],
            _ => &[],
        };
        let places =
            [0, 1, 2].map(|index| fields.get(index).map_or(0, |field| kind.position(field)));
        let is_mean = |word: &String| {
            ["mean", "average", "avg", "each", "per", "media", "medio"].contains(&&**word)
        };
        let has_mean_hours = kind == Kind::LineEvents
            && words(&reader.layout.header.title(places[1])).iter().any(is_mean);
        Self { zone: reader.layout.zone(options), reader, kind, places, has_mean_hours }
    }

    /// False at the end of the file.
    pub fn read(&mut self, record: &mut Record) -> Result<bool> {
        if !self.reader.read(record)? {
            return Ok(false);
        }
        self.check(record);
        if record.faults.is_empty() {
            self.reader.weigh(record);
        }
        Ok(true)
    }

    /// Applies the rules to a row as it was read, and leaves its values as they are stored.
    pub fn check(&mut self, record: &mut Record) {
        let [first, second, _] = self.places;
        if matches!(self.kind, Kind::Actions | Kind::Maintenance)
            && record.values[first]
                .text()
                .is_some_and(|action| is_among(action, &["none", "nenhuma"]))
        {
            record.values[first] = Value::Text("none".into());
        }
        let (one, other) = (&record.values[first], &record.values[second]);
        match self.kind {
            Kind::Outages => self.time_outage(record),
            Kind::GeneratorOutages => drop(self.elapsed(record, None)),
            Kind::LineEvents if self.has_mean_hours => {
                if let Some((count, each)) = one.number().zip(other.number()) {
                    record.values[second] = Value::Number(count * each);
                }
            }
            Kind::Load if one.is_empty() && other.is_empty() && record.faults.is_empty() => {
                let place = if self.reader.layout.header.has(first) { first } else { second };
                record
                    .refuse(place, "it needs a value. Give the hour's number or its date and time");
            }
            _ if self.reader.layout.header.omitted.is_empty() => agree(self.kind, record),
            _ => {}
        }
        // Load is numbered by its instants later, and needs the offsets until then.
        for value in record.values.iter_mut().filter(|_| self.kind != Kind::Load) {
            if let Value::Moment { local, .. } = value {
                *value = Value::Whole(*local);
            }
        }
    }

    /// The minutes from start to end, if both are there and in order.
    fn elapsed(&mut self, record: &mut Record, stated: Option<f64>) -> Option<f64> {
        let [start, end, _] = self.places;
        let offset = |place: usize| match record.values[place] {
            Value::Moment { offset, .. } => Some(offset),
            _ => None,
        };
        // One offset alone, with no zone for the other time, says nothing about the length.
        let is_one_sided =
            offset(start)?.is_some() != offset(end)?.is_some() && self.zone.is_none();
        let [from, to] = [start, end].map(|place| match record.values[place].whole() {
            Some(local) if is_one_sided => Some([local; 2]),
            _ => instants(&record.values[place], self.zone.as_ref())
                .map_err(|reason| record.refuse(place, reason))
                .ok(),
        });
        let (from, to) = (from?, to?);
        if from[0] != from[1] || to[0] != to[1] {
            let note = "a time in the hour that the clocks repeat was read as the first that fits";
            self.reader.note(note, record.row.number);
        }
        let minutes = (if to[0] < from[0] { to[1] } else { to[0] } - from[0]) as f64 / 60.0;
        let clocks_went_back = stated.is_some_and(|stated| (minutes + 60.0 - stated).abs() <= 1.0);
        if minutes < 0.0 && !clocks_went_back {
            let began = self.reader.layout.text(&record.row, start);
            let hint = if minutes > -60.0 && self.zone.is_none() {
                ", or give --timezone if the clocks went back"
            } else {
                ""
            };
            let reason =
                format!("the end is before the start ({began}). Correct one of them{hint}");
            record.refuse(end, reason);
            return None;
        }
        Some(minutes)
    }

    /// For a file that gives customer minutes, and neither an end nor a length.
    fn mean_length(&mut self, record: &mut Record) -> Option<f64> {
        let ([_, end, minutes], header) = (self.places, &self.reader.layout.header);
        if header.has(end) || header.has(minutes) || !header.omitted.is_empty() {
            return None;
        }
        let [total, customers] =
            ["customer_minutes", "customers"].map(|field| self.kind.position(field));
        let length = match (record.values[total].number()?, record.values[customers].number()) {
            (0.0, _) => 0.0,
            (total, Some(customers @ 1.0..)) => total / customers,
            _ if record.is_sound(customers) => {
                record.refuse(customers, "with no end, the length is the customer minutes over this. Give a number above 0");
                return None;
            }
            _ => return None,
        };
        self.reader.note(
            "with no end, an outage's length was taken as its customer minutes over its customers",
            record.row.number,
        );
        Some(length)
    }

    /// Fills in both the end and the minutes, so that an outage reads the same whichever a file
    /// gives.
    fn time_outage(&mut self, record: &mut Record) {
        let [start, end, minutes] = self.places;
        let stated = record.values[minutes].number().or_else(|| self.mean_length(record));
        let elapsed = self.elapsed(record, stated);
        if record.values[end].is_empty()
            && let Err(reason) = instants(&record.values[start], self.zone.as_ref())
        {
            record.refuse(start, reason);
        }
        let Some(length) = stated.or(elapsed) else { return };
        record.values[minutes] = Value::Number(length);
        if elapsed.is_some_and(|elapsed| (elapsed - length).abs() > 1.0) {
            self.reader.note(
                "the minutes differ from the end less the start, and the minutes were used",
                record.row.number,
            );
        }
        if length > MINUTES_A_YEAR {
            self.reader
                .note("an outage lasts more than a year. Check its dates", record.row.number);
        }
        if let (Some(local), Value::Empty) = (record.values[start].whole(), &record.values[end]) {
            let seconds = (length * 60.0).round() as i64;
            let on_clock = self.zone.as_ref().and_then(|zone| {
                let instant = instants(&record.values[start], Some(zone)).ok()?[0] + seconds;
                Some(zone.local(instant))
            });
            record.values[end] = Value::Whole(on_clock.unwrap_or(local + seconds));
        }
    }
}
