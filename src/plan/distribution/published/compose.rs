//! Merging the feeders' fronts two at a time (Usberti and others 2015, in Martin 2016, 3.4.2).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::progress::Progress;

/// The merged fronts together hold about this many points at most, which bounds time and memory.
const MOST_POINTS: usize = 4_000_000;
/// No one merged front holds more than this.
const WIDEST: usize = 50_000;

/// A plan's cost, and its worst-year SAIFI times its share of the customers.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Point {
    pub cost: f64,
    pub saifi: f64,
}

pub struct Composition {
    /// Cheapest first, none dominated.
    pub front: Vec<Point>,
    /// Whether undominated points had to be dropped too.
    pub is_thinned: bool,
    /// For each feeder and each point of the front up to it: the point before, and the feeder's
    /// plan.
    steps: Vec<Vec<(u32, u32)>>,
}

impl Composition {
    /// Once stopped, it keeps so few points that it ends at once.
    pub fn of(fronts: &[Vec<Point>], progress: &Progress) -> Self {
        let mut whole = Self {
            front: vec![Point { cost: 0.0, saifi: 0.0 }],
            is_thinned: false,
            steps: Vec::new(),
        };
        for plans in fronts {
            let mut merged = merge(&whole.front, plans);
            let most = if progress.stopped() {
                100
            } else {
                (MOST_POINTS / fronts.len()).clamp(100, WIDEST)
            };
            if merged.len() > most {
                thin(&mut merged, most);
                whole.is_thinned = true;
            }
            let steps;
            (whole.front, steps) = merged.into_iter().unzip();
            whole.steps.push(steps);
        }
        whole
    }

    /// The plan that each feeder has at a point of the front.
    pub fn plans(&self, mut point: usize) -> Vec<usize> {
        let mut plans = vec![0; self.steps.len()];
        for (plan, steps) in plans.iter_mut().zip(&self.steps).rev() {
            (point, *plan) = (steps[point].0 as usize, steps[point].1 as usize);
        }
        plans
    }
}

/// Every sum of a point and a plan that no other dominates. They are met in order of cost.
fn merge(front: &[Point], plans: &[Point]) -> Vec<(Point, (u32, u32))> {
    // Floats that are not negative sort as their bits do.
    let offer = |point: usize, plan: usize| {
        let (cost, saifi) =
            (front[point].cost + plans[plan].cost, front[point].saifi + plans[plan].saifi);
        Reverse((cost.to_bits(), saifi.to_bits(), point, plan))
    };
    let mut offers: BinaryHeap<_> = (0..plans.len()).map(|plan| offer(0, plan)).collect();
    let (mut merged, mut lowest) = (Vec::new(), f64::INFINITY);
    while let Some(Reverse((cost, saifi, point, plan))) = offers.pop() {
        if f64::from_bits(saifi) < lowest {
            lowest = f64::from_bits(saifi);
            merged.push((
                Point { cost: f64::from_bits(cost), saifi: lowest },
                (point as u32, plan as u32),
            ));
        }
        let next = point
            + 1
            + front[point + 1..].partition_point(|later| later.saifi + plans[plan].saifi >= lowest);
        if next < front.len() {
            offers.push(offer(next, plan));
        }
    }
    merged
}

/// Keeps both ends, and between them the cheapest point in each of `most` even bands of SAIFI.
fn thin<T>(points: &mut Vec<(Point, T)>, most: usize) {
    let Some(last) = points.pop() else { return };
    let band = (points[0].0.saifi - last.0.saifi) / most as f64;
    points.dedup_by_key(|(point, _)| ((point.saifi - last.0.saifi) / band) as usize);
    points.push(last);
}
