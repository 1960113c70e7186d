//! What a method found, scored and checked by the one evaluator before it is stored.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Planner;
use super::confidence::{Assurance, how_often};
use super::draws::{self, DrawFigures};
use super::figures::PlanFigures;
use super::input::Input;
use super::outlook;
use super::phrases::{SAIFI, breaches, explain, limit_parts};
use super::settings::{Scope, Settings};
use crate::calibrate::record::Record;
use crate::error::{Error, Result};
use crate::model::status::Status;
use crate::plan::distribution::published::Method;
use crate::plan::distribution::risk::confidence::Confidence;
use crate::plan::distribution::risk::draws::{Doubted, Drawing};
use crate::plan::distribution::{
    Found, Goal, Limit, Limits, Problem, Schedule, Solved, budgets, exact, front, published,
};
use crate::progress::Progress;
use crate::report::Format;
use crate::runs::{Case, Outcome, figures};
use crate::words::counted;

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Summary {
    pub assets: usize,
    pub customers: f64,
    pub saifi_today: f64,
    /// The lowest SAIFI limit that can be met. In an infeasible run, within the other limits.
    pub lowest_saifi: Option<f64>,
    /// In an infeasible run: the least budget, and the fewest crew hours, that were found to be
    /// enough in every year.
    pub least_yearly_budget: Option<f64>,
    pub least_crew_hours: Option<f64>,
    /// The worst-year SAIFI and the cost of doing nothing, and of the user's own schedule.
    pub no_work: (f64, f64),
    pub own_schedule: Option<(f64, f64)>,
    /// That of a single feeder, from the `feeders` table.
    pub feeder_limit: Option<f64>,
    /// How many assets have their rate from a calibration, their own column, and their type.
    pub rate_sources: [usize; 3],
    /// The limits that leave no plan.
    pub conflicts: Vec<Conflicting>,
    /// Without that of each feeder.
    pub record: Record,
    /// With `--confidence`: the limit on the mean that stands for each limit on SAIFI or SAIDI.
    pub held: Vec<(Limit, f64)>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Conflicting {
    pub limit: Limit,
    pub name: String,
    pub year: Option<usize>,
    pub value: f64,
    /// The least that can be met, if the limit cannot be met even alone.
    pub lowest: Option<f64>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Decisions {
    pub schedule: Schedule,
    /// Those above zero.
    #[serde(default)]
    pub prices: Vec<(Limit, f64)>,
    /// With `--draws`: for each of the schedule's jobs, the draws that kept it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub kept: Vec<u16>,
}

pub struct Asked<'a> {
    pub input: &'a Input,
    /// With the years of the look-ahead, like the `limits`.
    pub problem: &'a Problem<'a>,
    /// Over the plan's own years.
    pub own: &'a Problem<'a>,
    pub goal: Goal,
    /// On the means, and so tighter than those asked for if there is an `assurance`.
    pub limits: Limits,
    pub method: Method,
    pub assurance: Option<Assurance<'a>>,
    pub drawing: Option<Drawing<'a>>,
}

impl Asked<'_> {
    pub fn conclude(
        &self,
        solved: Solved,
        progress: &Progress,
    ) -> Result<Outcome<Summary, Decisions>> {
        let Solved { status, mut message, warnings, plans } = solved;
        let mut summary = self.summary();
        let lowest = summary.lowest_saifi.unwrap_or(0.0);
        let plans = plans
            .into_par_iter()
            .map(|found| self.checked(found, lowest))
            .collect::<Result<Vec<_>>>()?;
        let found = plans.len();
        let mut plans =
            if matches!(self.goal, Goal::Front(_)) { undominated(plans) } else { plans };

        let mut warnings = [self.input.warnings.clone(), warnings].concat();
        if let ([(plan, _)], Some(own)) = (plans.as_slice(), summary.feeder_limit)
            && plan.worst_saifi > own * (1.0 + 1e-9)
        {
            let worst = SAIFI.number(plan.worst_saifi);
            warnings.push(format!(
                "This plan's SAIFI reaches {worst}, over the feeder's own limit. Add \
                 --saifi-limit {own}."
            ));
        }
        if let [(plan, decisions)] = plans.as_slice()
            && plan.outlook.is_none()
            && !progress.stopped()
        {
            let limits = self.limits_of(
                plan.saifi_limit.filter(|_| self.limits.saifi.is_empty()),
                plan.yearly_budget,
            );
            warnings.extend(outlook::cliff(
                self.problem,
                self.goal,
                &limits,
                &decisions.schedule,
                progress,
            )?);
        }
        if let Some(assurance) = &self.assurance {
            let figures = plans.iter().filter_map(|(plan, _)| plan.confidence.as_ref());
            warnings.extend(assurance.warnings(self.problem, figures));
            let held = self.limits.on_indices(self.own.years());
            summary.held = held.into_iter().map(|(limit, _, value)| (limit, value)).collect();
        }
        warnings.extend(self.draw(&mut plans, progress));
        if status == Status::Infeasible {
            message = self.explain(&mut summary, progress).unwrap_or(message);
        } else if !plans.is_empty() {
            let sentences = [verdict(status, plans.iter().map(|(plan, _)| plan), found), message];
            message = sentences.join(". ").trim_end_matches(". ").to_string();
        }
        let plans =
            plans.into_iter().map(|(plan, decisions)| (figures(&plan), decisions)).collect();
        Ok(Outcome { status, message, warnings, summary, plans })
    }

    /// Marks each job with the draws that keep it. Gives a warning if some gave no plan.
    fn draw(&self, plans: &mut [(PlanFigures, Decisions)], progress: &Progress) -> Option<String> {
        let drawing = self.drawing.as_ref().filter(|_| !plans.is_empty())?;
        let goal = if self.goal.is_cost() { Goal::LeastCost } else { self.goal };
        let doubted = plans.iter().map(|(plan, decisions)| {
            let saifi = plan.saifi_limit.filter(|_| self.limits.saifi.is_empty());
            Doubted {
                schedule: &decisions.schedule,
                goal,
                limits: self.limits_of(saifi, plan.yearly_budget),
            }
        });
        let tallies = drawing.tally(&doubted.collect::<Vec<_>>(), progress);
        let warning = draws::warning(drawing.draws, &tallies);
        for ((plan, decisions), tally) in plans.iter_mut().zip(tallies) {
            plan.draws = DrawFigures::new(&tally, self.own, &decisions.schedule);
            decisions.kept = tally.kept;
        }
        warning
    }

    /// Those of one point of a front.
    fn limits_of(&self, saifi: Option<f64>, yearly_budget: Option<f64>) -> Limits {
        let (limits, years) = (&self.limits, self.problem.years());
        let limits = saifi.map_or_else(|| limits.clone(), |saifi| limits.with_saifi(saifi, years));
        yearly_budget
            .map_or_else(|| limits.clone(), |budget| limits.with_yearly_budget(budget, years))
    }

    fn checked(&self, found: Found, lowest_saifi: f64) -> Result<(PlanFigures, Decisions)> {
        let problem = self.problem;
        let limits = self.limits_of(found.saifi_limit, found.yearly_budget);
        let score = problem.evaluate(&found.schedule);
        let breaches = breaches(problem, &limits, &found.schedule, &score);
        if !breaches.is_empty() {
            return Err(Error::failed(format!(
                "`{}` gave a plan that fails its check ({breaches})",
                self.method
            ))
            .hint("Please report it"));
        }
        let mut figures = PlanFigures::of_plan(
            problem,
            self.goal,
            &limits,
            &found,
            &score,
            self.method == Method::Exact,
        );
        // At the lowest limit that can be met, no money buys a lower one.
        figures.marginal_cost = figures
            .marginal_cost
            .filter(|_| figures.saifi_limit > Some(lowest_saifi * (1.0 + 1e-9)));
        let assured = self
            .assurance
            .as_ref()
            .map(|sure| (sure.confidence.asked, sure.figures(&found, self.own, &self.limits)));
        let Found { mut schedule, prices, .. } = found;
        if self.own.years() < problem.years() {
            schedule = schedule.first_periods(self.own.periods());
            figures = figures.of_first_years(problem, &score, self.own, &schedule);
        }
        if let Some((asked, confidence)) = assured {
            if !asked.saifi.is_empty() {
                figures.saifi_limits = asked.saifi[..self.own.years()].to_vec();
                figures.saifi_limit = asked.saifi.iter().copied().reduce(f64::max);
            }
            figures.confidence = Some(confidence);
        }
        Ok((figures, Decisions { schedule, prices, kept: Vec::new() }))
    }

    fn summary(&self) -> Summary {
        let (problem, feeders) = (self.own, &self.input.network.feeders);
        let point = |schedule: &Schedule| {
            let score = problem.evaluate(schedule);
            (score.worst_saifi(), score.cost)
        };
        let today: f64 = problem.assets.iter().map(|asset| asset.rate * asset.interrupted).sum();
        let sources: Vec<_> = feeders.iter().map(|feeder| feeder.rate_sources()).collect();
        Summary {
            assets: problem.assets.len(),
            customers: problem.customers,
            saifi_today: problem.base_saifi() + today / problem.customers,
            lowest_saifi: Some(
                self.problem.evaluate(&front::most_reliable(self.problem)).worst_saifi(),
            ),
            no_work: point(&Schedule::idle(problem.assets.len(), problem.periods())),
            own_schedule: self.input.own_schedule.as_ref().map(point),
            feeder_limit: feeders
                .first()
                .filter(|_| feeders.len() == 1)
                .and_then(|feeder| feeder.saifi_limit),
            rate_sources: [0, 1, 2].map(|source| sources.iter().map(|counts| counts[source]).sum()),
            record: Record { feeders: Vec::new(), ..self.input.record.clone() },
            ..Summary::default()
        }
    }

    fn explain(&self, summary: &mut Summary, progress: &Progress) -> Option<String> {
        exact::check(self.problem).ok()?;
        let mut conflict = exact::conflict(self.problem, &self.limits, progress);
        let confidence = self.assurance.as_ref().map(|assurance| &assurance.confidence);
        confidence.inspect(|confidence| confidence.restate(&mut conflict));
        let alone =
            conflict.unreachable.iter().map(|&(limit, value, lowest)| (limit, value, Some(lowest)));
        for (limit, value, lowest) in
            alone.chain(conflict.together.iter().map(|&(limit, value)| (limit, value, None)))
        {
            let (name, year) = limit_parts(limit, self.problem);
            summary.conflicts.push(Conflicting { limit, name, year, value, lowest });
        }
        summary.lowest_saifi = conflict.lowest_saifi;
        summary.least_yearly_budget = conflict.least_yearly_budget;
        summary.least_crew_hours = conflict.least_crew_hours;
        let words = explain(&conflict, self.problem)?;
        Some(match confidence {
            Some(confidence) => format!("to hold {}, {words}", how_often(confidence.level)),
            None => words,
        })
    }
}

