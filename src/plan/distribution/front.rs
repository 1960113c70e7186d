//! The two ends of a front, and the limits between them.

use rayon::prelude::*;

use super::{Pricing, Problem, Schedule, Sequencer};

/// Assets in one piece of parallel work.
const BATCH: usize = 4096;

/// The plan with the lowest rate for every asset in every period, and so the lowest SAIFI and
/// SAIDI.
pub fn most_reliable(problem: &Problem) -> Schedule {
    let mut schedule = Schedule::idle(problem.assets.len(), problem.periods());
    for_each_asset(problem, &mut schedule, |asset, actions| {
        let mut rate = problem.assets[asset].rate;
        for (period, chosen) in actions.iter_mut().enumerate() {
            let next = problem
                .allowed(asset, period)
                .map(|action| (action, problem.next_rate(asset, period, action, rate)));
            if let Some((action, lowest)) = next.min_by(|a, b| a.1.total_cmp(&b.1)) {
                (*chosen, rate) = (action as u8, lowest);
            }
        }
    });
    schedule
}

fn for_each_asset(
    problem: &Problem,
    schedule: &mut Schedule,
    choose: impl Fn(usize, &mut [u8]) + Sync,
) {
    schedule.batches_mut(BATCH).into_par_iter().enumerate().for_each(|(batch, actions)| {
        let assets = (batch * BATCH..).zip(actions.chunks_mut(problem.periods()));
        assets.for_each(|(asset, actions)| choose(asset, actions));
    });
}

/// The plan that spends the least on work in every period: only what is forced.
pub fn least_work(problem: &Problem) -> Schedule {
    least_of(problem, |asset, action| problem.action_cost(asset, action))
}

/// The plan that takes the fewest crew hours in every period.
pub fn least_hours(problem: &Problem) -> Schedule {
    least_of(problem, |asset, action| problem.action_hours(asset, action))
}

fn least_of(problem: &Problem, figure: impl Fn(usize, usize) -> f64 + Sync) -> Schedule {
    let mut schedule = Schedule::idle(problem.assets.len(), problem.periods());
    for_each_asset(problem, &mut schedule, |asset, actions| {
        let cost = |action: &usize| figure(asset, *action);
        let least = |period| {
            problem.allowed(asset, period).min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap_or(0)
                as u8
        };
        if problem.assets[asset].is_ruled {
            (0..).zip(actions).for_each(|(period, chosen)| *chosen = least(period));
        } else {
            actions.fill(least(0));
        }
    });
    schedule
}

/// The plan of least cost under no limit. It does the work that pays for itself.
pub fn cheapest(problem: &Problem) -> Schedule {
    let mut schedule = Schedule::idle(problem.assets.len(), problem.periods());
    schedule.batches_mut(BATCH).into_par_iter().enumerate().for_each(|(batch, actions)| {
        let mut sequencer = Sequencer::default();
        let mut pricing = Pricing::default();
        for (asset, chosen) in (batch * BATCH..).zip(actions.chunks_mut(problem.periods())) {
            pricing.set_to_cost(problem, asset, 1.0);
            sequencer
                .best(problem, asset, &pricing, 0.0, 1, |actions| chosen.copy_from_slice(actions));
        }
    });
    schedule
}

/// The lowest worst-year SAIFI that any plan reaches, and that of the cheapest plan.
pub fn span(problem: &Problem) -> (f64, f64) {
    let worst = |schedule: Schedule| problem.evaluate(&schedule).worst_saifi();
    (worst(most_reliable(problem)), worst(cheapest(problem)))
}

/// Evenly spaced, the tightest first. A single point is the loosest.
pub fn limits((lowest, highest): (f64, f64), points: usize) -> Vec<f64> {
    if points < 2 || highest <= lowest {
        return vec![highest.max(lowest)];
    }
    let inner = (0..points - 1)
        .map(|point| lowest + (highest - lowest) * point as f64 / (points - 1) as f64);
    inner.chain([highest]).collect()
}

/// The positions of the points (worst-year SAIFI, cost) that no other equals or beats, from the
/// lowest SAIFI. Of repeated points, the first stays.
pub fn undominated(points: &[(f64, f64)]) -> Vec<usize> {
    const SAME: f64 = 1e-12;
    let mut order: Vec<usize> = (0..points.len()).collect();
    order.sort_by(|&a, &b| {
        points[a].0.total_cmp(&points[b].0).then(points[a].1.total_cmp(&points[b].1))
    });
    let mut kept: Vec<usize> = Vec::new();
    for point in order {
        let (saifi, cost) = points[point];
        match kept.last().map(|&last| points[last]) {
            Some((_, least)) if cost >= least * (1.0 - SAME) => continue,
            Some((lower, _)) if saifi <= lower * (1.0 + SAME) => drop(kept.pop()),
            _ => {}
        }
        kept.push(point);
    }
    kept
}
