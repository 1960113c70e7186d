//! The customers' losses, where interruptions are priced.
//!
//! They are part of a plan's cost, but of no budget. Those of the base rates are the same for every
//! plan, so the searches leave them out.

use std::borrow::Cow;

use super::{Goal, Problem, Solved};

impl Problem<'_> {
    /// Whether any failure has a cost to the customers.
    pub fn is_priced(&self) -> bool {
        self.base.iter().any(|base| base.cost > 0.0)
            || self.assets.iter().any(|asset| asset.interruption_cost > 0.0)
    }

    /// The same problem with interruptions free, in which a plan's cost is what a budget counts.
    pub fn unpriced(&self) -> Cow<'_, Self> {
        if !self.is_priced() {
            return Cow::Borrowed(self);
        }
        let mut free = self.without_base_cost().into_owned();
        free.assets.iter_mut().for_each(|asset| asset.interruption_cost = 0.0);
        Cow::Owned(free)
    }

    /// The discounted cost of the base rates' interruptions, which no work changes.
    pub fn base_cost(&self) -> f64 {
        let yearly: f64 = self.base.iter().map(|base| base.cost).sum();
        let discounts: f64 = (0..self.periods()).map(|period| self.discount(period)).sum();
        yearly * self.period_length() * discounts
    }

    /// The problem that a method searches: every cost in it is some asset's. Pass the method's
    /// answer through [`Self::with_base_cost`].
    pub fn without_base_cost(&self) -> Cow<'_, Self> {
        let mut problem = Cow::Borrowed(self);
        if self.base_cost() > 0.0 {
            problem.to_mut().base.iter_mut().for_each(|base| base.cost = 0.0);
        }
        problem
    }

    /// Raises the bounds on cost by what [`Self::without_base_cost`] left out.
    pub fn with_base_cost(&self, goal: Goal, mut solved: Solved) -> Solved {
        if goal.is_cost() {
            let bounds = solved.plans.iter_mut().filter_map(|plan| plan.bound.as_mut());
            bounds.for_each(|bound| *bound += self.base_cost());
        }
        solved
    }
}
