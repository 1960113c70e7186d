//! Each model, fitted to many histories drawn from itself: the estimates centre on the truth, and
//! 95% of the intervals hold it. `--nocapture` prints the shares.

use gridkeep::calibrate::degradation;
use gridkeep::calibrate::failures::{self, Choice, Model, Rules, Series};
use gridkeep::calibrate::incidents::Tally;
use gridkeep::calibrate::scaling::{FeederRates, Interruptions, scale};
use gridkeep::numerics::fitting::censored::Sample;
use gridkeep::numerics::fitting::complete::{self, Method};
use gridkeep::numerics::fitting::goodness::{Bootstrap, distance};
use gridkeep::numerics::fitting::kaplan_meier::survival_curve;
use gridkeep::numerics::fitting::process::{is_correlated, lag_one_correlation, laplace};
use gridkeep::numerics::fitting::{Distribution, Estimate, Z95};
use gridkeep::progress::Progress;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::generated::window_of;
use super::generated::{
    AGEING, LIVES, RULES, decade, fleet, poisson, power_law, register, renewals, seeded, series,
};
use crate::support::assert_close;

/// Three standard errors of a share of 5% or 95%, and a point for intervals that are only
/// asymptotic.
fn tolerance(trials: usize) -> f64 {
    3.0 * (0.95 * 0.05 / trials as f64).sqrt() + 0.01
}

/// `trial` gives the same figures each time, each as its estimate and its true value.
#[track_caller]
fn assert_recovers(
    model: &str,
    trials: usize,
    mut trial: impl FnMut(&mut ChaCha8Rng) -> Vec<(Estimate, f64)>,
) {
    let mut random = seeded(1);
    let results: Vec<_> = (0..trials).map(|_| trial(&mut random)).collect();
    for figure in 0..results[0].len() {
        let pairs = || results.iter().map(|result| result[figure]);
        let covered = pairs().filter(|(estimate, truth)| estimate.covers(*truth)).count() as f64
            / trials as f64;
        let ratio = pairs().map(|(estimate, _)| estimate.value).sum::<f64>()
            / pairs().map(|(_, truth)| truth).sum::<f64>();
        let found = format!(
            "{model}, figure {figure}: {:.1}% covered, {ratio:.3} of the truth",
            100.0 * covered
        );
        println!("{found}");
        assert!(
            (covered - 0.95).abs() < tolerance(trials) && (ratio - 1.0).abs() < 0.05,
            "{found}"
        );
    }
}

#[track_caller]
fn assert_rejects_one_in_twenty(test: &str, mut rejects: impl FnMut(&mut ChaCha8Rng) -> bool) {
    const TRIALS: usize = 1000;
    let mut random = seeded(2);
    let share = (0..TRIALS).filter(|_| rejects(&mut random)).count() as f64 / TRIALS as f64;
    println!("{test}: {:.1}% rejected", 100.0 * share);
    assert!((share - 0.05).abs() < tolerance(TRIALS), "{test} rejects {share} of true models");
}

fn draws(from: Distribution, count: usize, random: &mut ChaCha8Rng) -> Vec<f64> {
    (0..count).map(|_| from.sample(random)).collect()
}

#[test]
fn lifetimes_with_censoring_and_late_entry() {
    for life in LIVES {
        assert_recovers(&format!("{} lifetimes", life.family().name()), 400, |random| {
            let fit =
                Sample::new(&register(life, 200, random)).fit(life.family(), &|| false).unwrap();
            let median = (fit.estimate(|fitted| fitted.quantile(0.5)).unwrap(), life.quantile(0.5));
            let hazard = (fit.estimate(|fitted| fitted.hazard(40.0)).unwrap(), life.hazard(40.0));
            fit.parameters().into_iter().zip(life.parameters()).chain([median, hazard]).collect()
        });
    }
}

#[test]
fn kaplan_meier_with_late_entry() {
    assert_recovers("Kaplan-Meier", 1000, |random| {
        let curve = survival_curve(&Sample::new(&register(LIVES[1], 200, random)));
        vec![(curve.iter().rfind(|(age, _)| *age <= 40.0).unwrap().1, LIVES[1].survival(40.0))]
    });
}

#[test]
fn times_between_failures() {
    for (method, count) in [(Method::Likelihood, 100), (Method::Moments, 1000)] {
        for gap in &LIVES[..5] {
            assert_recovers(
                &format!("{} gaps by {method:?}", gap.family().name()),
                400,
                |random| {
                    let fit =
                        complete::fit(gap.family(), method, &draws(*gap, count, random)).unwrap();
                    fit.parameters().into_iter().zip(gap.parameters()).collect()
                },
            );
        }
    }
}

#[test]
fn the_power_law_and_its_forecast() {
    let rules = Rules { choice: Choice::PowerLaw, ..RULES };
    for (beta, lambda) in [(0.7, 30.0), (1.6, 4.0)] {
        assert_recovers("power law", 500, |random| {
            let history = [series(power_law(beta, lambda, 10.0, random))];
            let fit =
                &failures::fit(&history, window_of(10.0), &rules, &Progress::default()).unwrap()[0];
            let next_year = lambda * (11.0_f64.powf(beta) - 10.0_f64.powf(beta));
            vec![
                (fit.parameters[0].1, beta),
                (fit.parameters[1].1, lambda),
                (fit.next_year, next_year),
            ]
        });
    }
}

