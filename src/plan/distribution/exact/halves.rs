//! An asset's best sequences at given prices, by meeting in the middle.
//!
//! Without a floor or a cap, what the later periods charge is linear in the rate that the earlier
//! ones leave. So each beginning is a point, each ending is a line, and a whole sequence takes one
//! multiplication.

use crate::numerics::knapsack::Request;
use crate::plan::distribution::{Pricing, Problem};

/// Beyond this many sequences an asset, it is quicker to prune them period by period.
const MOST_SEQUENCES: f64 = 20_000.0;
/// The sequences that are looked at for each one that is wanted.
const PATIENCE: usize = 8;
/// The charge of a job that is forbidden.
const BARRED: f64 = 1e200;

/// One action in one period: it takes the rate `r` to `multiplier × r + renewed`.
#[derive(Clone, Copy)]
struct Step {
    multiplier: f64,
    renewed: f64,
    charge: f64,
}

/// Lists that are used again from asset to asset.
#[derive(Default)]
pub struct Halves {
    /// For each beginning, like the two after it. The first period is its number's lowest digit.
    rates: Vec<f64>,
    charges: Vec<f64>,
    /// With its best ending.
    totals: Vec<f64>,
    /// For each ending: its charge for a unit of rate, and its fixed charge. The last period is its
    /// number's lowest digit.
    endings: Vec<(f64, f64)>,
    /// The charge, beginning and ending of each sequence that may be wanted.
    near: Vec<(f64, u32, u32)>,
    actions: Vec<u8>,
}

impl Halves {
    pub fn can_take(problem: &Problem, actions: usize) -> bool {
        !problem.is_clamped() && (actions as f64).powi(problem.periods() as i32) <= MOST_SEQUENCES
    }

    /// Visits the wanted sequences, the best first. One for which `visit` gives false does not
    /// count. Returns how far above the best every sequence left out is known to lie.
    pub fn best(
        &mut self,
        problem: &Problem,
        asset: usize,
        pricing: &Pricing,
        request: &Request,
        mut visit: impl FnMut(&[u8]) -> bool,
    ) -> f64 {
        let middle = problem.periods() - problem.periods() / 2;
        self.begin(problem, asset, pricing, middle);
        self.end(problem, asset, pricing, middle);
        let least = self.join();
        let mut radius = request.within.min(request.share * least);
        self.gather((least + radius).min(0.5 * BARRED));

        let order = |a: &(f64, u32, u32), b: &(f64, u32, u32)| {
            a.0.total_cmp(&b.0).then((a.1, a.2).cmp(&(b.1, b.2)))
        };
        let looked_at = request.most.saturating_mul(PATIENCE);
        if self.near.len() > looked_at {
            radius = self.near.select_nth_unstable_by(looked_at, order).1.0 - least;
            self.near.truncate(looked_at);
        }
        self.near.sort_unstable_by(order);
        self.actions.resize(problem.periods(), 0);
        let (base, mut taken) = (problem.actions(asset).len() as u32, 0);
        for &(charge, mut beginning, mut ending) in &self.near {
            if taken == request.most {
                return charge - least;
            }
            let (earlier, later) = self.actions.split_at_mut(middle);
            for action in earlier {
                (*action, beginning) = ((beginning % base) as u8, beginning / base);
            }
            for action in later.iter_mut().rev() {
                (*action, ending) = ((ending % base) as u8, ending / base);
            }
            taken += usize::from(visit(&self.actions));
        }
        radius
    }

    fn begin(&mut self, problem: &Problem, asset: usize, pricing: &Pricing, middle: usize) {
        let count = problem.actions(asset).len();
        self.rates.resize(count.pow(middle as u32), 0.0);
        self.charges.resize(self.rates.len(), 0.0);
        (self.rates[0], self.charges[0]) = (problem.assets[asset].rate, 0.0);
        let mut known = 1;
        for period in 0..middle {
            // The first action comes last, since it overwrites what the others start from.
            for action in (0..count).rev() {
                let step = step(problem, asset, pricing, period, action);
                for before in 0..known {
                    let rate = step.multiplier * self.rates[before] + step.renewed;
                    self.rates[action * known + before] = rate;
                    self.charges[action * known + before] =
                        self.charges[before] + step.charge + pricing.rate[period] * rate;
                }
            }
            known *= count;
        }
    }

    fn end(&mut self, problem: &Problem, asset: usize, pricing: &Pricing, middle: usize) {
        let count = problem.actions(asset).len();
        self.endings.resize(count.pow((problem.periods() - middle) as u32), (0.0, 0.0));
        self.endings[0] = (0.0, 0.0);
        let mut known = 1;
        for period in (middle..problem.periods()).rev() {
            for action in (0..count).rev() {
                let step = step(problem, asset, pricing, period, action);
                for after in 0..known {
                    let (slope, fixed) = self.endings[after];
                    let slope = slope + pricing.rate[period];
                    self.endings[action * known + after] =
                        (slope * step.multiplier, fixed + step.charge + slope * step.renewed);
                }
            }
            known *= count;
        }
    }

    /// Gives each beginning its best ending, and returns the least charge of all.
    fn join(&mut self) -> f64 {
        // Unlike `f64::min`, this compiles to one instruction.
        let lower = |one: f64, other: f64| if one < other { one } else { other };
        self.totals.clear();
        self.totals.resize(self.rates.len(), f64::INFINITY);
        for &(slope, fixed) in &self.endings {
            for ((total, rate), charge) in
                self.totals.iter_mut().zip(&self.rates).zip(&self.charges)
            {
                *total = lower(charge + (slope * rate + fixed), *total);
            }
        }
        self.totals.iter().copied().fold(f64::INFINITY, lower)
    }

    fn gather(&mut self, highest: f64) {
        self.near.clear();
        for beginning in (0..self.totals.len()).filter(|&place| self.totals[place] <= highest) {
            for (ending, (slope, fixed)) in self.endings.iter().enumerate() {
                let charge = self.charges[beginning] + (slope * self.rates[beginning] + fixed);
                if charge <= highest {
                    self.near.push((charge, beginning as u32, ending as u32));
                }
            }
        }
    }
}

#[inline(always)]
fn step(problem: &Problem, asset: usize, pricing: &Pricing, period: usize, action: usize) -> Step {
    let is_barred = problem.assets[asset].is_ruled
        && !problem.allowed(asset, period).any(|allowed| allowed == action);
    let charge = if is_barred { BARRED } else { pricing.of_job(problem, asset, period, action) };
    if problem.actions(asset)[action].renews {
        Step { multiplier: 0.0, renewed: problem.next_rate(asset, period, action, 0.0), charge }
    } else {
        Step { multiplier: problem.multiplier(asset, period, action), renewed: 0.0, charge }
    }
}
