//! A stored plan, and what it is compared with.

use std::path::PathBuf;
use std::sync::Arc;

use chrono::{Months, NaiveDate};

use super::Planner;
use super::compute::Decisions;
use super::compute::Summary;
use super::figures::PlanFigures;
use super::input::Input;
use super::phrases::SAIFI;
use super::phrases::{Calendar, breaches, limit_parts};
use super::settings::Scope;
use crate::error::Result;
use crate::model::commitment::{Commitment, CommittedJob};
use crate::plan::distribution::risk::Risk;
use crate::plan::distribution::{Limits, Problem, Schedule, baselines};
use crate::report::{Block, Body, Format, Table};
use crate::runs::Trend;
use crate::runs::{Baseline, Case, Job, PlanView, figures, read_figures};
use crate::words::{counted, some_of};

trait HoldsInput: Send + Sync {
    fn input(&self) -> &Input;
}

impl<S: Scope> HoldsInput for Case<Planner<S>> {
    fn input(&self) -> &Input {
        &self.input
    }
}

/// The same for a feeder and for a portfolio.
#[derive(Clone)]
pub struct View {
    case: Arc<dyn HoldsInput>,
    pub decisions: Arc<Decisions>,
    pub figures: PlanFigures,
    /// With the plan's own SAIFI limit or budget, if it is a point of a front.
    pub limits: Limits,
    /// Those on the means, which `--confidence` makes tighter.
    pub held: Limits,
    pub calendar: Calendar,
    pub seed: u64,
    pub run: Arc<Summary>,
    pub made_on: NaiveDate,
    pub database: PathBuf,
}

fn baseline(
    name: impl Into<String>,
    problem: &Problem,
    limits: &Limits,
    schedule: &Schedule,
) -> Baseline {
    let score = problem.evaluate(schedule);
    let remark = breaches(problem, limits, schedule, &score);
    Baseline {
        name: name.into(),
        figures: figures(&PlanFigures::of_score(problem, &score)),
        remark,
    }
}

impl View {
    pub(super) fn of<S: Scope>(plan: &PlanView<Planner<S>>) -> Result<Self> {
        let Case { input, settings, run } = &*plan.case;
        let figures: PlanFigures = read_figures(&plan.figures)?;
        let mut limits = settings.limits(&input.network, &input.terms);
        limits.saifi.clone_from(&figures.saifi_limits);
        if let Some(budget) = figures.yearly_budget {
            limits.yearly_budget.fill(budget);
        }
        let mut held = limits.clone();
        plan.summary.held.iter().for_each(|(limit, value)| held.lower_to(*limit, *value));
        Ok(Self {
            case: plan.case.clone(),
            held,
            decisions: plan.schedule.clone(),
            limits,
            figures,
            calendar: Calendar { start: run.start, periods_per_year: input.terms.periods_per_year },
            seed: run.seed,
            run: plan.summary.clone(),
            made_on: plan.made_on,
            database: plan.database.clone(),
        })
    }

    pub fn input(&self) -> &Input {
        self.case.input()
    }

    pub fn schedule(&self) -> &Schedule {
        &self.decisions.schedule
    }

    /// A table that is made when someone looks at it.
    pub fn later(&self, title: &str, table: fn(&Self, &Problem) -> Table) -> Block {
        let view = self.clone();
        Block::later(title, move || match view.input().problem() {
            Ok(problem) => Body::Table(table(&view, &problem)),
            Err(error) => Body::Text(error.to_string()),
        })
    }

    pub fn jobs(&self) -> Result<Vec<Job>> {
        let problem = self.input().problem()?;
        let periods: Vec<String> =
            (0..problem.periods()).map(|period| self.calendar.period(period)).collect();
        let job = |(asset, period, action): (usize, usize, usize)| Job {
            item: item(&problem, asset),
            action: problem.actions(asset)[action].name.clone(),
            when: periods[period].clone(),
        };
        Ok(self.schedule().jobs().map(job).collect())
    }

    pub fn commitment(&self, first_day: NaiveDate) -> Result<Commitment> {
        let problem = self.input().problem()?;
        let feeders = &problem.network.feeders;
        let begins = |period: usize| {
            first_day + Months::new((period * 12 / self.calendar.periods_per_year) as u32)
        };
        let mut jobs: Vec<_> = self.schedule().jobs().collect();
        jobs.sort_by_key(|(_, period, _)| *period);
        let job = |(asset, period, action): (usize, usize, usize)| {
            let (feeder, position) = problem.place(asset);
            let assets = &feeders[feeder].assets;
            CommittedJob {
                feeder: Some(feeders[feeder].name.clone()),
                equipment: Some(feeders[feeder].assets.names[position].clone()),
                action: problem.actions(asset)[action].name.clone(),
                period: period + 1,
                days: begins(period)..begins(period + 1),
                year: period / self.calendar.periods_per_year + 1,
                when: self.calendar.period(period),
                section: Some(
                    feeders[feeder].sections.names[assets.sections[position] as usize].clone(),
                ),
                location: Some(assets.locations[position].clone())
                    .filter(|place| !place.is_empty()),
                quantity: Some(assets.quantities[position]),
                cost: Some(problem.action_cost(asset, action)),
                ..CommittedJob::default()
            }
        };
        Ok(Commitment {
            planner: "distribution",
            names: feeders.iter().map(|feeder| feeder.name.clone()).collect(),
            days: first_day..first_day + Months::new(12 * problem.years() as u32),
            has_start: self.calendar.start.is_some(),
            jobs: jobs.into_iter().map(job).collect(),
        })
    }

