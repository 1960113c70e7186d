//! The work of `plan inspection`, and the result that it stores.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use rayon::prelude::*;
use serde_json::{Value, json};

use super::cautions::cautions;
use super::summary::{Planned, Trial};
use super::{Inspection, pages};
use crate::error::Result;
use crate::model::status::Status;
use crate::numerics::uncertainty::{Density, Method, Spread};
use crate::plan::inspection::calibration::Calibrated;
use crate::plan::inspection::planner::{Doubt, LinePlan, Request};
use crate::plan::inspection::{Evaluation, Objective, planner};
use crate::progress::Progress;
use crate::report::Figures;
use crate::runs::{Case, Outcome, figures};

pub fn compute(
    case: &Case<Inspection>,
    progress: &Progress,
) -> Result<Outcome<Option<Planned>, Planned>> {
    let settings = &case.settings;
    let (lines, mut warnings) = case.input.calibrate(settings.penalties(), &settings.selection)?;
    let request = settings.request(case.run.seed);
    let done = AtomicUsize::new(0);
    progress.say("seeking the best interval");
    let plan_line = |line| {
        let planned = plan_and_try_methods(line, request, progress);
        progress.advance(done.fetch_add(1, Ordering::Relaxed) + 1, lines.len());
        planned
    };
    let plans: Vec<Planned> = lines.par_iter().map(plan_line).collect();
    warnings.extend(cautions(&plans, case));
    let is_proved = |planned: &Planned| planned.plan.is_proved && planned.plan.request == request;
    let (status, message) = match settings.at_days {
        Some(_) => (Status::Done, "scored at the interval given"),
        None if plans.iter().all(is_proved) => {
            (Status::Optimal, "no interval within the bounds is better")
        }
        None => (Status::BestFound, "the best on average that a search of the whole range found"),
    };
    Ok(Outcome {
        status,
        message: message.to_string(),
        warnings,
        summary: if let [only] = &plans[..] { Some(only.clone()) } else { None },
        plans: plans.into_iter().map(|planned| (plan_figures(&planned.plan), planned)).collect(),
    })
}

fn plan_and_try_methods(line: &Calibrated, request: Request, progress: &Progress) -> Planned {
    let plan = planner::plan(line, request, progress);
    let trial = |method: Method| {
        let started = Instant::now();
        let doubt =
            Doubt::new(line, method, &request, progress).map_err(|reason| reason.to_string());
        let spread = doubt.map(|doubt| doubt.spread(Objective::Cost, plan.interval_days));
        let spread = spread.map(|spread| Spread { density: Density::default(), ..spread });
        (!progress.stopped()).then(|| Trial {
            method,
            spread,
            seconds: started.elapsed().as_secs_f64(),
        })
    };
    Planned { trials: Method::ALL.into_iter().map_while(trial).collect(), plan }
}

pub fn scored(interval_days: Option<f64>, evaluation: &Evaluation) -> Figures {
    let mut keys = Figures::from_iter([("interval_days".to_string(), interval_days.into())]);
    keys.extend(figures(evaluation));
    keys
}

fn plan_figures(plan: &LinePlan) -> Figures {
    let in_brief = |spread: Option<&Spread>| {
        spread.map_or(Value::Null, |spread| {
            json!({
                "method": plan.request.method, "mean": spread.mean, "sd": spread.deviation,
                "low": spread.low, "high": spread.high, "dispersion": spread.dispersion(),
            })
        })
    };
    let mut keys = figures(&json!({ "line": plan.calibrated.line.name }));
    keys.extend(scored(Some(plan.interval_days), &plan.figures));
    keys.extend(figures(&json!({
        "degradation_rate": plan.calibrated.model.degradation_rate,
        "at_bound": pages::bound(plan),
        "within_one_percent_days": [plan.nearly_as_good.shortest, plan.nearly_as_good.longest],
        "today_days": plan.calibrated.line.inspection_days,
        "yearly_saving": plan.yearly_saving(),
        "uncertainty": in_brief(plan.cost_spread()),
        "unavailability_uncertainty": in_brief(plan.unavailability_spread.as_ref()),
        "best_interval_of_each_sample": in_brief(plan.best_intervals.as_ref()),
    })));
    keys
}
