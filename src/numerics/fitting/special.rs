//! Tails of the normal and gamma distributions as logarithms, which hold far beyond the point
//! where the chances themselves round to zero.

use std::f64::consts::{SQRT_2, TAU};

use statrs::function::erf::erfc;
use statrs::function::gamma::ln_gamma;

use crate::numerics::minimise::root;

/// Enough for a gamma shape of 10^8: both expansions need a few times its square root.
const MOST_TERMS: usize = 200_000;

pub fn ln_normal_density(z: f64) -> f64 {
    -0.5 * (z * z + TAU.ln())
}

pub fn ln_normal_survival(z: f64) -> f64 {
    if z < 0.0 {
        (-0.5 * erfc(-z / SQRT_2)).ln_1p()
    } else if z < 30.0 {
        (0.5 * erfc(z / SQRT_2)).ln()
    } else {
        let mills_denominator = (1..=8).rev().fold(z, |tail, term| z + f64::from(term) / tail);
        ln_normal_density(z) - mills_denominator.ln()
    }
}

/// The logarithm of the regularised upper incomplete gamma function.
pub fn ln_gamma_survival(shape: f64, ln_gamma_of_shape: f64, x: f64) -> f64 {
    if x <= 0.0 {
        return 0.0;
    }
    if !x.is_finite() {
        return -x;
    }
    let ln_front = shape * x.ln() - x - ln_gamma_of_shape;
    if x < shape + 1.0 {
        let (mut term, mut series) = (1.0 / shape, 1.0 / shape);
        for index in 1..MOST_TERMS {
            term *= x / (shape + index as f64);
            series += term;
            if term < series * f64::EPSILON {
                break;
            }
        }
        return (-(ln_front.exp() * series).min(1.0)).ln_1p();
    }
    // Legendre's continued fraction, by Lentz's method.
    let mut denominator = x + 1.0 - shape;
    let (mut forward, mut backward) = (f64::MAX, 1.0 / denominator);
    let mut fraction = backward;
    for index in 1..MOST_TERMS {
        let numerator = index as f64 * (shape - index as f64);
        denominator += 2.0;
        backward = 1.0 / (denominator + numerator * backward);
        forward = denominator + numerator / forward;
        fraction *= forward * backward;
        if (forward * backward - 1.0).abs() < 2.0 * f64::EPSILON {
            break;
        }
    }
    ln_front + fraction.ln()
}

/// The value below which this share of a gamma distribution of scale 1 lies. NaN without a shape.
pub fn gamma_quantile(shape: f64, share: f64) -> f64 {
    if !(shape > 0.0 && shape.is_finite()) {
        return f64::NAN;
    }
    let ln_gamma_of_shape = ln_gamma(shape);
    let excess =
        |ln_x: f64| 1.0 - ln_gamma_survival(shape, ln_gamma_of_shape, ln_x.exp()).exp() - share;
    let reach = 10.0 * (shape.sqrt() + 1.0);
    root(excess, (shape - reach).max(1e-300).ln(), (shape + reach).ln(), 1e-10)
        .map_or(0.0, f64::exp)
}
