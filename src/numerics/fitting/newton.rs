//! Newton's method for a likelihood of a few parameters, and the algebra that it needs.

use crate::numerics::vectors::dot;

/// Rows of a small symmetric matrix.
pub type Matrix = Vec<Vec<f64>>;

const MOST_STEPS: usize = 200;

/// Parameters are logarithms or in standard deviations, so this is a long way.
const LONGEST_STEP: f64 = 2.0;

/// A log-likelihood near a point.
pub struct Curvature {
    pub value: f64,
    pub gradient: Vec<f64>,
    /// Minus the second derivatives. At the maximum, its inverse is the covariance of the
    /// estimates.
    pub information: Matrix,
}

impl Curvature {
    /// By central differences around the origin, along one axis or two.
    pub fn measured(axes: usize, value_at: impl Fn(f64, f64) -> f64) -> Self {
        const STEP: f64 = 2e-4;
        let value = value_at(0.0, 0.0);
        let along = |x: f64, y: f64| {
            let (ahead, behind) = (value_at(x, y), value_at(-x, -y));
            ((ahead - behind) / (2.0 * STEP), (2.0 * value - ahead - behind) / (STEP * STEP))
        };
        let first = along(STEP, 0.0);
        if axes == 1 {
            return Self { value, gradient: vec![first.0], information: vec![vec![first.1]] };
        }
        let second = along(0.0, STEP);
        let mixed = 0.5 * (along(STEP, STEP).1 - first.1 - second.1);
        Self {
            value,
            gradient: vec![first.0, second.0],
            information: vec![vec![first.1, mixed], vec![mixed, second.1]],
        }
    }

    /// Newton's step, and whether the surface curves down in every direction. Where it does not,
    /// the step is bent towards the gradient.
    fn step(&self) -> Option<(Vec<f64>, bool)> {
        let size =
            self.information.iter().flatten().fold(1e-12, |size, entry| entry.abs().max(size));
        [0.0, 1e-9, 1e-7, 1e-5, 1e-3, 1e-1, 1.0, 1e2].into_iter().find_map(|damping| {
            let mut damped = self.information.clone();
            damped.iter_mut().enumerate().for_each(|(index, row)| row[index] += damping * size);
            Some((solve(&cholesky(&damped)?, &self.gradient), damping == 0.0))
        })
    }
}

pub trait Likelihood {
    type Point;
    fn value(&self, at: &Self::Point) -> f64;
    fn curvature(&self, at: &Self::Point) -> Curvature;
    fn moved(&self, from: &Self::Point, step: &[f64]) -> Self::Point;
}

/// None if the climb finds no summit, or is stopped.
pub fn maximise<L: Likelihood>(
    likelihood: &L,
    mut at: L::Point,
    is_stopped: &dyn Fn() -> bool,
) -> Option<(L::Point, Curvature)> {
    for _ in 0..MOST_STEPS {
        if is_stopped() {
            break;
        }
        let here = likelihood.curvature(&at);
        let (step, is_concave) = here.step()?;
        let promised = dot(&step, &here.gradient);
        if is_concave && promised < 1e-11 + 1e-15 * here.value.abs() {
            return Some((at, here));
        }
        let longest = step.iter().fold(LONGEST_STEP, |longest, part| part.abs().max(longest));
        let better = (0..30).take_while(|_| !is_stopped()).find_map(|halvings| {
            let share = LONGEST_STEP / longest * 0.5_f64.powi(halvings);
            let next =
                likelihood.moved(&at, &step.iter().map(|part| part * share).collect::<Vec<_>>());
            let value = likelihood.value(&next);
            (value.is_finite() && value > here.value).then_some(next)
        });
        match better {
            Some(next) => at = next,
            // Rounding can hide the last of the climb.
            None => return (is_concave && promised < 1e-4).then_some((at, here)),
        }
    }
    None
}

/// The lower triangle L with L Lᵀ = `matrix`, or None unless that is positive definite.
pub fn cholesky(matrix: &Matrix) -> Option<Matrix> {
    let mut lower: Matrix = Vec::with_capacity(matrix.len());
    for (index, entries) in matrix.iter().enumerate() {
        let mut row = Vec::with_capacity(index + 1);
        for (column, above) in lower.iter().enumerate() {
            row.push((entries[column] - dot(&row, above)) / above[column]);
        }
        let pivot = Some(entries[index] - dot(&row, &row))
            .filter(|pivot| *pivot > 0.0 && pivot.is_finite())?;
        row.push(pivot.sqrt());
        lower.push(row);
    }
    Some(lower)
}

fn solve(lower: &Matrix, right: &[f64]) -> Vec<f64> {
    let mut solution = Vec::with_capacity(right.len());
    for (index, row) in lower.iter().enumerate() {
        solution.push((right[index] - dot(&solution, row)) / row[index]);
    }
    for index in (0..right.len()).rev() {
        let later: f64 =
            (index + 1..right.len()).map(|row| lower[row][index] * solution[row]).sum();
        solution[index] = (solution[index] - later) / lower[index][index];
    }
    solution
}

pub fn inverse(matrix: &Matrix) -> Option<Matrix> {
    let lower = cholesky(matrix)?;
    let unit =
        |one: usize| (0..matrix.len()).map(|index| f64::from(index == one)).collect::<Vec<_>>();
    Some((0..matrix.len()).map(|column| solve(&lower, &unit(column))).collect())
}
