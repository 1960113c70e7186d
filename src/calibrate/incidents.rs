//! From rows of the outage history to failures: one failure is often logged as several rows,
//! because supply comes back in stages.

use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::model::outage::{Outage, SECONDS_A_DAY};
use crate::numerics::fitting::Estimate;

/// Ticket numbers start again, often each year, so rows further apart than this are different
/// failures.
const LONGEST_BETWEEN_STAGES: i64 = 31 * SECONDS_A_DAY;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Failure {
    /// The local clock, in seconds.
    pub start: i64,
    /// Its place in [`FeederFailures::equipment`].
    pub equipment: Option<u32>,
    /// Until the last customer was restored. None while any stage is open.
    pub hours: Option<f64>,
    /// Summed over the stages that give a count.
    pub customers: Option<f64>,
    pub customer_hours: Option<f64>,
}

#[derive(Debug, Default)]
pub struct FeederFailures {
    pub equipment: Vec<String>,
    /// The earliest first.
    pub failures: Vec<Failure>,
}

impl FeederFailures {
    pub fn equipment_of(&self, failure: &Failure) -> Option<&str> {
        failure.equipment.map(|index| self.equipment[index as usize].as_str())
    }
}

/// Kept small, since there may be many millions.
struct Stage {
    start: i64,
    /// A hash, or zero for none.
    id: u64,
    /// Counted from 1, with zero for none.
    equipment: u32,
    /// NaN for unknown, here and below.
    minutes: f32,
    customers: f32,
    customer_minutes: f32,
}

#[derive(Default)]
struct FeederStages {
    equipment: FxHashMap<String, u32>,
    stages: Vec<Stage>,
}

/// Gathers rows in any order.
#[derive(Default)]
pub struct Incidents(FxHashMap<String, FeederStages>);

impl Incidents {
    pub fn add(&mut self, outage: &Outage) {
        let name = outage.feeder.unwrap_or_default();
        let feeder = match self.0.get_mut(name) {
            Some(feeder) => feeder,
            None => self.0.entry(name.to_string()).or_default(),
        };
        let next = feeder.equipment.len() as u32 + 1;
        let equipment = outage.equipment.map_or(0, |name| match feeder.equipment.get(name) {
            Some(number) => *number,
            None => *feeder.equipment.entry(name.to_string()).or_insert(next),
        });
        feeder.stages.push(Stage {
            start: outage.start,
            id: outage.id.map_or(0, |id| xxhash_rust::xxh3::xxh3_64(id.as_bytes()) | 1),
            equipment,
            minutes: outage.minutes.map_or(f32::NAN, |minutes| minutes as f32),
            customers: outage.customers.map_or(f32::NAN, |customers| customers as f32),
            customer_minutes: outage.customer_minutes().map_or(f32::NAN, |minutes| minutes as f32),
        });
    }

    /// Each feeder's failures. Those of rows that name no feeder are under the empty name.
    pub fn merge(self) -> BTreeMap<String, FeederFailures> {
        let merged = |(name, feeder): (String, FeederStages)| {
            let failures = feeder.merge(!name.is_empty());
            (name, failures)
        };
        self.0.into_iter().collect::<Vec<_>>().into_par_iter().map(merged).collect()
    }
}

impl FeederStages {
    /// Without a feeder, a shared start says nothing: the rows may be far apart.
    fn merge(mut self, is_one_feeder: bool) -> FeederFailures {
        // Numbered by name, so that the result does not depend on the order of the rows.
        let mut named: Vec<(String, u32)> = self.equipment.into_iter().collect();
        named.sort_unstable();
        let mut numbers = vec![0; named.len() + 1];
        named.iter().zip(1..).for_each(|((_, old), new)| numbers[*old as usize] = new);
        self.stages
            .iter_mut()
            .for_each(|stage| stage.equipment = numbers[stage.equipment as usize]);
        self.stages.sort_unstable_by_key(|stage| (stage.start, stage.equipment, stage.id));

        let stages = &self.stages;
        let mut groups = Groups::new(stages);
        let mut by_id: Vec<usize> =
            (0..stages.len()).filter(|index| stages[*index].id != 0).collect();
        by_id.sort_unstable_by_key(|index| (stages[*index].id, *index));
        let is_same_ticket = |left: &usize, right: &usize| {
            let (left, right) = (&stages[*left], &stages[*right]);
            left.id == right.id && right.start - left.start <= LONGEST_BETWEEN_STAGES
        };
        by_id.chunk_by_mut(is_same_ticket).for_each(|rows| groups.join_all(rows));
        if is_one_feeder {
            let mut by_start: Vec<usize> = (0..stages.len()).collect();
            let is_same_start =
                |left: &usize, right: &usize| stages[*left].start == stages[*right].start;
            by_start.chunk_by_mut(is_same_start).for_each(|rows| groups.join_all(rows));
        }
        FeederFailures {
            equipment: named.into_iter().map(|(name, _)| name).collect(),
            failures: groups.failures(stages),
        }
    }
}

