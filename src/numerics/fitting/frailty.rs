//! Poisson regression in which each unit has its own lasting frailty, gamma distributed with mean
//! 1:
//!
//! ```text
//! events(unit, period) ~ Poisson(frailty × size × exposure × exp(covariates · coefficients))
//! ```
//!
//! The frailty integrates out, leaving for a unit with Y events where M were expected
//! Σ y ln μ + Σ ln(1 + j v) − (1/v + Y) ln(1 + v M), with v the frailty's variance and j below Y.

use super::newton::{Curvature, Likelihood, Matrix, cholesky, inverse, maximise};
use crate::numerics::vectors::{add_scaled, dot};

#[derive(Debug, Clone)]
pub struct Period {
    pub exposure: f64,
    pub covariates: Vec<f64>,
}

#[derive(Debug, Clone, Copy)]
pub struct Unit {
    pub size: f64,
    pub events: u32,
}

/// Units whose periods are the same.
#[derive(Debug, Clone, Default)]
pub struct Cohort {
    pub periods: Vec<Period>,
    /// The events of all its units in each period.
    pub events: Vec<f64>,
    pub units: Vec<Unit>,
}

impl Cohort {
    /// The events expected of a unit of size 1 and frailty 1, over all periods.
    pub fn expected(&self, coefficients: &[f64]) -> f64 {
        self.periods.iter().map(|period| period.exposure * period.rate(coefficients)).sum()
    }
}

impl Period {
    pub fn rate(&self, coefficients: &[f64]) -> f64 {
        dot(&self.covariates, coefficients).exp()
    }
}

#[derive(Debug, Clone)]
pub struct FrailtyFit {
    pub coefficients: Vec<f64>,
    /// Standard errors. None for a coefficient that was held.
    pub errors: Vec<Option<f64>>,
    /// Zero when the units differ no more than chance would make them.
    pub variance: f64,
    /// The standard error of the logarithm of `variance`.
    pub variance_error: Option<f64>,
}

impl FrailtyFit {
    /// The posterior mean for a unit that had `events` where frailty 1 would give `expected`.
    pub fn frailty(&self, events: f64, expected: f64) -> f64 {
        (1.0 + self.variance * events) / (1.0 + self.variance * expected)
    }
}

/// Which of the first `width` coefficients the periods can tell apart from all the others: those
/// whose covariate is no combination of the rest.
pub fn identifiable(cohorts: &[Cohort], width: usize) -> Vec<bool> {
    let mut products = vec![vec![0.0; width]; width];
    for period in cohorts.iter().flat_map(|cohort| &cohort.periods) {
        add_outer(&mut products, 1.0, &period.covariates);
    }
    let adds_to = |basis: &[usize], column: usize| {
        let columns = || basis.iter().chain([&column]);
        let part: Matrix =
            columns().map(|row| columns().map(|other| products[*row][*other]).collect()).collect();
        cholesky(&part).is_some_and(|lower| {
            lower[basis.len()][basis.len()].powi(2) > 1e-9 * products[column][column]
        })
    };
    let stands_alone = |column: usize| {
        let mut basis = Vec::new();
        for other in (0..width).filter(|other| *other != column) {
            if adds_to(&basis, other) {
                basis.push(other);
            }
        }
        adds_to(&basis, column)
    };
    (0..width).map(stands_alone).collect()
}

/// By maximum likelihood over the coefficients whose positions are in `free`. The rest stay at
/// `start`.
pub fn fit(
    cohorts: &[Cohort],
    start: &[f64],
    free: &[usize],
    is_stopped: &dyn Fn() -> bool,
) -> Option<FrailtyFit> {
    let poisson = Regression { cohorts, free, has_frailty: false };
    let (mut best, mut summit) =
        maximise(&poisson, Point { coefficients: start.to_vec(), variance: 0.0 }, is_stopped)?;
    let (mut excess, mut squares) = (0.0, 0.0);
    for cohort in cohorts {
        let expected = cohort.expected(&best.coefficients);
        for unit in &cohort.units {
            let (events, expected) = (f64::from(unit.events), unit.size * expected);
            excess += (events - expected).powi(2) - events;
            squares += expected * expected;
        }
    }
    // The excess is twice the slope of the likelihood at no variance.
    if excess > 1e-6 * squares {
        let start = Point { variance: (excess / squares).clamp(0.01, 10.0), ..best };
        (best, summit) = maximise(&Regression { has_frailty: true, ..poisson }, start, is_stopped)?;
    }
    let covariance = inverse(&summit.information)?;
    let error = |axis: usize| covariance.get(axis).map(|row| row[axis].sqrt());
    let errors = (0..start.len())
        .map(|index| error(free.iter().position(|other| *other == index)?))
        .collect();
    Some(FrailtyFit {
        coefficients: best.coefficients,
        errors,
        variance: best.variance,
        variance_error: error(free.len()),
    })
}

