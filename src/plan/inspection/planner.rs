//! One line's plan: its interval, and how that stands against other policies.

use serde::{Deserialize, Serialize};

use super::calibration::Calibrated;
use super::optimum::{nearly_as_good, searched_interval};
use super::{Bounds, Evaluation, Objective, best_interval};
use crate::error::Result;
use crate::numerics::uncertainty::{Method, Propagation, Spread};
use crate::progress::Progress;

/// An interval this close to the best is as good a choice.
pub const SLACK: f64 = 0.01;
/// Shows the spread of the policies' costs when the plan itself ignores uncertainty.
const USUAL_METHOD: Method = Method::LatinHypercube;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Request {
    pub objective: Objective,
    pub bounds: Bounds,
    /// Scores this interval in place of the best.
    pub at_days: Option<f64>,
    /// Minimises the mean under this method, in place of the value at the mean times.
    pub method: Option<Method>,
    pub samples: usize,
    pub seed: u64,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Policy {
    pub name: String,
    /// `None` for no maintenance.
    pub interval_days: Option<f64>,
    /// At the mean times.
    pub figures: Evaluation,
    /// Of the monthly cost.
    pub spread: Option<Spread>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct LinePlan {
    pub calibrated: Calibrated,
    pub request: Request,
    pub interval_days: f64,
    pub figures: Evaluation,
    /// No interval within the bounds is better than the best one found.
    pub is_proved: bool,
    /// The intervals within [`SLACK`] of the best.
    pub nearly_as_good: Bounds,
    /// Today's first.
    pub policies: Vec<Policy>,
    /// The place of this plan among the policies.
    pub chosen: usize,
    /// Behind the policies' spreads.
    pub spread_method: Option<Method>,
    pub unavailability_spread: Option<Spread>,
    /// Of the interval that is best for each sample alone.
    pub best_intervals: Option<Spread>,
}

impl LinePlan {
    pub fn yearly_saving(&self) -> f64 {
        12.0 * (self.policies[0].figures.monthly_cost - self.figures.monthly_cost)
    }

    /// Of the monthly cost, if uncertainty was asked for.
    pub fn cost_spread(&self) -> Option<&Spread> {
        self.request.method.and(self.policies[self.chosen].spread.as_ref())
    }
}

/// If stopped before the uncertainty is done, or if the record is too short for it, gives the plan
/// at the mean times, whose request then has no method.
pub fn plan(calibrated: &Calibrated, request: Request, progress: &Progress) -> LinePlan {
    let method = request.method.unwrap_or(USUAL_METHOD);
    let uncertain = Doubt::new(calibrated, method, &request, progress).ok().map(|doubt| {
        let mut plan = match request.method {
            Some(_) => doubt.plan(request),
            None => plan_at_mean_times(calibrated, request),
        };
        for policy in &mut plan.policies {
            policy.spread =
                Some(doubt.spread(Objective::Cost, policy.interval_days.unwrap_or(f64::INFINITY)));
        }
        LinePlan { spread_method: Some(method), ..plan }
    });
    let finished = uncertain.filter(|_| !progress.stopped());
    finished.unwrap_or_else(|| plan_at_mean_times(calibrated, Request { method: None, ..request }))
}

fn plan_at_mean_times(calibrated: &Calibrated, request: Request) -> LinePlan {
    let model = &calibrated.model;
    let best = |objective| best_interval(model, objective, request.bounds);
    let plan =
        assemble(calibrated, request, best, |days| model.evaluate(days).of(request.objective));
    LinePlan { is_proved: true, ..plan }
}

fn assemble(
    calibrated: &Calibrated,
    request: Request,
    best: impl Fn(Objective) -> f64,
    loss: impl Fn(f64) -> f64,
) -> LinePlan {
    let policy = |name: &str, interval_days: Option<f64>| Policy {
        name: name.to_string(),
        interval_days,
        figures: calibrated.model.evaluate(interval_days.unwrap_or(f64::INFINITY)),
        spread: None,
    };
    let (most_available, cheapest) = (best(Objective::Unavailability), best(Objective::Cost));
    let mut policies = vec![
        policy("today's", Some(calibrated.line.inspection_days)),
        policy("least unavailability", Some(most_available)),
        policy("least cost", Some(cheapest)),
        policy("no maintenance", None),
    ];
    let (mut chosen, best_days) =
        if request.objective == Objective::Cost { (2, cheapest) } else { (1, most_available) };
    if request.at_days.is_some() {
        chosen = policies.len();
        policies.push(policy("as given", request.at_days));
    }
    LinePlan {
        calibrated: calibrated.clone(),
        request,
        interval_days: request.at_days.unwrap_or(best_days),
        figures: policies[chosen].figures,
        is_proved: false,
        nearly_as_good: nearly_as_good(loss, best_days, SLACK, request.bounds),
        policies,
        chosen,
        spread_method: None,
        unavailability_spread: None,
        best_intervals: None,
    }
}

/// A line whose mean times are uncertain.
pub struct Doubt<'a> {
    calibrated: &'a Calibrated,
    propagation: Propagation<'a>,
    progress: &'a Progress,
}

impl<'a> Doubt<'a> {
    pub fn new(
        calibrated: &'a Calibrated,
        method: Method,
        request: &Request,
        progress: &'a Progress,
    ) -> Result<Self> {
        let inputs = calibrated.uncertain_hours(method)?;
        let propagation =
            Propagation::new(method, &inputs, request.samples, request.seed, progress)?;
        Ok(Self { calibrated, propagation, progress })
    }

    pub fn spread(&self, objective: Objective, days: f64) -> Spread {
        self.propagation
            .spread(&|hours| self.calibrated.with_hours(hours).evaluate(days).of(objective))
    }

    fn mean(&self, objective: Objective, days: f64) -> f64 {
        self.propagation
            .mean(&|hours| self.calibrated.with_hours(hours).evaluate(days).of(objective))
    }

    /// The best interval of each sample alone. `None` unless the method samples.
    pub fn best_intervals(&self, objective: Objective, bounds: Bounds) -> Option<Vec<f64>> {
        let best =
            |hours: &[f64]| best_interval(&self.calibrated.with_hours(hours), objective, bounds);
        Some(self.propagation.samples()?.values(&best, self.progress))
    }

    fn plan(&self, request: Request) -> LinePlan {
        let Request { objective, bounds, .. } = request;
        let best = |objective| searched_interval(|days| self.mean(objective, days), bounds);
        let plan = assemble(self.calibrated, request, best, |days| self.mean(objective, days));
        let each = self.best_intervals(objective, bounds);
        LinePlan {
            // What is best for every sample is best for their mean.
            is_proved: each
                .as_ref()
                .is_some_and(|each| each.iter().all(|days| *days == plan.interval_days)),
            unavailability_spread: Some(self.spread(Objective::Unavailability, plan.interval_days)),
            best_intervals: each.map(Spread::from),
            ..plan
        }
    }
}
