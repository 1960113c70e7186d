//! Two structures that answer questions about a tree in logarithmic time.

use std::ops::Range;

/// Finds the nearest section at or above another whose time is within a bound.
pub struct Climber {
    steps: Vec<Step>,
}

#[derive(Clone, Copy)]
struct Step {
    time: f64,
    parent: u32,
    depth: u32,
    /// An ancestor, chosen so that any other is a logarithmic number of leaps and steps away.
    leap: u32,
    /// The least time among the sections that the leap leaves behind, this one included.
    least: f64,
}

impl Climber {
    /// Parents come before their children. A section at the source is within every bound.
    pub fn new(parents: &[Option<u32>], time_of: impl Fn(usize) -> f64) -> Self {
        let mut steps: Vec<Step> = Vec::with_capacity(parents.len());
        for (section, parent) in parents.iter().enumerate() {
            let Some(parent) = *parent else {
                let (own, time) = (section as u32, f64::NEG_INFINITY);
                steps.push(Step { time, parent: own, depth: 0, leap: own, least: time });
                continue;
            };
            let time = time_of(section);
            let first = steps[parent as usize];
            let second = steps[first.leap as usize];
            // Two leaps of one length join into one, as the digits of a skew binary number do.
            let joins =
                first.depth - second.depth == second.depth - steps[second.leap as usize].depth;
            let (leap, least) = match joins {
                true => (second.leap, time.min(first.least).min(second.least)),
                false => (parent, time),
            };
            steps.push(Step { time, parent, depth: first.depth + 1, leap, least });
        }
        Self { steps }
    }

    /// The first section on the way from `section` to the source whose time is at most `bound`.
    pub fn nearest_within(&self, mut section: usize, bound: f64) -> usize {
        loop {
            let step = &self.steps[section];
            if step.time <= bound || step.depth == 0 {
                return section;
            }
            section = if step.least > bound { step.leap } else { step.parent } as usize;
        }
    }
}

/// Sums over runs of sections, as a segment tree. Use either `add_at` with `sum_over`, or
/// `add_over` with `sum_at`.
///
/// A sum touches only what lies inside its run, so an empty run is exactly zero.
pub struct RunSums {
    nodes: Vec<f64>,
    count: usize,
}

impl RunSums {
    pub fn new(count: usize) -> Self {
        Self { nodes: vec![0.0; 2 * count], count }
    }

    pub fn add_at(&mut self, place: usize, value: f64) {
        self.holding(place).for_each(|node| self.nodes[node] += value);
    }

    pub fn sum_over(&self, run: Range<usize>) -> f64 {
        let mut sum = 0.0;
        covering(self.count, run, |node| sum += self.nodes[node]);
        sum
    }

    pub fn add_over(&mut self, run: Range<usize>, value: f64) {
        covering(self.count, run, |node| self.nodes[node] += value);
    }

    pub fn sum_at(&self, place: usize) -> f64 {
        self.holding(place).map(|node| self.nodes[node]).sum()
    }

    fn holding(&self, place: usize) -> impl Iterator<Item = usize> + use<> {
        std::iter::successors(Some(self.count + place), |node| (*node > 1).then_some(node / 2))
    }
}

/// Visits the fewest nodes that make up a run.
fn covering(count: usize, run: Range<usize>, mut visit: impl FnMut(usize)) {
    let (mut first, mut end) = (count + run.start, count + run.end);
    while first < end {
        if first % 2 == 1 {
            visit(first);
            first += 1;
        }
        if end % 2 == 1 {
            end -= 1;
            visit(end);
        }
        (first, end) = (first / 2, end / 2);
    }
}
