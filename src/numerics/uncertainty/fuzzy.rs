//! Triangular fuzzy numbers, carried through a function by α-cuts.

use super::{Density, Function, Spread, Uncertain};
use crate::error::{Error, Result};
use crate::numerics::minimise::scanned_minimum;

const CUTS: usize = 20;
/// Every corner of a cut is tried, and each input doubles their number.
const MOST_INPUTS: usize = 10;
const MOST_SWEEPS: usize = 30;

/// Each input's lowest, likeliest and highest value.
pub(super) struct Triangles(Vec<(f64, f64, f64)>);

impl Triangles {
    pub fn new(inputs: &[Uncertain]) -> Result<Self> {
        if inputs.len() > MOST_INPUTS {
            return Err(Error::input(format!("fuzzy takes up to {MOST_INPUTS} uncertain inputs"))
                .hint("Use another method"));
        }
        let triangle = |input: &Uncertain| {
            let (low, high) = input.interval();
            (low, input.centre, high)
        };
        Ok(Self(inputs.iter().map(triangle).collect()))
    }

    pub fn spread(&self, function: Function) -> Spread {
        let peak: Vec<f64> = self.0.iter().map(|(_, likeliest, _)| *likeliest).collect();
        let at_peak = function(&peak);
        // Each cut holds the one before, so its search starts from that one's extremes.
        let (mut lowest, mut highest) = (peak.clone(), peak);
        let mut cuts = vec![(at_peak, at_peak)];
        for cut in 1..=CUTS {
            let width = cut as f64 / CUTS as f64;
            let side = |end: f64, peak: f64| peak + width * (end - peak);
            let sides: Vec<_> = self
                .0
                .iter()
                .map(|(low, peak, high)| (side(*low, *peak), side(*high, *peak)))
                .collect();
            cuts.push((
                least(function, &sides, &mut lowest),
                -least(&|point| -function(point), &sides, &mut highest),
            ));
        }
        let membership = |cut: usize| 1.0 - cut as f64 / CUTS as f64;
        let rising = cuts.iter().enumerate().rev().map(|(cut, (low, _))| (*low, membership(cut)));
        let falling =
            cuts.iter().enumerate().skip(1).map(|(cut, (_, high))| (*high, membership(cut)));
        let density = Density::enclosing(1.0, rising.chain(falling).collect());
        let (low, high) = cuts[CUTS];
        Spread { mean: centroid(&density).unwrap_or(at_peak), deviation: None, low, high, density }
    }
}

/// The least value within `sides`: the best of the corners and `best`, improved along one input at
/// a time, since an extreme may lie inside. Leaves its place in `best`.
fn least(function: Function, sides: &[(f64, f64)], best: &mut [f64]) -> f64 {
    let mut value = function(best);
    let mut point = best.to_vec();
    for corner in 0..1_usize << sides.len() {
        for (input, (low, high)) in sides.iter().enumerate() {
            point[input] = if corner >> input & 1 == 0 { *low } else { *high };
        }
        let tried = function(&point);
        if tried < value {
            value = tried;
            best.copy_from_slice(&point);
        }
    }
    point.copy_from_slice(best);
    for _ in 0..MOST_SWEEPS {
        let before = value;
        for (input, (low, high)) in sides.iter().enumerate() {
            let along = |at: f64| {
                point[input] = at;
                function(&point)
            };
            let found = scanned_minimum(along, *low, *high, 4, 1e-4 * (high - low));
            if found.value < value {
                (value, best[input]) = (found.value, found.at);
            }
            point[input] = best[input];
        }
        if value.is_nan() || before - value <= 1e-10 * value.abs() {
            break;
        }
    }
    value
}

fn centroid(density: &Density) -> Option<f64> {
    let moment = |pair: &[(f64, f64)]| {
        let ((left, rise), (right, fall)) = (pair[0], pair[1]);
        (right - left) * (rise * (2.0 * left + right) + fall * (left + 2.0 * right)) / 6.0
    };
    density.0.windows(2).map(moment).reduce(|sum, part| sum + part)
}
