//! The corridor, the genetic algorithm and their hybrids.

use std::sync::Mutex;

use gridkeep::model::status::Status;
use gridkeep::plan::distribution::published::{self, Method, Request, Watch};
use gridkeep::plan::distribution::{Goal, Limits, Problem, Terms, front};
use gridkeep::progress::Progress;

use super::fixtures::{
    Dice, HEURISTICS, checked, every_score, least, saifi, solve, stored, tuning,
};
use crate::support::assert_close;

const BRIEF: &str = "--population 10 --iterations 40 --corridor-states 20";

#[test]
fn plans_keep_every_limit_and_claim_no_proof() {
    let (mut plans, mut optimal) = (0, 0);
    for seed in 0..80 {
        let mut dice = Dice::new(seed);
        let (network, terms) = dice.small_case();
        let problem = Problem::new(&network, &terms).unwrap();
        let scores = every_score(&problem);
        let plan = &scores[dice.below(scores.len())];
        let limits = dice.limits_near(plan);
        for method in HEURISTICS {
            let solved = solve(&problem, Goal::LeastCost, &limits, method, BRIEF).unwrap();
            let Some(best) = least(&scores, &limits, |score| score.cost) else {
                assert_eq!(solved.status, Status::Infeasible);
                continue;
            };
            assert_eq!((solved.status, solved.plans[0].bound), (Status::BestFound, None));
            plans += 1;
            optimal += usize::from(checked(&problem, &limits, &solved).cost <= best * (1.0 + 1e-9));
        }
    }
    assert!(optimal * 10 >= plans * 9, "{optimal} of {plans} plans are optimal");
}

#[test]
fn each_comes_within_two_percent_on_765_assets() {
    let (network, terms) = (stored("feeders", &["N765"]), Terms::yearly(3, 0.15));
    let problem = Problem::new(&network, &terms).unwrap();
    let limits = saifi(0.665, &problem);
    for method in HEURISTICS {
        let solved = solve(&problem, Goal::LeastCost, &limits, method, "").unwrap();
        assert_close(checked(&problem, &limits, &solved).cost, 69_495.26, 0.02);
    }
}

#[test]
fn each_search_improves_on_its_start() {
    let (network, terms) = (stored("feeders", &["N765"]), Terms::yearly(3, 0.15));
    let problem = Problem::new(&network, &terms).unwrap();
    let limits = saifi(0.382, &problem);
    for (method, starts) in [(Method::Corridor, 1), (Method::Ga, 200)] {
        let (costs, progress) = (Mutex::new(Vec::new()), Progress::default());
        let note = |cost| costs.lock().unwrap().push(cost);
        let request = Request { method, tuning: &tuning(""), gap: 0.0, seed: 1 };
        let solved = published::solve_watched(
            &problem,
            Goal::LeastCost,
            &limits,
            request,
            &Watch::new(&progress, &note),
        );
        let cost = checked(&problem, &limits, &solved.unwrap()).cost;
        assert!(costs.lock().unwrap()[..starts].iter().all(|start| cost < start - 1.0), "{method}");
    }
}

#[test]
fn the_seed_alone_decides_a_front() {
    let (network, terms) = (Dice::new(5).network(1, 40), Terms::yearly(3, 0.15));
    let problem = Problem::new(&network, &terms).unwrap();
    let front = |method, seed, threads| {
        let request = Request { method, tuning: &tuning(BRIEF), gap: 0.0, seed };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let plan = || {
            published::solve(
                &problem,
                Goal::Front(5),
                &Limits::default(),
                request,
                &Progress::default(),
            )
        };
        let plans = pool.install(plan).unwrap().plans;
        assert_eq!(plans.len(), 5);
        for found in &plans {
            assert_eq!(
                saifi(found.saifi_limit.unwrap(), &problem)
                    .broken(&problem.evaluate(&found.schedule)),
                []
            );
        }
        plans.into_iter().map(|found| found.schedule).collect::<Vec<_>>()
    };
    for method in HEURISTICS {
        assert_eq!(front(method, 7, 1), front(method, 7, 3), "{method}");
    }
    assert_ne!(front(Method::Ga, 7, 1), front(Method::Ga, 8, 1));
}

#[test]
fn a_stop_keeps_a_plan_within_the_limit() {
    let (network, terms) = (Dice::new(9).network(1, 30), Terms::yearly(3, 0.15));
    let problem = Problem::new(&network, &terms).unwrap();
    let limits = saifi(front::limits(front::span(&problem), 3)[1], &problem);
    for &method in Method::FOR_ONE_FEEDER {
        for stops_at_once in [true, false] {
            let progress = Progress::default();
            if stops_at_once {
                progress.stop();
            }
            let stop = |_| progress.stop();
            // Without the stop, these would go on for hours.
            let request =
                Request { method, tuning: &tuning("--iterations 10000000"), gap: 0.0, seed: 1 };
            let watch = Watch::new(&progress, &stop);
            let solved =
                published::solve_watched(&problem, Goal::LeastCost, &limits, request, &watch)
                    .unwrap();
            checked(&problem, &limits, &solved);
            assert!(solved.status == Status::BestFound || !stops_at_once, "{method}");
        }
    }
}
