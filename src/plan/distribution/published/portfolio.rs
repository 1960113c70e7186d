//! Several feeders in two steps: each feeder's front, then one plan from each (Martin 2016, 3.4.2
//! and 4.2). The SAIFI that is limited is the mean of each feeder's worst year.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::compose::{Composition, Point};
use super::linear::solver::{self, Effort};
use super::linear::{Model, Sense, Terms};
use super::listing::ROUNDING;
use super::{Method, Request, Watch, feeder, listing};
use crate::error::{Error, Result};
use crate::model::feeder::Network;
use crate::model::status::Status;
use crate::plan::distribution::{
    self, Found, Goal, Limits, Problem, Rule, Schedule, Solved, front,
};
use crate::progress::Progress;

/// One feeder's undominated plans, cheapest first.
struct FeederFront {
    schedules: Vec<Schedule>,
    points: Vec<Point>,
    /// Each plan's preventive spending by year.
    spending: Vec<Vec<f64>>,
}

pub fn check(problem: &Problem, goal: Goal, limits: &Limits, method: Method) -> Result<()> {
    let unable = if !matches!(method, Method::Milp | Method::Compose) {
        return Err(Error::input(format!("`{method}` plans one feeder at a time"))
            .hint("Use --method exact, milp or compose")
            .setting("method"));
    } else if limits.has_area_limit() {
        "an area's limit"
    } else if !limits.crew_hours.is_empty() {
        "a limit on crew hours"
    } else if goal == Goal::LeastInterruptions {
        "--objective interruptions"
    } else if goal == Goal::LeastMinutes {
        "--objective minutes"
    } else if !limits.saidi.is_empty() {
        "a SAIDI limit"
    } else if limits.saifi.windows(2).any(|pair| pair[0] != pair[1]) {
        "a different SAIFI limit in each year"
    } else if method == Method::Compose && !limits.yearly_budget.is_empty() {
        "a yearly budget"
    } else {
        return listing::check(problem, method);
    };
    Err(Error::input(format!("`{method}` cannot hold a portfolio to {unable}"))
        .hint("Use --method exact")
        .setting("method"))
}

pub fn solve(
    problem: &Problem,
    goal: Goal,
    limits: &Limits,
    request: Request,
    watch: &Watch,
) -> Result<Solved> {
    let (count, done) = (problem.network.feeders.len(), AtomicUsize::new(0));
    let binaries = count * request.tuning.feeder_points;
    if request.method == Method::Milp && binaries > solver::MOST_BINARIES {
        return Err(Error::input(format!(
            "`milp` would choose among {binaries} plans, and {} copes with {}",
            solver::NAME,
            solver::MOST_BINARIES
        ))
        .hint("Use --method exact or compose, or lower --feeder-points")
        .setting("method"));
    }
    let plan_feeder = |feeder| {
        let front = feeder_front(problem, feeder, limits, request, watch.progress);
        watch.advance(done.fetch_add(1, Ordering::Relaxed) + 1, count + 1);
        front
    };
    let fronts: Vec<FeederFront> =
        (0..count).into_par_iter().map(plan_feeder).collect::<Result<_>>()?;
    let lowest =
        fronts.iter().filter_map(|front| front.points.last()).map(|point| point.saifi).sum();
    let highest = fronts.iter().map(|front| front.points[0].saifi).sum();
    let saifi_limits: Vec<Option<f64>> = match goal {
        Goal::Front(points) => {
            front::limits((lowest, highest), points).into_iter().map(Some).collect()
        }
        _ => vec![limits.saifi.first().copied()],
    };
    let mut warnings = Vec::new();
    let picks: Vec<Option<Vec<usize>>> = if request.method == Method::Compose {
        let points: Vec<Vec<Point>> = fronts.iter().map(|front| front.points.clone()).collect();
        let composition = Composition::of(&points, watch.progress);
        if composition.is_thinned {
            warnings.push(
                "The merged front grew too large, so close points on it were dropped.".to_string(),
            );
        }
        saifi_limits
            .iter()
            .map(|&saifi| pick_composed(&composition, goal, saifi, limits.budget))
            .collect()
    } else {
        let pick = |&saifi: &Option<f64>| {
            pick_by_model(&fronts, goal, saifi, limits, request, watch.progress)
        };
        saifi_limits.par_iter().map(pick).collect::<Result<_>>()?
    };
    let found = |(picks, limit): (Option<Vec<usize>>, Option<f64>)| {
        let saifi_limit = limit.filter(|_| matches!(goal, Goal::Front(_)));
        Some(Found { saifi_limit, ..Found::new(join(problem, &fronts, &picks?)) })
    };
    let plans: Vec<Found> = picks.into_iter().zip(saifi_limits).filter_map(found).collect();
    if plans.is_empty() {
        return Err(Error::failed(format!(
            "`{}` found no choice from the feeders' fronts within these limits. Their lowest \
             SAIFI is {lowest:.6}",
            request.method
        ))
        .hint("Use --method exact, which is not held to those fronts")
        .setting("method"));
    }
    let message = format!(
        "one plan from each feeder's front by `{}`, so there is no lower bound. --method exact \
         gives one",
        request.tuning.feeder_method
    );
    Ok(Solved { status: Status::BestFound, message, warnings, plans })
}