    pub fn trends(&self) -> Vec<Trend> {
        let trend = |label, format, by_period: &[f64]| {
            let years = by_period.chunks(self.calendar.periods_per_year).enumerate();
            Trend {
                label,
                format,
                values: years
                    .map(|(year, values)| (self.calendar.year(year), values.iter().sum()))
                    .collect(),
            }
        };
        let mut trends = vec![
            trend("work", Format::Money, &self.figures.preventive),
            trend("SAIFI", SAIFI, &self.figures.saifi),
        ];
        trends
            .extend(self.figures.saidi_hours.iter().map(|hours| trend("SAIDI (h)", SAIFI, hours)));
        trends.push(trend("repairs", Format::Money, &self.figures.corrective));
        trends
    }

    pub fn baselines(&self, cycle_years: usize) -> Result<Vec<Baseline>> {
        let problem = self.input().problem()?;
        let scored =
            |name: &str, schedule: &Schedule| baseline(name, &problem, &self.held, schedule);
        let mut all = vec![
            scored("do nothing", &Schedule::idle(problem.assets.len(), problem.periods())),
            scored(
                &format!("{cycle_years}-year cycle"),
                &baselines::fixed_cycle(&problem, cycle_years),
            ),
            scored("worst first", &baselines::worst_first(&problem, &self.figures.preventive)),
        ];
        all.extend(
            self.input().own_schedule.iter().map(|schedule| scored("own schedule", schedule)),
        );
        Ok(all)
    }

    /// Jobs are matched by their names, since positions change with every import.
    pub fn rescore(&self, today: &Input, limits: Limits) -> Result<Baseline> {
        let (then, now) = (self.input().problem()?, today.problem()?);
        let mut schedule = Schedule::idle(now.assets.len(), now.periods());
        let (mut lost, mut kept) = (Vec::new(), 0);
        for (place, feeder) in then.network.feeders.iter().enumerate() {
            let same =
                today.network.feeders.binary_search_by(|other| other.name.cmp(&feeder.name)).ok();
            let find = |name: &str| {
                Some(
                    now.assets_of(same?).start
                        + today.network.feeders[same?].assets.position(name)?,
                )
            };
            for (asset, name) in then.assets_of(place).zip(&feeder.assets.names) {
                let found = find(name);
                kept += usize::from(found.is_some());
                for (period, &action) in
                    self.schedule().of(asset).iter().enumerate().filter(|(_, action)| **action != 0)
                {
                    let wanted = &then.actions(asset)[usize::from(action)].name;
                    match found.and_then(|found| {
                        Some((
                            found,
                            now.actions(found).iter().position(|action| action.name == *wanted)?,
                        ))
                    }) {
                        Some((found, action)) => schedule.of_mut(found)[period] = action as u8,
                        None => lost.push(asset),
                    }
                }
            }
        }
        let limits = Limits {
            saifi: self.limits.saifi.clone(),
            yearly_budget: self.limits.yearly_budget.clone(),
            ..limits
        };
        let mut scored = baseline("today", &now, &limits, &schedule);
        let mut remarks = Vec::new();
        if !scored.remark.is_empty() {
            remarks.push(format!("It no longer keeps its limits: {}.", scored.remark));
        }
        if let Some(confidence) = &self.figures.confidence {
            let breach =
                Risk::new(&now, &schedule, &today.scatters, self.seed).likeliest_breach(&limits);
            remarks.extend(breach.filter(|(_, chance)| confidence.is_missed_by(*chance)).map(
                |(limit, chance)| {
                    format!(
                        "It would pass the {} in {} of years.",
                        limit_parts(limit, &now).0,
                        Format::Percent(1).number(chance)
                    )
                },
            ));
        }
        if !lost.is_empty() {
            let jobs = counted(lost.len(), "job");
            lost.dedup();
            let items = some_of(lost.into_iter().map(|asset| item(&then, asset)));
            remarks
                .push(format!("Scored without {jobs} whose equipment or action is gone: {items}."));
        }
        if now.assets.len() > kept {
            remarks.push(format!(
                "New since, and scored without work: {}.",
                counted(now.assets.len() - kept, "asset")
            ));
        }
        scored.remark = remarks.join(" ");
        Ok(scored)
    }
}

/// "F1/E12", as `--force-job` takes it.
fn item(problem: &Problem, asset: usize) -> String {
    let (feeder, position) = problem.place(asset);
    let feeder = &problem.network.feeders[feeder];
    format!("{}/{}", feeder.name, feeder.assets.names[position])
}
