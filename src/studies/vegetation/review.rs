//! A stored plan as jobs, beside plainer plans, and on later records.

use super::Vegetation;
use super::compute::scores;
use super::input::Input;
use super::phrases::{breaches, quarter_name};
use crate::error::Result;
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
