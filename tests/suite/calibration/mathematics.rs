//! The fitting against independent answers: statrs, sums worked by hand, and simulation.

use gridkeep::calibrate::lifetimes;
use gridkeep::numerics::fitting::Distribution;
use gridkeep::numerics::fitting::censored::{Lifetime, Sample};
use gridkeep::numerics::fitting::goodness::distance;
use gridkeep::numerics::fitting::kaplan_meier::survival_curve;
use gridkeep::numerics::fitting::process::{PowerLaw, laplace};
use gridkeep::numerics::fitting::renewal::forecast;
use gridkeep::progress::Progress;
use statrs::distribution::{Continuous, ContinuousCDF, Exp, Gamma, LogNormal, Normal, Weibull};

use super::generated::{LIVES, register, renewals, seeded};
use crate::support::assert_close;

/// Crow's test of reliability growth, which ended at 620 hours.
pub const GROWTH: [f64; 22] = [
    2.7, 10.3, 12.5, 30.6, 57.0, 61.3, 80.0, 109.5, 125.0, 128.6, 143.8, 167.9, 229.2, 296.7,
    320.6, 328.2, 366.2, 396.7, 421.1, 438.2, 501.2, 620.0,
];

#[test]
fn the_power_law_has_its_published_parameters() {
    let law = PowerLaw::fit(&GROWTH, 620.0).unwrap();
    assert_close(law.beta, 0.614210, 1e-6);
    assert_close(law.lambda().value, 0.423942, 2e-6);
    assert_close(
        law.expected(620.0, 700.0),
        0.423942 * (700_f64.powf(0.61421) - 620_f64.powf(0.61421)),
        1e-5,
    );
}

#[test]
fn the_statistics_are_those_worked_by_hand() {
    assert_close(laplace(&[6.0, 8.0, 10.0], 10.0).unwrap(), (8.0 - 5.0) / (10.0 / 6.0), 1e-12);
    let halving = Distribution::Exponential { rate: 2_f64.ln() };
    assert_close(distance(halving, &[1.0, 2.0, 3.0]), 0.5, 1e-12);
    assert_close(distance(halving, &[0.1, 0.2, 1.0]), 2_f64.powf(-0.2) - 1.0 / 3.0, 1e-12);
}

#[test]
fn kaplan_meier_counts_a_unit_only_from_its_entry() {
    let units = [
        (2.0, true, 0.0),
        (3.0, false, 0.0),
        (4.0, true, 0.0),
        (6.0, true, 2.0),
        (7.0, false, 3.5),
    ];
    let curve = survival_curve(&Sample::new(
        &units.map(|(age, failed, entry)| Lifetime::new(age, failed, entry)),
    ));
    assert_eq!(curve.iter().map(|(age, _)| *age).collect::<Vec<_>>(), [2.0, 4.0, 6.0]);
    for ((_, surviving), expected) in curve.iter().zip([2.0 / 3.0, 4.0 / 9.0, 2.0 / 9.0]) {
        assert_close(surviving.value, expected, 1e-12);
    }
}

#[test]
fn densities_and_tails_agree_with_statrs() {
    fn check(ours: Distribution, theirs: impl Continuous<f64, f64> + ContinuousCDF<f64, f64>) {
        for time in [0.5, 20.0, 45.0, 110.0] {
            assert_close(ours.ln_density()(time), theirs.ln_pdf(time), 1e-9);
            assert_close(ours.survival(time), theirs.sf(time), 1e-8);
            assert_close(ours.hazard(time), theirs.pdf(time) / theirs.sf(time), 1e-8);
        }
        assert_close(theirs.cdf(ours.quantile(0.3)), 0.3, 1e-8);
    }
    check(LIVES[0], Exp::new(0.025).unwrap());
    check(LIVES[1], Weibull::new(3.0, 45.0).unwrap());
    check(LIVES[2], Gamma::new(4.0, 0.1).unwrap());
    check(LIVES[3], LogNormal::new(3.6, 0.5).unwrap());
    check(LIVES[4], Normal::new(45.0, 9.0).unwrap());
}

