//! `milp` and `dp` against a list of every plan, and against the optima that HiGHS proved.

use gridkeep::model::status::Status;
use gridkeep::plan::distribution::published::Method;
use gridkeep::plan::distribution::{Goal, Limits, Problem, Score, Terms};

use super::fixtures::{Dice, checked, every_score, least, saifi, solve, stored};
use crate::support::assert_close;

/// Calls `check` with a random feeder and the score of each of its plans.
fn on_small_feeders(count: u64, mut check: impl FnMut(&Problem, &[Score], &mut Dice)) {
    for seed in 0..count {
        println!("seed {seed}");
        let mut dice = Dice::new(seed);
        let (network, terms) = dice.small_case();
        let problem = Problem::new(&network, &terms).unwrap();
        check(&problem, &every_score(&problem), &mut dice);
    }
}

/// True if there was a plan.
#[track_caller]
fn assert_optimal(
    problem: &Problem,
    scores: &[Score],
    goal: Goal,
    limits: &Limits,
    method: Method,
) -> bool {
    let figure =
        |score: &Score| if goal == Goal::LeastSaifi { score.worst_saifi() } else { score.cost };
    let solved = solve(problem, goal, limits, method, "").unwrap();
    let Some(best) = least(scores, limits, figure) else {
        assert_eq!((solved.status, solved.plans.len()), (Status::Infeasible, 0));
        return false;
    };
    assert_close(figure(&checked(problem, limits, &solved)), best, 1e-9);
    assert_close(solved.plans[0].bound.unwrap(), best, 1e-7);
    assert_eq!(solved.status, Status::Optimal);
    true
}

#[test]
fn milp_and_dp_find_the_least_cost() {
    let (mut feasible, mut binding) = (0, 0);
    on_small_feeders(200, |problem, scores, dice| {
        let plan = &scores[dice.below(scores.len())];
        let limits = dice.limits_near(plan);
        let least_cost = |limits| least(scores, limits, |score| score.cost);
        binding += usize::from(least_cost(&limits) > least_cost(&Limits::default()));
        assert_optimal(problem, scores, Goal::LeastCost, &limits, Method::Dp);
        feasible +=
            usize::from(assert_optimal(problem, scores, Goal::LeastCost, &limits, Method::Milp));
    });
    assert!(
        feasible < 200 && binding >= 100,
        "{feasible} cases had a plan, and the limits raised {binding} costs"
    );
}

#[test]
fn milp_keeps_budgets() {
    on_small_feeders(120, |problem, scores, dice| {
        let plan = &scores[dice.below(scores.len())];
        let mut limits = Limits::default();
        if dice.one_in(2) {
            limits.budget = Some(plan.cost * dice.between(0.3, 1.0));
        } else {
            let spending = plan.yearly(&plan.preventive);
            limits.yearly_budget =
                spending.iter().map(|spent| spent * dice.between(0.5, 1.2)).collect();
        }
        assert_optimal(problem, scores, Goal::LeastSaifi, &limits, Method::Milp);
        let both = limits.with_saifi(plan.worst_saifi() * 1.1, problem.years());
        assert_optimal(problem, scores, Goal::LeastCost, &both, Method::Milp);
    });
}

#[test]
fn under_a_budget_milp_does_no_work_that_buys_nothing() {
    on_small_feeders(40, |problem, scores, dice| {
        let limits =
            Limits { budget: Some(scores[dice.below(scores.len())].cost), ..Limits::default() };
        let score = checked(
            problem,
            &limits,
            &solve(problem, Goal::LeastSaifi, &limits, Method::Milp, "").unwrap(),
        );
        assert_close(
            score.cost,
            least(scores, &saifi(score.worst_saifi(), problem), |one| one.cost).unwrap(),
            1e-9,
        );
    });
}

#[test]
fn each_point_of_a_front_is_optimal() {
    on_small_feeders(30, |problem, scores, _| {
        for method in [Method::Milp, Method::Dp] {
            let solved = solve(problem, Goal::Front(5), &Limits::default(), method, "").unwrap();
            assert_eq!(solved.status, Status::Optimal);
            let lowest = least(scores, &Limits::default(), Score::worst_saifi).unwrap();
            assert_close(solved.plans[0].saifi_limit.unwrap(), lowest, 1e-12);
            for found in &solved.plans {
                let best =
                    least(scores, &saifi(found.saifi_limit.unwrap(), problem), |score| score.cost);
                assert_close(problem.evaluate(&found.schedule).cost, best.unwrap(), 1e-9);
            }
        }
    });
}

#[test]
fn milp_and_dp_reach_the_proved_optima() {
    let terms = Terms::yearly(3, 0.15);
    let cases = [
        ("rbts-bus2", "F1", [(0.297, 13_554.16), (0.545, 8_641.67), (0.792, 6_532.10)]),
        ("feeders", "N34", [(0.368, 14_471.88), (0.647, 8_593.39), (0.927, 6_355.03)]),
    ];
    for (case, feeder, optima) in cases {
        let network = stored(case, &[feeder]);
        let problem = Problem::new(&network, &terms).unwrap();
        for (limit, cost) in optima {
            for method in [Method::Milp, Method::Dp] {
                let limits = saifi(limit, &problem);
                let solved = solve(&problem, Goal::LeastCost, &limits, method, "").unwrap();
                assert_close(checked(&problem, &limits, &solved).cost, cost, 1e-6);
                assert_eq!(solved.status, Status::Optimal, "{method} on {feeder} at {limit}");
            }
        }
    }
}

#[test]
fn merging_states_gives_up_the_proof_but_not_the_limit() {
    let (network, terms) = (stored("feeders", &["N34"]), Terms::yearly(3, 0.15));
    let problem = Problem::new(&network, &terms).unwrap();
    let limits = saifi(0.647, &problem);
    let solved = solve(&problem, Goal::LeastCost, &limits, Method::Dp, "--merge 0.001").unwrap();
    assert_close(checked(&problem, &limits, &solved).cost, 8_593.39, 0.02);
    assert_eq!((solved.status, solved.plans[0].bound), (Status::BestFound, None));
}

#[test]
fn milp_out_of_nodes_keeps_a_true_bound() {
    let (network, terms) = (stored("feeders", &["N34"]), Terms::yearly(3, 0.15));
    let problem = Problem::new(&network, &terms).unwrap();
    let limits = saifi(0.647, &problem);
    let solved = solve(&problem, Goal::LeastCost, &limits, Method::Milp, "--nodes 1").unwrap();
    let cost = checked(&problem, &limits, &solved).cost;
    assert!(solved.plans[0].bound.unwrap() <= 8_593.40);
    assert!(solved.status == Status::BestFound || cost <= 8_593.40);
}
