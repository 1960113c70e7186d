//! The plain ways to plan that a plan is compared with.

use super::{Problem, Schedule};

/// The job that lowers the rate the most short of renewal, or else renewal. Nothing if there is no
/// work.
fn usual_job(problem: &Problem, asset: usize) -> Option<usize> {
    let actions = problem.actions(asset);
    let rank = |action: usize| (actions[action].renews, actions[action].multiplier);
    (1..actions.len()).reduce(|best, action| if rank(action) < rank(best) { action } else { best })
}

/// Each asset has its usual job once in so many years. The crews work through each feeder's
/// sections in order, a like number of assets in each period.
pub fn fixed_cycle(problem: &Problem, years: usize) -> Schedule {
    let length = years * problem.terms.periods_per_year;
    let mut schedule = Schedule::idle(problem.assets.len(), problem.periods());
    for (place, feeder) in problem.network.feeders.iter().enumerate() {
        let first = problem.assets_of(place).start;
        let mut route: Vec<usize> = (0..feeder.assets.count()).collect();
        route.sort_by_key(|&position| feeder.assets.sections[position]);
        for (stop, position) in route.iter().enumerate() {
            let job = usual_job(problem, first + position).unwrap_or(0) as u8;
            let visits = schedule
                .of_mut(first + position)
                .iter_mut()
                .skip(stop * length / route.len())
                .step_by(length);
            visits.for_each(|action| *action = job);
        }
    }
    schedule
}

/// In each period, the assets that interrupt the most customers have their usual job, for as long
/// as that period's money lasts. What is left is kept for the next.
pub fn worst_first(problem: &Problem, spending: &[f64]) -> Schedule {
    let mut schedule = Schedule::idle(problem.assets.len(), problem.periods());
    let mut rates: Vec<f64> = problem.assets.iter().map(|asset| asset.rate).collect();
    let mut money = 0.0;
    for (period, allowance) in spending.iter().enumerate() {
        let harm = |asset: usize| (rates[asset] * problem.assets[asset].interrupted, asset);
        let mut worst: Vec<(f64, usize)> = (0..rates.len()).map(harm).collect();
        worst.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        money += allowance * (1.0 + 1e-12)
            - (0..rates.len()).map(|asset| problem.action_cost(asset, 0)).sum::<f64>();
        for (_, asset) in worst.into_iter().take_while(|(harm, _)| *harm > 0.0) {
            let Some(job) = usual_job(problem, asset) else { continue };
            let cost = problem.action_cost(asset, job) - problem.action_cost(asset, 0);
            if cost <= money {
                money -= cost;
                schedule.of_mut(asset)[period] = job as u8;
            }
        }
        for (asset, rate) in rates.iter_mut().enumerate() {
            *rate = problem.next_rate(asset, period, schedule.of(asset)[period].into(), *rate);
        }
    }
    schedule
}
