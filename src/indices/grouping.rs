//! Outages summed by year, month, feeder, area or cause.

use std::collections::BTreeSet;

use chrono::{Datelike, NaiveDate};
use rustc_hash::FxHashMap;

use super::{Indices, Missing, Scope, Served};
use crate::model::outage::{Month, Outage, Period, Rules, Tally};

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum By {
    All,
    Year,
    Month,
    Feeder,
    Area,
    Cause,
}

/// The name of the group of rows that have no feeder, or no area.
const UNNAMED: &str = "(none)";

#[derive(Debug, Clone)]
pub struct Group {
    pub name: String,
    pub period: Period,
    pub served: Result<f64, Missing>,
    pub tally: Tally,
    /// Without major event days.
    pub ordinary: Tally,
}

impl Group {
    pub fn indices(&self, tally: &Tally) -> Indices {
        Indices::new(tally, self.served.as_ref().ok().copied(), self.period)
    }
}

#[derive(Default)]
struct Sums {
    tally: Tally,
    ordinary: Tally,
}

/// Takes outages one at a time, in any order.
pub struct Ledger<'a> {
    by: By,
    rules: Rules,
    served: &'a Served,
    major_event_days: &'a BTreeSet<NaiveDate>,
    named: FxHashMap<String, Sums>,
    /// By year or by month.
    dated: FxHashMap<i32, Sums>,
}

impl<'a> Ledger<'a> {
    pub fn new(by: By, rules: Rules, served: &'a Served, major_event_days: &'a BTreeSet<NaiveDate>) -> Self {
        Self { by, rules, served, major_event_days, named: FxHashMap::default(), dated: FxHashMap::default() }
    }

    pub fn add(&mut self, outage: &Outage) {
        let (date, tally, served) = (outage.date(), Tally::of(outage, self.rules), self.served);
        let is_ordinary = !self.major_event_days.contains(&date);
        let sums = match self.by {
            By::Year => self.dated.entry(date.year()).or_default(),
            By::Month => self.dated.entry(Month::of(date).0).or_default(),
            By::All => self.named("all"),
            By::Feeder => self.named(outage.feeder.unwrap_or(UNNAMED)),
            By::Area => self.named(outage.area.or_else(|| served.area_of(outage.feeder?)).unwrap_or(UNNAMED)),
            By::Cause => self.named(outage.class.name()),
        };
        sums.tally += tally;
        if is_ordinary {
            sums.ordinary += tally;
        }
    }

    fn named(&mut self, name: &str) -> &mut Sums {
        if !self.named.contains_key(name) {
            self.named.insert(name.to_string(), Sums::default());
        }
        self.named.get_mut(name).expect("it was there, or has just been put there")
    }

    /// `scope` and `period` are those of the outages that were added. Years and months come in
    /// order of time, and other groups by customer minutes, greatest first.
    pub fn groups(self, scope: Scope, period: Period) -> Vec<Group> {
        let group = |name: String, period: Period, served, Sums { tally, ordinary }| Group {
            name,
            period,
            served,
            tally,
            ordinary,
        };
        let mut groups = Vec::new();
        for (number, sums) in self.dated {
            let (name, whole) = match self.by {
                By::Year => (number.to_string(), Period::of_years(number, 1)),
                _ => (Month(number).to_string(), Month(number).period()),
            };
            let period = whole.within(period);
            groups.push(group(name, period, self.served.count(scope, period), sums));
        }
        for (name, sums) in self.named {
            let served = match (self.by, scope) {
                (By::Area, Scope::Feeder(_)) | (By::All | By::Cause, _) => self.served.count(scope, period),
                _ if name == UNNAMED => Err(Missing::default()),
                (By::Area, _) => self.served.count(Scope::Area(&name), period),
                _ => self.served.count(Scope::Feeder(&name), period),
            };
            groups.push(group(name, period, served, sums));
        }
        groups.sort_by(|left, right| {
            let heavier = right.tally.customer_minutes.total_cmp(&left.tally.customer_minutes);
            let busier = right.tally.outages.cmp(&left.tally.outages);
            left.period.first.cmp(&right.period.first).then(heavier).then(busier).then(left.name.cmp(&right.name))
        });
        groups
    }
}
