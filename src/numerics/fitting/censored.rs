//! Maximum likelihood for lifetimes that are grouped, right- or interval-censored, and
//! left-truncated.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::newton::{Curvature, Likelihood, inverse, maximise};
use super::{Distribution, Family, Fit};
use crate::numerics::minimise::root;

/// Long sums are split here, and not by thread, so that their rounding never changes.
const CHUNK: usize = 4096;

/// The variance of a parameter, in logarithms or standard deviations, that the data do not hold.
const PLATEAU: f64 = 1e4;

/// Units that were watched from `entry` until `age`. Both are finite, and 0 ≤ entry ≤ age.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Lifetime {
    pub age: f64,
    pub failed: bool,
    pub entry: f64,
    /// How many units, if not one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub count: Option<u32>,
    /// The failure came at some time after this age, which is not below `entry`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub last_good: Option<f64>,
}

impl Lifetime {
    /// One unit, whose failure, if any, was seen at once.
    pub fn new(age: f64, failed: bool, entry: f64) -> Self {
        Self { age, failed, entry, count: None, last_good: None }
    }

    pub fn units(&self) -> usize {
        self.count.unwrap_or(1) as usize
    }

    fn interval(&self) -> Option<Interval> {
        let after = self.last_good.filter(|after| self.failed && *after < self.age)?;
        Some(Interval { after, by: self.age, count: self.units() as f64 })
    }
}

/// Failures that came after one age, and by another.
#[derive(Debug, Clone, Copy)]
pub(super) struct Interval {
    pub after: f64,
    pub by: f64,
    pub count: f64,
}

/// Ages in rising order, each with the number of units at it.
type Tally = Vec<(f64, f64)>;

/// Lifetimes with ties merged. Registers hold whole years, so thousands of units make a few dozen
/// terms.
#[derive(Debug, Clone)]
pub struct Sample {
    pub(super) failures: Tally,
    /// In order, like a tally.
    pub(super) intervals: Vec<Interval>,
    pub(super) survivors: Tally,
    pub(super) entries: Tally,
}

fn tally(ages: impl Iterator<Item = (f64, f64)>) -> Tally {
    // Numbers that are not negative sort as their bits do. Adding zero clears the sign of -0.
    let (mut single, mut grouped) = (Vec::new(), Tally::new());
    for (age, count) in ages {
        match count {
            1.0 => single.push((age + 0.0).to_bits()),
            _ => grouped.push((age + 0.0, count)),
        }
    }
    // Bare ages sort faster than pairs, and most registers have nothing else.
    single.sort_unstable();
    let tied = single.chunk_by(|left, right| left == right);
    let mut tally: Tally = tied.map(|tied| (f64::from_bits(tied[0]), tied.len() as f64)).collect();
    if grouped.is_empty() {
        return tally;
    }
    tally.extend(grouped.into_iter().filter(|(_, count)| *count > 0.0));
    tally.sort_by_key(|(age, _)| age.to_bits());
    let tied = tally.chunk_by(|left, right| left.0 == right.0);
    tied.map(|tied| (tied[0].0, tied.iter().map(|(_, count)| count).sum())).collect()
}

fn sum_over<T: Sync>(items: &[T], term: impl Fn(&T) -> f64 + Sync) -> f64 {
    let sum = |chunk: &[T]| chunk.iter().map(&term).sum::<f64>();
    if items.len() <= CHUNK {
        sum(items)
    } else {
        items.par_chunks(CHUNK).map(sum).collect::<Vec<_>>().iter().sum()
    }
}

fn total(tally: &[(f64, f64)], term: impl Fn(f64) -> f64 + Sync) -> f64 {
    sum_over(tally, |(age, count)| count * term(*age))
}

/// The k at which a hazard proportional to exp(k u) is most likely: the Weibull shape when u is
/// the logarithm of age, and the Gompertz rate when it is age. The likelihood is concave in k, so
/// this is the one root of its slope.
///
/// `ends` holds each u ≤ 0 at which units leave (a positive count) or enter (a negative one).
/// Also gives Σ count × exp(k u), from which the scale follows.
pub(super) fn best_exponent(ends: &[(f64, f64)], mean_at_failure: f64) -> Option<(f64, f64)> {
    let sums = |exponent: f64| {
        ends.iter().fold((0.0, 0.0), |(mass, moment), (u, count)| {
            let term = count * (exponent * u).exp();
            (mass + term, moment + term * u)
        })
    };
    // Times k, which makes it nearly straight and so quick to solve.
    let slope = |exponent: f64| {
        let (mass, moment) = sums(exponent);
        1.0 + exponent * (mean_at_failure - moment / mass)
    };
    let (low, high) = if slope(1.0) > 0.0 {
        let high = (1..=10).map(|power| 4.0_f64.powi(power)).find(|high| slope(*high) < 0.0)?;
        (high / 4.0, high)
    } else {
        (1e-3, 1.0)
    };
    let exponent = root(slope, low, high, 1e-11 * high)?;
    Some((exponent, sums(exponent).0))
}

