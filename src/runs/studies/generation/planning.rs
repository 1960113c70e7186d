//! The study `plan generation`.

use serde::{Deserialize, Serialize};

use super::calendar::{Calendar, Outline};
use super::input::{self, Input};
use super::methods::{answer, gap};
use super::reports;
use super::scoring::{Plan, baseline, breaches, score};
use super::settings::Settings;
use crate::error::{Error, Result};
use crate::plan::generation::baselines::{evenly_spread, levelled_reserve};
use crate::plan::generation::evaluate::{self, Score};
use crate::progress::Progress;
use crate::report::{Format, Report};
use crate::runs::{
    Baseline, Case, Job, Measure, Outcome, PlanView, RunView, Source, Study, figures,
};
use crate::settings::RunSettings;
use crate::words::{counted, listed};

pub struct Generation;

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Summary {
    pub outline: Outline,
    pub without_maintenance: Score,
    /// Cheapest first.
    pub plans: Vec<Plan>,
}

impl Study for Generation {
    const NAME: &'static str = "plan generation";
    const ABOUT: &'static str = "Choose the weeks in which each generating unit goes out";
    const EXAMPLES: &'static [&'static str] = &[
        "gridkeep plan generation --system RTS --start 2027-01-04",
        "gridkeep plan generation --system RTS --crews 3 --reserve 500 --fix U400-1:35",
        "gridkeep plan generation --system RTS --schedule ours.csv --evaluate monte-carlo",
        "gridkeep plan generation --system RTS --method es --repeats 50",
    ];
    const MEASURES: &'static [Measure] = &[
        Measure { key: "cost", label: "cost", format: Format::Money },
        Measure { key: "lole_hours", label: "LOLE (h)", format: Format::Significant(4) },
        Measure { key: "eens_mwh", label: "EENS (MWh)", format: Format::Significant(4) },
    ];

    type Settings = Settings;
    type Input = Input;
    type Summary = Summary;
    type Schedule = Plan;

    fn load(source: &Source, settings: &Settings, _run: &RunSettings) -> Result<Input> {
        input::load(source, settings)
    }

    fn subject(Input { system, terms, to_score, .. }: &Input, _settings: &Settings) -> String {
        let period = match (terms.first_week, terms.last_week) {
            (None, None) => counted(system.weeks(), "week"),
            (first, last) => {
                format!("weeks {} to {}", first.unwrap_or(1), last.unwrap_or(system.weeks()))
            }
        };
        format!(
            "{} · {period}{}",
            system.name,
            if to_score.is_some() { " · own schedule" } else { "" }
        )
    }

    fn compute(case: &Case<Self>, progress: &Progress) -> Result<Outcome<Summary, Plan>> {
        let problem = case.input.problem()?;
        let answer = answer(case, &problem, progress);
        let (mut plans, mut warnings) = (Vec::new(), case.input.warnings.clone());
        for (starts, incidence) in answer.schedules {
            let (mut scores, plan) = score(case, &problem, starts, true, progress);
            if let Some(limits) = breaches(&scores.broken_limits, 8) {
                if case.input.to_score.is_none() {
                    return Err(Error::failed(format!("the schedule found breaks {limits}")).hint("Please report this"));
                }
                warnings.push(format!("Your schedule breaks these limits: {limits}."));
            }
            if let Some(estimate) =
                scores.monte_carlo.filter(|estimate| plans.is_empty() && !estimate.converged)
            {
                let samples = Format::Count.number(estimate.samples as f64);
                warnings.push(format!(
                    "Monte Carlo ended at {samples} samples, short of --beta. Raise \
                     --max-samples, or use convolution."
                ));
            }
            scores.gap = answer.lower_bound.map(|bound| gap(scores.cost, bound));
            (scores.lower_bound, scores.incidence) = (answer.lower_bound, incidence);
            plans.push((figures(&scores), plan));
        }
        let summary = Summary {
            outline: Outline::of(&problem),
            without_maintenance: evaluate::score(&problem, &problem.without_maintenance()),
            plans: plans.iter().map(|(_, plan)| plan.clone()).collect(),
        };
        Ok(Outcome { status: answer.status, message: answer.message, warnings, summary, plans })
    }

    fn run_report(run: &RunView<Self>) -> Result<Report> {
        Ok(reports::of_run(run))
    }

    fn plan_report(plan: &PlanView<Self>) -> Result<Report> {
        Ok(reports::of_plan(plan))
    }

    fn jobs(plan: &PlanView<Self>) -> Vec<Job> {
        let calendar = Calendar::new(&plan.summary.outline, plan.case.run.start);
        let job = |(unit, start): (usize, usize)| {
            let unit = &calendar.outline.units[unit];
            let action = format!("out {}", counted(unit.weeks, "week"));
            Job { item: unit.name.clone(), action, when: format!("week {start}") }
        };
        calendar.in_order(&plan.schedule.starts).into_iter().map(job).collect()
    }

    fn baselines(plan: &PlanView<Self>) -> Vec<Baseline> {
        let Ok(problem) = plan.case.input.problem() else { return Vec::new() };
        let mut schedules = vec![("do nothing", problem.without_maintenance())];
        if problem.has_starts() {
            schedules.extend([
                ("fixed cycle", evenly_spread(&problem)),
                ("largest first", levelled_reserve(&problem)),
            ]);
        }
        schedules.extend(
            plan.case.input.own_schedule.clone().map(|schedule| ("own schedule", schedule)),
        );
        schedules
            .into_iter()
            .map(|(name, starts)| baseline(name, &plan.case, &problem, starts))
            .collect()
    }

    fn rescore(plan: &PlanView<Self>, today: &Input) -> Result<Baseline> {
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
}
