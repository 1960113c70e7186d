//! However odd the data, no result holds a NaN or an infinity.

use std::fmt::Debug;

use chrono::Days;
use gridkeep::calibrate::failures::{self, Choice, Rules, Series, holdout};
use gridkeep::calibrate::incidents::Tally;
use gridkeep::calibrate::scaling::{FeederRates, Interruptions, scale};
use gridkeep::calibrate::{degradation, lifetimes};
use gridkeep::numerics::fitting::censored::Lifetime;
use gridkeep::numerics::fitting::complete::Method;
use gridkeep::progress::Progress;
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use super::generated::window_of;
use super::generated::{RULES, decade, fleet, seeded, series};

#[track_caller]
fn assert_finite(result: &impl Debug, data: &impl Debug) {
    let text = format!("{result:?}");
    let mut words = text.split(|letter: char| !letter.is_alphabetic());
    assert!(!words.any(|word| word == "NaN" || word == "inf"), "{text}\n\nfrom {data:?}");
}

fn one_of<T: Copy>(choices: &[T], random: &mut ChaCha8Rng) -> T {
    *choices.choose(random).unwrap()
}

/// From 0 to 1: spread evenly, tied, nearly tied, bunched at either end, or over many powers of
/// ten.
fn odd_shares(count: usize, random: &mut ChaCha8Rng) -> Vec<f64> {
    let kind = random.random_range(0..7);
    let share = |index: usize| {
        let even: f64 = random.random();
        match kind {
            0 => even,
            1 => (3.0 * even).round() / 3.0,
            2 => 0.5 + 1e-7 * even,
            3 => 1.0 - even.powi(8),
            4 => 1e-12_f64.powf(even),
            5 => (index as f64 + 1e-3 * even) / count as f64,
            _ => index as f64 / count as f64,
        }
    };
    (0..count).map(share).collect()
}

#[test]
fn lifetimes() {
    let mut random = seeded(6);
    for _ in 0..500 {
        let (oldest, failing) =
            (one_of(&[1e-3, 60.0, 1e9], &mut random), one_of(&[0.1, 0.5, 1.0], &mut random));
        let entries = one_of(&[&[0.0][..], &[0.0, 0.5, 1.0], &[0.999], &[1.0]], &mut random);
        let shares = odd_shares(random.random_range(1..20), &mut random);
        let unit = |share: f64| {
            let age = oldest * share;
            Lifetime::new(age, random.random_bool(failing), age * one_of(entries, &mut random))
        };
        let units: Vec<Lifetime> = shares.into_iter().map(unit).collect();
        let fit = lifetimes::fit("", &units, None, &Progress::default());
        assert_finite(&fit, &units);
        assert!(fit.chosen.is_some() || !fit.warnings.is_empty());
    }
}

#[test]
fn failures_and_their_holdout() {
    let mut random = seeded(7);
    for _ in 0..40 {
        let window = window_of(one_of(&[1.0 / 365.25, 1.0, 100.0], &mut random));
        let (years, ahead) = (
            window.years(),
            gridkeep::calibrate::Window {
                from: window.to + Days::new(1),
                to: window.to + Days::new(365),
            },
        );
        let rules = Rules {
            choice: one_of(&[Choice::Auto, Choice::Credibility, Choice::PowerLaw], &mut random),
            method: one_of(&[Method::Likelihood, Method::Moments], &mut random),
            fewest_events: 4,
            resamples: 99,
            ..RULES
        };
        let feeders = one_of(&[1, 2, 20], &mut random);
        let feeder = |_| {
            let shares = odd_shares(one_of(&[0, 1, 4, 5, 12, 200], &mut random), &mut random);
            let mut times: Vec<f64> = shares.into_iter().map(|share| share * years).collect();
            times.sort_by(f64::total_cmp);
            let restoration_hours = Tally::of(vec![one_of(&[0.0, 2.0], &mut random); times.len()]);
            Series {
                size: one_of(&[None, Some(1e-3), Some(1e4)], &mut random),
                restoration_hours,
                ..series(times)
            }
        };
        let history: Vec<Series> = (0..feeders).map(feeder).collect();
        let fits = failures::fit(&history, window, &rules, &Progress::default()).unwrap();
        fits.iter().zip(&history).for_each(|(fit, data)| assert_finite(fit, &(data, years, rules)));
        assert_finite(&holdout::score(&history, &fits, &vec![1; feeders], window, ahead), &history);
    }
}

#[test]
fn degradation() {
    let mut random = seeded(8);
    for _ in 0..300 {
        let (mut history, _) = fleet(one_of(&[1, 2, 30], &mut random), &mut random);
        history.actions[0].multiplier = one_of(&[0.0, 1.0, 100.0], &mut random);
        history.actions[1].multiplier = one_of(&[0.0, 0.9, 100.0], &mut random);
        history.actions[1].renews = random.random_bool(0.3);
        let some_day =
            |random: &mut ChaCha8Rng| decade().from + Days::new(random.random_range(0..4000));
        let asset = &mut history.assets[0];
        asset.quantity = one_of(&[0.0, 1e-6, 1.0, 1e6], &mut random);
        asset.installed = random.random_bool(0.3).then(|| some_day(&mut random));
        asset.retired = random.random_bool(0.3).then(|| some_day(&mut random));
        asset.failures.extend(vec![some_day(&mut random); one_of(&[0, 300], &mut random)]);
        let window = decade().within(None, Some(some_day(&mut random)));
        assert_finite(
            &degradation::fit(&history, window, &Progress::default()),
            &(window, &history),
        );
    }
}

#[test]
fn scaling() {
    for (predicted_saifi, customers) in [(0.0, 100.0), (1.0, 0.0), (1e-320, 100.0), (1.0, 100.0)] {
        for counts in [&[][..], &[0.0], &[1e9, 1.0]] {
            let feeder = FeederRates {
                feeder: String::new(),
                predicted_saifi,
                sections: Vec::new(),
                assets: Vec::new(),
            };
            let history = Interruptions {
                customers,
                failures: 2,
                interrupted: Tally::of(counts.iter().copied()),
                weekly_variance: 0.0,
                stated_saifi: None,
            };
            assert_finite(&scale(&feeder, history, 1.0), &(&feeder, history));
        }
    }
}