impl Sample {
    pub fn new(lifetimes: &[Lifetime]) -> Self {
        let ages = |failed: bool| {
            let units = lifetimes
                .iter()
                .filter(move |unit| unit.failed == failed && unit.interval().is_none());
            units.map(|unit| (unit.age, unit.units() as f64))
        };
        let entries = lifetimes
            .iter()
            .filter(|unit| unit.entry > 0.0)
            .map(|unit| (unit.entry, unit.units() as f64));
        let mut intervals: Vec<Interval> = lifetimes
            .iter()
            .filter_map(Lifetime::interval)
            .filter(|interval| interval.count > 0.0)
            .collect();
        intervals.sort_by(|left, right| {
            left.after.total_cmp(&right.after).then(left.by.total_cmp(&right.by))
        });
        let tied =
            intervals.chunk_by(|left, right| (left.after, left.by) == (right.after, right.by));
        let intervals = tied
            .map(|tied| Interval { count: tied.iter().map(|one| one.count).sum(), ..tied[0] })
            .collect();
        Self {
            failures: tally(ages(true)),
            intervals,
            survivors: tally(ages(false)),
            entries: tally(entries),
        }
    }

    pub fn failures(&self) -> f64 {
        total(&self.failures, |_| 1.0) + self.failures_in_intervals()
    }

    pub fn failures_in_intervals(&self) -> f64 {
        sum_over(&self.intervals, |interval| interval.count) + 0.0
    }

    pub fn units(&self) -> f64 {
        self.failures() + total(&self.survivors, |_| 1.0)
    }

    pub fn late_entries(&self) -> f64 {
        total(&self.entries, |_| 1.0)
    }

    /// The least age at which a failure was seen as it happened.
    pub fn first_failure(&self) -> Option<f64> {
        self.failures.first().map(|(age, _)| *age)
    }

    /// How many different ages, or intervals of age, the failures have.
    pub fn distinct_failures(&self) -> usize {
        self.failures.len() + self.intervals.len()
    }

    /// Whether every unit may have had the very same life. The likelihood then grows without end
    /// as the spread shrinks.
    pub fn allows_one_life(&self) -> bool {
        let exact = self.failures.iter().map(|(age, _)| *age);
        let ended = exact.clone().chain(self.intervals.iter().map(|interval| interval.by));
        let lasted = exact
            .chain(self.intervals.iter().map(|interval| interval.after))
            .chain(self.survivors.iter().map(|(age, _)| *age));
        lasted.fold(0.0, f64::max) <= ended.fold(f64::INFINITY, f64::min)
    }

    pub fn oldest(&self) -> f64 {
        let last =
            self.failures.last().into_iter().chain(self.survivors.last()).map(|(age, _)| *age);
        last.chain(self.intervals.iter().map(|interval| interval.by)).fold(0.0, f64::max)
    }

    /// The time for which units are known to have worked under watch, in all.
    pub fn exposure(&self) -> f64 {
        let ages = total(&self.failures, |age| age)
            + total(&self.survivors, |age| age)
            + sum_over(&self.intervals, |interval| interval.count * interval.after);
        Some(ages - total(&self.entries, |age| age))
            .filter(|exposure| *exposure > 1e-12 * ages)
            .unwrap_or(0.0)
    }

    pub fn log_likelihood(&self, distribution: Distribution) -> f64 {
        let ln_survival = distribution.ln_survival();
        let ln_chance = |Interval { after, by, count }: &Interval| {
            let before = ln_survival(*after);
            count * (before + (-(ln_survival(*by) - before).exp_m1()).ln())
        };
        total(&self.failures, distribution.ln_density()) + total(&self.survivors, &ln_survival)
            - total(&self.entries, &ln_survival)
            + sum_over(&self.intervals, ln_chance)
    }

    /// None when the family's likelihood has no maximum on these data.
    pub fn fit(&self, family: Family, is_stopped: &dyn Fn() -> bool) -> Option<Fit> {
        if self.distinct_failures() == 0
            || (family.needs_positive_times() && self.first_failure() == Some(0.0))
        {
            return None;
        }
        let best = match self.intervals.is_empty() {
            true => self.best_of_exact(family, is_stopped)?,
            false => self.best_of_intervals(family, is_stopped)?,
        };
        Fit::at_maximum(best.checked()?, |distribution| self.log_likelihood(distribution))
    }

    fn best_of_exact(&self, family: Family, is_stopped: &dyn Fn() -> bool) -> Option<Distribution> {
        match family {
            Family::Exponential => {
                Some(Distribution::Exponential { rate: self.failures() / self.exposure() })
            }
            Family::Weibull => self.weibull(),
            Family::Gompertz => self.gompertz(),
            Family::Gamma | Family::Lognormal | Family::Normal => {
                let mut starts = self.starts(family).into_iter();
                Some(starts.find_map(|start| maximise(self, start, is_stopped))?.0)
            }
        }
    }

