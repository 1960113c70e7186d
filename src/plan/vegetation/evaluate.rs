//! The one evaluator: a schedule's three objectives, and the limits that it breaks.
//!
//! A schedule is the quarters in which each feeder is trimmed, in the problem's order.

use super::problem::with_room;
use super::{Feeder, Problem, Quarters};

/// Indexed by the three constants below.
pub type Objectives = [f64; 3];
pub const TRIMMING: usize = 0;
pub const ENERGY: usize = 1;
pub const UNRELIABILITY: usize = 2;

#[derive(Debug, Clone, PartialEq)]
pub enum Breach {
    Length {
        quarter: usize,
        km: f64,
    },
    Budget {
        spent: f64,
    },
    /// Forced work left out, or forbidden work done.
    Rule {
        feeder: usize,
    },
    /// A second trim where nothing grows back.
    Repeated {
        feeder: usize,
    },
}

impl Feeder {
    /// What this many trims and faults add to each objective.
    pub(super) fn objectives(&self, trims: f64, faults: f64) -> Objectives {
        [trims * self.trim_cost, faults * self.fault_cost, faults * self.customer_share]
    }
}

pub(super) fn plus(left: Objectives, right: Objectives) -> Objectives {
    std::array::from_fn(|axis| left[axis] + right[axis])
}

impl Problem {
    pub fn untrimmed(&self) -> Vec<Quarters> {
        vec![Quarters::NONE; self.feeders.len()]
    }

    /// Only the trims that are forced into a given quarter.
    pub fn forced(&self) -> Vec<Quarters> {
        self.feeders.iter().map(|feeder| feeder.rule.forced).collect()
    }

    pub fn score(&self, schedule: &[Quarters]) -> Objectives {
        let parts = self.feeders.iter().zip(schedule);
        parts.map(|(feeder, trims)| self.score_feeder(feeder, *trims)).fold([0.0; 3], plus)
    }

    pub fn score_feeder(&self, feeder: &Feeder, trims: Quarters) -> Objectives {
        feeder.objectives(trims.count() as f64, self.faults(feeder, trims))
    }

    /// The length trimmed in each quarter.
    pub fn kilometres(&self, schedule: &[Quarters]) -> Vec<f64> {
        let mut lengths = vec![0.0; self.periods()];
        for (feeder, trims) in self.feeders.iter().zip(schedule) {
            trims.iter().for_each(|quarter| lengths[quarter] += feeder.length_km);
        }
        lengths
    }

    pub fn breaches(&self, schedule: &[Quarters]) -> Vec<Breach> {
        // A method may fill the room that rounding is given, and add up in another order.
        let mut breaches = Vec::new();
        for (quarter, km) in self.kilometres(schedule).into_iter().enumerate() {
            if km > with_room(self.km_room(quarter)) {
                breaches.push(Breach::Length { quarter, km });
            }
        }
        let mut spent = 0.0;
        for (index, (feeder, trims)) in self.feeders.iter().zip(schedule).enumerate() {
            spent += trims.count() as f64 * feeder.trim_cost;
            if !feeder.rule.permits(*trims) {
                breaches.push(Breach::Rule { feeder: index });
            }
            if trims.count() > 1 && self.regrowth.is_none() {
                breaches.push(Breach::Repeated { feeder: index });
            }
        }
        if spent > with_room(self.money_room()) {
            breaches.push(Breach::Budget { spent });
        }
        breaches
    }
}
