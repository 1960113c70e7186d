//! The volume that a front dominates, and the few points that keep most of it.

use std::collections::BinaryHeap;

use super::staircase::Staircase;
use super::{in_three, normalised};

/// The reference point for thinning, where the front spans 0 to 1.
const BEYOND_THE_WORST: f64 = 1.1;

/// The volume between the points and `reference`, for up to three objectives.
pub fn hypervolume<const M: usize>(points: &[[f64; M]], reference: &[f64; M]) -> f64 {
    const { assert!(M <= 3) };
    let reference = in_three(reference, 1.0);
    let mut inside: Vec<[f64; 3]> = points.iter().map(|point| in_three(point, 0.0)).collect();
    inside.retain(|point| point.iter().zip(&reference).all(|(own, limit)| own < limit));
    inside.sort_unstable_by(|left, right| left[2].total_cmp(&right[2]));
    let mut staircase = Staircase::default();
    let mut volume = 0.0;
    for [x, y, z] in inside {
        if !staircase.covers(x, y) {
            volume += staircase.gain(x, y, (reference[0], reference[1])) * (reference[2] - z);
            staircase.insert(x, y);
        }
    }
    volume
}

/// The positions, in order, of at most `count` points of a front of up to three objectives: the
/// best in each objective, those `wanted`, and then whichever adds most hypervolume, one at a time.
pub fn thin<const M: usize>(front: &[[f64; M]], count: usize, wanted: &[usize]) -> Vec<usize> {
    const { assert!(M <= 3) };
    if front.len() <= count {
        return (0..front.len()).collect();
    }
    let points: Vec<[f64; 3]> =
        normalised(front).iter().map(|point| in_three(point, 0.0)).collect();
    let mut chosen = Chosen::default();
    let best = |axis: usize| {
        (0..points.len()).min_by(|left, right| points[*left][axis].total_cmp(&points[*right][axis]))
    };
    for position in (0..M).filter_map(best).chain(wanted.iter().copied()) {
        if chosen.positions.len() < count && !chosen.positions.contains(&position) {
            chosen.add(position, points[position]);
        }
    }
    // A gain only shrinks as points are chosen, so a stale one is an upper bound. The bits of
    // numbers above zero sort as the numbers do.
    let others = (0..points.len()).filter(|index| !chosen.positions.contains(index));
    let mut queue: BinaryHeap<(u64, usize)> = others.map(|index| (u64::MAX, index)).collect();
    while chosen.positions.len() < count
        && let Some((_, index)) = queue.pop()
    {
        let entry = (chosen.gain(points[index]).to_bits(), index);
        if queue.peek().is_some_and(|next| *next > entry) {
            queue.push(entry);
        } else {
            chosen.add(index, points[index]);
        }
    }
    chosen.positions.sort_unstable();
    chosen.positions
}

#[derive(Default)]
struct Chosen {
    positions: Vec<usize>,
    /// In order of the last objective.
    points: Vec<[f64; 3]>,
    shadow: Staircase,
}

impl Chosen {
    fn add(&mut self, position: usize, point: [f64; 3]) {
        self.positions.push(position);
        self.points.insert(self.points.partition_point(|other| other[2] < point[2]), point);
    }

    /// The volume that `point` alone would dominate: its box, swept upwards as the others shade it.
    fn gain(&mut self, point: [f64; 3]) -> f64 {
        self.shadow.clear();
        // Most of the shade comes from the two points that cut a whole side off the box.
        let mut corner = (BEYOND_THE_WORST, BEYOND_THE_WORST);
        let (below, above) =
            self.points.split_at(self.points.partition_point(|other| other[2] <= point[2]));
        for other in below {
            corner.0 = if other[1] <= point[1] { corner.0.min(other[0]) } else { corner.0 };
            corner.1 = if other[0] <= point[0] { corner.1.min(other[1]) } else { corner.1 };
        }
        if corner.0 <= point[0] {
            return 0.0;
        }
        let mut area = (corner.0 - point[0]) * (corner.1 - point[1]);
        let (mut level, mut volume) = (point[2], 0.0);
        for other in
            below.iter().chain(above).filter(|other| other[0] < corner.0 && other[1] < corner.1)
        {
            let [x, y, z] = std::array::from_fn(|axis| other[axis].max(point[axis]));
            if self.shadow.covers(x, y) {
                continue;
            }
            volume += area * (z - level);
            level = z;
            if (x, y) == (point[0], point[1]) {
                return volume.max(0.0);
            }
            area -= self.shadow.gain(x, y, corner);
            self.shadow.insert(x, y);
        }
        (volume + area * (BEYOND_THE_WORST - level)).max(0.0)
    }
}
