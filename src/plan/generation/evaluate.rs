//! The exact score of a schedule, whichever method found it, and the limits that it breaks.

use std::collections::BTreeMap;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::convolution::curves;
use super::limits::{Rule, SLACK};
use super::problem::Problem;

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Score {
    pub cost: f64,
    pub production_cost: f64,
    pub eens_mwh: f64,
    pub lole_hours: f64,
}

impl Score {
    pub fn total(weeks: &[Self]) -> Self {
        weeks.iter().fold(Self::default(), |sum, week| Self {
            cost: sum.cost + week.cost,
            production_cost: sum.production_cost + week.production_cost,
            eens_mwh: sum.eens_mwh + week.eens_mwh,
            lole_hours: sum.lole_hours + week.lole_hours,
        })
    }
}

pub fn score(problem: &Problem, schedule: &[Option<usize>]) -> Score {
    Score::total(&score_weeks(problem, schedule))
}

/// Each week of the period. Weeks with the same units out share one convolution.
pub fn score_weeks(problem: &Problem, schedule: &[Option<usize>]) -> Vec<Score> {
    let mut sets = BTreeMap::<Vec<u16>, Vec<usize>>::new();
    for (week, out) in problem.counts_out(schedule).into_iter().enumerate() {
        sets.entry(out).or_default().push(week);
    }
    let sets: Vec<_> = sets.into_iter().collect();
    let mut scores: Vec<(usize, Score)> = sets
        .par_iter()
        .flat_map_iter(|(out, weeks)| {
            let peak = weeks.iter().map(|week| problem.weeks[*week].peak).fold(0.0, f64::max);
            let curves = curves(&problem.kinds, problem.grid, out, 0.0, peak);
            weeks.iter().map(move |week| {
                let hours = problem.weeks[*week].hours.iter().copied();
                let (production_cost, _) = curves.cost.shortfall(hours.clone());
                let (eens_mwh, lole_hours) = curves.supply.shortfall(hours);
                let cost = production_cost + problem.lost_load_cost * eens_mwh;
                (*week, Score { cost, production_cost, eens_mwh, lole_hours })
            })
        })
        .collect();
    scores.sort_by_key(|(week, _)| *week);
    scores.into_iter().map(|(_, score)| score).collect()
}

/// The name of each limit that a schedule with this LOLE breaks.
pub fn broken_limits(problem: &Problem, schedule: &[Option<usize>], lole: f64) -> Vec<String> {
    let start =
        |task: usize| Some(schedule[problem.tasks[task].unit]? as i64 - problem.first_week as i64);
    let mut broken = Vec::new();
    for limit in &problem.limits {
        let is_broken = match &limit.rule {
            Rule::Starts { task, first, last } => {
                start(*task).is_some_and(|start| start < *first || start > *last)
            }
            Rule::After { earlier, later } => {
                start(*earlier).zip(start(*later)).is_some_and(|(first, second)| {
                    second < first + problem.tasks[*earlier].weeks as i64
                })
            }
            Rule::Lole(_) => problem.rules.lole_excess(lole) > 0.0,
            Rule::Shared(resource) => {
                let mut left = resource.room.clone();
                for (task, amount) in &resource.uses {
                    problem
                        .weeks_out(schedule, problem.tasks[*task].unit)
                        .for_each(|week| left[week] -= amount);
                }
                if let Some(week) = left.iter().position(|left| *left < -SLACK) {
                    broken.push(format!(
                        "{}, first in week {}",
                        limit.name,
                        week + problem.first_week
                    ));
                }
                false
            }
        };
        if is_broken {
            broken.push(limit.name.clone());
        }
    }
    broken
}
