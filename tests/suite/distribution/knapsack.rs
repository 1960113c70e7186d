//! The knapsack against brute force.

use gridkeep::numerics::knapsack::{Effort, Groups, Listed, Request, Solution, Tag, Task, solve};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Keeps its list to itself, so that the solver must generate the options.
struct Hidden<'a>(&'a Listed);

impl Groups for Hidden<'_> {
    fn rows(&self) -> usize {
        self.0.rows()
    }

    fn count(&self) -> usize {
        self.0.count()
    }

    fn list(
        &self,
        groups: &mut dyn Iterator<Item = usize>,
        request: &Request,
        out: &mut Listed,
    ) -> f64 {
        self.0.list(groups, request, out)
    }

    fn add_figures(&self, group: usize, tag: Tag, copies: f64, sums: &mut [f64]) {
        self.0.add_figures(group, tag, copies, sums);
    }
}

fn random_case(seed: u64) -> (Listed, Task) {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let rows = random.random_range(0..=5);
    // Small whole numbers make ties, and rows that are exactly full.
    let is_whole = random.random_bool(0.5);
    let mut listed = Listed::new(rows);
    let mut members = 0;
    while members < 6 {
        let copies = random.random_range(1..=3).min(7 - members);
        members += copies;
        listed.add_group(copies);
        for tag in 0..random.random_range(1..=4) {
            let mut figure = || {
                if is_whole {
                    f64::from(random.random_range(0..4))
                } else {
                    random.random_range(0.0..3.0)
                }
            };
            listed.add_option(tag, &(0..=rows).map(|_| figure()).collect::<Vec<_>>());
        }
    }
    let mut capacities: Vec<f64> =
        (0..rows).map(|_| f64::from(random.random_range(7..15))).collect();
    let peak_rows: Vec<usize> =
        if seed.is_multiple_of(3) { (0..rows.div_ceil(2)).collect() } else { Vec::new() };
    peak_rows.iter().for_each(|&row| capacities[row] = -1.0);
    (listed, Task { capacities, peak_rows, ..Task::default() })
}

fn value(task: &Task, sums: &[f64]) -> f64 {
    let excess = |row: usize| sums[row + 1] - task.capacities[row];
    if (0..task.capacities.len()).any(|row| !task.peak_rows.contains(&row) && excess(row) > 1e-9) {
        return f64::INFINITY;
    }
    task.peak_rows.iter().map(|&row| excess(row)).reduce(f64::max).unwrap_or(sums[0])
}

fn brute_force(listed: &Listed, task: &Task) -> f64 {
    let mut all = vec![vec![0.0; listed.rows() + 1]];
    for group in (0..listed.count()).flat_map(|group| vec![group; listed.copies(group)]) {
        let add = |sums: &Vec<f64>, option| {
            sums.iter().zip(listed.figures(option)).map(|(a, b)| a + b).collect()
        };
        all = all
            .iter()
            .flat_map(|sums| listed.options(group).map(move |option| add(sums, option)))
            .collect();
    }
    all.iter().map(|sums| value(task, sums)).fold(f64::INFINITY, f64::min)
}

fn true_value(listed: &Listed, task: &Task, solution: &Solution) -> f64 {
    let Some(best) = &solution.best else { return f64::INFINITY };
    let (mut sums, mut copies) = (vec![0.0; listed.rows() + 1], vec![0; listed.count()]);
    for pick in &best.picks {
        listed.add_figures(pick.group, pick.tag, pick.copies as f64, &mut sums);
        copies[pick.group] += pick.copies;
    }
    assert_eq!(copies, (0..listed.count()).map(|group| listed.copies(group)).collect::<Vec<_>>());
    assert!((value(task, &sums) - best.value).abs() < 1e-9);
    best.value
}

#[test]
fn it_equals_brute_force_with_listed_or_generated_options() {
    let effort = Effort { gap: 0.0, absolute_gap: 0.0, work: u64::MAX / 2, stopped: &|| false };
    for seed in 0..1500 {
        let (listed, task) = random_case(seed);
        let optimum = brute_force(&listed, &task);
        for solution in [solve(&listed, &task, &effort), solve(&Hidden(&listed), &task, &effort)] {
            for found in [true_value(&listed, &task, &solution), solution.bound] {
                assert!(
                    found == optimum || (found - optimum).abs() < 1e-7,
                    "seed {seed}: {found} for {optimum}"
                );
            }
        }
    }
}

/// Jobs that may be done in any of the years, each with the same budget. The cost goes by how often
/// each is done.
fn packing(seed: u64) -> (Listed, Task) {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let (years, jobs) = [(2, 7), (3, 5), (4, 4)][seed as usize % 3];
    let (mut listed, mut left) = (Listed::new(years), jobs);
    while left > 0 {
        let copies = if random.random_bool(0.2) { left.min(2) } else { 1 };
        left -= copies;
        listed.add_group(copies);
        let size = f64::from(random.random_range(2..12));
        let (harm, multiplier) =
            (size * random.random_range(0.7..1.4), random.random_range(0.5..0.9_f64));
        for done in 0..1_u32 << years {
            let loads = (0..years).map(|year| size * f64::from(done >> year & 1));
            let cost = harm * multiplier.powi(done.count_ones() as i32);
            listed.add_option(done.into(), &std::iter::once(cost).chain(loads).collect::<Vec<_>>());
        }
    }
    let capacities = vec![f64::from(random.random_range(8..20)); years];
    (listed, Task { capacities, ..Task::default() })
}

#[test]
fn it_equals_brute_force_where_rows_can_trade_places() {
    let effort = Effort { gap: 0.0, absolute_gap: 0.0, work: u64::MAX / 2, stopped: &|| false };
    for seed in 0..150 {
        let (listed, plain) = packing(seed);
        let optimum = brute_force(&listed, &plain);
        let ordered = Task { alike_rows: (0..listed.rows()).collect(), ..plain.clone() };
        for task in [plain, ordered] {
            let solution = solve(&listed, &task, &effort);
            for found in [true_value(&listed, &task, &solution), solution.bound] {
                assert!((found - optimum).abs() < 1e-7, "seed {seed}: {found} for {optimum}");
            }
        }
    }
}

#[test]
fn its_bound_holds_when_it_stops_early() {
    for seed in 2000..2500 {
        let (listed, task) = random_case(seed);
        let optimum = brute_force(&listed, &task);
        for (gap, work) in [(0.2, 1 << 30), (0.0, 0), (0.0, 8000), (0.0, 200_000)] {
            let effort = Effort { gap, absolute_gap: 0.0, work, stopped: &|| false };
            for solution in
                [solve(&listed, &task, &effort), solve(&Hidden(&listed), &task, &effort)]
            {
                assert!(solution.bound <= optimum + 1e-9, "seed {seed}");
                let found = true_value(&listed, &task, &solution);
                assert!(
                    found >= optimum - 1e-9 && (gap == 0.0 || found <= solution.bound * 1.2 + 1e-9),
                    "seed {seed}"
                );
            }
        }
    }
}
