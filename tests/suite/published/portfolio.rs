//! One plan from each feeder's front, by `milp` and by `compose`.

use gridkeep::model::feeder::Network;
use gridkeep::plan::distribution::published::Method;
use gridkeep::plan::distribution::{Goal, Limits, Problem, Score, Terms};

use super::fixtures::{Dice, checked, saifi, solve, stored};
use crate::support::{assert_close, assert_mentions};

const METHODS: [Method; 2] = [Method::Milp, Method::Compose];
const FRONTS: &str = "--feeder-method dp --feeder-points 5";

/// The cost and the mean of the feeders' worst years, for every choice from their fronts.
fn every_choice(network: &Network, terms: &Terms) -> Vec<(f64, f64)> {
    let customers: f64 = network.feeders.iter().map(|feeder| feeder.customers()).sum();
    network.feeders.iter().fold(vec![(0.0, 0.0)], |sums, feeder| {
        let alone = Network { types: network.types.clone(), feeders: vec![feeder.clone()] };
        let problem = Problem::new(&alone, terms).unwrap();
        let plans =
            solve(&problem, Goal::Front(5), &Limits::default(), Method::Dp, "").unwrap().plans;
        let share = feeder.customers() / customers;
        let add = |score: Score| {
            sums.iter().map(move |sum| (sum.0 + score.cost, sum.1 + share * score.worst_saifi()))
        };
        plans.iter().map(|found| problem.evaluate(&found.schedule)).flat_map(add).collect()
    })
}

fn mean_of_worst_years(problem: &Problem, score: &Score) -> f64 {
    let worst = score.feeders.iter().map(|feeder| feeder.saifi.iter().copied().fold(0.0, f64::max));
    worst
        .zip(&problem.feeder_customers)
        .map(|(worst, customers)| worst * customers / problem.customers)
        .sum()
}

#[test]
fn both_find_the_best_choice_from_the_fronts() {
    for seed in 0..20 {
        let mut dice = Dice::new(seed);
        let (network, terms) = (dice.network(4, 4), Terms::yearly(2, 0.1));
        let problem = Problem::new(&network, &terms).unwrap();
        let choices = every_choice(&network, &terms);
        let (budget, limit) = choices[dice.below(choices.len())];
        let least_cost =
            choices.iter().filter(|one| one.1 <= limit).map(|one| one.0).fold(f64::MAX, f64::min);
        let least_saifi =
            choices.iter().filter(|one| one.0 <= budget).map(|one| one.1).fold(f64::MAX, f64::min);
        for method in METHODS {
            let limits = saifi(limit, &problem);
            let solved = solve(&problem, Goal::LeastCost, &limits, method, FRONTS).unwrap();
            assert_close(checked(&problem, &limits, &solved).cost, least_cost, 1e-9);
            assert_eq!(solved.plans[0].bound, None);

            let limits = Limits { budget: Some(budget), ..Limits::default() };
            let solved = solve(&problem, Goal::LeastSaifi, &limits, method, FRONTS).unwrap();
            assert_close(
                mean_of_worst_years(&problem, &checked(&problem, &limits, &solved)),
                least_saifi,
                1e-9,
            );
        }
    }
}

#[test]
fn both_give_the_same_front_and_keep_a_feeders_own_limit() {
    let (network, terms) = (stored("rbts-bus2", &[]), Terms::yearly(3, 0.15));
    let problem = Problem::new(&network, &terms).unwrap();
    let limits = Limits { feeders: vec![None, None, Some(0.4), None], ..Limits::default() };
    let [by_model, composed] =
        METHODS.map(|method| solve(&problem, Goal::Front(6), &limits, method, FRONTS).unwrap());
    assert_eq!((by_model.plans.len(), composed.plans.len()), (6, 6));
    for (one, other) in by_model.plans.iter().zip(&composed.plans) {
        let scores = [one, other].map(|found| problem.evaluate(&found.schedule));
        assert_close(scores[0].cost, scores[1].cost, 1e-9);
        let held = limits.with_saifi(one.saifi_limit.unwrap(), 3);
        scores.iter().for_each(|score| assert_eq!(held.broken(score), []));
    }
}

#[test]
fn milp_keeps_a_yearly_budget() {
    let (network, terms) = (stored("rbts-bus2", &[]), Terms::yearly(3, 0.15));
    let problem = Problem::new(&network, &terms).unwrap();
    let worst = |budget| {
        let limits = Limits { yearly_budget: vec![budget; 3], ..Limits::default() };
        checked(
            &problem,
            &limits,
            &solve(&problem, Goal::LeastSaifi, &limits, Method::Milp, FRONTS).unwrap(),
        )
        .worst_saifi()
    };
    assert!(worst(12_000.0) < worst(6_000.0));
}

#[test]
fn what_fronts_cannot_hold_is_refused() {
    let (network, terms) = (Dice::new(1).network(2, 3), Terms::yearly(2, 0.1));
    let problem = Problem::new(&network, &terms).unwrap();
    let refusal = |limits, method| {
        solve(&problem, Goal::LeastCost, &limits, method, "").unwrap_err().to_string()
    };
    let by_year = Limits { saifi: vec![9.0, 8.0], ..Limits::default() };
    assert_mentions(&refusal(by_year, Method::Milp), &["in each year", "--method exact"]);
    let saidi = Limits { saidi: vec![9.0; 2], ..Limits::default() };
    assert_mentions(&refusal(saidi, Method::Compose), &["SAIDI", "--method exact"]);
    assert_mentions(&refusal(saifi(9.0, &problem), Method::Ga), &["one feeder at a time", "exact"]);
}
