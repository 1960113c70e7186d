//! What a search tells the outside while it runs.

use crate::progress::Progress;

#[derive(Clone, Copy)]
pub struct Watch<'a> {
    pub progress: &'a Progress,
    /// Told the cost of plans that meet the limits, as they are found. They need not improve.
    on_plan: Option<&'a (dyn Fn(f64) + Sync)>,
    /// False where the search is one of many, which the bar counts instead.
    moves_bar: bool,
}

impl<'a> Watch<'a> {
    pub fn new(progress: &'a Progress, on_plan: &'a (dyn Fn(f64) + Sync)) -> Self {
        Self { progress, on_plan: Some(on_plan), moves_bar: true }
    }

    /// Only obeys a stop.
    pub fn silent(progress: &'a Progress) -> Self {
        Self { progress, on_plan: None, moves_bar: false }
    }

    pub fn without_bar(self) -> Self {
        Self { moves_bar: false, ..self }
    }

    pub fn found(&self, cost: f64) {
        if let Some(on_plan) = self.on_plan {
            on_plan(cost);
        }
    }

    pub fn advance(&self, done: usize, total: usize) {
        if self.moves_bar {
            self.progress.advance(done, total);
        }
    }
}
