//! The default forecast: each group's recent years, drawn towards its peers', at the level of the
//! system's latest ones. It follows no trend, since storms and renamed feeders pass for trends.

use serde::{Deserialize, Serialize};

use super::Series;
use crate::calibrate::seasons::Seasons;
use crate::calibrate::years::{FEEDER_DRIFT, MEMORY, SYSTEM_DRIFT, YearTotal, Years};
use crate::calibrate::{SUSPICIOUS_SILENCE, Window};
use crate::model::outage::clock;
use crate::numerics::fitting::credibility::{Collective, Experience};
use crate::numerics::fitting::scatter::Scatter;
use crate::numerics::vectors::dot;

/// The system's level rests on many failures, so it can forget faster than one feeder's rate.
const SYSTEM_MEMORY: f64 = 0.5;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Credible {
    /// Failures a year.
    pub rate: f64,
    /// The weight that the peers have in it, from 0 to 1.
    pub borrowed: f64,
    pub seasons: Seasons,
    /// The years left out at the start, in which the group evidently did not exist.
    pub years_absent: usize,
    /// Whether its last year was too quiet to be chance.
    pub has_gone_silent: bool,
}

/// Every group's failures, year by year.
pub struct Yearly<'a> {
    series: &'a [Series],
    window: Window,
    years: Years,
    totals: Vec<Vec<YearTotal>>,
}

impl<'a> Yearly<'a> {
    /// The series count their times from the start of `window`.
    pub fn new(series: &'a [Series], window: Window, years: Years) -> Self {
        let weeks = years.weeks();
        let totals = |one: &Series| weeks.totals(one.starts(window).map(|start| (start, 1.0)));
        Self { series, window, totals: series.iter().map(totals).collect(), years }
    }

    /// One for each series. None without a whole year, or without a failure in those years.
    pub fn rates(&self) -> Option<Vec<Credible>> {
        let counts: Vec<Vec<f64>> =
            self.totals.iter().map(|years| years.iter().map(|year| year.sum).collect()).collect();
        let system: Vec<f64> =
            (0..self.years.count()).map(|year| counts.iter().map(|own| own[year]).sum()).collect();
        let mean = |memory: f64| {
            let weights = self.years.weights(memory);
            dot(&weights, &system) / weights.iter().sum::<f64>()
        };
        if self.years.is_thin || mean(SYSTEM_MEMORY) <= 0.0 {
            return None;
        }
        let (level, seasons) = (mean(SYSTEM_MEMORY) / mean(MEMORY), self.seasons());
        let weights = self.years.weights(MEMORY);
        let experience = |own: &Vec<f64>| Experience {
            events: dot(&weights, own),
            years: weights[years_absent(own)..].iter().sum(),
            size: 1.0,
        };
        let members: Vec<Experience> = counts.iter().map(experience).collect();
        let sized =
            |place: usize| Some(Experience { size: self.series[place].size?, ..members[place] });
        let sized_peers: Vec<Experience> = (0..members.len()).filter_map(sized).collect();
        let by_group = Collective::fit(&members, self.years.noise());
        let by_size = (Series::can_pool_by_size(self.series)
            && sized_peers.iter().any(|peer| peer.events > 0.0))
        .then(|| Collective::fit(&sized_peers, self.years.noise()));
        let credible = |(place, counts): (usize, &Vec<f64>)| {
            let (peers, own) = by_size.zip(sized(place)).unwrap_or((by_group, members[place]));
            let rate = level * peers.rate(own) * own.size;
            Credible {
                rate,
                borrowed: peers.borrowed(own),
                seasons,
                years_absent: years_absent(counts),
                has_gone_silent: own.events / own.years > SUSPICIOUS_SILENCE
                    && counts.last() == Some(&0.0),
            }
        };
        Some(counts.iter().enumerate().map(credible).collect())
    }

    /// One for each series: how its count scatters about any forecast of it.
    pub fn scatters(&self) -> Vec<Scatter> {
        let own: Vec<Option<f64>> = self.totals.iter().map(|years| clustering(years)).collect();
        let failed = own.iter().flatten().count();
        let peers = (own.iter().flatten().sum::<f64>() / failed.max(1) as f64).max(1.0);
        let scatter = |(own, one): (&Option<f64>, &Series)| {
            let drift = if one.is_system { SYSTEM_DRIFT } else { FEEDER_DRIFT };
            self.years.scatter(own.map_or(peers, |own| (own + peers) / 2.0), drift)
        };
        own.iter().zip(self.series).map(scatter).collect()
    }

    /// The same for the sum of those that are not only peers. A storm strikes many at once, so it
    /// comes from their weekly totals.
    pub fn system_scatter(&self) -> Scatter {
        let wanted = self.series.iter().filter(|one| !one.is_peer_only);
        let starts = wanted.flat_map(|one| one.starts(self.window));
        let totals = self.years.weeks().totals(starts.map(|start| (start, 1.0)));
        self.years.scatter(clustering(&totals).unwrap_or(1.0), SYSTEM_DRIFT)
    }

    fn seasons(&self) -> Seasons {
        let span = self.years.span();
        let starts = self.series.iter().flat_map(|one| one.starts(self.window));
        Seasons::of(starts.map(|start| clock(start).date()).filter(|day| span.holds(*day)))
    }
}

/// Counts that seem more regular than independent ones are so by chance.
fn clustering(totals: &[YearTotal]) -> Option<f64> {
    Years::weighted(totals).clustering().map(|clustering| clustering.max(1.0))
}

/// The years before a group's first failure, if at its later rate they are too many to be chance.
/// One failure shows no rate: every quiet feeder has its first some day.
fn years_absent(counts: &[f64]) -> usize {
    let quiet = counts.iter().position(|count| *count > 0.0).unwrap_or(0);
    let failures: f64 = counts.iter().sum();
    let since = failures / (counts.len() - quiet) as f64;
    if failures > 1.0 && quiet as f64 * since > SUSPICIOUS_SILENCE { quiet } else { 0 }
}