    /// Climbs from the fit that puts each failure in the middle of its interval, or failing that
    /// from a nearly constant hazard.
    fn best_of_intervals(
        &self,
        family: Family,
        is_stopped: &dyn Fn() -> bool,
    ) -> Option<Distribution> {
        let middles = self
            .intervals
            .iter()
            .map(|interval| (interval.after.midpoint(interval.by), interval.count));
        let rough = Self {
            failures: tally(self.failures.iter().copied().chain(middles)),
            intervals: Vec::new(),
            ..self.clone()
        };
        let life = rough.exposure() / rough.failures();
        let plain = match family {
            Family::Exponential => Vec::new(),
            Family::Weibull => vec![Distribution::Weibull { shape: 1.0, scale: life }],
            Family::Gompertz => vec![Distribution::Gompertz {
                shape: self.oldest() / life,
                rate: 1.0 / self.oldest(),
            }],
            _ => rough.starts(family),
        };
        rough.best_of_exact(family, is_stopped).into_iter().chain(plain).find_map(|start| {
            let (best, summit) = maximise(self, start, is_stopped)?;
            // Chances cannot pass 1, so a climb with no summit ends on a plateau.
            let covariance = inverse(&summit.information)?;
            covariance.iter().enumerate().all(|(axis, row)| row[axis] < PLATEAU).then_some(best)
        })
    }

    /// Every age at which units leave or enter, on another scale, for [`best_exponent`].
    fn ends(&self, scaled: impl Fn(f64) -> f64) -> Tally {
        let entering = self.entries.iter().map(|(age, count)| (*age, -count));
        let ends = self.failures.iter().chain(&self.survivors).copied().chain(entering);
        ends.map(|(age, count)| (scaled(age), count)).filter(|(u, _)| u.is_finite()).collect()
    }

    fn weibull(&self) -> Option<Distribution> {
        let (oldest, failures) = (self.oldest(), self.failures());
        let scaled = |age: f64| (age / oldest).ln();
        let (shape, mass) =
            best_exponent(&self.ends(scaled), total(&self.failures, scaled) / failures)?;
        Distribution::Weibull { shape, scale: oldest * (mass / failures).powf(1.0 / shape) }
            .checked()
    }

    fn gompertz(&self) -> Option<Distribution> {
        let (oldest, failures) = (self.oldest(), self.failures());
        let scaled = |age: f64| age / oldest - 1.0;
        let mut ends = self.ends(scaled);
        ends.push((-1.0, self.late_entries() - self.units()));
        let (growth, mass) = best_exponent(&ends, total(&self.failures, scaled) / failures)?;
        Some(Distribution::Gompertz {
            shape: failures / mass * (-growth).exp(),
            rate: growth / oldest,
        })
    }

    /// Guesses from the Weibull fit, from the failures alone and from the oldest age, the likeliest
    /// first.
    fn starts(&self, family: Family) -> Vec<Distribution> {
        let mean = total(&self.failures, |age| age) / self.failures();
        let variation =
            (total(&self.failures, |age| (age / mean - 1.0).powi(2)) / self.failures()).sqrt();
        let mut guesses =
            vec![(mean, variation), (self.oldest(), 0.5), (self.exposure() / self.failures(), 1.0)];
        if let Some(Distribution::Weibull { shape, scale }) = self.weibull() {
            guesses.extend([
                (scale, 1.0 / shape),
                (scale, 1.0 / shape.sqrt()),
                (scale, 2.0 / shape),
            ]);
        }
        let start = |(centre, variation): (f64, f64)| {
            let guess = match family {
                Family::Gamma => Distribution::Gamma {
                    shape: variation.powi(-2),
                    scale: centre * variation.powi(2),
                },
                Family::Lognormal => Distribution::Lognormal { mu: centre.ln(), sigma: variation },
                _ => Distribution::Normal { mean: centre, sd: centre * variation },
            };
            Some((self.value(&guess), guess)).filter(|(value, _)| value.is_finite())
        };
        let mut starts: Vec<_> = guesses.into_iter().filter_map(start).collect();
        starts.sort_by(|left, right| right.0.total_cmp(&left.0));
        starts.into_iter().take(2).map(|(_, guess)| guess).collect()
    }
}

impl Likelihood for Sample {
    type Point = Distribution;

    fn value(&self, at: &Distribution) -> f64 {
        match at.checked() {
            // Beyond this the density is a difference of huge numbers, and the normal fits as well.
            Some(Distribution::Gamma { shape, .. }) if shape > 1e6 => f64::NAN,
            sound => sound.map_or(f64::NAN, |distribution| self.log_likelihood(distribution)),
        }
    }

    fn curvature(&self, at: &Distribution) -> Curvature {
        Curvature::measured(at.parameters().len(), |x, y| self.value(&at.moved(x, y)))
    }

    fn moved(&self, from: &Distribution, step: &[f64]) -> Distribution {
        from.moved(step[0], step.get(1).copied().unwrap_or(0.0))
    }
}