fn add_outer(matrix: &mut Matrix, weight: f64, vector: &[f64]) {
    for (row, left) in matrix.iter_mut().zip(vector) {
        add_scaled(row, weight * left, vector);
    }
}

struct Point {
    coefficients: Vec<f64>,
    variance: f64,
}

/// Its axes are the free coefficients and then, with frailty, the logarithm of the variance.
#[derive(Clone, Copy)]
struct Regression<'a> {
    cohorts: &'a [Cohort],
    free: &'a [usize],
    has_frailty: bool,
}

/// The part of a cohort's log-likelihood that belongs to its units, and its derivatives by the
/// cohort's expected events (m) and by the logarithm of the variance (v).
#[derive(Default)]
struct UnitTerms {
    value: f64,
    by_m: f64,
    by_m_m: f64,
    by_v: f64,
    by_v_v: f64,
    by_m_v: f64,
}

impl UnitTerms {
    fn of(units: &[Unit], expected: f64, variance: f64) -> Self {
        let mut terms = Self::default();
        for unit in units {
            let (events, mean) = (f64::from(unit.events), unit.size * expected);
            let spread = 1.0 + variance * mean;
            let frailty = (1.0 + variance * events) / spread;
            let damped = if variance > 0.0 { (variance * mean).ln_1p() / variance } else { mean };
            let surprise = variance * (events - mean) / (spread * spread);
            terms.value -= (1.0 + variance * events) * damped;
            terms.by_m -= unit.size * frailty;
            terms.by_m_m += unit.size * unit.size * variance * frailty / spread;
            terms.by_v += damped - mean * frailty;
            terms.by_v_v += mean / spread - damped - mean * surprise;
            terms.by_m_v -= unit.size * surprise;
            for earlier in 1..unit.events {
                let term = f64::from(earlier) * variance;
                terms.value += term.ln_1p();
                terms.by_v += term / (1.0 + term);
                terms.by_v_v += term / (1.0 + term).powi(2);
            }
        }
        terms
    }
}

impl Likelihood for Regression<'_> {
    type Point = Point;

    fn value(&self, at: &Point) -> f64 {
        let of_cohort = |cohort: &Cohort| {
            let of_period = |(period, events): (&Period, &f64)| {
                events * dot(&period.covariates, &at.coefficients)
            };
            cohort.periods.iter().zip(&cohort.events).map(of_period).sum::<f64>()
                + UnitTerms::of(&cohort.units, cohort.expected(&at.coefficients), at.variance).value
        };
        self.cohorts.iter().map(of_cohort).sum()
    }

    fn curvature(&self, at: &Point) -> Curvature {
        let (last, axes) = (self.free.len(), self.free.len() + usize::from(self.has_frailty));
        let (mut gradient, mut information) = (vec![0.0; axes], vec![vec![0.0; axes]; axes]);
        let (mut covariates, mut slope) = (vec![0.0; last], vec![0.0; last]);
        for cohort in self.cohorts {
            let terms =
                UnitTerms::of(&cohort.units, cohort.expected(&at.coefficients), at.variance);
            slope.fill(0.0);
            for (period, events) in cohort.periods.iter().zip(&cohort.events) {
                covariates
                    .iter_mut()
                    .zip(self.free)
                    .for_each(|(value, index)| *value = period.covariates[*index]);
                let expected = period.exposure * period.rate(&at.coefficients);
                add_scaled(&mut slope, expected, &covariates);
                add_scaled(&mut gradient, events + terms.by_m * expected, &covariates);
                add_outer(&mut information, -terms.by_m * expected, &covariates);
            }
            add_outer(&mut information, -terms.by_m_m, &slope);
            if self.has_frailty {
                gradient[last] += terms.by_v;
                information[last][last] -= terms.by_v_v;
                add_scaled(&mut information[last], -terms.by_m_v, &slope);
                information
                    .iter_mut()
                    .zip(&slope)
                    .for_each(|(row, slope)| row[last] -= terms.by_m_v * slope);
            }
        }
        Curvature { value: self.value(at), gradient, information }
    }

    fn moved(&self, from: &Point, step: &[f64]) -> Point {
        let mut coefficients = from.coefficients.clone();
        self.free.iter().zip(step).for_each(|(index, part)| coefficients[*index] += part);
        Point {
            coefficients,
            variance: from.variance * step.get(self.free.len()).map_or(1.0, |part| part.exp()),
        }
    }
}
