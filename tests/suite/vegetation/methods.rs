//! Both methods against brute force, which has its own evaluator.

use gridkeep::numerics::pareto::{covers, dominates, hypervolume, non_dominated};
use gridkeep::plan::vegetation::{
    Feeder, Objectives, Plan, Problem, Quarters, Rule, baselines, nsga2, select, sweep,
};
use gridkeep::progress::Progress;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn generated(seed: u64, feeders: usize, periods: usize, regrowth: Option<f64>) -> Problem {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let feeder = |index: usize| {
        let length_km = f64::from(random.random_range(8..50));
        Feeder {
            name: format!("F{index:03}"),
            part: None,
            length_km,
            trim_cost: length_km * f64::from(random.random_range(900..1200)),
            fault_cost: random.random_range(4e3..4e4),
            customer_share: random.random_range(0.2..1.8) / feeders as f64,
            risk: (0..periods).map(|_| random.random_range(0.1..0.9)).collect(),
            age: random.random_bool(0.5).then(|| random.random_range(0.0..6.0)),
            rule: Rule::default(),
        }
    };
    let feeders: Vec<Feeder> = (0..feeders).map(feeder).collect();
    let km_limits = (0..periods).map(|_| f64::from(random.random_range(45..75))).collect();
    Problem { feeders, km_limits, budget: None, regrowth }
}

/// Odd seeds have a budget, and every third has work forced and forbidden.
fn restricted(seed: u64, mut problem: Problem) -> Problem {
    problem.budget = (seed % 2 == 1).then_some(130_000.0);
    if seed.is_multiple_of(3) {
        problem.feeders[0].rule.forced = Quarters::only(1);
        problem.feeders[1].rule.is_due = true;
        problem.feeders[1].rule.forbidden = Quarters::only(2);
    }
    problem
}

/// One feeder's objectives, by following its trees from quarter to quarter.
fn walk(problem: &Problem, feeder: &Feeder, trims: Quarters) -> Objectives {
    let growth = problem.regrowth.map_or(0.0, f64::recip);
    let mut height = problem.regrowth.and(feeder.age).map_or(1.0, |age| (age + 0.5) * growth);
    let mut faults = 0.0;
    for (quarter, risk) in feeder.risk.iter().enumerate() {
        faults += risk * height.min(1.0) * if trims.has(quarter) { 0.5 } else { 1.0 };
        height = growth + if trims.has(quarter) { 0.0 } else { height };
    }
    [
        trims.count() as f64 * feeder.trim_cost,
        faults * feeder.fault_cost,
        faults * feeder.customer_share,
    ]
}

fn brute_force(problem: &Problem) -> Vec<Objectives> {
    let mut partial = vec![([0.0; 3], problem.km_limits.clone())];
    for feeder in &problem.feeders {
        let mut longer = Vec::new();
        for trims in Quarters::first(problem.periods()).subsets() {
            if !feeder.rule.permits(trims) || trims.count() > 1 && problem.regrowth.is_none() {
                continue;
            }
            let own = walk(problem, feeder, trims);
            for (sum, room) in partial
                .iter()
                .filter(|(_, room)| trims.iter().all(|at| room[at] >= feeder.length_km))
            {
                let mut room = room.clone();
                trims.iter().for_each(|quarter| room[quarter] -= feeder.length_km);
                longer.push((std::array::from_fn(|axis| sum[axis] + own[axis]), room));
            }
        }
        partial = longer;
    }
    let within_budget = |point: &Objectives| problem.budget.is_none_or(|budget| point[0] <= budget);
    let points: Vec<Objectives> =
        partial.into_iter().map(|(point, _)| point).filter(within_budget).collect();
    non_dominated(&points).into_iter().map(|index| points[index]).collect()
}

fn points(plans: &[Plan]) -> Vec<Objectives> {
    plans.iter().map(|plan| plan.objectives).collect()
}

#[track_caller]
fn assert_same_front(found: &[Plan], expected: &[Objectives]) {
    assert_eq!(found.len(), expected.len());
    for (plan, point) in found.iter().zip(expected) {
        assert!(
            (0..3).all(|axis| (plan.objectives[axis] - point[axis]).abs() <= 1e-9 * point[axis]),
            "{plan:?} {point:?}"
        );
    }
}

