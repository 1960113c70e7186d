//! What each job of a plan is for.

use super::{Problem, Schedule};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Motive {
    Forced,
    /// The repairs and priced interruptions that it saves are worth more than it costs.
    Pays,
    Reliability,
}

/// How a job's savings are weighed against its cost.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Payback {
    /// By the undiscounted figures that stand beside it in the work list.
    AsShown,
    /// Discounted, as the plans of format 1 were labelled, and still are.
    Discounted,
}

/// A job, against the same plan without it.
#[derive(Debug, Clone, Copy)]
pub struct Reason {
    pub asset: u32,
    pub period: u16,
    pub action: u8,
    pub motive: Motive,
    /// Undiscounted, like `repairs_saved`.
    pub cost: f64,
    /// Customer interruptions, to the end of the plan.
    pub avoided: f64,
    pub repairs_saved: f64,
    /// The priced interruptions that it avoids.
    pub losses_saved: f64,
}

/// Every job: by period, and within it from the one that avoids the most interruptions.
pub fn of_jobs(problem: &Problem, schedule: &Schedule, payback: Payback) -> Vec<Reason> {
    let mut without = Vec::new();
    let reason = |(asset, period, action): (usize, usize, usize)| {
        without.clear();
        without.extend_from_slice(schedule.of(asset));
        without[period] = 0;
        let (mut failures, mut discounted) = (0.0, 0.0);
        let rates = problem.rates(asset, &without).zip(problem.rates(asset, schedule.of(asset)));
        for (later, (higher, lower)) in rates.enumerate() {
            failures += (higher - lower) * problem.period_length();
            discounted += (higher - lower) * problem.period_length() * problem.discount(later);
        }
        let (cost, repair) =
            (problem.action_cost(asset, action), problem.kind(asset).corrective_cost);
        let (failures_saved, price) = match payback {
            Payback::AsShown => (failures, cost),
            Payback::Discounted => {
                (discounted, (cost - problem.action_cost(asset, 0)) * problem.discount(period))
            }
        };
        let motive = if problem.allowed(asset, period).next() != Some(0) {
            Motive::Forced
        } else if failures_saved * problem.failure_cost(asset) >= price {
            Motive::Pays
        } else {
            Motive::Reliability
        };
        Reason {
            asset: asset as u32,
            period: period as u16,
            action: action as u8,
            motive,
            cost,
            avoided: failures * problem.assets[asset].interrupted,
            repairs_saved: failures * repair,
            losses_saved: failures * problem.assets[asset].interruption_cost,
        }
    };
    let mut reasons: Vec<Reason> = schedule.jobs().map(reason).collect();
    reasons.sort_unstable_by(|a, b| {
        a.period.cmp(&b.period).then(b.avoided.total_cmp(&a.avoided)).then(a.asset.cmp(&b.asset))
    });
    reasons
}
