//! Which model a series of failures gets.

use serde::{Deserialize, Serialize};

use super::FEWEST_YEARS_FOR_A_TREND;
use super::Series;
use super::credibility::Credible;
use super::model::{Model, followed_trend};
use crate::calibrate::Candidate;
use crate::calibrate::DAYS_A_YEAR;
use crate::numerics::fitting::complete::{self, FAMILIES, Method};
use crate::numerics::fitting::goodness::{Bootstrap, distance};
use crate::numerics::fitting::process::{PowerLaw, is_correlated, lag_one_correlation, laplace};
use crate::numerics::fitting::scatter::Scatter;
use crate::numerics::fitting::shrinkage::Shrunk;
use crate::numerics::fitting::{Estimate, Fit, Z95};
use crate::progress::Progress;
use crate::words::counted;

/// The level of the tests of trend, independence and fit.
pub const SIGNIFICANCE: f64 = 0.05;

/// The times between failures leave out the quiet spells before the first and after the last.
/// A fit under which either is less likely than this does not describe the window.
const LEAST_CHANCE_OF_QUIET: f64 = 0.001;

/// A steeper power law puts nearly every failure in the window's last days.
const STEEPEST_TREND: f64 = 10.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum Choice {
    /// Recent years count most, drawn towards the peers', with seasons and no trend
    Credibility,
    /// Test for trend, independence and fit, and follow the results
    Auto,
    /// The power-law process, wherever there are enough failures
    #[value(alias = "power_law")]
    PowerLaw,
    /// A constant rate, drawn towards the peers'
    Shrunk,
}

#[derive(Debug, Clone, Copy)]
pub struct Rules {
    pub choice: Choice,
    pub method: Method,
    /// With fewer failures, a group gets the shrunk rate.
    pub fewest_events: usize,
    pub resamples: usize,
    pub seed: u64,
    /// The least time that the records can show, in years: a minute, or a day if they hold dates
    /// only.
    pub resolution: f64,
}

impl Rules {
    /// The `resolution` of a history.
    pub fn resolution_of(has_dates_only: bool) -> f64 {
        let days = if has_dates_only { 1.0 } else { 1.0 / 1440.0 };
        days / DAYS_A_YEAR
    }
}

