//! The work of `calibrate failures`, and the result that it stores.

use super::settings::By;
use super::settings::Settings;
use super::summary::Summary;
use super::{Failures, applying};
use crate::calibrate::failures;
use crate::calibrate::failures::Choice;
use crate::calibrate::failures::credibility::Yearly;
use crate::calibrate::failures::{FailureFit, Model, Rules, Series, holdout};
use crate::calibrate::years::Years;
use crate::error::Result;
use crate::progress::Progress;
use crate::runs::{Case, Outcome};
use crate::studies::calibration::changes::Changes;
use crate::studies::calibration::{finished, gathered, stopped};
use crate::words::grouped;
use crate::words::{counted, listed};

pub fn compute(case: &Case<Failures>, progress: &Progress) -> Result<Outcome<Summary, ()>> {
    let Case { input, settings, run } = case;
    let rules = Rules {
        choice: settings.model,
        method: settings.method,
        fewest_events: settings.min_failures,
        resamples: settings.resamples,
        seed: run.seed,
        resolution: Rules::resolution_of(input.has_dates_only),
    };
    progress.say("testing and fitting");
    let is_system = input.by == By::All && settings.feeder.is_empty();
    let series: Vec<Series> = input.groups.iter().map(|group| group.series(is_system)).collect();
    let mut fits = failures::fit(&series, input.fitted, &rules, progress).ok_or_else(stopped)?;
    fits.iter_mut()
        .zip(input.wanted())
        .for_each(|(fit, group)| fit.warnings.extend(group.warning.clone()));
    let score = |day| {
        let actual: Vec<usize> = input.wanted().map(|group| group.held_out).collect();
        holdout::score(
            &series,
            &fits,
            &actual,
            input.fitted,
            input.counts.window.within(Some(day), None),
        )
    };
    let mut summary = Summary {
        by: input.by,
        counts: input.counts.clone(),
        fitted: input.fitted,
        holdout: settings.holdout.map(score),
        system: (fits.len() > 1).then(|| {
            Yearly::new(&series, input.fitted, Years::ending(input.fitted)).system_scatter()
        }),
        fits,
        changes: Changes::default(),
        vegetation: Vec::new(),
    };
    let mut warnings = [input.warnings.clone(), overall_warnings(&summary, settings)].concat();
    applying::prepare(input, &settings.outages, &mut summary, &mut warnings);
    let events = summary.fits.iter().map(|fit| fit.events).sum();
    let next_year: f64 = summary.fits.iter().map(|fit| fit.next_year.value).sum();
    let range = match &summary.fits[..] {
        [only] => only.next_year_range(),
        _ => summary.system.map(|system| system.count(next_year, 1.0).range()),
    };
    let range = range.map(|(low, high)| {
        format!(" (95% range: {} to {})", grouped(low as f64, 0), grouped(high as f64, 0))
    });
    let message = format!(
        "{} fitted, and {} expected in the next year{}",
        counted(events, "failure"),
        grouped(next_year, 1),
        range.unwrap_or_default()
    );
    finished(summary, message, warnings, progress)
}

/// Thousands of feeders may share a warning, so each is said once.
fn overall_warnings(summary: &Summary, settings: &Settings) -> Vec<String> {
    let fits = &summary.fits;
    let is_credible = fits.iter().any(|fit| matches!(fit.model, Model::Credibility(_)));
    let thin = (settings.model == Choice::Credibility && !is_credible).then(|| {
        "The history is thin, with no whole year of failures. Each rate is shrunk towards its \
         peers', and has no seasons."
            .to_string()
    });
    if fits.len() <= 3 {
        let own = gathered(fits.iter().map(|fit| (&fit.group, &fit.warnings)));
        return thin.into_iter().chain(own).collect();
    }
    let say = |has: &dyn Fn(&FailureFit) -> bool, words: &dyn Fn(String) -> String| {
        listed(summary.by.noun(), fits.iter().filter(|fit| has(fit)).map(|fit| &fit.group))
            .map(words)
    };
    let new = say(
        &|fit| matches!(fit.model, Model::Credibility(own) if own.years_absent > 0),
        &|groups| {
            format!("Taken to be new or renamed, so that their first years do not count: {groups}.")
        },
    );
    let gone = say(
        &|fit| matches!(fit.model, Model::Credibility(own) if own.has_gone_silent),
        &|groups| {
            format!(
                "No failure in the last year on {groups}. If renamed or removed, they are \
             forecast too high."
            )
        },
    );
    if settings.model == Choice::Credibility {
        return [thin, new, gone].into_iter().flatten().collect();
    }
    let fewest = settings.min_failures;
    let few = say(&|fit| fit.events < fewest, &|groups| {
        format!("With under {fewest} failures, the rate is shrunk towards the peers' for {groups}.")
    });
    let dependent = say(
        &|fit| fit.tests.is_dependent == Some(true) && fit.tests.has_trend != Some(true),
        &|groups| {
            format!("Failures come in clusters on {groups}, so those intervals are too narrow.")
        },
    );
    let is_short = summary.fitted.years() < failures::FEWEST_YEARS_FOR_A_TREND;
    let cure = match settings.model {
        Choice::Auto => "Plans get a steady rate instead, unless you give --model power-law.",
        _ => "Try it without --model.",
    };
    let seasonal = say(&|fit| is_short && matches!(fit.model, Model::PowerLaw(_)), &|groups| {
        format!("In under two years a season can pass for a trend, as it may on {groups}. {cure}")
    });
    [few, dependent, seasonal].into_iter().flatten().collect()
}
