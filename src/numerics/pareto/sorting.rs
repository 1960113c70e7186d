//! Non-dominated sorting and crowding distance (Deb and others, 2002).

use std::cmp::Ordering;

use super::in_three;
use super::staircase::Staircase;

/// Each point's front: 0 if nothing dominates it, else one more than the last front that does.
///
/// It takes O(n log² n) comparisons for up to three objectives, and O(n logᴹ n) for more.
pub fn ranks<const M: usize>(points: &[[f64; M]]) -> Vec<usize> {
    let sorted = sorted(points);
    let mut distinct: Vec<[f64; M]> = sorted.iter().map(|(point, _)| *point).collect();
    distinct.dedup();
    let distinct_ranks = if M <= 3 { sweep(&distinct) } else { Division::rank(&distinct) };
    let mut ranks = vec![0; points.len()];
    for (equals, rank) in sorted.chunk_by(|left, right| left.0 == right.0).zip(distinct_ranks) {
        equals.iter().for_each(|(_, index)| ranks[*index] = rank);
    }
    ranks
}

/// The positions of the points in each front, the best front first.
pub fn fronts<const M: usize>(points: &[[f64; M]]) -> Vec<Vec<usize>> {
    let ranks = ranks(points);
    let mut fronts = vec![Vec::new(); ranks.iter().max().map_or(0, |last| last + 1)];
    for (index, rank) in ranks.into_iter().enumerate() {
        fronts[rank].push(index);
    }
    fronts
}

/// The positions of the points that nothing dominates, in lexicographic order of the points.
/// Of equal points only the first is kept.
pub fn non_dominated<const M: usize>(points: &[[f64; M]]) -> Vec<usize> {
    let ranks = ranks(points);
    let mut best = sorted(points);
    best.dedup_by_key(|(point, _)| *point);
    best.into_iter().map(|(_, index)| index).filter(|index| ranks[*index] == 0).collect()
}

/// For each member of `front`, the sum over the objectives of the distance between its two
/// neighbours, as a share of the front's span. It is infinite at the ends.
pub fn crowding<const M: usize>(points: &[[f64; M]], front: &[usize]) -> Vec<f64> {
    let mut distances = vec![0.0; front.len()];
    let mut line: Vec<(f64, usize)> = Vec::with_capacity(front.len());
    for axis in 0..M {
        line.clear();
        line.extend(front.iter().map(|index| &points[*index]).map(|point| point[axis]).zip(0..));
        line.sort_by(|left, right| left.0.total_cmp(&right.0));
        let (Some(first), Some(last)) = (line.first(), line.last()) else { break };
        let span = last.0 - first.0;
        distances[first.1] = f64::INFINITY;
        distances[last.1] = f64::INFINITY;
        if span > 0.0 {
            line.windows(3)
                .for_each(|three| distances[three[1].1] += (three[2].0 - three[0].0) / span);
        }
    }
    distances
}

/// In this order a point can be dominated only by those before it.
fn sorted<const M: usize>(points: &[[f64; M]]) -> Vec<([f64; M], usize)> {
    let mut sorted: Vec<([f64; M], usize)> = points.iter().copied().zip(0..).collect();
    sorted.sort_unstable_by(|left, right| left.partial_cmp(right).unwrap_or(Ordering::Equal));
    sorted
}

/// Keeps each front as a staircase in the last two objectives. A point that one front covers is
/// covered by all before it, so its own is found by bisection.
fn sweep<const M: usize>(distinct: &[[f64; M]]) -> Vec<usize> {
    let mut fronts: Vec<Staircase> = Vec::new();
    let place = |point: &[f64; M]| {
        let [_, x, y] = in_three(point, 0.0);
        let rank = fronts.partition_point(|front| front.covers(x, y));
        if rank == fronts.len() {
            fronts.push(Staircase::default());
        }
        fronts[rank].insert(x, y);
        rank
    };
    distinct.iter().map(place).collect()
}

/// Divide and conquer, one objective at a time (after Jensen, 2003).
struct Division<'a, const M: usize> {
    points: &'a [[f64; M]],
    ranks: Vec<usize>,
}

/// A point that is being ranked, or one whose rank is settled and may raise the others'.
#[derive(Clone, Copy)]
struct Entry {
    index: usize,
    is_open: bool,
}

impl<'a, const M: usize> Division<'a, M> {
    fn rank(points: &'a [[f64; M]]) -> Vec<usize> {
        let mut division = Self { points, ranks: vec![0; points.len()] };
        division.settle(0, points.len());
        division.ranks
    }

    fn settle(&mut self, first: usize, end: usize) {
        if end - first < 2 {
            return;
        }
        let middle = first.midpoint(end);
        self.settle(first, middle);
        self.raise(
            (first..end).map(|index| Entry { index, is_open: index >= middle }).collect(),
            1,
        );
        self.settle(middle, end);
    }

    /// Every settled entry is known to be no worse than every open one before `axis`.
    fn raise(&mut self, mut entries: Vec<Entry>, axis: usize) {
        let key = |entry: &Entry| (self.points[entry.index][axis], entry.is_open);
        entries.sort_unstable_by(|left, right| {
            key(left).partial_cmp(&key(right)).unwrap_or(Ordering::Equal)
        });
        if axis + 1 < M {
            return self.split(&entries, axis);
        }
        let mut least = 0;
        for Entry { index, is_open } in entries {
            if is_open {
                self.ranks[index] = self.ranks[index].max(least);
            } else {
                least = least.max(self.ranks[index] + 1);
            }
        }
    }

    fn split(&mut self, entries: &[Entry], axis: usize) {
        if entries.iter().all(|entry| entry.is_open == entries[0].is_open) {
            return;
        }
        let (low, high) = entries.split_at(entries.len() / 2);
        self.split(low, axis);
        self.split(high, axis);
        let across = low
            .iter()
            .filter(|entry| !entry.is_open)
            .chain(high.iter().filter(|entry| entry.is_open));
        self.raise(across.copied().collect(), axis + 1);
    }
}