fn feeder_front(
    whole: &Problem,
    feeder: usize,
    limits: &Limits,
    request: Request,
    progress: &Progress,
) -> Result<FeederFront> {
    let assets = whole.assets_of(feeder);
    let network = Network {
        types: whole.network.types.clone(),
        feeders: vec![whole.network.feeders[feeder].clone()],
    };
    let rules = whole.terms.rules.iter().filter(|rule| assets.contains(&rule.asset));
    let rules =
        rules.map(|rule| Rule { asset: rule.asset - assets.start, ..rule.clone() }).collect();
    let terms = distribution::Terms { rules, areas: Vec::new(), ..whole.terms.clone() };
    let mut problem = Problem::new(&network, &terms)?;
    // The weights are those of the whole, whatever it makes of the customers' losses.
    problem
        .assets
        .iter_mut()
        .zip(&whole.assets[assets.clone()])
        .for_each(|(own, of_whole)| own.interruption_cost = of_whole.interruption_cost);
    problem.base = vec![whole.base[feeder]];
    let own = Limits {
        feeders: vec![limits.feeders.get(feeder).copied().flatten()],
        ..Limits::default()
    };
    let goal = Goal::Front(request.tuning.feeder_points);
    let request = Request { method: request.tuning.feeder_method, ..request };
    super::check(&problem, goal, &own, request.method)?;
    let plans = feeder::solve(&problem, goal, &own, request, &Watch::silent(progress))?.plans;
    let mut schedules: Vec<Schedule> = plans.into_iter().map(|found| found.schedule).collect();
    // A stop can leave a front without its cheap end.
    schedules.extend(
        Some(front::cheapest(&problem))
            .filter(|plan| own.broken(&problem.evaluate(plan)).is_empty()),
    );
    let scores: Vec<_> = schedules.iter().map(|schedule| problem.evaluate(schedule)).collect();
    let mut kept = front::undominated(
        &scores.iter().map(|score| (score.worst_saifi(), score.cost)).collect::<Vec<_>>(),
    );
    kept.reverse();
    let share = problem.customers / whole.customers;
    let point = |&plan: &usize| Point {
        cost: scores[plan].cost,
        saifi: share * scores[plan].worst_saifi(),
    };
    Ok(FeederFront {
        schedules: kept.iter().map(|&plan| schedules[plan].clone()).collect(),
        points: kept.iter().map(point).collect(),
        spending: kept.iter().map(|&plan| scores[plan].yearly(&scores[plan].preventive)).collect(),
    })
}

