//! Telling a record that has come again from a new one.
//!
//! A spreadsheet that saves an export once more drops seconds, loses leading zeros and rounds long
//! numbers. Such a copy is matched with its original, which keeps what the copy lost.

use rustc_hash::{FxHashMap, FxHashSet};

use super::read::spelling::without_zeros;
use crate::model::table::{Kind, Value};

pub fn minute_of(moment: &Value) -> Option<i64> {
    moment.whole().map(|seconds| seconds.div_euclid(60))
}

/// A name without its case and its leading zeros.
pub fn loose(name: &Value) -> Option<String> {
    name.text().map(without_zeros)
}

/// Whether two times are one, though either may have lost its seconds.
pub fn same_time(one: &Value, other: &Value) -> bool {
    let is_cut = |time: &Value| time.whole().is_some_and(|seconds| seconds % 60 == 0);
    one == other || (minute_of(one) == minute_of(other) && (is_cut(one) || is_cut(other)))
}

/// Whether two names may be one: they are loosely alike, or either is not known.
pub fn may_agree(one: &Value, other: &Value) -> bool {
    one == other || one.is_empty() || other.is_empty() || loose(one) == loose(other)
}

/// Whether an id is a longer one as a spreadsheet shows it, such as `2.02401E+11`.
pub fn is_rounded(id: &Value, whole: &Value) -> bool {
    let read = |id: &Value| id.text()?.replace(',', ".").parse::<f64>().ok();
    id.text().is_some_and(|text| text.contains("E+") || text.contains("e+"))
        && read(id).zip(read(whole)).is_some_and(|(id, whole)| (id / whole - 1.0).abs() < 0.01)
}

/// Whether two numbers are both there, and no further apart than this.
pub fn within(one: &Value, other: &Value, most: f64) -> bool {
    one.number().zip(other.number()).is_some_and(|(one, other)| (one - other).abs() <= most)
}

/// Gives a row back what it lost since it was `old`. Returns whether that was anything.
pub fn restore(kind: Kind, row: &mut [Value], old: &[Value]) -> bool {
    if !matches!(kind, Kind::Outages | Kind::GeneratorOutages | Kind::LineEvents) || row == old {
        return false;
    }
    let lost_seconds = |place: usize| {
        same_time(&row[place], &old[place]) && row[place].whole() < old[place].whole()
    };
    let start = kind.position("start");
    // An end may have been worked out from a start that lost its seconds.
    let lost_end = kind != Kind::LineEvents && {
        let end = kind.position("end");
        lost_seconds(end) || (lost_seconds(start) && within(&row[end], &old[end], 60.0))
    };
    let is_lost = |place: &usize| {
        let (new, old) = (&row[*place], &old[*place]);
        new != old
            && match kind.fields()[*place].name {
                "start" => lost_seconds(start),
                "end" => lost_end,
                "minutes" => lost_end && within(new, old, 1.0),
                "id" if is_rounded(new, old) => true,
                "id" | "feeder" | "equipment" | "area" | "cause" => {
                    new.text().zip(old.text()).is_some_and(|(new, old)| {
                        new.len() <= old.len() && without_zeros(new) == without_zeros(old)
                    })
                }
                _ => false,
            }
    };
    let lost: Vec<usize> = (0..row.len()).filter(is_lost).collect();
    lost.iter().for_each(|place| row[*place] = old[*place].clone());
    !lost.is_empty()
}

/// Whether a row of line events sums those of a whole period.
pub fn is_total(row: &[Value]) -> bool {
    let [count, start] = ["count", "start"].map(|field| Kind::LineEvents.position(field));
    !row[count].is_empty() && row[start].is_empty()
}

/// How many of the `added` rows may be, in a later state, stored rows that the file `left_out`.
pub fn look_alikes(kind: Kind, added: &[&[Value]], left_out: &[&[Value]]) -> usize {
    let (owner, amount, sort) = match kind {
        Kind::Lifetimes => ("group", "age", "failed"),
        Kind::LineEvents => ("line", "hours", "kind"),
        _ => return 0,
    };
    let [owner, amount, sort] = [owner, amount, sort].map(|field| kind.position(field));
    let mut amounts: FxHashMap<[&Value; 2], Vec<f64>> = FxHashMap::default();
    for old in left_out {
        amounts.entry([&old[owner], &old[sort]]).or_default().extend(old[amount].number());
    }
    amounts.values_mut().for_each(|amounts| amounts.sort_by(f64::total_cmp));
    let is_alike = |row: &&&[Value]| {
        let (new, same_sort) =
            (row[amount].number().unwrap_or_default(), amounts.get(&[&row[owner], &row[sort]]));
        let is_rounded = same_sort.is_some_and(|olds| {
            olds.get(olds.partition_point(|old| *old < 0.99 * new))
                .is_some_and(|old| *old <= 1.01 * new)
        });
        match kind {
            // Any unit that was younger and still working may be this one.
            Kind::Lifetimes => {
                is_rounded
                    || amounts
                        .get(&[&row[owner], &Value::Whole(0)])
                        .is_some_and(|ages| ages[0] < new)
            }
            _ if is_total(row) => same_sort.is_some(),
            _ => is_rounded && row[kind.position("start")].is_empty(),
        }
    };
    added.iter().filter(is_alike).count()
}

/// Whether a new outage looks like a stored one, whose start may be off by a zone or a rounding.
pub fn outages_look_alike(row: &[Value], old: &[Value]) -> bool {
    let [start, id, feeder] = ["start", "id", "feeder"].map(|field| Kind::Outages.position(field));
    let shares = |place: usize| !row[place].is_empty() && loose(&row[place]) == loose(&old[place]);
    let apart =
        row[start].whole().zip(old[start].whole()).map_or(0, |(new, old)| (new - old).abs());
    let has_other_ids = !may_agree(&row[id], &old[id]);
    shares(id)
        || (apart <= 60 && (!has_other_ids || may_agree(&row[feeder], &old[feeder])))
        || ((apart + 60) % 1800 <= 120 && !has_other_ids && may_agree(&row[feeder], &old[feeder]))
}

/// For outages in order of time, whether each repeats an earlier one: in everything, but for the
/// seconds of its end.
pub fn repeated_outages(rows: &[Vec<Value>]) -> Vec<bool> {
    let [start, end, minutes] =
        ["start", "end", "minutes"].map(|field| Kind::Outages.position(field));
    let mut are_repeats = Vec::with_capacity(rows.len());
    let id = Kind::Outages.position("id");
    for together in rows.chunk_by(|one, next| one[start] == next[start]) {
        // Most outages share their start with none, or with one of another number.
        if together.len() == 1 || matches!(together, [one, other] if one[id] != other[id]) {
            are_repeats.extend(together.iter().map(|_| false));
            continue;
        }
        let mut seen = FxHashSet::default();
        for row in together {
            let others: Vec<&Value> = (0..row.len())
                .filter(|place| ![end, minutes].contains(place))
                .map(|place| &row[place])
                .collect();
            are_repeats.push(!seen.insert((minute_of(&row[end]), others)));
        }
    }
    are_repeats
}