/// Disjoint sets of stages. Each is led by its earliest, which holds the set's equipment.
struct Groups {
    leaders: Vec<usize>,
    equipment: Vec<u32>,
}

impl Groups {
    fn new(stages: &[Stage]) -> Self {
        Self {
            leaders: (0..stages.len()).collect(),
            equipment: stages.iter().map(|stage| stage.equipment).collect(),
        }
    }

    fn leader(&mut self, mut stage: usize) -> usize {
        while self.leaders[stage] != stage {
            self.leaders[stage] = self.leaders[self.leaders[stage]];
            stage = self.leaders[stage];
        }
        stage
    }

    /// Joins the stages that name the same equipment. Those that name none join the first that
    /// does.
    fn join_all(&mut self, stages: &mut [usize]) {
        stages.iter_mut().for_each(|stage| *stage = self.leader(*stage));
        stages.sort_unstable_by_key(|leader| (self.equipment[*leader], *leader));
        for pair in stages.windows(2) {
            let (left, right) = (self.leader(pair[0]), self.leader(pair[1]));
            let (one, other) = (self.equipment[left], self.equipment[right]);
            if one == other || one == 0 {
                self.leaders[left.max(right)] = left.min(right);
                self.equipment[left.min(right)] = other;
            }
        }
    }

    fn failures(mut self, stages: &[Stage]) -> Vec<Failure> {
        let mut failures: Vec<Failure> = Vec::new();
        let mut places = vec![0; stages.len()];
        for (index, stage) in stages.iter().enumerate() {
            let leader = self.leader(index);
            if leader == index {
                places[index] = failures.len();
                let equipment = self.equipment[index].checked_sub(1);
                failures.push(Failure {
                    start: stage.start,
                    equipment,
                    hours: Some(0.0),
                    customers: None,
                    customer_hours: None,
                });
            }
            let failure = &mut failures[places[leader]];
            let until =
                (stage.start - failure.start) as f64 / 3600.0 + f64::from(stage.minutes) / 60.0;
            failure.hours =
                failure.hours.filter(|_| until.is_finite()).map(|hours| hours.max(until));
            if stage.customers.is_finite() {
                *failure.customers.get_or_insert(0.0) += f64::from(stage.customers);
            }
            if stage.customer_minutes.is_finite() {
                *failure.customer_hours.get_or_insert(0.0) +=
                    f64::from(stage.customer_minutes) / 60.0;
            }
        }
        failures
    }
}

/// Enough of some positive values to give their sum and mean, with intervals.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Tally {
    pub count: usize,
    pub sum: f64,
    pub squares: f64,
}

impl Tally {
    pub fn of(values: impl IntoIterator<Item = f64>) -> Self {
        values
            .into_iter()
            .map(|value| Self { count: 1, sum: value, squares: value * value })
            .fold(Self::default(), Self::plus)
    }

    pub fn plus(self, other: Self) -> Self {
        Self {
            count: self.count + other.count,
            sum: self.sum + other.sum,
            squares: self.squares + other.squares,
        }
    }

    pub fn mean(self) -> Option<Estimate> {
        let count = self.count as f64;
        let mean = self.sum / count;
        let variance = (self.squares - self.sum * mean).max(0.0) / (count - 1.0);
        // A handful of values cannot show their own spread.
        let log_error = if self.count >= 5 { (variance / count).sqrt() / mean } else { f64::NAN };
        (self.count > 0).then(|| Estimate::lognormal(mean, log_error))
    }
}