pub fn compute<S: Scope>(
    case: &Case<Planner<S>>,
    progress: &Progress,
) -> Result<Outcome<Summary, Decisions>> {
    let Case { input, settings, run } = case;
    let terms = input.terms.longer(settings.case.look_ahead);
    let problem = Problem::new(&input.network, &terms)?;
    let own = (settings.case.look_ahead > 0).then(|| input.problem()).transpose()?;
    let (goal, limits) =
        (settings.goal(), settings.limits(&input.network, &terms).over(terms.years));
    let Settings { method, gap, effort, ref tuning, .. } = *settings;
    let solve = |limits: &Limits, effort: f64| match method {
        Method::Exact => {
            Ok(exact::solve(&problem, goal, limits, exact::Parameters { gap, effort }, progress))
        }
        _ => {
            let request = published::Request { method, tuning, gap, seed: run.seed };
            published::solve(&problem, goal, limits, request, progress)
        }
    };
    let solve_all = |limits: &Limits| match settings.budgets().as_slice() {
        [] => solve(limits, effort),
        several => {
            let solve = |limits: &Limits| solve(limits, effort * exact::EFFORT_OF_A_POINT);
            budgets::front(&problem, goal, limits, several, progress, solve)
        }
    };
    let (scatters, seed) = (&input.scatters, run.seed);
    let (held, solved, assurance) = match settings.confidence {
        None => (limits.clone(), solve_all(&limits)?, None),
        Some(level) => {
            let confidence = Confidence::new(&problem, &limits, level, scatters, seed);
            let (held, solved) = confidence.hold(solve_all, progress)?;
            let mut on_average = Vec::new();
            if !matches!(goal, Goal::Front(_)) && !solved.plans.is_empty() {
                on_average =
                    if held == limits { solved.plans.clone() } else { solve_all(&limits)?.plans };
                // A search that was cut short would misstate the price.
                on_average.retain(|_| !progress.stopped());
            }
            (held, solved, Some(Assurance { confidence, scatters, on_average }))
        }
    };
    let parameters = exact::Parameters { gap, effort: effort * exact::EFFORT_OF_A_POINT };
    let drawing = input
        .doubts
        .as_ref()
        .zip(settings.drawing.draws)
        .map(|(doubts, draws)| Drawing { problem: &problem, doubts, draws, parameters, seed });
    let own = own.as_ref().unwrap_or(&problem);
    Asked { input, problem: &problem, own, goal, limits: held, method, assurance, drawing }
        .conclude(solved, progress)
}

