//! What the records say of each feeder's SAIFI and SAIDI: their level, and their scatter.
//!
//! `sums` adds outages up as they stream by. A [`History`] reads those sums, or the `feeders` table
//! where there are none. `comparison` sets them beside what the rates predict.

mod comparison;
mod sums;

use std::collections::BTreeMap;

pub use comparison::{Comparison, Pair, Record, RecordedYear};
pub use sums::{Calendar, Sums};

use self::sums::Totals;
use super::Window;
use super::swings::{clustering_of_peers, drift_of_sum, first_counted_year};
use super::years::{MEMORY, YearTotal, Years};
use crate::model::switching::Index;
use crate::numerics::fitting::scatter::Scatter;

/// Fewer days than a season say nothing of how years vary.
const FEWEST_DAYS: i64 = 91;

/// A feeder's figure on record.
#[derive(Debug, Clone, Copy)]
pub struct Recorded {
    /// The yearly mean.
    pub value: f64,
    /// The same, with recent years counting most.
    pub recent: f64,
    /// The years that it rests on. A figure of the `feeders` table is taken to be of one.
    pub years: f64,
}

#[derive(Default)]
pub struct History {
    calendar: Option<Calendar>,
    /// Of the feeders that have outages and customers.
    sums: BTreeMap<String, Sums>,
    /// From the `feeders` table, for each index.
    stated: BTreeMap<String, [Option<f64>; 2]>,
    /// For each index, where the outages show its scatter.
    peers: [Option<Peers>; 2],
}

struct Peers {
    /// The latest of the calendar's, in which outages have their size.
    years: Years,
    /// For each customer served.
    clustering: f64,
}

impl History {
    pub fn new(
        calendar: Option<Calendar>,
        sums: BTreeMap<String, Sums>,
        stated: BTreeMap<String, [Option<f64>; 2]>,
    ) -> Self {
        let mut history = Self { calendar, sums, stated, peers: [None, None] };
        history.peers = Index::BOTH.map(|index| history.find_peers(index));
        history
    }

    /// From the first outage to the last.
    pub fn window(&self) -> Option<Window> {
        Some(self.calendar.as_ref()?.window)
    }

    /// From its outages, or else from the `feeders` table.
    pub fn recorded(&self, feeder: &str, index: Index) -> Option<Recorded> {
        self.in_outages(feeder, index).or_else(|| {
            let value = self.stated.get(feeder)?[index as usize]?;
            Some(Recorded { value, recent: value, years: 1.0 })
        })
    }

    /// The yearly mean of each index.
    pub fn levels(&self, feeder: &str) -> [Option<f64>; 2] {
        Index::BOTH.map(|index| Some(self.recorded(feeder, index)?.value))
    }

    fn in_outages(&self, feeder: &str, index: Index) -> Option<Recorded> {
        let (calendar, sums) = self.calendar.as_ref().zip(self.sums.get(feeder))?;
        let years = calendar.window.years();
        let value = sums.all.size(index).filter(|size| *size > 0.0)? / sums.served / years;
        let (mut size, mut exposure) = (0.0, 0.0);
        for (totals, weight) in sums.recent_years.iter().zip(calendar.recent.weights(MEMORY)) {
            if let Some(own) = totals.size(index) {
                size += weight * own;
                exposure += weight * calendar.recent.length();
            }
        }
        let recent = if exposure > 0.0 { size / sums.served / exposure } else { value };
        Some(Recorded { value, recent, years })
    }

    /// How the index of these feeders together scatters from year to year. A single feeder leans on
    /// its peers. Several use their own weekly totals alone, since a storm strikes many at once.
    /// None where the outages do not show it.
    pub fn scatter(&self, feeders: &[&str], index: Index) -> Option<Scatter> {
        let Peers { years, clustering: of_peers } = self.peers[index as usize].as_ref()?;
        let members: Vec<&Sums> = feeders.iter().filter_map(|name| self.sums.get(*name)).collect();
        let own = |sums: &&Sums| weighted(&[sums], years, index);
        let served: f64 = members.iter().map(|sums| sums.served).sum();
        let clustering = match (feeders, members.first()) {
            ([_], None) => *of_peers,
            ([_], Some(only)) => own(only).clustering_among(of_peers * served) / served,
            _ => weighted(&members, years, index).clustering()? / served,
        };
        let parts: Vec<f64> = members.iter().map(|sums| own(sums).sum).collect();
        let scatter = years.scatter(clustering, drift_of_sum(parts.into_iter()));
        // However short the history, a plan's rates are taken to be worth a year of it.
        Some(Scatter { estimation: scatter.estimation.min(1.0), ..scatter })
    }

    fn find_peers(&self, index: Index) -> Option<Peers> {
        let recent = &self.calendar.as_ref()?.recent;
        let lacking = |year: usize| {
            let totals = self.sums.values().map(|sums| sums.recent_years[year]);
            totals.fold(Totals::default(), Totals::plus).lacking(index)
        };
        let lacking: Vec<_> = (0..recent.count()).map(lacking).collect();
        let usable = recent.count() - first_counted_year(&lacking);
        let years =
            (usable > 0 && recent.span().days() >= FEWEST_DAYS).then(|| recent.latest(usable))?;
        let totals = self.sums.values().map(|sums| (weighted(&[sums], &years, index), sums.served));
        let clustering = clustering_of_peers(totals);
        (clustering > 0.0).then_some(Peers { years, clustering })
    }
}

/// The weighted total of some feeders together, over the latest `years` of their weeks.
fn weighted(feeders: &[&Sums], years: &Years, index: Index) -> YearTotal {
    let weeks = years.weeks();
    let mut weekly = vec![0.0; weeks.count()];
    for sums in feeders {
        weekly.iter_mut().rev().zip(sums.weekly(index).rev()).for_each(|(sum, own)| *sum += own);
    }
    Years::weighted(&weeks.by_year(&weekly))
}
