//! The undominated points of a plane, in order.

/// Its steps rise in `x` and fall in `y`.
#[derive(Debug, Default, Clone)]
pub(super) struct Staircase {
    steps: Vec<(f64, f64)>,
}

impl Staircase {
    pub fn clear(&mut self) {
        self.steps.clear();
    }

    pub fn covers(&self, x: f64, y: f64) -> bool {
        self.steps[..self.steps.partition_point(|step| step.0 <= x)]
            .last()
            .is_some_and(|step| step.1 <= y)
    }

    /// Adds a point that is not covered, and drops the steps that it covers.
    pub fn insert(&mut self, x: f64, y: f64) {
        let covered = self.covered_by(x, y);
        if covered.is_empty() {
            self.steps.insert(covered.start, (x, y));
        } else {
            self.steps[covered.start] = (x, y);
            self.steps.drain(covered.start + 1..covered.end);
        }
    }

    /// The area up to `corner` that a point which is not covered would add.
    pub fn gain(&self, x: f64, y: f64, corner: (f64, f64)) -> f64 {
        let covered = self.covered_by(x, y);
        let mut ceiling = self.steps[..covered.start].last().map_or(corner.1, |step| step.1);
        let end = self.steps.get(covered.end).map_or(corner.0, |step| step.0);
        let (mut left, mut area) = (x, 0.0);
        for step in &self.steps[covered] {
            area += (step.0 - left) * (ceiling - y);
            (left, ceiling) = *step;
        }
        area + (end - left) * (ceiling - y)
    }

    fn covered_by(&self, x: f64, y: f64) -> std::ops::Range<usize> {
        let first = self.steps.partition_point(|step| step.0 < x);
        first..first + self.steps[first..].iter().take_while(|step| step.1 >= y).count()
    }
}
