//! A stored plan as jobs, beside plainer plans, and on later records.

use chrono::Days;

use super::Generation;
use super::calendar::Calendar;
use super::input::Input;
use super::scoring::baseline;
use crate::error::Result;
use crate::model::commitment::{Commitment, CommittedJob};
use crate::plan::generation::baselines::{evenly_spread, levelled_reserve};
use crate::runs::{Baseline, Job, PlanView};
use crate::words::{counted, listed};

pub fn jobs(plan: &PlanView<Generation>) -> Vec<Job> {
    let calendar = Calendar::new(&plan.summary.outline, plan.case.run.start);
    let job = |(unit, start): (usize, usize)| {
        let unit = &calendar.outline.units[unit];
        let action = format!("out {}", counted(unit.weeks, "week"));
        Job { item: unit.name.clone(), action, when: format!("week {start}") }
    };
    calendar.in_order(&plan.schedule.starts).into_iter().map(job).collect()
}

pub fn baselines(plan: &PlanView<Generation>) -> Result<Vec<Baseline>> {
    let problem = plan.case.input.problem()?;
    let mut schedules = vec![("do nothing", problem.without_maintenance())];
    if problem.has_starts() {
        schedules.extend([
            ("fixed cycle", evenly_spread(&problem)),
            ("largest first", levelled_reserve(&problem)),
        ]);
    }
    schedules
        .extend(plan.case.input.own_schedule.clone().map(|schedule| ("own schedule", schedule)));
    Ok(schedules
        .into_iter()
        .map(|(name, starts)| baseline(name, &plan.case, &problem, starts))
        .collect())
}

pub fn rescore(plan: &PlanView<Generation>, today: &Input) -> Result<Baseline> {
    let problem = today.problem()?;
    let (mut starts, mut gone, mut overrunning) =
        (problem.without_maintenance(), Vec::new(), Vec::new());
    for (unit, start) in plan.case.input.system.units.iter().zip(&plan.schedule.starts) {
        let Some(start) = *start else { continue };
        let Some(position) = today.system.position(&unit.name) else {
            gone.push(&unit.name);
            continue;
        };
        starts[position] = Some(start);
        if problem.weeks_out(&starts, position).len()
            < today.system.units[position].maintenance_weeks
        {
            overrunning.push(&unit.name);
        }
    }
    let mut scored = baseline("today", &plan.case, &problem, starts);
    let remarks = [
        (!scored.remark.is_empty()).then(|| format!("Today it {}.", scored.remark)),
        listed("unit", gone).map(|units| format!("Gone since, and so not scored: {units}.")),
        listed("unit", overrunning)
            .map(|units| format!("Now out past the end of the period: {units}.")),
    ];
    scored.remark = remarks.into_iter().flatten().collect::<Vec<_>>().join(" ");
    Ok(scored)
}

pub fn commitment(plan: &PlanView<Generation>) -> Commitment {
    let (outline, system) = (&plan.summary.outline, &plan.case.input.system.name);
    let calendar = Calendar::new(outline, plan.case.run.start);
    let after = |weeks: usize| plan.first_day() + Days::new(7 * weeks as u64);
    let job = |(unit, start): (usize, usize)| {
        let unit = &outline.units[unit];

        CommittedJob {
            system: Some(system.clone()),
            unit: Some(unit.name.clone()),
            action: "maintenance".to_string(),
            period: start,
            days: after(start - 1)..after(start - 1 + unit.weeks),
            year: (start - outline.first_week) * 7 / 365 + 1,
            when: format!("week {start}"),
            quantity: Some(unit.weeks as f64),
            ..CommittedJob::default()
        }
    };

    let weeks_before = outline.first_week - 1;
    Commitment {
        has_start: plan.case.run.start.is_some(),
        planner: "generation",
        names: vec![system.clone()],
        days: after(weeks_before)..after(weeks_before + outline.peaks.len()),
        jobs: calendar.in_order(&plan.schedule.starts).into_iter().map(job).collect(),
    }
}
