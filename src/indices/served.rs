//! How many customers are served: the divisor of every index but CAIDI.

use std::collections::{BTreeMap, BTreeSet};

use crate::model::outage::{KnownFeeder, Month, OutageSummary, Period};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scope<'a> {
    Whole,
    Area(&'a str),
    Feeder(&'a str),
}

/// Why there is no count: the feeders and areas that lack one. Both are empty if the rows name
/// neither.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Missing {
    pub feeders: BTreeSet<String>,
    pub areas: BTreeSet<String>,
}

#[derive(Debug, Default)]
struct Feeder {
    customers: Option<f64>,
    /// By the `feeders` table.
    area: Option<String>,
    has_outages: bool,
    /// Its rows' `served` counts its customers already.
    is_covered: bool,
}

#[derive(Debug, Default)]
struct Area {
    monthly: BTreeMap<Month, f64>,
    feeders: BTreeSet<String>,
    has_outages: bool,
}

impl Area {
    /// The mean of its counts in the period. With none there, the nearest month's.
    fn mean(&self, first: Month, last: Month) -> Option<f64> {
        let counts = self.monthly.range(first..=last).map(|(_, count)| count);
        let months = counts.clone().count();
        if months > 0 {
            return Some(counts.sum::<f64>() / months as f64);
        }
        let before = self
            .monthly
            .range(..first)
            .next_back()
            .map(|(month, count)| (first.0 - month.0, *count));
        let after =
            self.monthly.range(last..).next().map(|(month, count)| (month.0 - last.0, *count));
        before
            .into_iter()
            .chain(after)
            .min_by_key(|(distance, _)| *distance)
            .map(|(_, count)| count)
    }

    /// The months of the period that lie in the years of its first to its last count. An area
    /// still has customers in a month without outages, but areas are also merged and renumbered.
    fn months_in_being(&self, first: Month, last: Month) -> i32 {
        let ends = self.monthly.keys().next().zip(self.monthly.keys().next_back());
        ends.map_or(0, |(born, gone)| {
            (last.0.min(gone.year() * 12 + 11) - first.0.max(born.year() * 12) + 1).max(0)
        })
    }
}

#[derive(Debug, Default)]
pub struct Served {
    feeders: BTreeMap<String, Feeder>,
    /// Counts from rows that name no area are under the empty name.
    areas: BTreeMap<String, Area>,
    /// The part of the whole that no row's `served` counts. It is the same in every period.
    beyond_counts: (f64, Missing),
}

impl Served {
    pub fn new(summary: &OutageSummary, known: Vec<KnownFeeder>) -> Self {
        let Self { mut feeders, mut areas, beyond_counts } = Self::default();
        for (name, months) in &summary.areas {
            let monthly =
                months.iter().map(|(month, (_, greatest))| (*month, *greatest as f64)).collect();
            areas.insert(name.clone(), Area { monthly, has_outages: true, ..Area::default() });
        }
        for KnownFeeder { name, area, customers } in known {
            if let Some(area) = &area {
                areas.entry(area.clone()).or_default().feeders.insert(name.clone());
            }
            feeders.insert(
                name,
                Feeder {
                    customers: customers.map(|count| count as f64),
                    area,
                    ..Feeder::default()
                },
            );
        }
        for (name, history) in &summary.feeders {
            let feeder = feeders.entry(name.clone()).or_default();
            feeder.has_outages = true;
            for area in history.areas.iter().chain(&feeder.area) {
                let area = areas.entry(area.clone()).or_default();
                area.feeders.insert(name.clone());
                feeder.is_covered |= !area.monthly.is_empty();
            }
        }
        let served = Self { feeders, areas, beyond_counts };
        Self { beyond_counts: served.count_the_rest(), ..served }
    }

    pub fn feeder_names(&self) -> Vec<String> {
        self.feeders.keys().cloned().collect()
    }

    pub fn area_names(&self) -> Vec<String> {
        self.areas.keys().filter(|name| !name.is_empty()).cloned().collect()
    }

    pub fn area_of(&self, feeder: &str) -> Option<&str> {
        self.feeders.get(feeder)?.area.as_deref()
    }

    pub fn count(&self, scope: Scope, period: Period) -> Result<f64, Missing> {
        let first = Month::of(period.first);
        let last = Month::of(period.last).max(first);
        let mut missing = Missing::default();
        let count = match scope {
            Scope::Feeder(name) => self.sum([name], &mut missing),
            Scope::Area(name) => {
                let area = self.areas.get(name);
                let feeders = area.iter().flat_map(|area| area.feeders.iter().map(String::as_str));
                let stated = area.and_then(|area| area.mean(first, last));
                let count = stated.unwrap_or_else(|| {
                    self.sum(feeders.filter(|name| self.matters(name)), &mut missing)
                });
                if count == 0.0 {
                    missing.areas.insert(name.to_string());
                }
                count
            }
            Scope::Whole => self.whole(first, last, &mut missing),
        };
        if count > 0.0 && missing == Missing::default() { Ok(count) } else { Err(missing) }
    }

    fn whole(&self, first: Month, last: Month, missing: &mut Missing) -> f64 {
        let counted = || self.areas.values().filter(|area| !area.monthly.is_empty());
        // Months before or after every area's years have no count to take the mean of.
        let born = counted()
            .filter_map(|area| area.monthly.keys().next())
            .min()
            .map_or(0, |month| month.year());
        let gone = counted()
            .filter_map(|area| area.monthly.keys().next_back())
            .max()
            .map_or(0, |month| month.year());
        let [first, last] =
            [first, last].map(|month| Month(month.0.clamp(born * 12, gone * 12 + 11)));
        let share = |area: &Area| {
            f64::from(area.months_in_being(first, last)) / f64::from(last.0 - first.0 + 1)
        };
        let stated: f64 =
            counted().map(|area| area.mean(first, last).unwrap_or(0.0) * share(area)).sum();

        missing.clone_from(&self.beyond_counts.1);
        stated + self.beyond_counts.0
    }

    fn count_the_rest(&self) -> (f64, Missing) {
        let mut missing = Missing::default();
        let is_unknown =
            |area: &Area| area.has_outages && area.monthly.is_empty() && area.feeders.is_empty();
        let unknown = self.areas.iter().filter(|(name, area)| !name.is_empty() && is_unknown(area));
        missing.areas.extend(unknown.map(|(name, _)| name.clone()));
        let rows_have_counts = self.areas.values().any(|area| !area.monthly.is_empty());
        let others = self.feeders.iter().filter(|(_, feeder)| match rows_have_counts {
            true => feeder.has_outages && !feeder.is_covered,
            false => feeder.has_outages || feeder.customers.is_some(),
        });
        (self.sum(others.map(|(name, _)| name.as_str()), &mut missing), missing)
    }

    /// A feeder with neither outages nor a count adds nothing to either side of an index.
    fn matters(&self, name: &str) -> bool {
        self.feeders
            .get(name)
            .is_some_and(|feeder| feeder.has_outages || feeder.customers.is_some())
    }

    fn sum<'a>(&self, feeders: impl IntoIterator<Item = &'a str>, missing: &mut Missing) -> f64 {
        let mut total = 0.0;
        for name in feeders {
            match self.feeders.get(name).and_then(|feeder| feeder.customers) {
                Some(customers) => total += customers,
                None => missing.feeders.extend([name.to_string()]),
            }
        }
        total
    }
}