#[test]
fn the_true_family_has_the_least_aic_on_a_large_register() {
    for life in &LIVES[1..] {
        let fit =
            lifetimes::fit("", &register(*life, 8000, &mut seeded(3)), None, &Progress::default());
        assert_eq!(fit.chosen.unwrap().family(), life.family());
    }
}

#[test]
fn no_lifetime_fit_depends_on_the_unit_of_time() {
    let years = register(LIVES[1], 300, &mut seeded(4));
    let in_years = lifetimes::fit("", &years, None, &Progress::default());
    assert_eq!(in_years.candidates.len(), 6);
    for factor in [1e-6, 1e6] {
        let scaled = |unit: &Lifetime| Lifetime {
            age: unit.age * factor,
            entry: unit.entry * factor,
            ..*unit
        };
        let other = lifetimes::fit(
            "",
            &years.iter().map(scaled).collect::<Vec<_>>(),
            None,
            &Progress::default(),
        );
        assert_eq!(other.candidates.len(), 6);
        for (one, other) in in_years.candidates.iter().zip(&other.candidates) {
            assert_close(
                other.distribution.survival(50.0 * factor),
                one.distribution.survival(50.0),
                1e-5,
            );
        }
    }
}

#[test]
fn a_renewal_forecast_agrees_with_simulation() {
    const TRIALS: usize = 20_000;
    let (mut random, age) = (seeded(5), 0.2);
    let gaps = [
        Distribution::Weibull { shape: 3.0, scale: 0.5 },
        Distribution::Gamma { shape: 0.5, scale: 0.4 },
        Distribution::Lognormal { mu: -1.5, sigma: 1.0 },
    ];
    for gap in gaps {
        let (mut counts, mut quiet) = ([0.0; 4], [0.0; 4]);
        let histories = std::iter::repeat_with(|| renewals(gap, age + 1.0, &mut random));
        for times in
            histories.filter(|times| times.first().is_none_or(|first| *first > age)).take(TRIALS)
        {
            for quarter in 0..4 {
                let events =
                    times.iter().filter(|time| (4.0 * (**time - age)) as usize == quarter).count();
                counts[quarter] += events as f64 / TRIALS as f64;
                quiet[quarter] += f64::from(events == 0) / TRIALS as f64;
            }
        }
        for (quarter, forecast) in forecast(gap, age, 0.25, 40)[..4].iter().enumerate() {
            assert_close(forecast.expected, counts[quarter], 0.03);
            assert!(
                (forecast.chance_of_none - quiet[quarter]).abs() < 0.015,
                "{gap:?}: {forecast:?}, not {quiet:?}"
            );
        }
    }
}

#[test]
fn exponential_gaps_forecast_a_poisson_process_at_any_rate() {
    for rate in [0.01, 3.0, 1e5] {
        for quarter in forecast(Distribution::Exponential { rate }, 1.0 / rate, 0.25, 40) {
            assert_close(quarter.expected, rate / 4.0, 1e-5);
            assert!((quarter.chance_of_none - (-rate / 4.0).exp()).abs() < 1e-5);
        }
    }
}

#[test]
fn the_distance_is_the_greatest_over_every_value() {
    let mut random = seeded(16);
    for (truth, tested) in LIVES.into_iter().flat_map(|truth| LIVES.map(|tested| (truth, tested))) {
        for count in [1, 2, 7, 60, 900] {
            // Rounding makes ties.
            let mut sample: Vec<f64> =
                (0..count).map(|_| truth.sample(&mut random).ceil().max(1.0)).collect();
            sample.sort_by(f64::total_cmp);
            let at = |(rank, time): (usize, &f64)| {
                let share = 1.0 - tested.survival(*time);
                [rank, rank + 1].map(|rank| (share - rank as f64 / count as f64).abs())
            };
            let greatest = sample.iter().enumerate().flat_map(at).fold(0.0, f64::max);
            assert_close(distance(tested, &sample), greatest, 1e-9);
        }
    }
}
