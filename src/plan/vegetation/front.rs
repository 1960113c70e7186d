//! From the schedules that a method found to the plans that the user sees.

use serde::{Deserialize, Serialize};

use super::{ENERGY, Objectives, Problem, Quarters, TRIMMING, UNRELIABILITY};
use crate::numerics::pareto;

#[derive(Debug, Clone, PartialEq)]
pub struct Plan {
    pub schedule: Vec<Quarters>,
    pub objectives: Objectives,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Mark {
    Cheapest,
    LeastEnergyCost,
    MostReliable,
    Balanced,
    /// Of trimming and energy together.
    LeastTotalCost,
}

/// At most `count` of the plans, well spread and the cheapest first. Each has been scored and
/// checked by the evaluator, and none dominates another.
pub fn select(problem: &Problem, found: Vec<Plan>, count: usize) -> Vec<Plan> {
    select_lazily(problem, &objectives(&found), |index| found[index].schedule.clone(), count)
}

/// As [`select`], but writes out the schedules of only the points that it keeps.
pub(super) fn select_lazily(
    problem: &Problem,
    found: &[Objectives],
    schedule_of: impl Fn(usize) -> Vec<Quarters>,
    count: usize,
) -> Vec<Plan> {
    let places = undominated(found);
    let front: Vec<Objectives> = places.iter().map(|place| found[*place]).collect();
    let kept = pareto::thin(&front, count, least_total_cost(&front).as_slice());
    let schedules = kept.into_iter().map(|index| schedule_of(places[index]));
    let feasible = schedules.filter(|schedule| problem.breaches(schedule).is_empty());
    let plans: Vec<Plan> =
        feasible.map(|schedule| Plan { objectives: problem.score(&schedule), schedule }).collect();
    undominated(&objectives(&plans)).into_iter().map(|index| plans[index].clone()).collect()
}

fn objectives(plans: &[Plan]) -> Vec<Objectives> {
    plans.iter().map(|plan| plan.objectives).collect()
}

/// The same lengths added in another order differ in their last bits, which must not save a plan
/// that is otherwise worse. So they are compared to 36 bits.
fn undominated(points: &[Objectives]) -> Vec<usize> {
    let rounded = |value: f64| f64::from_bits((value.to_bits() + 0x8000) & !0xffff);
    pareto::non_dominated(&points.iter().map(|point| point.map(rounded)).collect::<Vec<_>>())
}

fn least_total_cost(front: &[Objectives]) -> Option<usize> {
    let total = |index: &usize| front[*index][TRIMMING] + front[*index][ENERGY];
    (0..front.len()).min_by(|left, right| total(left).total_cmp(&total(right)))
}

/// The best plan for each objective, the one nearest to being the best in all three when each is
/// scaled to the front's span, and the one that costs least in all.
pub fn marks(front: &[Plan]) -> Vec<(Mark, usize)> {
    let points = pareto::normalised(&objectives(front));
    let least = |measure: &dyn Fn(&Objectives) -> f64| {
        (0..points.len())
            .min_by(|left, right| measure(&points[*left]).total_cmp(&measure(&points[*right])))
    };
    let marked = [
        (Mark::Cheapest, least(&|point| point[TRIMMING])),
        (Mark::LeastEnergyCost, least(&|point| point[ENERGY])),
        (Mark::MostReliable, least(&|point| point[UNRELIABILITY])),
        (Mark::Balanced, least(&|point| point.iter().map(|share| share * share).sum())),
        (Mark::LeastTotalCost, least_total_cost(&objectives(front))),
    ];
    marked.into_iter().filter_map(|(mark, position)| Some((mark, position?))).collect()
}
