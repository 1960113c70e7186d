//! Failures of a repairable thing, such as a feeder: how many will come.
//!
//! `credibility` is the default forecast. `choice` follows the procedure of Souza, Biscaro and
//! Mantovani instead, with the shrunk rate of `pool` for those that fail seldom. Either gives a
//! `model` of a `series`. `holdout` scores forecasts at one date, and `backtest` at every year.

pub mod backtest;
mod choice;
pub mod credibility;
pub mod holdout;
mod model;
mod pool;
mod series;

use std::sync::atomic::{AtomicUsize, Ordering};

pub use choice::{Choice, Rules, SIGNIFICANCE, Tested, Tests};
pub use model::Model;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

pub use series::Series;

use self::choice::{Chosen, Detail};
use self::credibility::Yearly;
use self::pool::Pool;
use super::incidents::Tally;
use super::seasons::Quarter;
use super::years::Years;
use super::{Window, spread};
use crate::numerics::fitting::Estimate;
use crate::numerics::fitting::goodness::Bootstrap;
use crate::numerics::fitting::renewal::Forecast;
use crate::numerics::fitting::scatter::Scatter;
use crate::numerics::fitting::shrinkage::Shrunk;
use crate::progress::Progress;

/// The quarters forecast: as many as the longest vegetation plan.
pub const QUARTERS: usize = 40;

/// Of each plot, a group keeps at most this many points.
pub const PLOT_POINTS: usize = 60;

/// In a shorter window a season can pass for a trend. Two years, less a few days at either end.
pub const FEWEST_YEARS_FOR_A_TREND: f64 = 1.96;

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
    /// From the window's [`first_quarter`] on.
    pub quarters: Vec<Forecast>,
    /// How the count that really comes scatters about the forecast.
    #[serde(default)]
    pub scatter: Option<Scatter>,
    /// What plans get instead, if the model is a trend that the window is too short to vouch for.
    #[serde(default)]
    pub steady: Option<Shrunk>,
    /// The mean of its own failures, or else of everyone's.
    pub restoration_hours: Option<Estimate>,
    pub plots: Plots,
    pub warnings: Vec<String>,
}

impl FailureFit {
    /// The 95% range of the failures that will really come in the year after the window.
    pub fn next_year_range(&self) -> Option<(u64, u64)> {
        Some(self.scatter?.count(self.next_year.value, 1.0).range())
    }

    /// The failures of the coming year, as plans get them.
    pub fn planned_year(&self) -> Estimate {
        self.steady.map_or(self.next_year, |steady| steady.expected(1.0))
    }

    /// The same for each quarter.
    pub fn planned_quarters(&self) -> Vec<Forecast> {
        match self.steady {
            Some(steady) => vec![model::steady_quarter(steady); QUARTERS],
            None => self.quarters.clone(),
        }
    }
}

/// The calendar quarter with which forecasts from this window begin.
pub fn first_quarter(window: Window) -> Quarter {
    Quarter::nearest(window.to + chrono::Days::new(1))
}

/// The data behind the pictures, in years. Ranks follow from [`spread`] and the count of events.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Plots {
    pub times: Vec<f32>,
    pub sorted_gaps: Vec<f32>,
    /// A gap, and the one after it.
    pub successive_gaps: Vec<(f32, f32)>,
}

/// One fit for each series that is not only a peer, or None if stopped.
pub fn fit(
    series: &[Series],
    window: Window,
    rules: &Rules,
    progress: &Progress,
) -> Option<Vec<FailureFit>> {
    let years = window.years();
    let (pool, yearly) =
        (Pool::new(series, years), Yearly::new(series, window, Years::ending(window)));
    let credible = (rules.choice == Choice::Credibility).then(|| yearly.rates()).flatten();
    let scatters = yearly.scatters();
    let bootstrap = Bootstrap::new(rules.method, rules.resamples, rules.seed);
    let everyone =
        series.iter().map(|one| one.restoration_hours).fold(Tally::default(), Tally::plus);
    let wanted: Vec<usize> =
        (0..series.len()).filter(|place| !series[*place].is_peer_only).collect();
    let done = AtomicUsize::new(0);
    let fit_one = |&place: &usize| {
        let (one, scatter) = (&series[place], scatters[place]);
        let shrunk = pool.shrunk(one);
        let mut chosen =
            choice::choose(one, years, rules, shrunk, &bootstrap, Detail::Full, progress)?;
        if let Some(credible) = &credible {
            chosen = Chosen::credible(credible[place], scatter, chosen.tests);
        }
        let quarters = chosen.model.quarters(window, scatter);
        let next_year = chosen.around(quarters[..4].iter().map(|quarter| quarter.expected).sum());
        let mut warnings = chosen.warnings;
        let is_rash = rules.choice == Choice::Auto
            && matches!(chosen.model, Model::PowerLaw(_))
            && years < FEWEST_YEARS_FOR_A_TREND;
        if is_rash {
            warnings.push(format!(
                "In under two years a season can pass for a trend, so plans get a steady {:.1} \
                 failures a year. --model power-law gives them the trend.",
                shrunk.rate
            ));
        }
        let past = one.times.len() as f64 / years;
        let change = next_year.value / past;
        if !matches!(chosen.model, Model::Shrunk(_) | Model::Credibility(_))
            && !(0.5..=2.0).contains(&change)
        {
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
            scatter: Some(scatter),
            steady: is_rash.then_some(shrunk),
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
