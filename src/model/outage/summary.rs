//! The whole history in brief: enough to open a screen on millions of rows without reading them.

use std::collections::BTreeMap;

use chrono::NaiveDate;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::{Month, Outage, Period, Rules, Tally};
use crate::model::cause::CauseClass;

/// A list of causes has a few hundred. Causes written as free text may all differ.
pub const MOST_CAUSES: usize = 10_000;

/// Every tally is under IEEE 1366. It holds nothing from other tables, and only `further_causes`
/// depends on the cause rules.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct OutageSummary {
    pub days: BTreeMap<NaiveDate, Tally>,
    pub feeders: FxHashMap<String, FeederHistory>,
    /// The least and greatest `served` of each month. Rows with no area are under the empty name.
    pub areas: FxHashMap<String, BTreeMap<Month, (i64, i64)>>,
    /// By the cause as written, which is empty if there is none.
    pub causes: FxHashMap<String, Years>,
    /// The same for outages marked as planned.
    pub planned_causes: FxHashMap<String, Years>,
    /// Causes after the first [`MOST_CAUSES`], by their class.
    pub further_causes: BTreeMap<CauseClass, Years>,
}

pub type Years = BTreeMap<i32, Tally>;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct FeederHistory {
    /// Those that its rows name, the empty one included. A feeder may cross a boundary.
    pub areas: Vec<String>,
    pub years: Years,
}

/// What the `feeders` and `sections` tables say of a feeder.
#[derive(Debug, Clone, PartialEq)]
pub struct KnownFeeder {
    pub name: String,
    pub area: Option<String>,
    pub customers: Option<i64>,
}

/// Changes the entry for `name`, without copying a name that is there already.
fn update<T: Default>(map: &mut FxHashMap<String, T>, name: &str, change: impl FnOnce(&mut T)) {
    match map.get_mut(name) {
        Some(value) => change(value),
        None => change(map.entry(name.to_string()).or_default()),
    }
}

impl OutageSummary {
    pub fn add(&mut self, outage: &Outage) {
        let (date, tally) = (outage.date(), Tally::of(outage, Rules::Ieee1366));
        let (month, area) = (Month::of(date), outage.area.unwrap_or_default());
        *self.days.entry(date).or_default() += tally;
        if let Some(feeder) = outage.feeder {
            update(&mut self.feeders, feeder, |history| {
                *history.years.entry(month.year()).or_default() += tally;
                if !history.areas.iter().any(|known| known == area) {
                    history.areas.push(area.to_string());
                }
            });
        }
        update(&mut self.areas, area, |months| {
            if let Some(served) = outage.served.filter(|served| *served > 0) {
                let (least, greatest) = months.entry(month).or_insert((served, served));
                (*least, *greatest) = (served.min(*least), served.max(*greatest));
            }
        });
        let has_room = self.causes.len() + self.planned_causes.len() < MOST_CAUSES;
        let causes =
            if outage.is_marked_planned { &mut self.planned_causes } else { &mut self.causes };
        let cause = outage.cause.unwrap_or_default();
        let years = match causes.get_mut(cause) {
            Some(years) => years,
            None if has_room => causes.entry(cause.to_string()).or_default(),
            None => self.further_causes.entry(outage.class).or_default(),
        };
        *years.entry(month.year()).or_default() += tally;
    }

    /// From the day of the first outage to that of the last.
    pub fn span(&self) -> Option<Period> {
        Some(Period {
            first: *self.days.first_key_value()?.0,
            last: *self.days.last_key_value()?.0,
        })
    }

    pub fn total(&self, period: Period) -> Tally {
        self.days
            .range(period.first..)
            .take_while(|(day, _)| **day <= period.last)
            .map(|(_, tally)| tally)
            .sum()
    }

    /// Each cause as written, whether those outages are marked as planned, and their tallies.
    pub fn each_cause(&self) -> impl Iterator<Item = (&str, bool, &Years)> {
        let tables = [(&self.causes, false), (&self.planned_causes, true)].into_iter();
        tables.flat_map(|(causes, planned)| {
            causes.iter().map(move |(cause, years)| (cause.as_str(), planned, years))
        })
    }
}
