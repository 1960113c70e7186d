//! What a reader of the plans should be warned of. Lines with the same trouble share one warning.

use super::summary::Planned;
use super::{Inspection, pages};
use crate::plan::inspection::planner::LinePlan;
use crate::plan::inspection::states::states;
use crate::runs::Case;
use crate::words::some_of;

pub fn cautions(plans: &[Planned], Case { input, settings, .. }: &Case<Inspection>) -> Vec<String> {
    let mut warnings = Vec::new();
    let mut warn = |applies: &dyn Fn(&LinePlan) -> bool, text: &str| {
        let lines = plans.iter().map(|planned| &planned.plan).filter(|plan| applies(plan));
        let names: Vec<&str> = lines.map(|plan| plan.calibrated.line.name.as_str()).collect();
        if !names.is_empty() {
            warnings.push(format!("{}: {text}.", some_of(names)));
        }
    };
    warn(
        &|plan| pages::bound(plan) == Some("min"),
        "the best interval is at the lower bound, --min-days. A shorter one may be better still",
    );
    warn(
        &|plan| pages::bound(plan) == Some("max"),
        "the best interval is at the upper bound, --max-days. A longer one may be better still",
    );
    let is_busy = |plan: &LinePlan| {
        let states = states(&plan.calibrated.model, plan.interval_days);
        states[4..]
            .iter()
            .filter(|state| !state.is_down)
            .map(|state| state.probability)
            .sum::<f64>()
            > 0.2
    };
    warn(
        &is_busy,
        "over a fifth of the time goes to work and waiting, when the model lets nothing fail. \
         That flatters the plan",
    );
    if let Some(method) = settings.uncertainty {
        warn(
            &|plan| plan.calibrated.uncertain_hours(method).is_err(),
            &format!("too few failures for {}, so the plan is for the mean times", method.name()),
        );
        warn(
            &|plan| {
                plan.request.method.is_none() && plan.calibrated.uncertain_hours(method).is_ok()
            },
            "stopped before the uncertainty was done, so the plan is for the mean times",
        );
        warn(
            &|plan| plan.request.method.is_some() && plan.calibrated.line.failures.count < 4,
            "with under four failures the mean and deviation are unsteady. Go by the 95% interval",
        );
    }
    if settings.schedule.is_some() {
        warn(
            &|plan| !input.own_days.contains_key(&plan.calibrated.line.name),
            "not in --schedule, so not compared with it",
        );
    }
    if settings.as_published {
        warnings
            .push("--as-published understates the forced penalty. Do not plan by it.".to_string());
    }
    warnings
}