fn parameters(points: usize) -> sweep::Parameters {
    sweep::Parameters { points, gap: 1e-4, effort: 0.1, seed: 1, starts: Vec::new() }
}

fn default_front(problem: &Problem, points: usize) -> sweep::Front {
    sweep::solve(problem, &parameters(points), &Progress::default())
}

fn evolved(problem: &Problem, population: usize, generations: usize) -> Vec<Plan> {
    let parameters =
        nsga2::Parameters { population, generations, crossover: 0.9, mutation: 0.04, seed: 1 };
    select(problem, nsga2::evolve(problem, &parameters, &Progress::default()), 2000)
}

#[test]
fn on_six_feeders_both_methods_find_the_whole_front() {
    for seed in 0..6 {
        let problem = restricted(seed, generated(seed, 6, 4, None));
        let expected = brute_force(&problem);
        assert!(expected.len() > 3);
        let front = default_front(&problem, 2000);
        assert!(front.is_proved);
        assert_same_front(&front.plans, &expected);
        assert_same_front(&evolved(&problem, 300, 100), &expected);
    }
}

#[test]
fn with_regrowth_both_methods_find_the_whole_front() {
    for seed in 0..4 {
        let problem = restricted(seed, generated(seed, 3, 5, Some(2.5)));
        let expected = brute_force(&problem);
        assert_same_front(&default_front(&problem, 2000).plans, &expected);
        assert_same_front(&evolved(&problem, 400, 100), &expected);
    }
}

