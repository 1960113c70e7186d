//! The work of `calibrate backtest`, and its verdict.

use serde::{Deserialize, Serialize};

use super::Backtesting;
use super::input::{Group, SizeHistory};
use crate::calibrate::failures::backtest::{self, Backtest, Forecaster, Standing, Watched};
use crate::calibrate::failures::{Choice, Rules, Series};
use crate::calibrate::{FEW_FAILURES, swings};
use crate::error::Result;
use crate::numerics::fitting::complete::Method;
use crate::progress::Progress;
use crate::report::Format;
use crate::runs::{Case, Outcome};
use crate::studies::calibration::records::Counts;
use crate::studies::calibration::{finished, stopped};
use crate::words::counted;

/// With fewer forecasts than this, chance decides much of the ranking.
const FEW_TRIALS: usize = 30;

/// Deviances that are within this share of each other are a tie.
const TIE: f64 = 0.02;

#[derive(Serialize, Deserialize)]
pub struct Summary {
    pub counts: Counts,
    pub failures: Backtest,
    /// Customers interrupted, then customer hours: each for the feeders, then for the system.
    pub swings: [Option<[swings::Backtest; 2]>; 2],
}

pub fn compute(case: &Case<Backtesting>, progress: &Progress) -> Result<Outcome<Summary, ()>> {
    let Case { input, settings, run } = case;
    let rules = Rules {
        choice: Choice::Auto,
        method: Method::Likelihood,
        fewest_events: FEW_FAILURES,
        resamples: settings.resamples,
        seed: run.seed,
        resolution: Rules::resolution_of(input.has_dates_only),
    };
    let watched = |group: &Group| Watched {
        series: Series {
            group: group.name.clone(),
            times: Series::times_from(&group.waits),
            size: group.length_km,
            is_system: !input.is_by_feeder,
            ..Series::default()
        },
        known_from: group.known_from,
    };
    let groups: Vec<Watched> = input.groups.iter().map(watched).collect();
    progress.say("forecasting each year");
    let failures =
        backtest::run(&groups, input.window, &input.years, input.first_scored, &rules, progress)
            .ok_or_else(stopped)?;
    let swings = input.sizes.each_ref().map(|sizes| {
        let SizeHistory { years, groups, system } = sizes.as_ref()?;
        Some(swings::Backtest::run(
            groups,
            system,
            years,
            input.first_scored.min(years.count() - 1),
        ))
    });
    let (message, warnings) =
        (verdict(&failures), [input.warnings.clone(), doubts(&failures)].concat());
    finished(
        Summary { counts: input.counts.clone(), failures, swings },
        message,
        warnings,
        progress,
    )
}

/// What the tables call it.
pub fn name(forecaster: Forecaster) -> &'static str {
    match forecaster {
        Forecaster::Credibility => "credibility",
        Forecaster::Auto => "auto",
        Forecaster::Shrunk => "shrunk",
        Forecaster::OwnMean => "own mean",
        Forecaster::LastYear => "last year",
        Forecaster::OverallMean => "everyone's mean",
    }
}

/// The one of least deviance.
pub fn best<'a>(standings: impl IntoIterator<Item = &'a Standing>) -> Option<&'a Standing> {
    standings.into_iter().min_by(|left, right| deviance(left).total_cmp(&deviance(right)))
}

fn deviance(standing: &Standing) -> f64 {
    standing.score.deviance.unwrap_or(f64::INFINITY)
}

pub fn verdict(backtest: &Backtest) -> String {
    let ours = backtest.overall.credibility();
    let rival = best(&backtest.overall.forecasters[1..]).unwrap_or(ours);
    let ranking = match deviance(ours) / deviance(rival) {
        ratio if ratio < 1.0 - TIE => "beats every other".to_string(),
        ratio if ratio > 1.0 + TIE => format!("loses to \"{}\"", name(rival.forecaster)),
        _ => format!("ties with \"{}\" for the best", name(rival.forecaster)),
    };
    format!(
        "Over {}, the default forecast {ranking}, and its 95% ranges held {} of the time",
        counted(backtest.years.len(), "year"),
        Format::Percent(0).number(ours.coverage.unwrap_or(0.0))
    )
}

fn doubts(backtest: &Backtest) -> Vec<String> {
    let trials = backtest.overall.trials;
    if trials < FEW_TRIALS {
        let scored = counted(trials, "forecast");
        return vec![format!("With only {scored} to score, chance decides much of this.")];
    }
    let is_narrow = backtest.overall.credibility().coverage < Some(0.9);
    let narrow = "The ranges are too narrow on this history. See under Years whether one year is \
                  to blame, as when recording changed, and leave it out with --from or --to.";
    is_narrow.then(|| narrow.to_string()).into_iter().collect()
}
