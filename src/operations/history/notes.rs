//! What a reader must know before trusting the indices.

use std::collections::BTreeSet;

use crate::indices::Missing;
use crate::model::outage::{MOST_CAUSES, Month, OutageSummary, Period, Tally};
use crate::words::{counted, some_of};

fn named(what: &str, names: &BTreeSet<String>) -> Option<String> {
    (!names.is_empty())
        .then(|| format!("{what}{} {}", if names.len() == 1 { "" } else { "s" }, some_of(names)))
}

pub fn on_customers_served<'a>(gaps: impl IntoIterator<Item = &'a Missing>) -> Option<String> {
    let mut gaps = gaps.into_iter().peekable();
    gaps.peek()?;
    let mut all = Missing::default();
    for gap in gaps {
        all.feeders.extend(gap.feeders.iter().cloned());
        all.areas.extend(gap.areas.iter().cloned());
    }
    let names: Vec<String> =
        [named("feeder", &all.feeders), named("area", &all.areas)].into_iter().flatten().collect();
    let whose =
        if names.is_empty() { String::new() } else { format!(" for {}", names.join(", and ")) };
    let cure = match all.feeders.is_empty() {
        true => {
            "Give the outages a `served` column, or a feeder whose customers are in a `feeders` \
             table"
        }
        false => "Import a `feeders` table with the columns feeder and customers",
    };
    Some(format!(
        "SAIFI and SAIDI are left empty where the number of customers served is missing{whose}. \
         {cure}"
    ))
}

pub fn on_rows(total: &Tally) -> Vec<String> {
    let notes = [
        (total.open, "still open: counted, but left out of customer minutes, SAIDI and CAIDI"),
        (
            total.without_customers,
            "without a number of customers: counted, but adding nothing to SAIFI",
        ),
    ];
    let notes = notes.into_iter().filter(|(count, _)| *count > 0);
    notes.map(|(count, note)| format!("{} {note}", counted(count as usize, "outage"))).collect()
}

/// Rows of one area and month should agree on `served`. Small differences are the month's new
/// connections.
pub fn on_unsteady_counts(
    summary: &OutageSummary,
    area: Option<&str>,
    period: Period,
) -> Option<String> {
    let months = Month::of(period.first)..=Month::of(period.last);
    let areas = summary.areas.iter().filter(|(name, _)| area.is_none_or(|area| area == *name));
    let counts = areas
        .flat_map(|(name, counts)| counts.range(months.clone()).map(move |entry| (name, entry)));
    let (name, (month, (least, greatest))) = counts
        .filter(|(_, (_, (least, greatest)))| *greatest as f64 > 1.05 * *least as f64)
        .min()?;
    let whose =
        if name.is_empty() { "with no area".to_string() } else { format!("of area {name}") };
    Some(format!(
        "the rows {whose} disagree on the customers served in {month} ({least} to {greatest}), \
         and the greatest was used. `served` is an area's count: a feeder's belongs in a \
         `feeders` table"
    ))
}

pub fn on_further_causes(summary: &OutageSummary) -> Option<String> {
    let outages: u64 =
        summary.further_causes.values().flat_map(|years| years.values()).map(Tally::rows).sum();
    let (first, further) =
        (counted(MOST_CAUSES, "different cause"), counted(outages as usize, "more outage"));
    (outages > 0).then(|| {
        format!(
            "this covers the first {first}. The same rules class {further}: see `gridkeep outages`"
        )
    })
}