/// Small problems are listed whole, so the search that large ones get is called by itself.
#[test]
fn the_search_nears_the_true_front_and_its_gaps_are_valid() {
    let sizes = [(6, 4, None), (8, 4, None), (4, 4, Some(3.0)), (3, 7, Some(3.0))];
    for seed in 0..12 {
        let (feeders, periods, regrowth) = sizes[seed as usize % 4];
        let problem = restricted(seed, generated(seed, feeders, periods, regrowth));
        let truth = brute_force(&problem);
        let front = sweep::search(&problem, &parameters(100), &Progress::default());
        let corner: Objectives = std::array::from_fn(|axis| {
            1.1 * truth.iter().map(|point| point[axis]).fold(0.0, f64::max)
        });
        let share = hypervolume(&points(&front.plans), &corner) / hypervolume(&truth, &corner);
        assert!((0.995..1.0 + 1e-9).contains(&share), "seed {seed}: {share}");
        for (plan, gap) in front.plans.iter().zip(&front.gaps) {
            let [trimming, energy, unreliability] = plan.objectives;
            let forbidden = [trimming, energy * (1.0 - gap - 1e-9), unreliability];
            assert!(
                !truth.iter().any(|point| covers(point, &forbidden)),
                "seed {seed}: {plan:?} within {gap}"
            );
        }
        for (axis, gap) in [1, 2].into_iter().zip(front.end_gaps.unwrap()) {
            let least = |points: &[Objectives]| {
                points.iter().map(|point| point[axis]).fold(f64::INFINITY, f64::min)
            };
            assert!(
                least(&points(&front.plans)) * (1.0 - gap - 1e-9) <= least(&truth),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn branching_brings_every_plan_of_a_few_feeders_to_the_true_front() {
    for seed in 0..8 {
        let problem = restricted(seed, generated(seed, 8, 4, None));
        let truth = brute_force(&problem);
        let hasty = sweep::Parameters { effort: 0.01, ..parameters(30) };
        let front = sweep::search(&problem, &hasty, &Progress::default());
        assert!(front.gaps.len() > 5 && front.gaps.iter().all(|gap| *gap <= 1e-4), "seed {seed}");
        for Plan { objectives: [trimming, energy, unreliability], .. } in front.plans {
            let better = [trimming, energy / 1.0001, unreliability];
            assert!(!truth.iter().any(|point| covers(point, &better)), "seed {seed}: {better:?}");
        }
    }
}

#[test]
fn a_budget_of_nothing_is_met_by_trimming_nothing() {
    for seed in 0..3 {
        let mut problem = generated(seed, 26, 40, None);
        problem.feeders.iter_mut().for_each(|feeder| feeder.trim_cost *= 1.037);
        problem.budget = Some(0.0);
        let hasty = sweep::Parameters { effort: 0.001, ..parameters(5) };
        let plans = sweep::search(&problem, &hasty, &Progress::default()).plans;
        assert!(plans.len() == 1 && plans[0].schedule == problem.untrimmed(), "seed {seed}");
    }
}

#[test]
fn over_ten_years_the_default_beats_nsga2_with_feasible_undominated_plans() {
    let problem = generated(7, 8, 40, Some(10.0));
    let (default, genetic) = (default_front(&problem, 20).plans, evolved(&problem, 20, 100));
    for plans in [&default, &genetic] {
        assert!(plans.iter().all(|plan| problem.breaches(&plan.schedule).is_empty()));
        assert!(
            plans.iter().all(|plan| plans
                .iter()
                .all(|other| !dominates(&other.objectives, &plan.objectives)))
        );
    }
    assert!(default.iter().any(|plan| plan.schedule.iter().any(|trims| trims.count() > 2)));
    let mut corner = problem.score(&problem.untrimmed());
    corner[0] = 3e6;
    assert!(hypervolume(&points(&default), &corner) > hypervolume(&points(&genetic), &corner));
}

#[test]
fn with_regrowth_full_quarters_are_packed_close_to_the_bound() {
    let mut problem = generated(3, 60, 12, Some(8.0));
    problem.km_limits = vec![290.0; 12];
    problem.feeders.iter_mut().for_each(|feeder| feeder.risk = vec![feeder.risk[0]; 12]);
    assert!(default_front(&problem, 5).end_gaps.unwrap().iter().all(|gap| *gap < 0.03));
}

#[test]
fn both_methods_fit_every_due_feeder_into_tight_quarters() {
    let mut problem = generated(2, 25, 8, None);
    problem.km_limits =
        vec![problem.feeders.iter().map(|feeder| feeder.length_km).sum::<f64>() / 8.0 / 0.97; 8];
    problem.feeders.iter_mut().for_each(|feeder| feeder.rule.is_due = true);
    for plans in [default_front(&problem, 5).plans, evolved(&problem, 50, 30)] {
        assert!(
            !plans.is_empty()
                && plans.iter().all(|plan| plan.schedule.iter().all(|trims| trims.count() == 1))
        );
    }
}

#[test]
fn baselines_follow_their_rules_and_the_users() {
    let feeder = |(risk, age): (f64, f64)| Feeder {
        length_km: 10.0,
        trim_cost: 100.0,
        risk: vec![risk; 6],
        age: Some(age),
        ..Feeder::default()
    };
    let feeders = [(0.1, 2.0), (0.9, 1.0), (0.5, 4.0), (0.7, 3.0)].map(feeder).to_vec();
    let mut problem =
        Problem { feeders, km_limits: vec![10.0; 6], budget: None, regrowth: Some(4.0) };
    let listed = |schedule: Vec<Quarters>| {
        schedule.iter().map(|trims| trims.iter().collect()).collect::<Vec<Vec<_>>>()
    };
    assert_eq!(
        listed(baselines::fixed_cycle(&problem, 4.0)),
        [vec![2], vec![3], vec![0, 4], vec![1, 5]]
    );
    problem.regrowth = None;
    assert_eq!(listed(baselines::worst_first(&problem, 250.0)), [vec![], vec![0], vec![], vec![1]]);
    problem.feeders[0].rule.forced = Quarters::only(0);
    problem.feeders[1].rule.forbidden = Quarters::only(1);
    problem.feeders[2].rule.is_due = true;
    assert_eq!(
        listed(baselines::worst_first(&problem, 300.0)),
        [vec![0], vec![2], vec![1], vec![]]
    );
    assert_eq!(listed(baselines::fixed_cycle(&problem, 4.0)), [vec![0], vec![3], vec![1], vec![2]]);
}

#[test]
fn a_run_stopped_at_once_still_has_a_plan_and_claims_no_proof() {
    let (problem, progress) = (generated(1, 40, 4, None), Progress::default());
    progress.stop();
    let front = sweep::solve(&problem, &parameters(50), &progress);
    assert!(!front.plans.is_empty() && !front.is_proved);
    let parameters = nsga2::Parameters {
        population: 50,
        generations: 50,
        crossover: 0.9,
        mutation: 0.04,
        seed: 1,
    };
    assert!(!nsga2::evolve(&problem, &parameters, &progress).is_empty());
}
