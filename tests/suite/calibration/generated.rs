//! Histories drawn from known models.

use chrono::{Days, NaiveDate};
use gridkeep::calibrate::degradation::{AssetHistory, GivenAction, TypeHistory};
use gridkeep::calibrate::failures::{Choice, Rules, Series};
use gridkeep::calibrate::{DAYS_A_YEAR, Window};
use gridkeep::numerics::fitting::Distribution;
use gridkeep::numerics::fitting::censored::Lifetime;
use gridkeep::numerics::fitting::complete::Method;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub const LIVES: [Distribution; 6] = [
    Distribution::Exponential { rate: 0.025 },
    Distribution::Weibull { shape: 3.0, scale: 45.0 },
    Distribution::Gamma { shape: 4.0, scale: 10.0 },
    Distribution::Lognormal { mu: 3.6, sigma: 0.5 },
    Distribution::Normal { mean: 45.0, sd: 9.0 },
    Distribution::Gompertz { shape: 0.03, rate: 0.08 },
];

pub const RULES: Rules = Rules {
    choice: Choice::Auto,
    method: Method::Likelihood,
    fewest_events: 10,
    resamples: 199,
    seed: 1,
    resolution: 1.0 / DAYS_A_YEAR / 1440.0,
};

pub fn seeded(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

pub fn day(year: i32, month: u32, day: u32) -> NaiveDate {
    NaiveDate::from_ymd_opt(year, month, day).unwrap()
}

/// Units of all ages, watched for 25 years. Those that failed before the watch began are never
/// seen.
pub fn register(life: Distribution, units: usize, random: &mut ChaCha8Rng) -> Vec<Lifetime> {
    let unit = || {
        let (entry, age) = (random.random_range(-5.0..40.0_f64).max(0.0), life.sample(random));
        (age > entry).then_some(Lifetime::new(age.min(entry + 25.0), age <= entry + 25.0, entry))
    };
    std::iter::repeat_with(unit).flatten().take(units).collect()
}

/// The times of a renewal process, up to `end`.
pub fn renewals(gap: Distribution, end: f64, random: &mut ChaCha8Rng) -> Vec<f64> {
    let mut time = 0.0;
    let next = || {
        time += gap.sample(random);
        time
    };
    std::iter::repeat_with(next).take_while(|time| *time < end).collect()
}

pub fn power_law(beta: f64, lambda: f64, end: f64, random: &mut ChaCha8Rng) -> Vec<f64> {
    let steady = renewals(Distribution::Exponential { rate: lambda }, end.powf(beta), random);
    steady.into_iter().map(|time| time.powf(1.0 / beta)).collect()
}

pub fn poisson(mean: f64, random: &mut ChaCha8Rng) -> usize {
    renewals(Distribution::Exponential { rate: mean }, 1.0, random).len()
}

pub fn series(times: Vec<f64>) -> Series {
    Series { times, ..Series::default() }
}

/// The rate, the multipliers of `none` and `full`, and the variance of the frailty.
pub const AGEING: [f64; 4] = [0.12, 1.18, 0.85, 0.5];

pub fn decade() -> Window {
    Window { from: day(2015, 1, 1), to: day(2024, 12, 31) }
}

/// A decade of assets whose crews go to those that have just failed, and each one's true last rate.
pub fn fleet(assets: usize, random: &mut ChaCha8Rng) -> (TypeHistory, Vec<f64>) {
    let [first_rate, none, full, variance] = AGEING;
    let asset = |_| {
        let mut asset =
            AssetHistory { quantity: random.random_range(0.5..2.0), ..AssetHistory::default() };
        let frailty = Distribution::Gamma { shape: 1.0 / variance, scale: variance }.sample(random);
        let (mut rate, mut failures) = (first_rate * frailty * asset.quantity, 0);
        for year in 2015..=2024 {
            let is_worked = random.random_bool(if failures > 0 { 0.8 } else { 0.25 });
            asset.work.extend(is_worked.then(|| (day(year, 1, 1), 1)));
            rate *= if is_worked { full } else { none };
            failures = poisson(rate, random);
            asset.failures.extend(
                (0..failures).map(|_| day(year, 1, 1) + Days::new(random.random_range(0..365))),
            );
        }
        (asset, rate)
    };
    let (assets, last_rates) = (0..assets).map(asset).unzip();
    let action = |(name, multiplier): (&str, f64)| GivenAction {
        name: name.to_string(),
        multiplier,
        renews: false,
    };
    let actions = [("none", 1.5), ("full", 0.95)].map(action).to_vec();
    (TypeHistory { actions, assets, ..TypeHistory::default() }, last_rates)
}

/// From the start of 2015, to the nearest day.
pub fn window_of(years: f64) -> Window {
    let from = day(2015, 1, 1);
    Window { from, to: from + Days::new((years * DAYS_A_YEAR).round() as u64 - 1) }
}
