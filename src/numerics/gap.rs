//! The one definition of how close to the best a result is proved to be.

/// How far `value` lies above a lower bound, as a share of that bound. So a result with a gap of
/// 0.01 is at most 1% worse than the best. Infinite if a bound of zero or less falls short.
pub fn gap(value: f64, bound: f64) -> f64 {
    if value <= bound {
        0.0
    } else if bound > 0.0 {
        (value - bound) / bound
    } else {
        f64::INFINITY
    }
}

/// The same distance as a share of the value, which is how other solvers take their gap.
pub fn as_share_of_value(gap: f64) -> f64 {
    gap / (1.0 + gap)
}