fn is_within(value: f64, limit: Option<f64>) -> bool {
    limit.is_none_or(|limit| value <= limit * (1.0 + 2.0 * ROUNDING))
}

fn pick_composed(
    whole: &Composition,
    goal: Goal,
    saifi: Option<f64>,
    budget: Option<f64>,
) -> Option<Vec<usize>> {
    let fits = |point: &Point| is_within(point.saifi, saifi) && is_within(point.cost, budget);
    let point = match goal {
        Goal::LeastSaifi => whole.front.iter().rposition(fits),
        _ => whole.front.iter().position(fits),
    };
    point.map(|point| whole.plans(point))
}

/// Martin's global model: a binary for each plan of each feeder.
fn pick_by_model(
    fronts: &[FeederFront],
    goal: Goal,
    saifi_limit: Option<f64>,
    limits: &Limits,
    request: Request,
    progress: &Progress,
) -> Result<Option<Vec<usize>>> {
    let mut model = Model::default();
    let mut columns = Vec::new();
    for (feeder, front) in fronts.iter().enumerate() {
        let first = model.columns.len();
        for plan in 0..front.points.len() {
            model.binary(format!("x_{feeder}_{plan}"));
        }
        columns.push(first..model.columns.len());
        model.choose_one(format!("one_{feeder}"), first..model.columns.len());
    }
    let terms = |figure: &dyn Fn(&FeederFront, usize) -> f64| -> Terms {
        fronts
            .iter()
            .flat_map(|front| (0..front.points.len()).map(move |plan| figure(front, plan)))
            .enumerate()
            .collect()
    };
    let (cost, saifi) = (
        terms(&|front, plan| front.points[plan].cost),
        terms(&|front, plan| front.points[plan].saifi),
    );
    let mut rows = vec![(saifi.clone(), saifi_limit), (cost.clone(), limits.budget)];
    for (year, &budget) in limits.yearly_budget.iter().enumerate() {
        rows.push((terms(&|front, plan| front.spending[plan][year]), Some(budget)));
    }
    for (row, (terms, limit)) in rows.iter().enumerate() {
        if let Some(limit) = limit {
            model.require(
                format!("limit_{row}"),
                terms.clone(),
                Sense::AtMost,
                limit * (1.0 + ROUNDING),
            );
        }
    }
    let objective = if goal == Goal::LeastSaifi { &saifi } else { &cost };
    model.minimise(objective);
    let answer = solver::solve(
        &model,
        Effort { gap: request.gap, nodes: request.tuning.nodes, start: None },
        progress,
        |_| {},
    )?;
    let solved = answer.values.and_then(|values| {
        columns
            .iter()
            .map(|plans| values[plans.clone()].iter().position(|value| *value > 0.5))
            .collect()
    });
    // The two ends stand in for a solver that was stopped before it had a plan.
    let ends = [vec![0; fronts.len()], columns.iter().map(|plans| plans.len() - 1).collect()];
    let total = |terms: &Terms, picks: &[usize]| -> f64 {
        columns.iter().zip(picks).map(|(plans, pick)| terms[plans.start + pick].1).sum()
    };
    let fits = |picks: &Vec<usize>| {
        rows.iter().all(|(terms, limit)| is_within(total(terms, picks), *limit))
    };
    Ok(solved
        .into_iter()
        .chain(ends)
        .filter(fits)
        .min_by(|a, b| total(objective, a).total_cmp(&total(objective, b))))
}

fn join(problem: &Problem, fronts: &[FeederFront], picks: &[usize]) -> Schedule {
    let mut schedule = Schedule::idle(problem.assets.len(), problem.periods());
    for (feeder, (front, &pick)) in fronts.iter().zip(picks).enumerate() {
        schedule.set_part(problem.assets_of(feeder).start, &front.schedules[pick]);
    }
    schedule
}
