//! The undominated points seen so far, each with what gave it.

use super::covers;

/// Kept in order of the first objective. Where the objectives pull the same way, whatever covers a
/// point lies just before it, so most offers are refused in a few steps.
#[derive(Debug, Clone)]
pub struct Archive<T, const M: usize> {
    points: Vec<[f64; M]>,
    items: Vec<T>,
    /// Points looked at, as a measure of work.
    steps: usize,
}

impl<T, const M: usize> Default for Archive<T, M> {
    fn default() -> Self {
        Self { points: Vec::new(), items: Vec::new(), steps: 0 }
    }
}

impl<T, const M: usize> Archive<T, M> {
    pub fn points(&self) -> &[[f64; M]] {
        &self.points
    }

    pub fn items_mut(&mut self) -> &mut [T] {
        &mut self.items
    }

    pub fn steps(&self) -> usize {
        self.steps
    }

    pub fn into_entries(self) -> impl Iterator<Item = ([f64; M], T)> {
        self.points.into_iter().zip(self.items)
    }

    pub fn covers(&mut self, point: &[f64; M]) -> bool {
        let end = self.points.partition_point(|other| other[0] <= point[0]);
        let found = self.points[..end].iter().rposition(|other| covers(other, point));
        self.steps += self.points.len().max(1).ilog2() as usize + end - found.unwrap_or(0);
        found.is_some()
    }

    /// True if points lie within `grain` of this one in every objective, and it covers none of
    /// them.
    pub fn crowds(&mut self, point: &[f64; M], grain: &[f64; M]) -> bool {
        let first = self.points.partition_point(|other| other[0] < point[0] - grain[0]);
        let mut is_crowded = false;
        for other in self.points[first..].iter().take_while(|other| other[0] <= point[0] + grain[0])
        {
            self.steps += 1;
            if (0..M).all(|axis| (other[axis] - point[axis]).abs() <= grain[axis]) {
                if covers(point, other) {
                    return false;
                }
                is_crowded = true;
            }
        }
        is_crowded
    }

    /// Adds the point unless it is covered, and drops those that it covers.
    pub fn offer(&mut self, point: [f64; M], item: impl FnOnce() -> T) {
        if self.covers(&point) {
            return;
        }
        let place = self.points.partition_point(|other| other[0] < point[0]);
        self.steps += 2 * (self.points.len() - place);
        let mut kept = place;
        for index in place..self.points.len() {
            if !covers(&point, &self.points[index]) {
                if kept != index {
                    self.points.swap(kept, index);
                    self.items.swap(kept, index);
                }
                kept += 1;
            }
        }
        self.points.truncate(kept);
        self.items.truncate(kept);
        self.points.insert(place, point);
        self.items.insert(place, item());
    }
}
