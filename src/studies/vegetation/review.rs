//! A stored plan as jobs, beside plainer plans, and on later records.

use chrono::Months;

use super::Vegetation;
use super::compute::scores;
use super::input::Input;
use super::phrases::{breaches, quarter_name};
use crate::error::Result;
use crate::model::commitment::{Commitment, CommittedJob};
use crate::plan::vegetation::Feeder;
use crate::plan::vegetation::{Quarters, TRIMMING, baselines};
use crate::report::Format;
use crate::runs::Trend;
use crate::runs::{Baseline, Job, PlanView};
use crate::words::{counted, some_of};

pub fn jobs(plan: &PlanView<Vegetation>) -> Vec<Job> {
    let mut jobs = Vec::new();
    for (feeder, trims) in plan.case.input.problem.feeders.iter().zip(plan.schedule.iter()) {
        let when = trims.iter().map(|quarter| quarter_name(plan.case.run.start, quarter));
        jobs.extend(when.map(|when| Job { item: feeder.title(), action: "trim".into(), when }));
    }
    jobs
}

pub fn baselines(plan: &PlanView<Vegetation>) -> Vec<Baseline> {
    let input @ Input { problem, own_schedule, .. } = &plan.case.input;
    let years = plan.case.settings.cycle_years;
    let spent = problem.score(&plan.schedule)[TRIMMING];
    let mut all = vec![
        baseline("do nothing", input, &problem.untrimmed()),
        baseline(
            format!("{years}-year cycle"),
            input,
            &baselines::fixed_cycle(problem, years * 4.0),
        ),
        baseline("worst first", input, &baselines::worst_first(problem, spent)),
    ];
    all.extend(own_schedule.iter().map(|schedule| baseline("own schedule", input, schedule)));
    all
}

pub fn rescore(plan: &PlanView<Vegetation>, today: &Input) -> Result<Baseline> {
    let mut schedule = today.problem.untrimmed();
    let mut gone = Vec::new();
    for (feeder, trims) in plan.case.input.problem.feeders.iter().zip(plan.schedule.iter()) {
        let mut positions = today.problem.positions(&feeder.name);
        match positions.find(|position| today.problem.feeders[*position].part == feeder.part) {
            Some(position) => schedule[position] = *trims,
            None => gone.push(feeder.title()),
        }
    }
    let mut scored = baseline("today", today, &schedule);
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

fn baseline(name: impl Into<String>, input: &Input, schedule: &[Quarters]) -> Baseline {
    Baseline {
        name: name.into(),
        figures: scores(input, schedule),
        remark: breaches(&input.problem, schedule),
    }
}

pub fn commitment(plan: &PlanView<Vegetation>) -> Commitment {
    let (problem, start) = (&plan.case.input.problem, plan.case.run.start);
    let begins = |quarter: usize| plan.first_day() + Months::new(3 * quarter as u32);
    let mut jobs = Vec::new();
    for (feeder, trims) in problem.feeders.iter().zip(plan.schedule.iter()) {
        jobs.extend(trims.iter().map(|quarter| CommittedJob {
            feeder: Some(feeder.name.clone()),
            action: "trim".to_string(),
            period: quarter + 1,
            days: begins(quarter)..begins(quarter + 1),
            year: quarter / 4 + 1,
            when: quarter_name(start, quarter),
            quantity: Some(feeder.length_km),
            cost: Some(feeder.trim_cost),
            ..CommittedJob::default()
        }));
    }
    jobs.sort_by_key(|job| job.period);
    Commitment {
        has_start: start.is_some(),
        planner: "vegetation",
        names: problem.whole_feeders().map(|feeder| feeder.name.clone()).collect(),
        days: begins(0)..begins(problem.periods()),
        jobs,
    }
}

/// The objective that shows what trimming buys: its name and its format.
pub fn harm(input: &Input) -> (&'static str, Format) {
    match input.lacks_demand {
        true => ("fault risk", Format::Decimals(3)),
        false => ("cost of lost energy", Format::Money),
    }
}

/// That objective in each quarter, under these trims.
pub fn harm_by_quarter(
    Input { problem, lacks_demand, .. }: &Input,
    schedule: &[Quarters],
) -> Vec<f64> {
    let in_quarter = |quarter: usize| {
        let cost = |(feeder, trims): (&Feeder, &Quarters)| {
            let each = if *lacks_demand { feeder.customer_share } else { feeder.fault_cost };
            feeder.risk[quarter] * problem.exposure(feeder, *trims, quarter) * each
        };
        problem.feeders.iter().zip(schedule).map(cost).sum()
    };
    (0..problem.periods()).map(in_quarter).collect()
}

pub fn trends(plan: &PlanView<Vegetation>) -> Vec<Trend> {
    let problem = &plan.case.input.problem;
    let spent = |quarter: usize| {
        problem
            .feeders
            .iter()
            .zip(plan.schedule.iter())
            .filter(|(_, trims)| trims.has(quarter))
            .map(|(feeder, _)| feeder.trim_cost)
            .sum()
    };
    let names = || (0..).map(|quarter| quarter_name(plan.case.run.start, quarter));
    let trend = |(label, format), values: Vec<f64>| Trend {
        label,
        format,
        values: names().zip(values).collect(),
    };
    vec![
        trend(("trimming", Format::Money), (0..problem.periods()).map(spent).collect()),
        trend(harm(&plan.case.input), harm_by_quarter(&plan.case.input, &plan.schedule)),
    ]
}
