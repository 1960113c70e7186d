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
    let front = undominated(found);
    let kept = pareto::thin(&objectives(&front), count, least_total_cost(&front).as_slice());
    let chosen = front.into_iter().enumerate().filter(|(index, _)| kept.binary_search(index).is_ok());
    let feasible = chosen.map(|(_, plan)| plan.schedule).filter(|schedule| problem.breaches(schedule).is_empty());
    undominated(feasible.map(|schedule| Plan { objectives: problem.score(&schedule), schedule }).collect())
}

fn objectives(plans: &[Plan]) -> Vec<Objectives> {
    plans.iter().map(|plan| plan.objectives).collect()
}

/// The same lengths added in another order differ in their last bits, which must not save a plan
/// that is otherwise worse. So they are compared to 36 bits.
fn undominated(plans: Vec<Plan>) -> Vec<Plan> {
    let rounded = |value: f64| f64::from_bits((value.to_bits() + 0x8000) & !0xffff);
    let points: Vec<Objectives> = plans.iter().map(|plan| plan.objectives.map(rounded)).collect();
    let mut plans: Vec<Option<Plan>> = plans.into_iter().map(Some).collect();
    pareto::non_dominated(&points).into_iter().filter_map(|index| plans[index].take()).collect()
}

fn least_total_cost(front: &[Plan]) -> Option<usize> {
    let total = |index: &usize| front[*index].objectives[TRIMMING] + front[*index].objectives[ENERGY];
    (0..front.len()).min_by(|left, right| total(left).total_cmp(&total(right)))
}

/// The best plan for each objective, the one nearest to being the best in all three when each is
/// scaled to the front's span, and the one that costs least in all.
pub fn marks(front: &[Plan]) -> Vec<(Mark, usize)> {
    let points = pareto::normalised(&objectives(front));
    let least = |measure: &dyn Fn(&Objectives) -> f64| {
        (0..points.len()).min_by(|left, right| measure(&points[*left]).total_cmp(&measure(&points[*right])))
    };
    let marked = [
        (Mark::Cheapest, least(&|point| point[TRIMMING])),
        (Mark::LeastEnergyCost, least(&|point| point[ENERGY])),
        (Mark::MostReliable, least(&|point| point[UNRELIABILITY])),
        (Mark::Balanced, least(&|point| point.iter().map(|share| share * share).sum())),
        (Mark::LeastTotalCost, least_total_cost(front)),
    ];
    marked.into_iter().filter_map(|(mark, position)| Some((mark, position?))).collect()
}
