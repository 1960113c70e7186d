//! Sets of points under several objectives, all minimised. No coordinate may be NaN.
//!
//! `archive` keeps the points that nothing dominates, `sorting` ranks a population into fronts, and
//! `volume` measures a front.

mod archive;
mod sorting;
mod staircase;
mod volume;

pub use archive::Archive;
pub use sorting::{crowding, fronts, non_dominated, ranks};
pub use volume::{hypervolume, thin};

/// No worse in any objective.
pub fn covers<const M: usize>(point: &[f64; M], other: &[f64; M]) -> bool {
    point.iter().zip(other).all(|(own, theirs)| own <= theirs)
}

/// No worse in any objective, and better in one.
pub fn dominates<const M: usize>(point: &[f64; M], other: &[f64; M]) -> bool {
    covers(point, other) && point != other
}

/// The points with each objective scaled to run from 0 to 1. One that never varies becomes 0.
pub fn normalised<const M: usize>(points: &[[f64; M]]) -> Vec<[f64; M]> {
    let ranges: [(f64, f64); M] = std::array::from_fn(|axis| {
        let values = || points.iter().map(|point| point[axis]);
        let least = values().fold(f64::INFINITY, f64::min);
        (least, (values().fold(least, f64::max) - least).max(f64::MIN_POSITIVE))
    });
    points
        .iter()
        .map(|point| std::array::from_fn(|axis| (point[axis] - ranges[axis].0) / ranges[axis].1))
        .collect()
}

/// Pads a point of fewer than three objectives, so that one sweep serves them all.
fn in_three<const M: usize>(point: &[f64; M], padding: f64) -> [f64; 3] {
    std::array::from_fn(|axis| point.get(axis).copied().unwrap_or(padding))
}
