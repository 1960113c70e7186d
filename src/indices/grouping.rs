//! Outages summed by year, month, feeder, area or cause.

use std::collections::{BTreeMap, BTreeSet};

use chrono::{Datelike, NaiveDate};
use rustc_hash::FxHashMap;

use super::{Indices, Missing, Scope, Served};
use crate::model::outage::{Month, Outage, OutageFilter, OutageSummary, Period, Rules, Tally};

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
pub const UNNAMED: &str = "(none)";

/// The most values in a group's trend.
const LONGEST_TREND: i32 = 12;

#[derive(Debug, Clone)]
pub struct Group {
    pub name: String,
    pub period: Period,
    pub served: Result<f64, Missing>,
    pub tally: Tally,
    /// Without major event days.
    pub ordinary: Tally,
    /// Customer minutes in each step of [`Question::trend_months`]. Empty for a year or a month.
    pub trend: Vec<f64>,
}

impl Group {
    pub fn indices(&self, tally: &Tally) -> Indices {
        Indices::new(tally, self.served.as_ref().ok().copied(), self.period)
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Question<'a> {
    pub by: By,
    pub rules: Rules,
    /// The scope and the period are those of the outages that will be added.
    pub scope: Scope<'a>,
    pub period: Period,
    pub served: &'a Served,
    pub major_event_days: &'a BTreeSet<NaiveDate>,
}

impl Question<'_> {
    /// The length of one step of a trend: a month, a quarter or whole years.
    pub fn trend_months(&self) -> i32 {
        let fits = |months: &i32| self.step(self.period.last, *months) < LONGEST_TREND as usize;
        [1, 3].into_iter().chain((1..).map(|years| years * 12)).find(fits).unwrap_or(12)
    }

    fn step(&self, day: NaiveDate, months: i32) -> usize {
        (Month::of(day).0 / months - Month::of(self.period.first).0 / months).max(0) as usize
    }
}

#[derive(Default)]
struct Sums {
    tally: Tally,
    ordinary: Tally,
    trend: [f64; LONGEST_TREND as usize],
}

impl Sums {
    fn absorb(&mut self, other: &Self) {
        self.tally += other.tally;
        self.ordinary += other.ordinary;
        self.trend.iter_mut().zip(other.trend).for_each(|(sum, minutes)| *sum += minutes);
    }
}

/// Takes outages one at a time, in any order.
pub struct Ledger<'a> {
    question: Question<'a>,
    trend_months: i32,
    named: FxHashMap<String, Sums>,
    /// Every group together.
    days: FxHashMap<NaiveDate, Tally>,
}

impl<'a> Ledger<'a> {
    pub fn new(question: Question<'a>) -> Self {
        Self {
            question,
            trend_months: question.trend_months(),
            named: FxHashMap::default(),
            days: FxHashMap::default(),
        }
    }

    /// Without reading an outage, if the summary holds enough to answer. `filter` chose the
    /// outages.
    pub fn from_summary(
        question: Question<'a>,
        filter: &OutageFilter,
        summary: &OutageSummary,
    ) -> Option<Self> {
        let is_by_time = matches!(question.by, By::All | By::Year | By::Month);
        let days = summary
            .days
            .iter()
            .filter(|(day, _)| filter.covers(**day))
            .map(|(day, tally)| (*day, *tally));
        (is_by_time && question.rules == Rules::Ieee1366 && filter.is_by_date_only())
            .then(|| Self { days: days.collect(), ..Self::new(question) })
    }

    pub fn add(&mut self, outage: &Outage) {
        let (date, tally, served) =
            (outage.date(), Tally::of(outage, self.question.rules), self.question.served);
        *self.days.entry(date).or_default() += tally;
        let name = match self.question.by {
            By::All | By::Year | By::Month => return,
            By::Feeder => outage.feeder.unwrap_or(UNNAMED),
            By::Area => outage.area.or_else(|| served.area_of(outage.feeder?)).unwrap_or(UNNAMED),
            By::Cause => outage.class.name(),
        };
        self.enter(name, date, tally);
    }

    fn enter(&mut self, name: &str, date: NaiveDate, tally: Tally) {
        let sums = match self.named.get_mut(name) {
            Some(sums) => sums,
            None => self.named.entry(name.to_string()).or_default(),
        };
        sums.tally += tally;
        if !self.question.major_event_days.contains(&date) {
            sums.ordinary += tally;
        }
        if let Some(minutes) = sums.trend.get_mut(self.question.step(date, self.trend_months)) {
            *minutes += tally.customer_minutes;
        }
    }

    /// Adds a ledger of other outages, kept for the same question.
    pub fn absorb(&mut self, other: Self) {
        other
            .named
            .into_iter()
            .for_each(|(name, sums)| self.named.entry(name).or_default().absorb(&sums));
        other.days.into_iter().for_each(|(day, tally)| *self.days.entry(day).or_default() += tally);
    }

    pub fn days(&self) -> BTreeMap<NaiveDate, Tally> {
        self.days.iter().map(|(day, tally)| (*day, *tally)).collect()
    }

    /// Years and months come in order of time, and other groups by customer minutes, greatest
    /// first.
    pub fn groups(mut self) -> Vec<Group> {
        let Question { by, scope, period, served, .. } = self.question;
        let mut periods = FxHashMap::default();
        for (day, tally) in self.days() {
            let (name, whole) = match by {
                By::All => ("all".to_string(), period),
                By::Year => (day.year().to_string(), Period::of_years(day.year(), 1)),
                By::Month => (Month::of(day).to_string(), Month::of(day).period()),
                _ => break,
            };
            self.enter(&name, day, tally);
            periods.insert(name, whole.within(period));
        }
        let steps = match by {
            By::Year | By::Month => 0,
            _ => self.question.step(period.last, self.trend_months) + 1,
        };
        let group = |(name, Sums { tally, ordinary, trend }): (String, Sums)| {
            let period = periods.get(&name).copied().unwrap_or(period);
            let served = match (by, scope) {
                (By::Area, Scope::Feeder(_)) | (By::All | By::Year | By::Month | By::Cause, _) => {
                    served.count(scope, period)
                }
                _ if name == UNNAMED => Err(Missing::default()),
                (By::Area, _) => served.count(Scope::Area(&name), period),
                (By::Feeder, _) => served.count(Scope::Feeder(&name), period),
            };
            Group { name, period, served, tally, ordinary, trend: trend[..steps].to_vec() }
        };
        let mut groups: Vec<Group> = self.named.into_iter().map(group).collect();
        groups.sort_by(|left, right| {
            let heavier = right.tally.customer_minutes.total_cmp(&left.tally.customer_minutes);
            let busier = right.tally.outages.cmp(&left.tally.outages);
            left.period
                .first
                .cmp(&right.period.first)
                .then(heavier)
                .then(busier)
                .then(left.name.cmp(&right.name))
        });
        groups
    }
}
