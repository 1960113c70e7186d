//! A stored plan as jobs, beside plainer plans, and on later records.

use chrono::Months;

use super::Vegetation;
use super::compute::scores;
use super::input::Input;
use super::phrases::{breaches, first_day, quarter_name};
use crate::error::Result;
use crate::model::commitment::{Commitment, CommittedJob};
use crate::plan::vegetation::{Problem, Quarters, TRIMMING, baselines};
use crate::runs::{Baseline, Job, PlanView};
use crate::words::{counted, some_of};

pub fn jobs(plan: &PlanView<Vegetation>) -> Vec<Job> {
    let mut jobs = Vec::new();
    for (feeder, trims) in plan.case.input.problem.feeders.iter().zip(plan.schedule.iter()) {
        let when = trims.iter().map(|quarter| quarter_name(plan.case.run.start, quarter));
        jobs.extend(when.map(|when| Job {
            item: feeder.name.clone(),
            action: "trim".into(),
            when,
        }));
    }
    jobs
}

pub fn baselines(plan: &PlanView<Vegetation>) -> Vec<Baseline> {
    let Input { problem, own_schedule, .. } = &plan.case.input;
    let years = plan.case.settings.cycle_years;
    let spent = problem.score(&plan.schedule)[TRIMMING];
    let mut all = vec![
        baseline("do nothing", problem, &problem.untrimmed()),
        baseline(
            format!("{years}-year cycle"),
            problem,
            &baselines::fixed_cycle(problem, years * 4.0),
        ),
        baseline("worst first", problem, &baselines::worst_first(problem, spent)),
    ];
    all.extend(own_schedule.iter().map(|schedule| baseline("own schedule", problem, schedule)));
    all
}

pub fn rescore(plan: &PlanView<Vegetation>, today: &Input) -> Result<Baseline> {
    let mut schedule = today.problem.untrimmed();
    let mut gone = Vec::new();
    for (feeder, trims) in plan.case.input.problem.feeders.iter().zip(plan.schedule.iter()) {
        match today.problem.position(&feeder.name) {
            Some(position) => schedule[position] = *trims,
            None => gone.push(&feeder.name),
        }
    }
    let mut scored = baseline("today", &today.problem, &schedule);
    let added = today.problem.feeders.len() + gone.len() - plan.schedule.len();
    let remarks = [
        (!scored.remark.is_empty())
            .then(|| format!("It no longer keeps its limits: {}.", scored.remark)),
        (!gone.is_empty())
            .then(|| format!("Gone or lacking data, and so not scored: {}.", some_of(&gone))),
        (added > 0)
            .then(|| format!("New since, and scored as untrimmed: {}.", counted(added, "feeder"))),
    ];
    scored.remark = remarks.into_iter().flatten().collect::<Vec<_>>().join(" ");
    Ok(scored)
}

fn baseline(name: impl Into<String>, problem: &Problem, schedule: &[Quarters]) -> Baseline {
    Baseline {
        name: name.into(),
        figures: scores(problem, schedule),
        remark: breaches(problem, schedule),
    }
}

pub fn commitment(plan: &PlanView<Vegetation>) -> Commitment {
    let (problem, start) = (&plan.case.input.problem, plan.case.run.start);
    let mut jobs = Vec::new();
    for (feeder, trims) in problem.feeders.iter().zip(plan.schedule.iter()) {
        jobs.extend(trims.iter().map(|quarter| {
            CommittedJob {
                feeder: Some(feeder.name.clone()),
                action: "trim".to_string(),
                period: quarter + 1,
                days: first_day(start, quarter)
                    .zip(first_day(start, quarter + 1))
                    .map(|(first, next)| first..next),
                cost: Some(feeder.trim_cost),
                ..CommittedJob::default()
            }
        }));
    }
    Commitment {
        planner: "vegetation",
        names: problem.feeders.iter().map(|feeder| feeder.name.clone()).collect(),
        days: plan.first_day()..plan.first_day() + Months::new(3 * problem.periods() as u32),
        jobs,
    }
}
