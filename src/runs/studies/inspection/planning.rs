//! `plan inspection`: one plan for each line.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::cautions::cautions;
use super::loading::Lines;
use super::settings::Settings;
use super::{charts, own_schedule, pages};
use crate::error::{Error, Result};
use crate::model::status::Status;
use crate::numerics::uncertainty::{Density, Method, Spread};
use crate::plan::inspection::calibration::{Calibrated, calibrate};
use crate::plan::inspection::planner::{self, Doubt, LinePlan, Request};
use crate::plan::inspection::{Evaluation, Objective};
use crate::progress::Progress;
use crate::report::{Figures, Format, Report};
use crate::runs::{
    Baseline, Case, Job, Measure, Outcome, PlanView, RunView, Source, Study, figures,
};
use crate::settings::RunSettings;

pub struct Inspection;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Planned {
    pub plan: LinePlan,
    pub trials: Vec<Trial>,
}

/// One method's view of the monthly cost at the plan's interval.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Trial {
    pub method: Method,
    /// Or why the method cannot serve.
    pub spread: Result<Spread, String>,
    pub seconds: f64,
}

impl Study for Inspection {
    const NAME: &'static str = "plan inspection";
    const ABOUT: &'static str = "Find how often to inspect a transmission line";
    const EXAMPLES: &'static [&'static str] = &[
        "gridkeep plan inspection --line IZPD --inspection-cost 20000",
        "gridkeep plan inspection --line IZPD --at-days 365 --uncertainty latin-hypercube",
        "gridkeep plan inspection --objective unavailability",
    ];
    const MEASURES: &'static [Measure] = &[
        Measure { key: "monthly_cost", label: "cost a month", format: Format::Money },
        Measure { key: "unavailability", label: "unavailability", format: Format::Percent(4) },
        Measure { key: "failures_a_year", label: "faults a year", format: Format::Decimals(2) },
    ];

    type Settings = Settings;
    type Input = Lines;
    /// The plan of a run on one line, which then shows it at once.
    type Summary = Option<Planned>;
    type Schedule = Planned;

    fn load(source: &Source, settings: &Settings, _: &RunSettings) -> Result<Lines> {
        let Settings { min_days, max_days, .. } = settings;
        if min_days > max_days {
            return Err(Error::input(format!("--min-days {min_days} is above --max-days {max_days}")).hint("Change one").setting("min-days"));
        }
        let mut input = Lines::load(source.store, &settings.selection)?;
        for prices in input.lines.iter_mut().map(|line| &mut line.prices) {
            prices.inspection = settings.inspection_cost.unwrap_or(prices.inspection);
            prices.live_job = settings.live_cost.unwrap_or(prices.live_job);
            prices.outage_job = settings.outage_cost.unwrap_or(prices.outage_job);
        }
        if let Some(path) = &settings.schedule {
            input.own_days = own_schedule::read(source, path)?;
        }
        let (lines, _) = input.calibrate(settings.penalties(), &settings.selection)?;
        if let ([only], Some(method)) = (&lines[..], settings.uncertainty) {
            let cure = if only.line.failures.count < 2 {
                "Leave out --uncertainty"
            } else {
                "Use latin-hypercube"
            };
            only.uncertain_hours(method)
                .map_err(|reason| Error::input(format!("{reason}")).hint(format!("{cure}")))?;
        }
        Ok(input)
    }

    fn subject(input: &Lines, settings: &Settings) -> String {
        let aim = match settings.at_days {
            Some(days) => format!("every {days} days"),
            None => format!("least {}", settings.objective.name()),
        };
        format!(
            "{} · {aim}{}",
            input.subject(),
            if settings.as_published { " · as published" } else { "" }
        )
    }

    fn compute(
        case: &Case<Self>,
        progress: &Progress,
    ) -> Result<Outcome<Option<Planned>, Planned>> {
        let settings = &case.settings;
        let (lines, mut warnings) =
            case.input.calibrate(settings.penalties(), &settings.selection)?;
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
        let is_proved =
            |planned: &Planned| planned.plan.is_proved && planned.plan.request == request;
        let (status, message) = match settings.at_days {
            Some(_) => (Status::Done, "scored at the interval given"),
            None if plans.iter().all(is_proved) => {
                (Status::Optimal, "no interval within the bounds is better")
            }
            None => {
                (Status::BestFound, "the best on average that a search of the whole range found")
            }
        };
        Ok(Outcome {
            status,
            message: message.to_string(),
            warnings,
            summary: if let [only] = &plans[..] { Some(only.clone()) } else { None },
            plans: plans
                .into_iter()
                .map(|planned| (plan_figures(&planned.plan), planned))
                .collect(),
        })
    }

    fn run_report(run: &RunView<Self>) -> Result<Report> {
        let report = Report::default().with(pages::plan_list(&run.plans));
        let Some(Planned { plan, trials }) = run.summary.as_ref() else {
            return Ok(report.with(pages::totals(&run.plans)));
        };
        let mut report =
            report.with(pages::result(plan)).with(charts::cost(plan)).with(pages::policies(plan));
        report.blocks.extend(pages::margins(plan));
        if plan.request.method.is_some() {
            report.blocks.push(pages::methods(trials));
        }
        report.blocks.extend(charts::best_intervals(plan));
        Ok(report)
    }

    fn plan_report(view: &PlanView<Self>) -> Result<Report> {
        let Planned { plan, trials } = view.schedule.as_ref();
        let mut report = Report::default()
            .with(pages::result(plan))
            .with(pages::dates(plan, view.case.run.start))
            .with(charts::cost(plan))
            .with(charts::downtime(plan))
            .with(pages::policies(plan))
            .with(pages::methods(trials))
            .with_json("margins", serde_json::to_value(pages::margins(plan))?);
        report.blocks.extend(charts::density(plan));
        Ok(report.with(pages::states(plan)))
    }

    fn jobs(view: &PlanView<Self>) -> Vec<Job> {
        let plan = &view.schedule.plan;
        let when = format!("every {} days", pages::days(plan.interval_days));
        vec![Job { item: plan.calibrated.line.name.clone(), action: "inspect".to_string(), when }]
    }

    fn baselines(view: &PlanView<Self>) -> Vec<Baseline> {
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
            remark: days
                .map(|days| format!("every {} days", pages::days(days)))
                .unwrap_or_default(),
        };
        others.chain(own).map(baseline).collect()
    }

    fn rescore(view: &PlanView<Self>, today: &Lines) -> Result<Baseline> {
        let (plan, settings) = (&view.schedule.plan, &view.case.settings);
        let name = &plan.calibrated.line.name;
        let line = today.lines.iter().find(|line| line.name == *name);
        let line = line
            .ok_or_else(|| Error::input(format!("line {name} is no longer in the lines table")))?;
        let Calibrated { model, assumptions, .. } =
            calibrate(line, settings.penalties(), settings.selection.repair_hours)?;
        let mut figures = scored(Some(plan.interval_days), &model.evaluate(plan.interval_days));
        figures.insert("degradation_rate".to_string(), model.degradation_rate.into());
        Ok(Baseline { name: "today".to_string(), figures, remark: assumptions.join(" ") })
    }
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

fn scored(interval_days: Option<f64>, evaluation: &Evaluation) -> Figures {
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
