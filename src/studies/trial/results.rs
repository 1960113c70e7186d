//! What a trial measured, and the figures drawn from it.

use serde::{Deserialize, Serialize};

use crate::model::status::Status;
use crate::numerics::gap::gap;
use crate::plan::distribution::published::Method;

/// Passing the target by this share is rounding error.
const ROUNDING: f64 = 1e-9;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Results {
    /// Whether the methods minimised the worst year's SAIFI, under a budget, rather than cost.
    pub minimises_saifi: bool,
    /// The limit, where it is the same in every year.
    pub saifi_limit: Option<f64>,
    /// From `exact`, against which every gap is measured.
    pub lower_bound: Option<f64>,
    pub attempts: Vec<Attempt>,
    /// The methods that gave no plan, and why.
    pub refusals: Vec<(Method, String)>,
}

/// One method with one seed.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Attempt {
    pub method: Method,
    /// Absent where the method draws no random numbers.
    pub seed: Option<u64>,
    pub status: Status,
    pub cost: f64,
    /// In the worst year.
    pub saifi: f64,
    pub seconds: f64,
    pub cpu_seconds: f64,
    /// The seconds and the value of each plan that was the best so far. The last is the result.
    pub improvements: Vec<(f64, f64)>,
}

impl Results {
    /// The methods that gave a plan, in the order in which they ran.
    pub fn methods(&self) -> Vec<Method> {
        let mut methods = Vec::new();
        for attempt in &self.attempts {
            if !methods.contains(&attempt.method) {
                methods.push(attempt.method);
            }
        }
        methods
    }

    pub fn attempts_of(&self, method: Method) -> impl Iterator<Item = &Attempt> {
        self.attempts.iter().filter(move |attempt| attempt.method == method)
    }

    /// The figure that was minimised.
    pub fn value(&self, attempt: &Attempt) -> f64 {
        if self.minimises_saifi { attempt.saifi } else { attempt.cost }
    }

    /// How far a value lies above the lower bound, as a share of the bound.
    pub fn gap(&self, value: f64) -> Option<f64> {
        let gap = self.lower_bound.map(|bound| gap(value, bound));
        gap.filter(|gap| gap.is_finite())
    }

    /// When it first had a plan within `target` of the lower bound.
    pub fn seconds_to(&self, target: f64, attempt: &Attempt) -> Option<f64> {
        let is_close = |value| self.gap(value).is_some_and(|gap| gap <= target + ROUNDING);
        attempt.improvements.iter().find(|(_, value)| is_close(*value)).map(|(seconds, _)| *seconds)
    }

    /// The times of a method's attempts that reached the target, from the shortest.
    pub fn times_to(&self, target: f64, method: Method) -> Vec<f64> {
        let mut times: Vec<f64> =
            self.attempts_of(method).filter_map(|one| self.seconds_to(target, one)).collect();
        times.sort_by(f64::total_cmp);
        times
    }

    /// The time by which half of a method's attempts had reached the target, if as many did.
    pub fn median_time_to(&self, target: f64, method: Method) -> Option<f64> {
        let half = self.attempts_of(method).count().div_ceil(2);
        self.times_to(target, method).get(half.checked_sub(1)?).copied()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn attempts_that_miss_the_target_still_count_towards_the_median() {
        let attempt = |improvements: &[(f64, f64)]| Attempt {
            method: Method::Ga,
            seed: Some(1),
            status: Status::BestFound,
            cost: improvements[improvements.len() - 1].1,
            saifi: 0.5,
            seconds: 9.0,
            cpu_seconds: 9.0,
            improvements: improvements.to_vec(),
        };
        let attempts = vec![
            attempt(&[(1.0, 110.0), (4.0, 101.0), (6.0, 100.0)]),
            attempt(&[(2.0, 100.5)]),
            attempt(&[(0.5, 103.0)]),
        ];
        let results = Results { lower_bound: Some(100.0), attempts, ..Results::default() };
        assert_eq!(results.times_to(0.01, Method::Ga), [2.0, 4.0]);
        assert_eq!(results.median_time_to(0.01, Method::Ga), Some(4.0));
        assert_eq!(results.median_time_to(0.0, Method::Ga), None);
        assert_eq!(results.median_time_to(0.5, Method::Dp), None);
    }
}
