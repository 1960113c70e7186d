//! `calibrate failures`: how often each feeder, or type of equipment, will fail.

mod applying;
mod groups;
mod pages;
mod report;

use chrono::NaiveDate;
use clap::{Args, ValueEnum};
use serde::{Deserialize, Serialize};

use self::groups::{Group, Input};
use super::changes::Changes;
use super::records::{Counts, Selection};
use super::{finished, gathered, stopped};
use crate::calibrate::failures::holdout::{self, Holdout};
use crate::calibrate::failures::{self, Choice, FailureFit, Model, Rules, Series};
use crate::calibrate::{DAYS_A_YEAR, Window};
use crate::error::Result;
use crate::model::outage::SECONDS_A_DAY;
use crate::model::rates::CalibratedValue;
use crate::numerics::fitting::complete::Method;
use crate::progress::Progress;
use crate::report::Report;
use crate::runs::{Case, Outcome, RunView, Source, Study};
use crate::settings::{RunSettings, date, defaults, whole};
use crate::words::{counted, listed};

pub struct Failures;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum By {
    Feeder,
    /// Type of equipment, from the outages that name an asset
    Type,
    /// The whole history as one
    All,
}

impl By {
    fn noun(self) -> &'static str {
        match self {
            Self::Feeder => "feeder",
            Self::Type => "type",
            Self::All => "group",
        }
    }
}

#[derive(Debug, Clone, Args, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    /// What gets a model of its own
    #[arg(long, value_name = "GROUP", default_value = "feeder")]
    by: By,
    /// Only this feeder; repeat it for more [default: all]
    #[arg(long, value_name = "FEEDER")]
    feeder: Vec<String>,
    #[command(flatten)]
    outages: Selection,
    /// Fit before this day, and score the forecast from it on
    #[arg(long, value_name = "DATE", value_parser = date)]
    holdout: Option<NaiveDate>,
    /// Which model a group gets
    #[arg(long, value_name = "MODEL", default_value = "auto", help_heading = "Fitting")]
    model: Choice,
    /// How distributions are fitted to the times between failures
    #[arg(long, value_name = "METHOD", default_value = "likelihood", help_heading = "Fitting")]
    method: Method,
    /// With fewer failures, a group gets a constant rate drawn towards its peers'
    #[arg(long, value_name = "N", default_value_t = 10)]
    #[arg(value_parser = whole(4usize, 1_000_000), help_heading = "Fitting")]
    min_failures: usize,
    /// Bootstrap samples behind each p-value
    #[arg(long, value_name = "N", default_value_t = 999)]
    #[arg(value_parser = whole(99usize, 9999), help_heading = "Fitting")]
    resamples: usize,
}

impl Default for Settings {
    fn default() -> Self {
        defaults()
    }
}

#[derive(Serialize, Deserialize)]
pub struct Summary {
    by: By,
    counts: Counts,
    /// The window, up to any holdout. Forecasts start on the next day.
    fitted: Window,
    fits: Vec<FailureFit>,
    holdout: Option<Holdout>,
    changes: Changes,
    /// The fits that the vegetation planner gets, by their place, each with the yearly faults that
    /// it replaces.
    vegetation: Vec<(usize, Option<f64>)>,
}

impl Study for Failures {
    const NAME: &'static str = "calibrate failures";
    const ABOUT: &'static str =
        "Model and forecast the failures of each feeder or type, from the outage history";
    const EXAMPLES: &'static [&'static str] = &[
        "gridkeep calibrate failures",
        "gridkeep calibrate failures --cause vegetation --apply",
        "gridkeep calibrate failures --holdout 2024-01-01",
    ];

    type Settings = Settings;
    type Input = Input;
    type Summary = Summary;
    type Schedule = ();

    fn load(source: &Source, settings: &Settings, _: &RunSettings) -> Result<Input> {
        groups::load(source, settings)
    }

    fn subject(input: &Input, settings: &Settings) -> String {
        let groups = match input.wanted().collect::<Vec<_>>()[..] {
            [only] => only.name.clone(),
            ref groups => counted(groups.len(), input.by.noun()),
        };
        format!("{groups} · {}", settings.outages.in_words(input.fitted))
    }

    fn compute(case: &Case<Self>, progress: &Progress) -> Result<Outcome<Summary, ()>> {
        let Case { input, settings, run } = case;
        let rules = Rules {
            choice: settings.model,
            method: settings.method,
            fewest_events: settings.min_failures,
            resamples: settings.resamples,
            seed: run.seed,
            resolution: if input.has_dates_only { 1.0 } else { 60.0 / SECONDS_A_DAY as f64 }
                / DAYS_A_YEAR,
        };
        progress.say("testing and fitting");
        let (series, years): (Vec<Series>, f64) =
            (input.groups.iter().map(Group::series).collect(), input.fitted.years());
        let mut fits = failures::fit(&series, years, &rules, progress).ok_or_else(stopped)?;
        fits.iter_mut()
            .zip(input.wanted())
            .for_each(|(fit, group)| fit.warnings.extend(group.warning.clone()));
        let score = |_| {
            let actual: Vec<usize> = input.wanted().map(|group| group.held_out).collect();
            holdout::score(&series, &fits, &actual, years, input.counts.window.years() - years)
        };
        let mut summary = Summary {
            by: input.by,
            counts: input.counts.clone(),
            fitted: input.fitted,
            holdout: settings.holdout.map(score),
            fits,
            changes: Changes::default(),
            vegetation: Vec::new(),
        };
        let mut warnings = [input.warnings.clone(), overall_warnings(&summary, settings)].concat();
        applying::prepare(input, &mut summary, &mut warnings);
        let events = summary.fits.iter().map(|fit| fit.events).sum();
        let next_year: f64 = summary.fits.iter().map(|fit| fit.next_year.value).sum();
        let message = format!(
            "{} fitted, and {next_year:.1} expected in the next year",
            counted(events, "failure")
        );
        finished(summary, message, warnings, progress)
    }

    fn run_report(run: &RunView<Self>) -> Result<Report> {
        Ok(report::of(&run.summary))
    }

    fn calibrated_values(summary: &Summary) -> Vec<CalibratedValue> {
        applying::values(summary)
    }
}

/// Thousands of feeders may share a warning, so each is said once.
fn overall_warnings(summary: &Summary, settings: &Settings) -> Vec<String> {
    let fits = &summary.fits;
    if fits.len() <= 3 {
        return gathered(fits.iter().map(|fit| (&fit.group, &fit.warnings)));
    }
    let those = |has: &dyn Fn(&FailureFit) -> bool| {
        listed(summary.by.noun(), fits.iter().filter(|fit| has(fit)).map(|fit| &fit.group))
    };
    let few = those(&|fit| fit.events < settings.min_failures).map(|groups| {
        format!(
            "With under {} failures, the rate is shrunk towards the peers' for {groups}.",
            settings.min_failures
        )
    });
    let dependent =
        those(&|fit| fit.tests.is_dependent == Some(true) && fit.tests.has_trend != Some(true))
            .map(|groups| {
                format!("Failures come in clusters on {groups}, so those intervals are too narrow.")
            });
    let seasonal =
        those(&|fit| matches!(fit.model, Model::PowerLaw(_)) && summary.fitted.years() < 2.0).map(
            |groups| {
                format!(
                    "In under two years a season can pass for a trend, as it may on {groups}. Try \
                     --model shrunk."
                )
            },
        );
    [few, dependent, seasonal].into_iter().flatten().collect()
}
