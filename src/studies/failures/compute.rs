//! The work of `calibrate failures`, and the result that it stores.

use super::input::Group;
use super::settings::Settings;
use super::summary::Summary;
use super::{Failures, applying};
use crate::calibrate::failures::{FailureFit, Model, Rules, Series, holdout};
use crate::calibrate::{DAYS_A_YEAR, failures};
use crate::error::Result;
use crate::model::outage::SECONDS_A_DAY;
use crate::progress::Progress;
use crate::runs::{Case, Outcome};
use crate::studies::calibration::changes::Changes;
use crate::studies::calibration::{finished, gathered, stopped};
use crate::words::{counted, listed};

pub fn compute(case: &Case<Failures>, progress: &Progress) -> Result<Outcome<Summary, ()>> {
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
