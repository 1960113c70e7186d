//! A stored plan as jobs, beside plainer plans, and on later records.

use chrono::{Days, Months};

use super::compute::scored;
use super::input::Lines;
use super::{Inspection, pages};
use crate::error::{Error, Result};
use crate::model::commitment::{Commitment, CommittedJob};
use crate::plan::inspection::calibration::{Calibrated, calibrate};
use crate::runs::{Baseline, Job, PlanView};

pub fn jobs(view: &PlanView<Inspection>) -> Vec<Job> {
    let plan = &view.schedule.plan;
    let when = format!("every {} days", pages::days(plan.interval_days));
    vec![Job { item: plan.calibrated.line.name.clone(), action: "inspect".to_string(), when }]
}

pub fn baselines(view: &PlanView<Inspection>) -> Vec<Baseline> {
    let plan = &view.schedule.plan;
    let others = plan.policies.iter().enumerate().filter(|(place, _)| *place != plan.chosen);
    let others = others.map(|(_, policy)| (policy.name.as_str(), policy.interval_days));
    let own = view
        .case
        .input
        .own_days
        .get(&plan.calibrated.line.name)
        .map(|days| ("own schedule", Some(*days)));
    let baseline = |(name, days): (&str, Option<f64>)| Baseline {
        name: name.to_string(),
        figures: scored(days, &plan.calibrated.model.evaluate(days.unwrap_or(f64::INFINITY))),
        remark: days.map(|days| format!("every {} days", pages::days(days))).unwrap_or_default(),
    };
    others.chain(own).map(baseline).collect()
}

pub fn rescore(view: &PlanView<Inspection>, today: &Lines) -> Result<Baseline> {
    let (plan, settings) = (&view.schedule.plan, &view.case.settings);
    let name = &plan.calibrated.line.name;
    let line = today.lines.iter().find(|line| line.name == *name);
    let line =
        line.ok_or_else(|| Error::input(format!("line {name} is no longer in the lines table")))?;
    let Calibrated { model, assumptions, .. } =
        calibrate(line, settings.penalties(), settings.selection.repair_hours)?;
    let mut figures = scored(Some(plan.interval_days), &model.evaluate(plan.interval_days));
    figures.insert("degradation_rate".to_string(), model.degradation_rate.into());
    Ok(Baseline { name: "today".to_string(), figures, remark: assumptions.join(" ") })
}

/// An interval has no end, so a plan commits to its first year, as its page of dates does.
pub fn commitment(view: &PlanView<Inspection>) -> Commitment {
    let plan = &view.schedule.plan;
    let line = &plan.calibrated.line;
    let job = |number: usize| {
        let after = Days::new((number as f64 * plan.interval_days).round() as u64);
        let day = view.first_day() + after;
        CommittedJob {
            line: Some(line.name.clone()),
            action: "inspect".to_string(),
            period: number,
            days: day..day + Days::new(1),
            year: 1,
            when: match view.case.run.start {
                Some(_) => day.to_string(),
                None => format!("day {}", (day - view.first_day()).num_days()),
            },
            cost: Some(line.prices.inspection),
            ..CommittedJob::default()
        }
    };
    Commitment {
        has_start: view.case.run.start.is_some(),
        planner: "inspection",
        names: vec![line.name.clone()],
        days: view.first_day()..view.first_day() + Months::new(12),
        jobs: (1..=pages::inspections_in_first_year(plan)).map(job).collect(),
    }
}
