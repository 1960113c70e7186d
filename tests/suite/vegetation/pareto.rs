use gridkeep::numerics::pareto::{
    Archive, covers, crowding, dominates, hypervolume, non_dominated, normalised, ranks, thin,
};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Whole coordinates below `levels`, so that ties and repeats are common.
fn cloud<const M: usize>(seed: u64, count: usize, levels: u32) -> Vec<[f64; M]> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    (0..count).map(|_| std::array::from_fn(|_| f64::from(random.random_range(0..levels)))).collect()
}

fn peeled<const M: usize>(points: &[[f64; M]]) -> Vec<usize> {
    let mut ranks = vec![0; points.len()];
    let mut left: Vec<usize> = (0..points.len()).collect();
    while !left.is_empty() {
        let beaten =
            |index: &usize| left.iter().any(|other| dominates(&points[*other], &points[*index]));
        left = left.iter().copied().filter(beaten).collect();
        left.iter().for_each(|index| ranks[*index] += 1);
    }
    ranks
}

#[test]
fn ranks_match_peeling_for_any_number_of_objectives() {
    fn check<const M: usize>() {
        for seed in 0..40 {
            let points = cloud::<M>(seed, seed as usize * 3, [2, 5, 1000][seed as usize % 3]);
            let expected = peeled(&points);
            assert_eq!(ranks(&points), expected);
            let first = |index: &usize| {
                expected[*index] == 0 && !points[..*index].contains(&points[*index])
            };
            let mut best = non_dominated(&points);
            best.sort_unstable();
            assert_eq!(best, (0..points.len()).filter(first).collect::<Vec<_>>());
        }
    }
    check::<1>();
    check::<2>();
    check::<3>();
    check::<4>();
    check::<6>();
}

#[test]
fn crowding_is_the_scaled_distance_between_neighbours() {
    let points = [[0.0, 8.0], [9.0, 9.0], [1.0, 4.0], [3.0, 2.0], [4.0, 0.0]];
    assert_eq!(
        crowding(&points, &[0, 2, 3, 4]),
        [f64::INFINITY, 0.75 + 0.75, 0.75 + 0.5, f64::INFINITY]
    );
    assert!(crowding(&points, &[]).is_empty());
}

#[test]
fn hypervolume_matches_counting_cells() {
    for seed in 0..30 {
        let points = cloud::<3>(seed, seed as usize, 9);
        let cells = (0..7 * 8 * 6).map(|cell| [cell % 7, cell / 7 % 8, cell / 56].map(f64::from));
        let count = cells.filter(|cell| points.iter().any(|point| covers(point, cell))).count();
        assert_eq!(hypervolume(&points, &[7.0, 8.0, 6.0]), count as f64);
    }
    assert_eq!(hypervolume(&[[1.0, 2.0], [2.0, 1.0]], &[3.0, 4.0]), 5.0);
}

#[test]
fn thinning_keeps_the_ends_and_then_adds_the_most_volume() {
    let on_sphere =
        |point: &[f64; 3]| point.map(|own| -own / point.iter().map(|v| v * v).sum::<f64>().sqrt());
    let front = normalised(&cloud::<3>(5, 120, 100_000).iter().map(on_sphere).collect::<Vec<_>>());
    let volume = |kept: &[usize]| {
        hypervolume(&kept.iter().map(|index| front[*index]).collect::<Vec<_>>(), &[1.1; 3])
    };
    let mut kept = thin(&front, 3, &[]);
    assert!((0..3).all(|axis| kept.iter().any(|index| front[*index][axis] == 0.0)));
    for count in 4..25 {
        let best = (0..front.len())
            .map(|index| volume(&[&kept[..], &[index]].concat()))
            .fold(0.0, f64::max);
        kept = thin(&front, count, &[]);
        assert_eq!(kept.len(), count);
        assert!((volume(&kept) - best).abs() < 1e-12);
    }
}

#[test]
fn an_archive_holds_what_sorting_finds() {
    for seed in 0..30 {
        let points = cloud::<3>(seed, 200, [4, 30][seed as usize % 2]);
        let mut archive = Archive::default();
        points.iter().enumerate().for_each(|(index, point)| archive.offer(*point, || index));
        let mut kept: Vec<usize> = archive.into_entries().map(|(_, index)| index).collect();
        kept.sort_by(|left, right| points[*left].partial_cmp(&points[*right]).unwrap());
        assert_eq!(kept, non_dominated(&points));
    }
}
