//! The minimum and the root of a function of one number, by the methods of Brent (1973).
//!
//! A `tolerance` is a distance along the argument. For an argument that spans orders of
//! magnitude, search its logarithm, which makes the tolerance relative.

/// Far more than either method needs to exhaust a double.
const MOST_STEPS: usize = 500;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Minimum {
    /// Exactly `low` or `high` when the minimum is at a bound.
    pub at: f64,
    pub value: f64,
}

impl Minimum {
    /// NaN counts as infinity, so that a search backs away from it.
    fn of(function: &mut impl FnMut(f64) -> f64, at: f64) -> Self {
        let value = function(at);
        Self { at, value: if value.is_nan() { f64::INFINITY } else { value } }
    }

    fn or_lower(self, other: Self) -> Self {
        if other.value < self.value { other } else { self }
    }
}

/// The least value from `low` to `high`, bounds included, of a function with one dip.
pub fn minimum(
    mut function: impl FnMut(f64) -> f64,
    low: f64,
    high: f64,
    tolerance: f64,
) -> Minimum {
    let at_bound = Minimum::of(&mut function, low).or_lower(Minimum::of(&mut function, high));
    let start = Minimum::of(&mut function, low + GOLDEN * (high - low));
    at_bound.or_lower(descend(&mut function, low, high, start, tolerance))
}

/// As [`minimum`], for a function that may have several dips: tries the ends of `steps` equal
/// steps, then refines every dip that they show.
pub fn scanned_minimum(
    mut function: impl FnMut(f64) -> f64,
    low: f64,
    high: f64,
    steps: usize,
    tolerance: f64,
) -> Minimum {
    let steps = steps.max(1);
    let place = |step: usize| {
        if step >= steps { high } else { low + (high - low) * step as f64 / steps as f64 }
    };
    let grid: Vec<Minimum> =
        (0..=steps).map(|step| Minimum::of(&mut function, place(step))).collect();
    let mut best = grid.iter().copied().fold(grid[0], Minimum::or_lower);
    for (step, point) in grid.iter().enumerate() {
        let (before, after) = (grid[step.saturating_sub(1)], grid[steps.min(step + 1)]);
        if (step == 0 || point.value < before.value) && point.value <= after.value {
            best = best.or_lower(descend(&mut function, before.at, after.at, *point, tolerance));
        }
    }
    best
}

const GOLDEN: f64 = 0.381_966_011_250_105_1;

/// Parabolas through the three best points, with golden sections whenever those make slow progress.
fn descend(
    function: &mut impl FnMut(f64) -> f64,
    mut low: f64,
    mut high: f64,
    start: Minimum,
    tolerance: f64,
) -> Minimum {
    let (mut best, mut second, mut third) = (start, start, start);
    let (mut step, mut earlier_step) = (0.0_f64, 0.0_f64);
    for _ in 0..MOST_STEPS {
        let middle = 0.5 * (low + high);
        let least_step = 0.5 * tolerance + 2.0 * f64::EPSILON * best.at.abs() + f64::MIN_POSITIVE;
        if (best.at - low).max(high - best.at) <= 2.0 * least_step {
            break;
        }
        let near = (best.at - second.at) * (best.value - third.value);
        let far = (best.at - third.at) * (best.value - second.value);
        let to_vertex =
            ((best.at - second.at) * near - (best.at - third.at) * far) / (2.0 * (far - near));
        let vertex = best.at + to_vertex;
        if earlier_step.abs() > least_step
            && to_vertex.abs() < 0.5 * earlier_step.abs()
            && low < vertex
            && vertex < high
        {
            earlier_step = step;
            let is_by_a_bound = (vertex - low).min(high - vertex) < 2.0 * least_step;
            step = if is_by_a_bound { least_step.copysign(middle - best.at) } else { to_vertex };
        } else {
            earlier_step = if best.at < middle { high - best.at } else { low - best.at };
            step = GOLDEN * earlier_step;
        }
        let tried = Minimum::of(function, best.at + step.abs().max(least_step).copysign(step));
        if tried.value < best.value {
            *(if tried.at < best.at { &mut high } else { &mut low }) = best.at;
            (third, second, best) = (second, best, tried);
        } else {
            *(if tried.at < best.at { &mut low } else { &mut high }) = tried.at;
            if tried.value <= second.value || second.at == best.at {
                (third, second) = (second, tried);
            } else if tried.value <= third.value || third.at == best.at || third.at == second.at {
                third = tried;
            }
        }
    }
    best
}

/// Where the function crosses zero between `low` and `high`. `None` if it has the same sign at
/// both, or gives NaN.
pub fn root(
    mut function: impl FnMut(f64) -> f64,
    low: f64,
    high: f64,
    tolerance: f64,
) -> Option<f64> {
    let mut probe = |at: f64| Some((at, function(at))).filter(|(_, value)| !value.is_nan());
    // The root stays between `best` and `opposite`.
    let (mut previous, mut best) = (probe(low)?, probe(high)?);
    if previous.1 == 0.0 {
        return Some(low);
    }
    if best.1 != 0.0 && (previous.1 > 0.0) == (best.1 > 0.0) {
        return None;
    }
    let mut opposite = previous;
    let (mut step, mut earlier_step) = (high - low, high - low);
    for _ in 0..MOST_STEPS {
        if opposite.1.abs() < best.1.abs() {
            (previous, best, opposite) = (best, opposite, best);
        }
        let least_step = 0.5 * tolerance + 2.0 * f64::EPSILON * best.0.abs() + f64::MIN_POSITIVE;
        let half = 0.5 * (opposite.0 - best.0);
        if best.1 == 0.0 || half.abs() <= least_step {
            break;
        }
        let guess = interpolated_step(previous, best, opposite);
        let is_promising = earlier_step.abs() >= least_step
            && previous.1.abs() > best.1.abs()
            && guess * half.signum() > 0.0
            && guess.abs() < (1.5 * half.abs() - least_step).min(0.5 * earlier_step.abs());
        (earlier_step, step) = if is_promising { (step, guess) } else { (half, half) };
        previous = best;
        best = probe(best.0 + step.abs().max(least_step).copysign(half))?;
        if (best.1 > 0.0) == (opposite.1 > 0.0) {
            opposite = previous;
            (step, earlier_step) = (best.0 - previous.0, best.0 - previous.0);
        }
    }
    Some(best.0)
}

/// From `best` to the zero of the inverse parabola through three points, or of the secant through
/// two.
fn interpolated_step(previous: (f64, f64), best: (f64, f64), opposite: (f64, f64)) -> f64 {
    if previous.0 == opposite.0 {
        return (previous.0 - best.0) * best.1 / (best.1 - previous.1);
    }
    let term = |point: (f64, f64), other: (f64, f64)| {
        (point.0 - best.0) * (best.1 / (best.1 - point.1)) * (other.1 / (other.1 - point.1))
    };
    term(previous, opposite) + term(opposite, previous)
}
