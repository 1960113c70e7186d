//! Cases that are too large for a method, and cases that are barely cases.

use gridkeep::model::status::Status;
use gridkeep::plan::distribution::published::Method;
use gridkeep::plan::distribution::{Goal, Limits, Problem, Terms, front};

use super::fixtures::{Dice, HEURISTICS, checked, saifi, solve};
use crate::support::{assert_close, assert_mentions};

fn refusal(assets: usize, years: usize, method: Method, flags: &str) -> String {
    let (network, terms) = (Dice::new(2).network(1, assets), Terms::yearly(years, 0.15));
    let problem = Problem::new(&network, &terms).unwrap();
    let limits = saifi(front::limits(front::span(&problem), 3)[1], &problem);
    solve(&problem, Goal::LeastCost, &limits, method, flags)
        .map(|solved| solved.status)
        .unwrap_err()
        .to_string()
}

#[test]
fn a_size_out_of_reach_is_refused_with_the_name_of_exact() {
    assert_mentions(&refusal(20_000, 3, Method::Milp, ""), &["binaries", "--method exact"]);
    assert_mentions(&refusal(1000, 3, Method::Dp, ""), &["too large for `dp`", "--method exact"]);
    assert_mentions(
        &refusal(10_000, 1, Method::Ga, "--population 2000"),
        &["--population 1200", "--method exact"],
    );
    for method in HEURISTICS.into_iter().chain([Method::Dp]) {
        assert_mentions(&refusal(3, 20, method, ""), &["lists every sequence", "--method exact"]);
    }
}

#[test]
fn only_milp_takes_a_budget() {
    let (network, terms) = (Dice::new(2).network(1, 3), Terms::yearly(2, 0.15));
    let problem = Problem::new(&network, &terms).unwrap();
    let limits = Limits { budget: Some(1e6), ..Limits::default() };
    for method in HEURISTICS.into_iter().chain([Method::Dp]) {
        let refusal = solve(&problem, Goal::LeastSaifi, &limits, method, "").unwrap_err();
        assert_mentions(&refusal.to_string(), &["budget", "--method exact, or milp"]);
    }
}

#[test]
fn every_method_copes_with_nothing_to_decide() {
    let mut cases = [0, 5, 5, 5].map(|assets| Dice::new(4).network(1, assets));
    cases[1].types.iter_mut().for_each(|kind| kind.actions.truncate(1));
    cases[2].feeders[0].assets.rates.fill(0.0);
    cases[3].types.iter_mut().for_each(|kind| kind.corrective_cost = 0.0);
    cases[3]
        .types
        .iter_mut()
        .flat_map(|kind| &mut kind.actions)
        .for_each(|action| action.cost = 0.0);
    for network in &cases {
        let terms = Terms::yearly(2, 0.15);
        let problem = Problem::new(network, &terms).unwrap();
        let cheapest = problem.evaluate(&front::cheapest(&problem));
        let (lowest, highest) = front::span(&problem);
        for &method in Method::FOR_ONE_FEEDER.iter().chain(&[Method::Compose]) {
            let limits = saifi(highest, &problem);
            let solved = solve(&problem, Goal::LeastCost, &limits, method, "").unwrap();
            assert_close(checked(&problem, &limits, &solved).cost, cheapest.cost, 1e-9);
            assert!(
                !solve(&problem, Goal::Front(3), &Limits::default(), method, "")
                    .unwrap()
                    .plans
                    .is_empty()
            );
            let solved =
                solve(&problem, Goal::LeastCost, &saifi(0.99 * lowest, &problem), method, "")
                    .unwrap();
            assert_eq!(solved.status, Status::Infeasible);
        }
    }
}