#[test]
fn shrunk_rates_cover_the_truth_and_beat_each_feeders_own_mean() {
    const FEEDERS: usize = 40;
    let (rules, per_km) = (
        Rules { choice: Choice::Shrunk, ..RULES },
        Distribution::Gamma { shape: 3.0, scale: 0.01 },
    );
    let (mut waiting, mut shrunk_error, mut own_error) = (Vec::new(), 0.0, 0.0);
    assert_recovers("shrunk rates", 40 * FEEDERS, |random| {
        if waiting.is_empty() {
            let feeder = |_| {
                let length = random.random_range(5.0..60.0);
                let rate = length * per_km.sample(random);
                (
                    Series {
                        size: Some(length),
                        ..series(renewals(Distribution::Exponential { rate }, 3.0, random))
                    },
                    rate,
                )
            };
            let (history, rates): (Vec<_>, Vec<f64>) = (0..FEEDERS).map(feeder).unzip();
            waiting.extend(
                failures::fit(&history, window_of(3.0), &rules, &Progress::default())
                    .unwrap()
                    .into_iter()
                    .zip(rates),
            );
        }
        let (fit, rate) = waiting.pop().unwrap();
        shrunk_error += (fit.next_year.value - rate).powi(2);
        own_error += (fit.events as f64 / 3.0 - rate).powi(2);
        vec![(fit.next_year, rate)]
    });
    assert!(shrunk_error < 0.7 * own_error, "{shrunk_error} against {own_error}");
}

#[test]
fn the_whole_procedure_forecasts_a_steady_feeder() {
    let mut waiting = Vec::new();
    assert_recovers("automatic choice", 500, |random| {
        if waiting.is_empty() {
            let steady =
                |_| series(renewals(Distribution::Exponential { rate: 8.0 }, 10.0, random));
            let history: Vec<Series> = (0..500).map(steady).collect();
            waiting =
                failures::fit(&history, window_of(10.0), &RULES, &Progress::default()).unwrap();
            let renewing =
                waiting.iter().filter(|fit| matches!(fit.model, Model::Renewal { .. })).count();
            assert!(renewing > 425, "{renewing} of 500");
        }
        vec![(waiting.pop().unwrap().next_year, 8.0)]
    });
}

#[test]
fn degradation_when_crews_follow_failures() {
    let (mut fitted, mut actual) = (0.0, 0.0);
    assert_recovers("degradation", 300, |random| {
        let (history, last_rates) = fleet(300, random);
        let (fit, present) = degradation::fit(&history, decade(), &Progress::default());
        fitted += present.into_iter().map(Option::unwrap).sum::<f64>();
        actual += last_rates.into_iter().sum::<f64>();
        let found =
            [fit.rate, fit.multipliers[0].fitted, fit.multipliers[1].fitted, fit.frailty_variance];
        found.into_iter().map(Option::unwrap).zip(AGEING).collect()
    });
    assert_close(fitted, actual, 0.02);
}

#[test]
fn the_saifi_factor_and_the_restoration_time() {
    let feeder = FeederRates {
        feeder: String::new(),
        predicted_saifi: 2.0,
        sections: Vec::new(),
        assets: Vec::new(),
    };
    let spread = Distribution::Lognormal { mu: 4.0, sigma: 0.7 };
    assert_recovers("SAIFI and restoration", 1000, |random| {
        let failures = poisson(100.0, random);
        let interrupted = Tally::of(draws(spread, failures, random));
        let factor = scale(
            &feeder,
            Interruptions {
                customers: 500.0,
                failures,
                interrupted,
                weekly_variance: 0.0,
                stated_saifi: None,
            },
            5.0,
        )
        .factor
        .unwrap();
        vec![
            (factor, 20.0 * spread.mean() / 500.0 / 2.0),
            (interrupted.mean().unwrap(), spread.mean()),
        ]
    });
}

#[test]
fn the_tests_of_trend_independence_and_fit_hold_their_level() {
    assert_rejects_one_in_twenty("Laplace", |random| {
        laplace(&renewals(LIVES[0], 1200.0, random), 1200.0).unwrap().abs() > Z95
    });
    assert_rejects_one_in_twenty("lag one", |random| {
        is_correlated(lag_one_correlation(&draws(LIVES[0], 60, random)).unwrap(), 60)
    });
    let bootstrap = Bootstrap::new(Method::Likelihood, 999, 1);
    for gap in &LIVES[..5] {
        assert_rejects_one_in_twenty(&format!("K-S, {}", gap.family().name()), |random| {
            let mut gaps = draws(*gap, 37, random);
            gaps.sort_by(f64::total_cmp);
            let fitted = complete::estimate(gap.family(), Method::Likelihood, &gaps).unwrap();
            bootstrap.p_value(fitted, gaps.len(), distance(fitted, &gaps)) < 0.05
        });
    }
}
