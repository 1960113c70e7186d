//! Failures of a repairable thing, such as a feeder: which model they follow, and how many will
//! come. The procedure is that of Souza, Biscaro and Mantovani, with shrinkage for those that fail
//! seldom.

mod choice;
pub mod holdout;
mod model;

use std::sync::atomic::{AtomicUsize, Ordering};

pub use choice::{Choice, Rules, SIGNIFICANCE, Tested, Tests};
pub use model::Model;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::incidents::Tally;
use super::{DAYS_A_YEAR, spread};
use crate::model::outage::SECONDS_A_DAY;
use crate::numerics::fitting::Estimate;
use crate::numerics::fitting::goodness::Bootstrap;
use crate::numerics::fitting::renewal::Forecast;
use crate::numerics::fitting::shrinkage::{Count, Peers, Shrunk};
use crate::progress::Progress;

/// The quarters forecast: as many as the longest vegetation plan.
pub const QUARTERS: usize = 40;

/// Of each plot, a group keeps at most this many points.
pub const PLOT_POINTS: usize = 60;

/// Fewer groups of known size than this say nothing about the rate for each unit of size.
const FEWEST_SIZED_PEERS: usize = 3;

/// A group's failures, watched from time 0.
#[derive(Debug, Clone, Default)]
pub struct Series {
    pub group: String,
    /// In years, the earliest first.
    pub times: Vec<f64>,
    /// Its length or quantity, if known and above zero.
    pub size: Option<f64>,
    pub restoration_hours: Tally,
    /// Only its peers' rates need it: it gets no fit of its own.
    pub is_peer_only: bool,
}

impl Series {
    /// `offsets` are seconds from the start of the window, in rising order.
    pub fn times_from(offsets: impl IntoIterator<Item = i64>) -> Vec<f64> {
        offsets
            .into_iter()
            .map(|seconds| seconds as f64 / SECONDS_A_DAY as f64 / DAYS_A_YEAR)
            .collect()
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct FailureFit {
    pub group: String,
    pub events: usize,
    pub size: Option<f64>,
    pub tests: Tests,
    pub model: Model,
    /// The model's parameters, with time in years.
    pub parameters: Vec<(String, Estimate)>,
    /// The failures expected in the year after the window.
    pub next_year: Estimate,
    pub quarters: Vec<Forecast>,
    /// The mean of its own failures, or else of everyone's.
    pub restoration_hours: Option<Estimate>,
    pub plots: Plots,
    pub warnings: Vec<String>,
}

/// The data behind the pictures, in years. Ranks follow from [`spread`] and the count of events.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Plots {
    pub times: Vec<f32>,
    pub sorted_gaps: Vec<f32>,
    /// A gap, and the one after it.
    pub successive_gaps: Vec<(f32, f32)>,
}

/// One fit for each series that is not only a peer, or None if stopped. All were watched for
/// `years`.
pub fn fit(
    series: &[Series],
    years: f64,
    rules: &Rules,
    progress: &Progress,
) -> Option<Vec<FailureFit>> {
    let pool = Pool::new(series, years);
    let bootstrap = Bootstrap::new(rules.method, rules.resamples, rules.seed);
    let everyone =
        series.iter().map(|one| one.restoration_hours).fold(Tally::default(), Tally::plus);
    let wanted: Vec<&Series> = series.iter().filter(|one| !one.is_peer_only).collect();
    let done = AtomicUsize::new(0);
    let fit_one = |one: &&Series| {
        let chosen = choice::choose(one, years, rules, pool.shrunk(one), &bootstrap, progress)?;
        let quarters = chosen.model.forecast(years, 0.25, QUARTERS);
        let next_year = chosen.around(quarters[..4].iter().map(|quarter| quarter.expected).sum());
        let mut warnings = chosen.warnings;
        let past = one.times.len() as f64 / years;
        let change = next_year.value / past;
        if !matches!(chosen.model, Model::Shrunk(_)) && !(0.5..=2.0).contains(&change) {
            warnings
                .push(format!("Its model forecasts {change:.2} times its past yearly failures."));
        }
        if one.restoration_hours.count == 0 && everyone.count > 0 {
            warnings.push(
                "It has no restoration time of its own, so it takes everyone's mean.".to_string(),
            );
        }
        progress.advance(done.fetch_add(1, Ordering::Relaxed) + 1, wanted.len());
        Some(FailureFit {
            group: one.group.clone(),
            events: one.times.len(),
            size: one.size,
            tests: chosen.tests,
            model: chosen.model,
            parameters: chosen.parameters,
            next_year,
            quarters,
            restoration_hours: one
                .restoration_hours
                .mean()
                .or(everyone.mean().map(|mean| Estimate::given(mean.value))),
            plots: Plots::of(&one.times),
            warnings,
        })
    };
    wanted.par_iter().map(fit_one).collect()
}

impl Plots {
    fn of(times: &[f64]) -> Self {
        let kept = |values: &[f64]| {
            spread(values.len(), PLOT_POINTS).map(|index| values[index] as f32).collect()
        };
        let mut gaps: Vec<f64> = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let pair = |index: usize| (gaps[index] as f32, gaps[index + 1] as f32);
        let successive_gaps = spread(gaps.len().saturating_sub(1), PLOT_POINTS).map(pair).collect();
        gaps.sort_unstable_by(f64::total_cmp);
        Self { times: kept(times), sorted_gaps: kept(&gaps), successive_gaps }
    }
}

/// What everyone's failures say about any one's rate.
struct Pool {
    years: f64,
    by_group: Peers,
    by_size: Option<Peers>,
}

impl Pool {
    fn new(series: &[Series], years: f64) -> Self {
        let count = |one: &Series, size: f64| Count {
            events: one.times.len() as f64,
            exposure: size * years,
        };
        let sized: Vec<Count> =
            series.iter().filter_map(|one| Some(count(one, one.size?))).collect();
        let is_sized = sized.len() >= FEWEST_SIZED_PEERS.min(series.len())
            && sized.iter().any(|one| one.events > 0.0);
        let by_group = Peers::fit(&series.iter().map(|one| count(one, 1.0)).collect::<Vec<_>>());
        Self { years, by_group, by_size: is_sized.then(|| Peers::fit(&sized)) }
    }

    /// The yearly rate of the whole group.
    fn shrunk(&self, one: &Series) -> Shrunk {
        let (peers, size) = self.by_size.as_ref().zip(one.size).unwrap_or((&self.by_group, 1.0));
        let unit =
            peers.shrink(Count { events: one.times.len() as f64, exposure: size * self.years });
        Shrunk { rate: unit.rate * size, variance: unit.variance * size * size, ..unit }
    }
}
