//! Recorded beside predicted, and whether chance can explain the difference.

use chrono::Datelike;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::{History, Recorded};
use crate::calibrate::Window;
use crate::calibrate::swings::drift_of_sum;
use crate::model::feeder::{Feeder, Network, RateSource};
use crate::model::switching::{Index, Momentary, Moments, Reliability};
use crate::numerics::fitting::scatter::Gamma;

/// The chance of a false alarm about the whole, and again about any one of its feeders.
const FALSE_ALARMS: f64 = 0.05;

/// The model gives each repair one length. Real ones vary about as much as their mean, which
/// doubles the variance of SAIDI.
const UNEVEN_REPAIRS: f64 = 2.0;

/// With fewer of the customers behind them, yearly figures would not be those of the whole.
const LEAST_COVERED: f64 = 0.9;

/// A network's record, beside what its rates predict.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Record {
    /// That of the outage history, if any feeder's record comes from it.
    pub window: Option<Window>,
    /// Over the feeders that have a record, by their customers.
    pub whole: Comparison,
    /// In the network's order.
    pub feeders: Vec<Comparison>,
    /// The history's whole calendar years, if nearly all the customers are on feeders with outages.
    pub years: Vec<RecordedYear>,
}

/// None for an index that is not on record.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Comparison {
    pub saifi: Option<Pair>,
    pub saidi_hours: Option<Pair>,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Pair {
    pub recorded: f64,
    pub predicted: Option<f64>,
    /// Whether they are further apart than chance allows.
    pub differs: bool,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct RecordedYear {
    pub year: i32,
    pub saifi: Option<f64>,
    pub saidi_hours: Option<f64>,
}

impl Comparison {
    pub fn of(self, index: Index) -> Option<Pair> {
        [self.saifi, self.saidi_hours][index as usize]
    }

    pub fn differs(self, index: Index) -> bool {
        self.of(index).is_some_and(|pair| pair.differs)
    }
}

/// One feeder's index, where it is on record.
struct Member<'a> {
    name: &'a str,
    customers: f64,
    recorded: Recorded,
    predicted: Option<Moments>,
}

impl Record {
    pub fn new(network: &Network, momentary: Momentary, history: &History) -> Self {
        let feeders = &network.feeders;
        let is_recorded =
            |name: &str| Index::BOTH.iter().any(|index| history.recorded(name, *index).is_some());
        if !feeders.iter().any(|feeder| is_recorded(&feeder.name)) {
            return Self { feeders: vec![Comparison::default(); feeders.len()], ..Self::default() };
        }
        let reliability = Reliability::new(network, momentary);
        let members_of = |place: usize| {
            let feeder = &feeders[place];
            let is_rated =
                !feeder.assets.sources.contains(&RateSource::Missing) && feeder.customers() > 0.0;
            let moments =
                (is_rated && is_recorded(&feeder.name)).then(|| reliability.moments(place));
            Index::BOTH.map(|index| {
                let is_known = index == Index::Saifi || reliability.has_repair_hours(place);
                Some(Member {
                    name: &feeder.name,
                    customers: feeder.customers().max(1.0),
                    recorded: history.recorded(&feeder.name, index)?,
                    predicted: moments.filter(|_| is_known).map(|both| both[index as usize]),
                })
            })
        };
        let members: Vec<[Option<Member>; 2]> =
            (0..feeders.len()).into_par_iter().map(members_of).collect();
        let compare = |members: &[[Option<Member>; 2]], level: f64| {
            let [saifi, saidi_hours] = Index::BOTH.map(|index| {
                let recorded: Vec<&Member> =
                    members.iter().filter_map(|both| both[index as usize].as_ref()).collect();
                pair(&recorded, index, history, level)
            });
            Comparison { saifi, saidi_hours }
        };
        let level = FALSE_ALARMS
            / members.iter().filter(|[saifi, _]| saifi.is_some()).count().max(1) as f64;
        let names: Vec<&str> = feeders.iter().map(|feeder| feeder.name.as_str()).collect();
        let has_outages =
            |feeder: &&Feeder| history.in_outages(&feeder.name, Index::Saifi).is_some();
        let covered: f64 = feeders.iter().filter(has_outages).map(Feeder::customers).sum();
        let is_covered =
            covered >= LEAST_COVERED * feeders.iter().map(Feeder::customers).sum::<f64>();
        Self {
            window: history.window().filter(|_| feeders.iter().any(|feeder| has_outages(&feeder))),
            whole: compare(&members, FALSE_ALARMS),
            feeders: members.par_chunks(1).map(|one| compare(one, level)).collect(),
            years: if is_covered { history.years(&names) } else { Vec::new() },
        }
    }
}

fn pair(members: &[&Member], index: Index, history: &History, level: f64) -> Option<Pair> {
    let customers: f64 = members.iter().map(|member| member.customers).sum();
    let mean = |figure: fn(Recorded) -> f64| {
        members.iter().map(|member| figure(member.recorded) * member.customers).sum::<f64>()
            / customers
    };
    let (recorded, recent, years) =
        (mean(|own| own.value), mean(|own| own.recent), mean(|own| own.years));
    let moments = members.iter().map(|member| member.predicted).sum::<Option<Moments>>();
    let differs = |moments: Moments| {
        let (predicted, mut independent) = moments.per_customer(customers);
        independent *= if index == Index::Saidi { UNEVEN_REPAIRS } else { 1.0 };
        let names: Vec<&str> = members.iter().map(|member| member.name).collect();
        let seen = history.scatter(&names, index).map_or(0.0, |scatter| scatter.clustering);
        let clustering = seen.max(independent);
        let drift =
            drift_of_sum(members.iter().map(|member| member.recorded.value * member.customers));
        let variance = clustering * predicted / years + (drift * predicted).powi(2);
        let chance_of_none =
            if predicted > 0.0 { (-predicted * years / clustering).exp() } else { 1.0 };
        let is_unlikely = |figure: f64| {
            let over = Gamma { mean: predicted, variance }.chance_over(figure);
            figure != predicted && over.min((1.0 - over).max(chance_of_none)) < level / 2.0
        };
        // Rates that match the latest years are not wrong for missing those of long ago.
        is_unlikely(recorded) && is_unlikely(recent)
    };
    (!members.is_empty()).then(|| Pair {
        recorded,
        predicted: moments.map(|moments| moments.mean / customers),
        differs: moments.is_some_and(differs),
    })
}

impl History {
    /// The whole calendar years of those among these feeders that have outages.
    pub fn years(&self, feeders: &[&str]) -> Vec<RecordedYear> {
        let members: Vec<_> = feeders.iter().filter_map(|name| self.sums.get(*name)).collect();
        let whole = self.calendar.as_ref().and_then(|calendar| calendar.calendar_years.as_ref());
        let Some(whole) = whole.filter(|_| !members.is_empty()) else { return Vec::new() };
        let year = |place: usize| {
            let [saifi, saidi_hours] = Index::BOTH.map(|index| {
                let sized = members.iter().filter(|sums| sums.all.size(index).is_some());
                let known = sized.filter_map(|sums| {
                    Some((sums.calendar_years[place].size(index)?, sums.served))
                });
                let (size, served) = known.reduce(|sum, own| (sum.0 + own.0, sum.1 + own.1))?;
                Some(size / served)
            });
            RecordedYear { year: whole.year(place).from.year(), saifi, saidi_hours }
        };
        (0..whole.count()).map(year).collect()
    }
}
