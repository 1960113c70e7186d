//! Every forecast, made afresh at the start of each year from the years before it, and scored on
//! that year.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::choice::{self, Detail};
use super::credibility::Yearly;
use super::holdout::{Score, even_share};
use super::pool::Pool;
use super::{Choice, Model, Rules, Series};
use crate::calibrate::Window;
use crate::calibrate::years::Years;
use crate::numerics::fitting::goodness::Bootstrap;
use crate::numerics::fitting::scatter::NegativeBinomial;
use crate::progress::Progress;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Forecaster {
    Credibility,
    /// The paper's steps.
    Auto,
    Shrunk,
    OwnMean,
    LastYear,
    OverallMean,
}

impl Forecaster {
    pub const ALL: [Self; 6] = [
        Self::Credibility,
        Self::Auto,
        Self::Shrunk,
        Self::OwnMean,
        Self::LastYear,
        Self::OverallMean,
    ];

    /// Whether anyone could work it out by hand. A plain forecast has no range but Poisson's.
    pub fn is_plain(self) -> bool {
        matches!(self, Self::OwnMean | Self::LastYear | Self::OverallMean)
    }
}

/// A group's failures over all the years.
pub struct Watched {
    pub series: Series,
    /// The first year by whose start anything had named it. To forecast it sooner would be to see
    /// the future.
    pub known_from: usize,
}

/// One group in one year.
struct Trial {
    group: usize,
    actual: usize,
    /// In the order of [`Forecaster::ALL`].
    forecasts: [NegativeBinomial; 6],
}

/// How one forecaster did over some trials.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Standing {
    pub forecaster: Forecaster,
    pub score: Score,
    /// The share of the trials that fell in its 95% range.
    pub coverage: Option<f64>,
    /// The same, were failures independent and its rate known.
    pub poisson_coverage: f64,
}

/// How every forecaster did over some trials.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Standings {
    pub trials: usize,
    pub actual: usize,
    /// In the order of [`Forecaster::ALL`].
    pub forecasters: Vec<Standing>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct ScoredYear {
    pub year: Window,
    pub standings: Standings,
    /// The default forecast's 95% range for the sum of the groups.
    pub range: (u64, u64),
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Backtest {
    pub overall: Standings,
    pub years: Vec<ScoredYear>,
    /// Those that were scored in any year.
    pub groups: Vec<(String, Standings)>,
}

/// Scores each year from `first` on. The series count their times from the start of `window`, which
/// holds no more than the `years`. None if stopped.
pub fn run(
    groups: &[Watched],
    window: Window,
    years: &Years,
    first: usize,
    rules: &Rules,
    progress: &Progress,
) -> Option<Backtest> {
    let bootstrap = Bootstrap::new(rules.method, rules.resamples, rules.seed);
    let cut =
        Cut { groups, window, years, rules: Rules { choice: Choice::Auto, ..*rules }, bootstrap };
    let (mut trials, mut scored) = (Vec::new(), Vec::new());
    for year in first..years.count() {
        if groups.iter().any(|group| group.known_from <= year) {
            let (own, range) = cut.at(year, progress)?;
            scored.push(ScoredYear {
                year: years.year(year),
                standings: Standings::of(&own),
                range,
            });
            trials.extend(own);
        }
        progress.advance(year + 1 - first, years.count() - first);
    }
    trials.sort_by_key(|trial| trial.group);
    let of_group = |own: &[Trial]| (groups[own[0].group].series.group.clone(), Standings::of(own));
    Some(Backtest {
        overall: Standings::of(&trials),
        years: scored,
        groups: trials.chunk_by(|left, right| left.group == right.group).map(of_group).collect(),
    })
}

struct Cut<'a> {
    groups: &'a [Watched],
    window: Window,
    years: &'a Years,
    rules: Rules,
    bootstrap: Bootstrap,
}

impl Cut<'_> {
    /// The trials of one year, and the range of their sum.
    fn at(&self, year: usize, progress: &Progress) -> Option<(Vec<Trial>, (u64, u64))> {
        let (ahead, weeks) = (self.years.year(year), self.years.weeks());
        let watched = self.window.before(ahead.from);
        let known: Vec<usize> =
            (0..self.groups.len()).filter(|group| self.groups[*group].known_from <= year).collect();
        let counts = |group: &usize| {
            let mut counts = vec![0; self.years.count()];
            let starts = self.groups[*group].series.starts(self.window);
            starts.filter_map(|start| weeks.year_of(start)).for_each(|year| counts[year] += 1);
            counts
        };
        let counts: Vec<Vec<usize>> = known.iter().map(counts).collect();
        let so_far = |(group, counts): (&usize, &Vec<usize>)| {
            let whole = &self.groups[*group].series;
            let times = whole.times[..counts[..year].iter().sum()].to_vec();
            Series { times, size: whole.size, is_system: whole.is_system, ..Series::default() }
        };
        let before: Vec<Series> = known.iter().zip(&counts).map(so_far).collect();

        let yearly = Yearly::new(&before, watched, self.years.earliest(year));
        let (credible, scatters) = (yearly.rates(), yearly.scatters());
        let (pool, everyone) = (Pool::new(&before, watched.years()), even_share(&before));
        let trial = |(place, one): (usize, &Series)| {
            let shrunk = pool.shrunk(one);
            let (rules, detail) = (&self.rules, Detail::ChoiceOnly);
            let paper = choice::choose(
                one,
                watched.years(),
                rules,
                shrunk,
                &self.bootstrap,
                detail,
                progress,
            )?;
            let modelled =
                |model: Model| scatters[place].count(model.expected_in(watched, ahead), 1.0);
            let mean =
                |events: f64| NegativeBinomial::poisson(events * ahead.years() / watched.years());
            let default = credible.as_ref().map(|rates| Model::Credibility(rates[place]));
            let forecasts = [
                modelled(default.unwrap_or(Model::Shrunk(shrunk))),
                modelled(paper.model),
                modelled(Model::Shrunk(shrunk)),
                mean(one.times.len() as f64),
                NegativeBinomial::poisson(counts[place][year - 1] as f64),
                mean(everyone(one.size)),
            ];
            Some(Trial { group: known[place], actual: counts[place][year], forecasts })
        };
        let trials: Vec<Trial> = before.par_iter().enumerate().map(trial).collect::<Option<_>>()?;
        let expected = trials.iter().map(|trial| trial.forecasts[0].mean).sum();
        Some((trials, yearly.system_scatter().count(expected, 1.0).range()))
    }
}

impl Standings {
    fn of(trials: &[Trial]) -> Self {
        let standing = |(place, forecaster): (usize, Forecaster)| {
            let share = |count: fn(NegativeBinomial) -> NegativeBinomial| {
                let holds = |trial: &&Trial| count(trial.forecasts[place]).holds(trial.actual);
                trials.iter().filter(holds).count() as f64 / trials.len().max(1) as f64
            };
            Standing {
                forecaster,
                score: Score::of(
                    trials.iter().map(|trial| (trial.actual, trial.forecasts[place].mean)),
                ),
                coverage: (!forecaster.is_plain()).then(|| share(|own| own)),
                poisson_coverage: share(|own| NegativeBinomial::poisson(own.mean)),
            }
        };
        Self {
            trials: trials.len(),
            actual: trials.iter().map(|trial| trial.actual).sum(),
            forecasters: Forecaster::ALL.into_iter().enumerate().map(standing).collect(),
        }
    }

    /// That of the default forecast.
    pub fn credibility(&self) -> &Standing {
        &self.forecasters[0]
    }
}