/// The plans of a front that no other equals or beats, over all the years that were planned.
fn undominated(plans: Vec<(PlanFigures, Decisions)>) -> Vec<(PlanFigures, Decisions)> {
    let point = |(plan, _): &(PlanFigures, Decisions)| match &plan.outlook {
        Some(later) => {
            (later.saifi.iter().copied().fold(plan.worst_saifi, f64::max), later.whole_cost)
        }
        None => (plan.worst_saifi, plan.cost),
    };
    let kept = front::undominated(&plans.iter().map(point).collect::<Vec<_>>());
    let mut plans: Vec<_> = plans.into_iter().map(Some).collect();
    kept.into_iter().filter_map(|place| plans[place].take()).collect()
}

fn verdict<'a>(
    status: Status,
    plans: impl ExactSizeIterator<Item = &'a PlanFigures>,
    found: usize,
) -> String {
    let count = plans.len();
    let mut words = counted(count, "plan");
    if found > count {
        words += &format!(" for {found} limits, without repeated and dominated ones");
    }
    let each = if count > 1 { "each " } else { "" };
    match plans.map(|plan| plan.gap).try_fold(0.0, |widest: f64, gap| Some(widest.max(gap?))) {
        _ if status == Status::Optimal => format!("{words}, {each}proved to be the best"),
        Some(widest) => format!(
            "{words}, {each}proved within {} of the best",
            Format::Percent(3).number((widest * 1e5).ceil() / 1e5)
        ),
        None => words,
    }
}