/// How many of the families to test.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Detail {
    Full,
    /// Only as far as the first acceptable one, which is all that a forecast needs.
    ChoiceOnly,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Tests {
    pub laplace: Option<f64>,
    pub lag_one: Option<f64>,
    /// The verdicts are None where there were too few failures to test.
    pub has_trend: Option<bool>,
    pub is_dependent: Option<bool>,
    /// The least D first. The paper's steps fit none where there is a trend or dependence.
    pub candidates: Vec<Tested>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Tested {
    pub fit: Candidate,
    /// Kolmogorov–Smirnov.
    pub distance: f64,
    pub p_value: f64,
    pub is_acceptable: bool,
}

pub(super) struct Chosen {
    pub tests: Tests,
    pub model: Model,
    pub parameters: Vec<(String, Estimate)>,
    /// The yearly rate, whose relative interval is also that of the forecast.
    rate: Estimate,
    pub warnings: Vec<String>,
}

impl Chosen {
    /// A forecast of next year's failures, with its interval.
    pub fn around(&self, expected: f64) -> Estimate {
        Estimate { value: expected, ..self.rate.times(expected / self.rate.value) }
    }

    pub fn credible(credible: Credible, scatter: Scatter, tests: Tests) -> Self {
        let rate = scatter.expected(credible.rate);
        let absent = (credible.years_absent > 0).then(|| {
            format!(
                "It is taken to be new or renamed, so the first {}, in which it had no failure, \
                 did not count.",
                counted(credible.years_absent, "year")
            )
        });
        let silent = credible.has_gone_silent.then(|| {
            "It had no failure in the last year. If it was renamed or removed, its forecast is too \
             high."
                .to_string()
        });
        Self {
            tests,
            warnings: absent.into_iter().chain(silent).collect(),
            ..Self::new(Model::Credibility(credible), vec![("rate".to_string(), rate)], rate)
        }
    }

    fn shrunk(shrunk: Shrunk) -> Self {
        let rate = shrunk.expected(1.0);
        Self::new(Model::Shrunk(shrunk), vec![("rate".to_string(), rate)], rate)
    }

    fn power_law(law: PowerLaw, years: f64) -> Self {
        let parameters =
            vec![("beta".to_string(), law.beta()), ("lambda".to_string(), law.lambda())];
        Self::new(
            Model::PowerLaw(law),
            parameters,
            law.estimate(|law| followed_trend(law, years, 1.0)),
        )
    }

    fn renewal(fit: &Fit, since_last: f64) -> Self {
        let names = fit.distribution.family().parameter_names().iter().map(|name| name.to_string());
        let rate = fit.estimate(|gap| 1.0 / gap.mean()).unwrap_or_default();
        Self::new(
            Model::Renewal { gap: fit.distribution, since_last },
            names.zip(fit.parameters()).collect(),
            rate,
        )
    }

    fn new(model: Model, parameters: Vec<(String, Estimate)>, rate: Estimate) -> Self {
        Self { tests: Tests::default(), model, parameters, rate, warnings: Vec::new() }
    }
}

/// Under [`Choice::Credibility`] it gives the tests, and the shrunk rate to fall back on. None if
/// stopped.
pub(super) fn choose(
    series: &Series,
    years: f64,
    rules: &Rules,
    shrunk: Shrunk,
    bootstrap: &Bootstrap,
    detail: Detail,
    progress: &Progress,
) -> Option<Chosen> {
    // A time of zero has no logarithm. It stands for something under the records' resolution.
    let least = (0.5 * rules.resolution).min(0.5 * years);
    let times: Vec<f64> = series.times.iter().map(|time| time.max(least)).collect();
    let mut gaps: Vec<f64> = series.times.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let ties = gaps.iter().filter(|gap| **gap == 0.0).count();
    gaps.iter_mut().filter(|gap| **gap == 0.0).for_each(|gap| *gap = least);
    let mut tests = Tests {
        laplace: laplace(&series.times, years),
        lag_one: lag_one_correlation(&gaps),
        ..Tests::default()
    };
    let mut warnings = Vec::new();
    let mut own = None;
    if times.len() < rules.fewest_events {
        warnings.push(format!(
            "With {} there are too few to fit a model, so its rate is shrunk towards its peers'.",
            counted(times.len(), "failure")
        ));
    } else {
        tests.has_trend = tests.laplace.map(|u| u.abs() > Z95);
        tests.is_dependent =
            tests.lag_one.map(|correlation| is_correlated(correlation, gaps.len()));
        let since_last = (years - times[times.len() - 1]).max(0.0);
        let mut ranked = || {
            gaps.sort_unstable_by(f64::total_cmp);
            rank(&gaps, times[0].max(since_last), bootstrap, detail, progress)
        };
        if rules.choice == Choice::Credibility {
            tests.candidates = ranked()?.into_iter().map(|(tested, _)| tested).collect();
        } else if rules.choice == Choice::Auto && tests.has_trend != Some(true) {
            if tests.is_dependent == Some(true) {
                warnings.push(
                    "The times between its failures are not independent, as in storms or seasons."
                        .into(),
                );
            } else {
                let ranked = ranked()?;
                own = ranked
                    .iter()
                    .find(|(tested, _)| tested.is_acceptable)
                    .map(|(_, fit)| Chosen::renewal(fit, since_last));
                tests.candidates = ranked.into_iter().map(|(tested, _)| tested).collect();
                if own.is_none() {
                    warnings.push(
                        "No distribution fits the times between its failures, quiet spells \
                         included."
                            .into(),
                    );
                }
                if ties > 0 {
                    warnings.push(format!(
                        "{} came at the same time as another.",
                        counted(ties, "failure")
                    ));
                }
            }
        }
        if own.is_none() && matches!(rules.choice, Choice::Auto | Choice::PowerLaw) {
            own = PowerLaw::fit(&times, years)
                .filter(|law| law.beta <= STEEPEST_TREND)
                .map(|law| Chosen::power_law(law, years));
            if own.is_none() {
                warnings.push(
                    "Its failures come in a burst at the window's end, which is no trend to \
                     follow."
                        .into(),
                );
            } else if rules.choice == Choice::PowerLaw && years < FEWEST_YEARS_FOR_A_TREND {
                warnings
                    .push("In a window of under two years, a season can pass for a trend.".into());
            }
        }
    }
    (!progress.stopped()).then(|| Chosen {
        tests,
        warnings,
        ..own.unwrap_or_else(|| Chosen::shrunk(shrunk))
    })
}

fn rank(
    sorted_gaps: &[f64],
    longest_quiet: f64,
    bootstrap: &Bootstrap,
    detail: Detail,
    progress: &Progress,
) -> Option<Vec<(Tested, Fit)>> {
    let mut fits: Vec<_> = FAMILIES
        .into_iter()
        .filter_map(|family| complete::estimate(family, bootstrap.method(), sorted_gaps))
        .map(|gap| (distance(gap, sorted_gaps), gap))
        .collect();
    fits.sort_by(|left, right| left.0.total_cmp(&right.0));
    let mut ranked = Vec::new();
    for (distance, gap) in fits {
        if progress.stopped() {
            return None;
        }
        let p_value = bootstrap.p_value(gap, sorted_gaps.len(), distance);
        let is_acceptable =
            p_value >= SIGNIFICANCE && gap.survival(longest_quiet) >= LEAST_CHANCE_OF_QUIET;
        // The errors of a fit cost more than the fit, so those that nobody will see are left out.
        if !is_acceptable && detail == Detail::ChoiceOnly {
            continue;
        }
        let Some(fit) = complete::fit(gap.family(), bootstrap.method(), sorted_gaps) else {
            continue;
        };
        ranked.push((Tested { fit: Candidate::from(&fit), distance, p_value, is_acceptable }, fit));
        if is_acceptable && detail == Detail::ChoiceOnly {
            break;
        }
    }
    Some(ranked)
}
